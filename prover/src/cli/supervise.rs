//! Watches a search from outside: its time, its memory, and a line of progress.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

use stabcert::{Monitor, Unknown};

const POLL: Duration = Duration::from_millis(10);
/// The search watches the time itself, but not in the middle of reading or checking.
const GRACE: Duration = Duration::from_millis(200);
const QUIET: Duration = Duration::from_millis(700);

/// Runs a job that `monitor` follows. Past a limit the job is abandoned, so the process must end.
pub fn supervise<T: Send + 'static>(
    monitor: &Monitor,
    timeout: Option<Duration>,
    memory_mib: Option<u64>,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Unknown> {
    let shows_progress = io::stderr().is_terminal();
    if timeout.is_none() && memory_mib.is_none() && !shows_progress {
        return Ok(job());
    }
    let (start, (sender, receiver)) = (Instant::now(), mpsc::channel());
    thread::Builder::new()
        .spawn(move || sender.send(job()))
        .map_err(|error| Unknown::new(error, monitor))?;
    let mut shown = String::new();
    let result = loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => break Ok(result),
            Err(RecvTimeoutError::Disconnected) => {
                break Err("internal error, please report it".into());
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let (elapsed, used) = (
            start.elapsed(),
            memory_stats::memory_stats().map_or(0, |m| m.physical_mem as u64 >> 20),
        );
        if let Some(limit) = timeout.filter(|&limit| elapsed.saturating_sub(GRACE) > limit) {
            break Err(format!(
                "no answer in {} s; raise the limit with --timeout",
                limit.as_secs_f64()
            ));
        }
        if let Some(limit) = memory_mib.filter(|&limit| used >= limit) {
            break Err(format!("no answer in {limit} MiB; raise the limit with --memory"));
        }
        if shows_progress && elapsed > QUIET {
            let (phase, seconds, below) = (monitor.phase(), elapsed.as_secs(), monitor.ruled_out());
            let mut line = format!("{phase}: {seconds} s, {used} MiB");
            line.extend((below > 0).then(|| format!(", no model below {below}")));
            if line != shown {
                _ = write!(io::stderr(), "\r{line}\x1b[K");
                shown = line;
            }
        }
    };
    if !shown.is_empty() {
        _ = write!(io::stderr(), "\r\x1b[K");
    }
    result.map_err(|reason| Unknown::new(reason, monitor))
}

/// In a child of `batch`: exits when standard input closes, which it does however the batch ends.
pub fn end_with_parent() {
    _ = thread::Builder::new().spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(1)
    });
}
