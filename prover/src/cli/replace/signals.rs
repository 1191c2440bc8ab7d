//! Signals that would end the process wait until its temporary files are gone.

use std::ffi::c_int;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::signal::*;
use signal_hook::{flag, low_level};

/// What terminals, time limits and job schedulers send.
#[cfg(unix)]
const FATAL: &[c_int] = &[SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2];
#[cfg(not(unix))]
const FATAL: &[c_int] = &[SIGINT, SIGTERM];

struct Handlers {
    /// Whether a signal may end the process at once.
    idle: Arc<AtomicBool>,
    /// The signal that is waiting, or 0.
    caught: Arc<AtomicUsize>,
}

static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let (idle, caught) = (Arc::new(AtomicBool::new(true)), Arc::new(AtomicUsize::new(0)));
    for &signal in FATAL.iter().filter(|&&signal| !is_ignored(signal)) {
        _ = flag::register_conditional_default(signal, idle.clone());
        _ = flag::register_usize(signal, caught.clone(), signal as usize);
    }
    Handlers { idle, caught }
});

/// Holds back signals until a job has ended. One that writes much does so through [`Interruptible`].
pub fn uninterrupted(job: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    HANDLERS.idle.store(false, SeqCst);
    let result = job();
    HANDLERS.idle.store(true, SeqCst);
    match HANDLERS.caught.load(SeqCst) {
        0 => result,
        signal => low_level::emulate_default_handler(signal as c_int),
    }
}

/// A writer that fails once a signal is waiting.
pub struct Interruptible<W>(pub W);

impl<W: Write> Write for Interruptible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match HANDLERS.caught.load(SeqCst) {
            0 => self.0.write(bytes),
            _ => Err(io::Error::other("interrupted")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Makes a write past `ulimit -f` an error like a full disk, where it would end the process.
pub fn survive_file_size_limit() {
    // SAFETY: no handler is involved.
    #[cfg(unix)]
    unsafe {
        libc::signal(SIGXFSZ, libc::SIG_IGN);
    }
}

/// Whether the caller has asked for a signal to have no effect, as `nohup` does.
#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
