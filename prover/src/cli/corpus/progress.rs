//! A progress bar on standard error, if that is a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const WIDTH: usize = 30;
const FEW: usize = 2000;
const PAUSE: Duration = Duration::from_millis(100);

pub struct Progress {
    title: &'static str,
    is_visible: bool,
    drawn: Mutex<Option<Instant>>,
}

impl Progress {
    /// Lends a bar to a job, and clears it afterwards.
    pub fn during<T>(title: &'static str, job: impl FnOnce(&Self) -> T) -> T {
        let bar = Self { title, is_visible: io::stderr().is_terminal(), drawn: Mutex::new(None) };
        let result = job(&bar);
        if bar.is_visible {
            _ = write!(io::stderr(), "\r\x1b[K");
        }
        result
    }

    pub fn show(&self, done: usize, total: usize) {
        let Ok(mut drawn) = self.drawn.lock() else { return };
        // A step that is not drawn may be the last for a long time, so few are left out.
        let is_due = total <= FEW || drawn.is_none_or(|last| last.elapsed() >= PAUSE);
        if self.is_visible && is_due {
            let bar = "#".repeat(WIDTH * done / total.max(1));
            let line = format!("\r{} [{bar:WIDTH$}] {done}/{total}\x1b[K", self.title);
            _ = io::stderr().write_all(line.as_bytes());
            *drawn = Some(Instant::now());
        }
    }
}
