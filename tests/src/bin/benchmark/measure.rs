//! The wall time and peak memory of a process.

#![cfg_attr(not(unix), allow(unused))]

use std::io::{self, Read, Seek};
#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use stabcert_tests::peers::verdict;

const ADDRESS_SPACE: u64 = 8 << 30;
/// A run under a second is repeated this often, and the median counts.
const REPEATS: usize = 5;

pub struct Sample {
    pub seconds: f64,
    pub mebibytes: i64,
    pub satisfiable: bool,
}

#[cfg(not(unix))]
pub fn measure(_: &mut Command, _: Duration) -> io::Result<Option<Sample>> {
    Err(io::Error::other("the benchmark needs Unix"))
}

/// The median run, or `None` if the command gives no verdict within the limit.
#[cfg(unix)]
pub fn measure(command: &mut Command, limit: Duration) -> io::Result<Option<Sample>> {
    let restrain = || {
        let space = libc::rlimit { rlim_cur: ADDRESS_SPACE, rlim_max: ADDRESS_SPACE };
        // SAFETY: `space` outlives the call.
        unsafe { libc::setrlimit(libc::RLIMIT_AS, &space) };
        Ok(())
    };
    // SAFETY: `restrain` makes one system call and nothing else, as is allowed after `fork`.
    unsafe { command.pre_exec(restrain) };
    let mut samples = Vec::<Sample>::new();
    while samples.len() < REPEATS && samples.iter().all(|sample| sample.seconds < 1.0) {
        let Some(sample) = once(command, limit)? else { return Ok(None) };
        samples.push(sample);
    }
    samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(Some(samples.swap_remove(samples.len() / 2)))
}

#[cfg(unix)]
fn once(command: &mut Command, limit: Duration) -> io::Result<Option<Sample>> {
    let (mut output, mut bytes) = (tempfile::tempfile()?, Vec::new());
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(Stdio::null());
    let start = Instant::now();
    let mut child =
        command.spawn().map_err(|error| io::Error::other(format!("{command:?}: {error}")))?;
    let (id, (running, ended)) = (child.id(), mpsc::channel::<()>());
    thread::spawn(move || {
        if ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
            _ = child.kill();
        }
    });
    // SAFETY: all zeros is a valid `rusage`, and the child is ours and has not been waited for.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(id as i32, std::ptr::null_mut(), 0, &mut usage);
        usage
    };
    let (seconds, mebibytes) = (start.elapsed().as_secs_f64(), usage.ru_maxrss / 1024);
    drop(running);
    output.rewind()?;
    output.read_to_end(&mut bytes)?;
    Ok(verdict(&String::from_utf8_lossy(&bytes)).map(|satisfiable| Sample {
        seconds,
        mebibytes,
        satisfiable,
    }))
}
