//! The corpus that a command is about.

use std::path::Path;

use stabcert::{Class, Limits};
use stabcert_corpus::{Corpus, Error};
use stabcheck::Verified;

use crate::cli::{Failure, files};

pub fn classify(verified: &Verified) -> String {
    Class::of(verified).to_string()
}

/// A folder, and the limits on what is read there.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub dir: &'a Path,
    pub limits: Limits,
}

impl Place<'_> {
    pub fn open(self) -> Result<Corpus, Error> {
        Ok(Corpus::open(self.dir, classify)?.limits(self.limits))
    }

    /// Opens the corpus, after making it if need be.
    pub fn create(self) -> Result<Corpus, Error> {
        Ok(Corpus::create(self.dir, classify)?.limits(self.limits))
    }

    /// Leaves the making to the first certificate, so that a failure leaves no empty corpus.
    pub fn deferred(self) -> Result<Corpus, Error> {
        Ok(Corpus::deferred(self.dir, classify)?.limits(self.limits))
    }

    /// Refuses an output that cannot be made, or would replace one of the corpus's files.
    pub fn check_output(self, output: Option<&Path>) -> Result<(), Failure> {
        let real = |path: &Path| path.canonicalize().ok();
        let is_inside = |path: &&Path| {
            real(path).zip(real(self.dir)).is_some_and(|(path, dir)| path.starts_with(dir))
        };
        match output.filter(is_inside) {
            Some(path) => Err(files::at(path, "this is in the corpus; write it somewhere else")),
            None => files::check_output(output, self.dir),
        }
    }
}
