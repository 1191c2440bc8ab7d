//! Files that appear whole or not at all, and are on the disk before anyone is told so.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::error::{At, Result};
use crate::layout::{INCOMING, is_litter};
use crate::{Cause, Limits};

const TEMPORARY: &str = "part-";
/// No writer takes this long over one file.
const ABANDONED: Duration = Duration::from_secs(24 * 60 * 60);

/// What storing a certificate came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    /// It was not there.
    New,
    /// It was there already.
    Known,
    /// It has replaced a damaged copy.
    Repaired,
}

/// A corpus's folder. Names are relative to it.
#[derive(Debug)]
pub(crate) struct Disk {
    pub root: PathBuf,
    /// The folders that are known to outlast a power cut, unless they are deleted.
    settled: Mutex<HashSet<PathBuf>>,
}

impl Disk {
    pub fn new(root: &Path) -> Self {
        Self { root: root.into(), settled: Mutex::default() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// The names in a folder, without the litter. Git drops empty folders, so it may be absent.
    pub fn list(&self, folder: &str) -> Result<Vec<String>> {
        let path = self.path(folder);
        let entries = match fs::read_dir(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.at(&path)?,
        };
        let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
        let mut names = names.collect::<io::Result<Vec<_>>>().at(&path)?;
        names.retain(|name| !is_litter(name));
        names.sort_unstable();
        Ok(names)
    }

    pub fn read(&self, name: &str, limits: Limits) -> Result<Vec<u8>> {
        let path = self.path(name);
        match fs::metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Err(Cause::Missing.at(path)),
            // To open a pipe would be to wait for ever.
            Ok(known) if !known.is_file() => Err(Cause::Unexpected.at(path)),
            _ => File::open(&path).and_then(|file| limits.read_all(file)).at(path),
        }
    }

    /// Makes a file hold these bytes, durably.
    pub fn put(&self, name: &str, bytes: &[u8]) -> Result<Stored> {
        let path = self.path(name);
        let folder = parent(&path);
        self.settle(folder)?;
        let is_same = |known: fs::Metadata| {
            known.is_file()
                && known.len() == bytes.len() as u64
                && fs::read(&path).is_ok_and(|contents| contents == bytes)
        };
        let stored = match fs::metadata(&path).map(is_same) {
            Ok(true) => Stored::Known,
            Ok(false) => Stored::Repaired,
            Err(_) => Stored::New,
        };
        if stored == Stored::Known {
            // Whoever put it there may not have flushed it.
            sync(&path)?;
        } else {
            self.settle(&self.path(INCOMING))?;
            self.replace(&path, bytes).at(&path)?;
        }
        sync(folder).map(|()| stored)
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        // Unlike the library's own way to create it, this one respects the umask.
        let mut file = tempfile::Builder::new()
            .prefix(TEMPORARY)
            .make_in(self.path(INCOMING), |name| File::create_new(name))?;
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_all()?;
        // On Windows the library's own rename fails on a long path, and this one does not.
        fs::rename(&file, path)
    }

    /// Makes an empty file, which [`flush`](Self::flush) makes durable.
    pub fn touch(&self, name: &str) -> Result<()> {
        let path = self.path(name);
        self.settle(parent(&path))?;
        allow(ErrorKind::AlreadyExists, File::create_new(&path).map(drop)).at(path)
    }

    pub fn flush(&self, name: &str) -> Result<()> {
        sync(parent(&self.path(name)))
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        allow(ErrorKind::NotFound, fs::remove_file(self.path(name))).at(self.path(name))
    }

    /// Removes what killed writers left behind long ago. It does no harm if it has to stay.
    pub fn sweep(&self) {
        for name in self.list(INCOMING).unwrap_or_default() {
            let path = self.path(INCOMING).join(&name);
            let age = || fs::metadata(&path).ok()?.modified().ok()?.elapsed().ok();
            if name.starts_with(TEMPORARY) && age() > Some(ABANDONED) {
                _ = fs::remove_file(path);
            }
        }
    }

    /// Makes a folder in the corpus. Its parent is flushed even if the folder was there: another
    /// writer may have made it a moment ago.
    fn settle(&self, folder: &Path) -> Result<()> {
        let settled = || self.settled.lock().unwrap_or_else(PoisonError::into_inner);
        if folder == self.root || (folder.is_dir() && settled().contains(folder)) {
            return Ok(());
        }
        self.settle(parent(folder))?;
        allow(ErrorKind::AlreadyExists, fs::create_dir(folder)).at(folder)?;
        // A link would lead writes out of the corpus.
        if !fs::symlink_metadata(folder).at(folder)?.is_dir() {
            return Err(Cause::Unexpected.at(folder));
        }
        sync(parent(folder))?;
        settled().insert(folder.into());
        Ok(())
    }

    /// Makes the corpus's own folder, and those above it.
    pub fn make_root(&self) -> Result<()> {
        fs::create_dir_all(&self.root).at(&self.root)?;
        // The folders above may be someone else's, and closed to reading.
        let real = fs::canonicalize(&self.root).at(&self.root)?;
        real.ancestors().skip(1).for_each(|folder| _ = sync(folder));
        Ok(())
    }
}

fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn allow(harmless: ErrorKind, result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == harmless { Ok(()) } else { Err(error) })
}

/// Only Unix can flush what is open for reading, and some of its file systems cannot flush a folder.
fn sync(path: &Path) -> Result<()> {
    let synced =
        if cfg!(unix) { File::open(path).and_then(|file| file.sync_all()) } else { Ok(()) };
    allow(ErrorKind::InvalidInput, synced).at(path)
}
