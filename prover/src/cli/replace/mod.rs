//! Writes a file or a folder so that no error and no signal leaves it half-written.

mod signals;
mod system;

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use tempfile::{Builder, NamedTempFile, TempDir};

pub use signals::survive_file_size_limit;
use signals::{Interruptible, uninterrupted};

const TEMPORARY: &str = ".stabcert-";

/// How a new file takes the place of an old one. Either way it does so in one step.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// It is on the disk before anyone is told so.
    Flushed,
    /// Without that wait, which is as long as a small proof. A power cut soon after may leave the
    /// file empty, as it may any new file, so this is for results that are quickly made again.
    Quick,
}

impl Pace {
    /// For a result that took this long: it is flushed if the wait is small beside the work.
    pub fn after(work: Duration) -> Self {
        if work < Duration::from_millis(100) { Self::Quick } else { Self::Flushed }
    }
}

/// What the name of an output leads to.
enum Target {
    /// A device, a pipe or an open descriptor, which cannot be replaced.
    Stream,
    /// A file that may exist. Links have been followed, so that they stay links.
    File(PathBuf, Option<Metadata>),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let refuse = |cause| Err(io::Error::other(cause));
        let is_descriptor =
            ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|to| path.starts_with(to));
        let ends_as_folder = path.to_string_lossy().ends_with(path::is_separator);
        match fs::metadata(path) {
            old if ends_as_folder || old.as_ref().is_ok_and(Metadata::is_dir) => {
                refuse("this is a folder; name a file for the output")
            }
            Ok(old) if !old.is_file() || is_descriptor => Ok(Self::Stream),
            Ok(old) if old.permissions().readonly() => refuse("the file is read-only"),
            Ok(old) => Ok(Self::File(fs::canonicalize(path)?, Some(old))),
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            Err(_) => match fs::read_link(path) {
                Ok(target) => Self::of(&folder(path).join(target)),
                Err(_) => Ok(Self::File(path.into(), None)),
            },
        }
    }
}

pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fails where [`replace`] would, short of a full disk. Permissions do not tell all, so it tries.
pub fn rehearse(path: &Path) -> io::Result<()> {
    match Target::of(path)? {
        // Whoever reads a pipe would take a rehearsal for the whole output.
        Target::Stream => Ok(()),
        Target::File(path, old) => {
            if old.is_some() && system::is_mounted(&path) {
                File::options().write(true).open(&path)?;
            }
            uninterrupted(|| draft(&path).map(drop))
        }
    }
}

pub fn replace(
    path: &Path,
    pace: Pace,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let Target::File(path, old) = Target::of(path)? else {
        return fill(&mut File::options().append(true).open(path)?);
    };
    uninterrupted(|| {
        let mut new = draft(&path)?;
        old.iter().try_for_each(|old| new.as_file().set_permissions(old.permissions()))?;
        fill(&mut Interruptible(new.as_file_mut()))?;
        if pace == Pace::Flushed {
            new.as_file().sync_all()?;
        } else if old.is_some() && system::exchange(new.path(), &path) {
            // A rename over a file would have waited for the disk.
            return Ok(());
        }
        match fs::rename(&new, &path) {
            Err(error) if error.kind() == ErrorKind::ResourceBusy || system::is_mounted(&path) => {
                overwrite(&path, new.as_file_mut())
            }
            Ok(()) if pace == Pace::Flushed => {
                // Not every system can flush a folder, or lets each writer open it.
                _ = File::open(folder(&path)).and_then(|folder| folder.sync_all());
                Ok(())
            }
            renamed => renamed,
        }
    })
}

/// A temporary file for the next contents of `path`.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    // Unlike the library's own way to create it, this one respects the umask.
    let beside = Builder::new().prefix(TEMPORARY).make_in(folder(path), |at| File::create_new(at));
    beside.or_else(|error| match system::is_mounted(path) {
        true => Builder::new().prefix(TEMPORARY).tempfile(),
        false => Err(blame(folder(path), &error)),
    })
}

/// Why nothing can be made in a folder, without the name of the temporary file.
fn blame(folder: &Path, error: &io::Error) -> io::Error {
    io::Error::other(match folder.is_dir() {
        true => format!("its folder cannot be written to: {}", error.kind()),
        false => "its folder does not exist".into(),
    })
}

/// Copies into a file that is mounted on its own, as in a container, and so cannot be replaced.
/// What needs new room goes first: a full disk then leaves the old contents whole.
fn overwrite(path: &Path, new: &mut File) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let (old_length, length) = (file.metadata()?.len(), new.metadata()?.len());
    let mut copy = |file: &mut File, from: u64, to: u64| {
        file.seek(SeekFrom::Start(from))?;
        new.seek(SeekFrom::Start(from))?;
        io::copy(&mut Read::take(&*new, to - from), file)
    };
    let shared = old_length.min(length);
    copy(&mut file, shared, length).inspect_err(|_| _ = file.set_len(old_length))?;
    copy(&mut file, 0, shared)?;
    file.set_len(length).and_then(|()| file.sync_all())
}

/// Fails where [`fill_folder`] would, or if there are files that would be taken for its own.
pub fn rehearse_folder(path: &Path) -> io::Result<()> {
    let is_draft = |name: &OsStr| name.as_encoded_bytes().starts_with(TEMPORARY.as_bytes());
    match fs::read_dir(path).map(|all| all.flatten().all(|entry| is_draft(&entry.file_name()))) {
        Ok(false) => Err(io::Error::other("the folder is not empty; choose a new or empty one")),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => uninterrupted(|| draft_folder(path).map(drop)),
    }
}

/// Puts files into a new or empty folder: all of them, or none.
pub fn fill_folder(path: &Path, files: &[(String, String)]) -> io::Result<()> {
    uninterrupted(|| {
        let new = draft_folder(path)?;
        for (name, text) in files {
            Interruptible(File::create_new(new.path().join(name))?).write_all(text.as_bytes())?;
        }
        if !path.is_dir() {
            return fs::rename(&new, path);
        }
        // A folder that exists must stay: it may be mounted, or be someone's working folder.
        let names = || files.iter().map(|(name, _)| name);
        let moved = names().try_for_each(|name| fs::rename(new.path().join(name), path.join(name)));
        moved.inspect_err(|_| names().for_each(|name| _ = fs::remove_file(path.join(name))))
    })
}

fn draft_folder(path: &Path) -> io::Result<TempDir> {
    let place = if path.is_dir() { path } else { folder(path) };
    Builder::new().prefix(TEMPORARY).tempdir_in(place).map_err(|error| blame(place, &error))
}
