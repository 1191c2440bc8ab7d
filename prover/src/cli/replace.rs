//! Writes a file so that no error and no signal leaves it half-written.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::TERM_SIGNALS;

/// How a new file takes the place of an old one. Either way it does so in one step.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// By a rename, before which common file systems send the contents to the disk.
    Ordered,
    /// Without that wait, which is as long as a small proof. A power cut soon after may leave the
    /// file empty, as it may any new file, so this is for results that can be made again.
    Quick,
}

pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn replace(
    path: &Path,
    pace: Pace,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // A device, a pipe or an open descriptor cannot be replaced, and a link must stay a link.
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|to| path.starts_with(to));
    let (path, old) = match fs::metadata(path) {
        Ok(old) if !old.is_file() || is_descriptor => {
            return fill(&mut File::options().append(true).open(path)?);
        }
        Ok(old) if old.permissions().readonly() => {
            return Err(io::Error::other("the file is read-only"));
        }
        Ok(old) => (fs::canonicalize(path)?, Some(old)),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(_) => match fs::read_link(path) {
            Ok(target) => return replace(&folder(path).join(target), pace, fill),
            Err(_) => (path.into(), None),
        },
    };
    uninterrupted(|| {
        let create = |name: &Path| File::create_new(name);
        let mut new =
            tempfile::Builder::new().prefix(".stabcert-").make_in(folder(&path), create)?;
        old.iter().try_for_each(|old| new.as_file().set_permissions(old.permissions()))?;
        fill(new.as_file_mut())?;
        if !(pace == Pace::Quick && old.is_some() && exchange(new.path(), &path)) {
            new.persist(&path)?;
        }
        Ok(())
    })
}

/// Swaps the names of two files, if the system can.
#[cfg(target_os = "linux")]
fn exchange(one: &Path, other: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}

/// Holds back Ctrl-C until a job is done, so that it leaves no temporary file behind.
fn uninterrupted(job: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    static HANDLERS: OnceLock<(Arc<AtomicBool>, Arc<AtomicUsize>)> = OnceLock::new();
    let (idle, caught) = HANDLERS.get_or_init(|| {
        let (idle, caught) = (Arc::new(AtomicBool::new(true)), Arc::new(AtomicUsize::new(0)));
        for &signal in TERM_SIGNALS {
            _ = signal_hook::flag::register_conditional_default(signal, idle.clone());
            _ = signal_hook::flag::register_usize(signal, caught.clone(), signal as usize);
        }
        (idle, caught)
    });
    idle.store(false, SeqCst);
    let result = job();
    idle.store(true, SeqCst);
    match caught.load(SeqCst) {
        0 => result,
        signal => signal_hook::low_level::emulate_default_handler(signal as i32),
    }
}
