//! The corpus as a library.

mod compatibility;
mod damage;
mod exchange;
mod store;

use std::fs;
use std::ops::{Deref, Range};
use std::path::{Path, PathBuf};

use stabcert_corpus::{Audit, Cause, Claim, Corpus, Entry, Error, Id, Label, LabelKind};
use stabcert_formats::Language;
use stabcert_formats::certificate::{Certificate, Evidence};
use tempfile::TempDir;

/// Claims that the interpretation in which all is false satisfies the statement.
fn all_false(statement: String) -> Vec<u8> {
    let (language, claim) = (Language::Schema, Claim::Satisfiable);
    let evidence = Evidence::Model(Default::default());
    Certificate { language, statement, claim, names: vec![], formulas: vec![], evidence }.encode()
}

fn certificate(number: u32) -> Vec<u8> {
    all_false(format!("~P{number}"))
}

fn id(number: u32) -> Id {
    blake3::hash(&certificate(number))
}

fn tag(text: impl Into<String>) -> Label {
    Label::new(LabelKind::Tag, text).unwrap()
}

/// The paths below a folder of all its files, sorted.
fn files(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        match entry.path().is_dir() {
            true => found.extend(files(&entry.path()).iter().map(|file| name.join(file))),
            false => found.push(name),
        }
    }
    found.sort();
    found
}

/// Copies files only, as git does.
fn copy(from: &Path, to: &Path) {
    for file in files(from) {
        fs::create_dir_all(to.join(&file).parent().unwrap()).unwrap();
        fs::copy(from.join(&file), to.join(&file)).unwrap();
    }
}

fn open(folder: &Path) -> Result<Corpus, Error> {
    Corpus::open(folder, |_| "regular".into())
}

#[track_caller]
fn cause<T: std::fmt::Debug>(result: Result<T, Error>) -> Cause {
    result.unwrap_err().cause
}

/// A corpus in a temporary folder.
struct Scratch(Corpus, TempDir);

impl Deref for Scratch {
    type Target = Corpus;

    fn deref(&self) -> &Corpus {
        &self.0
    }
}

impl Scratch {
    /// With these certificates, each tagged with its number.
    fn with(numbers: Range<u32>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let corpus = Corpus::create(&folder, |_| "regular".into()).unwrap();
        for number in numbers {
            corpus.add(&certificate(number), &[tag(number.to_string())]).unwrap();
        }
        Self(corpus, folder)
    }

    fn path(&self) -> &Path {
        self.1.path()
    }

    /// The first file on a shelf with this id in its name.
    fn file(&self, shelf: &str, id: Id) -> PathBuf {
        let folder = self.path().join(shelf);
        let is_about = |file: &PathBuf| file.to_string_lossy().contains(&*id.to_hex());
        folder.join(files(&folder).into_iter().find(is_about).unwrap())
    }

    /// Puts a certificate in its place, unchecked.
    fn plant(&self, certificate: &[u8]) {
        let id = blake3::hash(certificate);
        let bucket = self.path().join("certificates").join(&id.to_hex()[..3]);
        fs::create_dir_all(&bucket).unwrap();
        fs::write(bucket.join(format!("{id}.cert")), certificate).unwrap();
    }

    fn audit(&self) -> Audit {
        self.verify(&|_, _| {}).unwrap()
    }

    #[track_caller]
    fn assert_sound(&self, certificates: usize) {
        let audit = self.audit();
        assert!(audit.faults.is_empty(), "{audit:?}");
        assert_eq!((audit.certificates, audit.root), (certificates, self.root().unwrap()));
    }

    fn all(&self) -> Vec<Entry> {
        self.entries().unwrap().map(Result::unwrap).collect()
    }

    fn packed(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.pack(&mut bytes, Path::new("pack")).unwrap();
        bytes
    }
}
