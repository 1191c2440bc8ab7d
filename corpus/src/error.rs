//! What can go wrong, and where.

use std::path::PathBuf;
use std::{fmt, io};

use stabcheck::Rejection;

use crate::{Id, LONGEST_LABEL, VERSION};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A cause, and its place.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    /// The file or folder. A file that is about a certificate has the id in its name.
    pub path: PathBuf,
    /// What is wrong there.
    pub cause: Cause,
}

/// What is wrong with a file, a folder or a request.
#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    /// The system refused to read or write.
    Io(io::Error),
    /// The folder has no `FORMAT` file.
    NotACorpus,
    /// The folder cannot become a corpus, because it holds other files.
    Occupied,
    /// The `FORMAT` file names no version.
    BadFormat,
    /// The corpus has this version, which is later than [`VERSION`].
    LaterVersion(u32),
    /// The file's contents do not have the hash in its name.
    Damaged,
    /// The file is gone, although other files show that it was stored.
    Missing,
    /// The checker does not accept the certificate.
    Rejected(Box<Rejection>),
    /// No corpus holds a file of this name or type.
    Unexpected,
    /// The text cannot be a label.
    BadLabel,
    /// The text cannot be the start of an id.
    BadPrefix(String),
    /// No id starts like this.
    NotFound(String),
    /// All these ids start with the prefix.
    Ambiguous(Vec<Id>),
    /// The file is neither from [`Corpus::pack`](crate::Corpus::pack) nor a tar file of a corpus.
    NotAPack,
    /// The archive lacks some of what was packed.
    Incomplete,
}

impl Cause {
    pub(crate) fn at(self, path: impl Into<PathBuf>) -> Error {
        Error { path: path.into(), cause: self }
    }
}

/// Gives a failure its place.
pub(crate) trait At<T> {
    fn at(self, path: impl Into<PathBuf>) -> Result<T>;
}

impl<T, E: Into<Cause>> At<T> for std::result::Result<T, E> {
    fn at(self, path: impl Into<PathBuf>) -> Result<T> {
        self.map_err(|cause| cause.into().at(path))
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Rejection> for Cause {
    fn from(rejection: Rejection) -> Self {
        Self::Rejected(Box::new(rejection))
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(out),
            Self::NotACorpus => {
                write!(out, "not a corpus: there is no such folder, or no FORMAT file in it")
            }
            Self::Occupied => write!(
                out,
                "not a corpus: it has files, but none named FORMAT; choose a new or empty folder, \
                 or restore that file as the line `stabcert corpus {VERSION}`"
            ),
            Self::BadFormat => {
                write!(out, "damaged: it should be one line, such as `stabcert corpus {VERSION}`")
            }
            Self::LaterVersion(version) => {
                write!(out, "corpus version {version} is from a later release: upgrade to read it")
            }
            Self::Damaged => write!(out, "damaged: the contents do not have the hash in the name"),
            Self::Missing => write!(out, "missing: it was stored, and is gone"),
            Self::Rejected(rejection) => write!(out, "rejected: {rejection}"),
            Self::Unexpected => write!(out, "unexpected: this does not belong in a corpus"),
            Self::BadLabel => write!(
                out,
                "a name or tag has 1 to {LONGEST_LABEL} bytes, and no control character"
            ),
            Self::BadPrefix(text) => {
                write!(out, "{text:?} is not an id: give 4 to 64 of its hexadecimal digits")
            }
            Self::NotFound(prefix) => write!(out, "no certificate's id starts with {prefix}"),
            Self::Ambiguous(ids) => {
                write!(out, "ambiguous: {} ids start like that", ids.len())?;
                ids.iter().try_for_each(|id| write!(out, "\n  {id}"))
            }
            Self::NotAPack => write!(
                out,
                "not an archive that `corpus pack` wrote, or a tar file of a corpus; \
                 undo any compression other than gzip first"
            ),
            Self::Incomplete => write!(out, "incomplete: the archive is cut short or altered"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.path.display(), self.cause)
    }
}

impl std::error::Error for Cause {}

impl std::error::Error for Error {}
