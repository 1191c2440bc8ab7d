//! What makes a folder a corpus: its version, and the files that tell git how to treat it.

use crate::disk::Disk;
use crate::error::{At, Result};
use crate::layout::INCOMING;
use crate::{Cause, Limits, VERSION};

pub(crate) const FORMAT: &str = "FORMAT";
const PREFIX: &str = "stabcert corpus ";

/// They are not in the top folder, which is left to the user's own.
const GIT_FILES: [(&str, &str); 2] =
    [("certificates/.gitattributes", "* -text -ident"), ("incoming/.gitignore", "*")];

pub(crate) fn contents() -> String {
    format!("{PREFIX}{VERSION}\n")
}

/// Accepts the contents of a `FORMAT` file that this release can read, with either line end.
pub(crate) fn accept(contents: &[u8]) -> std::result::Result<(), Cause> {
    let text = String::from_utf8_lossy(contents);
    let version = text.lines().next().and_then(|line| line.strip_prefix(PREFIX)?.parse().ok());
    match version {
        Some(VERSION) => Ok(()),
        Some(later) if later > VERSION => Err(Cause::LaterVersion(later)),
        _ => Err(Cause::BadFormat),
    }
}

/// What a folder is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Folder {
    Corpus,
    /// An empty corpus, whose first writer has not yet written `FORMAT`.
    Begun,
    /// Absent or empty.
    Vacant,
    Occupied,
}

pub(crate) fn examine(disk: &Disk) -> Result<Folder> {
    // `FORMAT` is written first and read last, so a writer at work never looks like an intruder.
    let names = disk.list("")?;
    let is_foreign = |name: &String| name != INCOMING && name != "lost+found";
    match disk.read(FORMAT, Limits::default()) {
        Ok(contents) => accept(&contents).at(disk.path(FORMAT)).map(|()| Folder::Corpus),
        Err(error) if !matches!(error.cause, Cause::Missing) => Err(error),
        Err(_) if names.iter().any(is_foreign) => Ok(Folder::Occupied),
        Err(_) if names.iter().any(|name| name == INCOMING) => Ok(Folder::Begun),
        Err(_) => Ok(Folder::Vacant),
    }
}

/// Writes those of the fixed files that are absent.
pub(crate) fn furnish(disk: &Disk) -> Result<()> {
    let format = contents();
    let files = [(FORMAT, format.as_str())].into_iter().chain(GIT_FILES);
    files
        .filter(|(name, _)| !disk.path(name).exists())
        .try_for_each(|(name, contents)| disk.put(name, contents.as_bytes()).map(drop))
}

/// Rewrites each of the files for git that has changed.
pub(crate) fn mend(disk: &Disk) -> impl Iterator<Item = Result<()>> {
    let has_changed = |(name, expected): &(&str, &str)| {
        disk.read(name, Limits::default()).is_ok_and(|found| found != expected.as_bytes())
    };
    let changed = GIT_FILES.into_iter().filter(has_changed);
    changed.map(|(name, contents)| disk.put(name, contents.as_bytes()).map(drop))
}
