//! Which files a batch proves.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fs, io};

use stabcert::{Language, Limits};

use crate::cli::corpus::text::printable;
use crate::cli::{files, input};

/// A file to prove.
pub struct Task {
    pub path: PathBuf,
    /// Why there is no use in trying.
    pub fault: Option<String>,
    /// The hash of its path below the argument that it was found through.
    lot: u64,
}

/// Part K of N. A file's part depends on neither the other files nor where their folder is.
#[derive(Clone, Copy)]
pub struct Shard {
    part: u64,
    parts: u64,
}

impl Shard {
    pub fn holds(self, task: &Task) -> bool {
        task.lot % self.parts + 1 == self.part
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
        let shard = numbers.map(|(part, parts)| Self { part, parts });
        shard.filter(|it| (1..=it.parts).contains(&it.part)).ok_or("give K/N, with K from 1 to N")
    }
}

/// The files that the arguments stand for, each once, sorted.
pub fn tasks(arguments: &[PathBuf]) -> Vec<Task> {
    let mut tasks = BTreeMap::new();
    for argument in arguments {
        let base = if argument.is_dir() { argument } else { argument.parent().unwrap_or(argument) };
        walk(argument, &mut Vec::new(), &mut |path, found| {
            let fault = found.err().map(|error| format!("{}: {error}", printable(path)));
            let lot = lot(path.strip_prefix(base).unwrap_or(path));
            tasks.entry(path.to_owned()).or_insert(Task { path: path.into(), fault, lot });
        });
    }
    tasks.into_values().collect()
}

/// Leaves out the files that were found in a folder, and that some design includes: they are
/// parts of that design, and make no claim of their own.
pub fn drop_included(tasks: &mut Vec<Task>, arguments: &[PathBuf], limits: Limits) {
    let readable =
        tasks.iter().filter(|task| task.fault.is_none() && !files::is_standard(&task.path));
    let parts = readable.flat_map(|task| input::included(&task.path, limits));
    let parts = BTreeSet::from_iter(parts.filter_map(|(path, _)| fs::canonicalize(path).ok()));
    let is_part = |path: &Path| fs::canonicalize(path).is_ok_and(|real| parts.contains(&real));
    tasks.retain(|task| parts.is_empty() || arguments.contains(&task.path) || !is_part(&task.path));
}

fn lot(path: &Path) -> u64 {
    let parts = Vec::from_iter(path.iter().map(|part| part.as_encoded_bytes()));
    let mut first = [0; 8];
    blake3::Hasher::new().update(&parts.join(&b'/')).finalize_xof().fill(&mut first);
    u64::from_be_bytes(first)
}

/// Follows links, but not back into one of the folders `above`.
fn walk(path: &Path, above: &mut Vec<PathBuf>, found: &mut dyn FnMut(&Path, io::Result<()>)) {
    let listing = match fs::metadata(path) {
        Ok(known) if known.is_file() => return found(path, Ok(())),
        Ok(known) if known.is_dir() => list(path),
        Ok(_) => Err(io::Error::other("not a regular file")),
        Err(error) => Err(error),
    };
    match listing {
        Ok((real, _)) if above.contains(&real) => {}
        Ok((real, entries)) => {
            above.push(real);
            entries.iter().for_each(|entry| walk(entry, above, found));
            above.pop();
        }
        Err(error) => found(path, Err(error)),
    }
}

/// A folder's real path, and the problems and folders in it that are not hidden.
fn list(folder: &Path) -> io::Result<(PathBuf, Vec<PathBuf>)> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        let is_hidden = name.as_encoded_bytes().starts_with(b".");
        if !is_hidden && (Language::of_path(&path).is_some() || path.is_dir()) {
            paths.push(path);
        }
    }
    Ok((fs::canonicalize(folder)?, paths))
}
