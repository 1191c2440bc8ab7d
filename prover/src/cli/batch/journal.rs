//! The results so far, in a file that only grows, so that an interrupted batch need repeat none.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Once;

use stabcert::{Id, Limits};
use stabcert_corpus::Corpus;
use stabcert_formats::decode_text;

use super::child::Prover;
use super::row::{Row, Status};
use crate::cli::replace::{Pace, replace};
use crate::cli::{Failure, files, input};

const HEADER: &str = "stabcert journal 1\n";

/// After the header, each line is `CHECKSUM KEY ROW`. One that is torn or damaged is passed over.
pub struct Journal {
    path: PathBuf,
    file: File,
    rows: HashMap<Id, Row>,
    /// The hash of the release and the flags, with which every key starts.
    settings: blake3::Hasher,
    corpus: Option<Corpus>,
    limits: Limits,
    complaint: Once,
}

impl Journal {
    pub fn open(
        path: &Path,
        prover: &Prover,
        corpus: Option<Corpus>,
        limits: Limits,
    ) -> Result<Self, Failure> {
        let (file, text) = load(path).map_err(|error| files::at(path, error))?;
        let mut settings = blake3::Hasher::new();
        settings.update(env!("CARGO_PKG_VERSION").as_bytes());
        for flag in &prover.flags {
            settings.update(flag.as_encoded_bytes()).update(b"\0");
        }
        let rows = text.lines().filter_map(parse).collect();
        Ok(Self { path: path.into(), file, rows, settings, corpus, limits, complaint: Once::new() })
    }

    /// The noted result for this file as it is now, or else that of `prove`, which is then noted.
    pub fn recall_or(&self, path: &Path, prove: impl FnOnce() -> Row) -> Row {
        let key = self.key(path);
        if let Some(row) = key.and_then(|key| self.rows.get(&key)).filter(|row| self.is_kept(row)) {
            return Row { reused: true, ..row.clone() };
        }
        let row = prove();
        // An error may have been the machine's, and the file may have changed meanwhile.
        if let Some(key) = key.filter(|_| row.status != Status::Error && key == self.key(path))
            && let Err(error) = self.append(key, &row)
        {
            let Failure(message) = files::at(&self.path, error);
            self.complaint.call_once(|| files::note(format_args!("warning: {message}")));
        }
        row
    }

    fn key(&self, path: &Path) -> Option<Id> {
        let contents = File::open(path).and_then(|file| self.limits.read_all(file)).ok()?;
        let name = path.as_os_str().as_encoded_bytes();
        let mut key = self.settings.clone();
        key.update(name).update(b"\0").update(&contents);
        for (_, text) in input::included(path, self.limits) {
            key.update(blake3::hash(text.as_bytes()).as_bytes());
        }
        Some(key.finalize())
    }

    /// Whether the corpus, if there is one, still has the row's certificate.
    fn is_kept(&self, row: &Row) -> bool {
        let stored = self.corpus.as_ref().zip(row.certificate.as_ref());
        stored.is_none_or(|(corpus, id)| id.parse().is_ok_and(|id| corpus.get(id).is_ok()))
    }

    fn append(&self, key: Id, row: &Row) -> io::Result<()> {
        let record = format!("{key} {}", serde_json::to_string(row)?);
        let line = format!("{} {record}\n", blake3::hash(record.as_bytes()));
        (&self.file).write_all(line.as_bytes()).and_then(|()| self.file.sync_data())
    }
}

/// Opens or makes the file, and completes its last line.
fn load(path: &Path) -> io::Result<(File, String)> {
    let foreign = || io::Error::other("this is not a journal; choose another name");
    let bytes = match path.exists() {
        true if !path.is_file() => return Err(foreign()),
        true => fs::read(path)?,
        false => Vec::new(),
    };
    let text = decode_text(&bytes);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let ending = match HEADER.strip_prefix(&text) {
        Some(rest_of_header) => rest_of_header,
        None if !text.starts_with(HEADER) => return Err(foreign()),
        None if text.ends_with('\n') => "",
        None => "\n",
    };
    // An editor may have saved it as UTF-16, which new lines could not follow.
    if matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        replace(path, Pace::Flushed, |out| out.write_all(text.as_bytes()))?;
    }
    let mut file = File::options().append(true).create(true).open(path)?;
    file.write_all(ending.as_bytes()).map(|()| (file, text))
}

fn parse(line: &str) -> Option<(Id, Row)> {
    let (checksum, record) = line.split_once(' ')?;
    let (key, row) = record.split_once(' ')?;
    let is_intact = checksum.parse::<Id>().ok()? == blake3::hash(record.as_bytes());
    key.parse().ok().zip(serde_json::from_str(row).ok()).filter(|_| is_intact)
}
