//! Opening a corpus, and storing and fetching one certificate.

use std::path::Path;

use stabcheck::{Rejection, Verified};

use crate::disk::Disk;
use crate::error::{At, Result};
use crate::format::{self, FORMAT, Folder};
use crate::label::{Digest, digest};
use crate::layout::{CERTIFICATES, Facts, INDEX, Item};
use crate::{Cause, Id, Label, Limits, Stored};

/// Names the class of a certificate's problem, in ASCII letters, digits and `-`; any other
/// character is left out. Classes are the prover's business: a corpus only files them in its index.
pub type Classifier = fn(&Verified) -> String;

/// A folder of certificates. Threads may share a handle, and processes the folder.
#[derive(Debug)]
pub struct Corpus {
    pub(crate) disk: Disk,
    pub(crate) limits: Limits,
    classifier: Classifier,
}

impl Corpus {
    /// Opens a corpus that exists.
    pub fn open(folder: impl AsRef<Path>, classifier: Classifier) -> Result<Self> {
        let disk = Disk::new(folder.as_ref());
        match format::examine(&disk)? {
            Folder::Corpus | Folder::Begun => {
                Ok(Self { disk, limits: Limits::default(), classifier })
            }
            Folder::Vacant | Folder::Occupied => Err(Cause::NotACorpus.at(disk.root)),
        }
    }

    /// Opens a corpus, after making one if the folder is absent or empty.
    pub fn create(folder: impl AsRef<Path>, classifier: Classifier) -> Result<Self> {
        let corpus = Self::deferred(folder, classifier)?;
        corpus.establish().map(|()| corpus)
    }

    /// Like [`create`](Self::create), but makes nothing until a certificate is stored. Until then,
    /// a folder that is absent or empty reads as an empty corpus.
    pub fn deferred(folder: impl AsRef<Path>, classifier: Classifier) -> Result<Self> {
        let disk = Disk::new(folder.as_ref());
        match format::examine(&disk)? {
            Folder::Occupied => Err(Cause::Occupied.at(disk.root)),
            _ => Ok(Self { disk, limits: Limits::default(), classifier }),
        }
    }

    fn establish(&self) -> Result<()> {
        match self.disk.path(FORMAT).exists() {
            true => Ok(()),
            false => self.disk.make_root().and_then(|()| format::furnish(&self.disk)),
        }
    }

    /// Sets the limits on reading and checking each certificate.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Checks a certificate, and stores it with these labels beside those it has. When this
    /// returns, all of it is on the disk. Damaged copies are replaced.
    pub fn add(&self, certificate: &[u8], labels: &[Label]) -> Result<(Id, Stored)> {
        let id = blake3::hash(certificate);
        let facts = self.check(certificate).at(self.disk.path(&Item::Certificate.name(id)))?;
        self.prepare()?;
        // A file is stored before any that refers to it, so a crash never looks like a loss.
        let stored = self.disk.put(&Item::Certificate.name(id), certificate)?;
        facts.items().iter().try_for_each(|item| self.record(id, item))?;
        self.attach(id, labels).map(|()| (id, stored))
    }

    /// Gives a stored certificate more labels, as durably as [`add`](Self::add) does.
    pub fn label(&self, id: Id, labels: &[Label]) -> Result<()> {
        self.get(id)?;
        self.prepare()?;
        self.disk.flush(&Item::Certificate.name(id))?;
        self.attach(id, labels)
    }

    /// The bytes of a certificate, if they still have this hash.
    pub fn get(&self, id: Id) -> Result<Vec<u8>> {
        self.fetch(id, &Item::Certificate)
    }

    pub(crate) fn fetch(&self, id: Id, item: &Item) -> Result<Vec<u8>> {
        let name = item.name(id);
        let contents = self.disk.read(&name, self.limits)?;
        item.confirm(id, &contents).at(self.disk.path(&name)).map(|()| contents)
    }

    pub(crate) fn fetch_label(&self, id: Id, digest: Digest) -> Result<Label> {
        let item = Item::Label(digest);
        let label = Label::decode(&self.fetch(id, &item)?);
        label.ok_or(Cause::Unexpected).at(self.disk.path(&item.name(id)))
    }

    /// Rehashes and rechecks a stored certificate.
    pub(crate) fn derive(&self, id: Id) -> Result<Facts> {
        self.check(&self.get(id)?).at(self.disk.path(&Item::Certificate.name(id)))
    }

    pub(crate) fn has_lost_index(&self) -> bool {
        !self.disk.path(INDEX).exists()
            && self.disk.list(CERTIFICATES).is_ok_and(|buckets| !buckets.is_empty())
    }

    fn check(&self, certificate: &[u8]) -> std::result::Result<Facts, Rejection> {
        let verified = stabcheck::check(certificate, None, self.limits)?;
        let mut class = (self.classifier)(&verified);
        class.retain(|letter| letter.is_ascii_alphanumeric() || letter == '-');
        Ok(Facts { claim: verified.verdict, class, problem: verified.problem_id()? })
    }

    /// A lost index is rebuilt before a write begins a new one, which would pass for complete.
    fn prepare(&self) -> Result<()> {
        self.establish()?;
        format::furnish(&self.disk)?;
        if self.has_lost_index() {
            self.verify(&|_, _| {})?;
        }
        Ok(())
    }

    fn attach(&self, id: Id, labels: &[Label]) -> Result<()> {
        labels.iter().map(Label::encode).try_for_each(|contents| {
            let digest = digest(id, &contents);
            self.disk.put(&Item::Label(digest).name(id), &contents)?;
            self.record(id, &Item::Labelled(digest))
        })
    }

    fn record(&self, id: Id, item: &Item) -> Result<()> {
        let name = item.name(id);
        self.disk.touch(&name).and_then(|()| self.disk.flush(&name))
    }
}
