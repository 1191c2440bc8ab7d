//! A running search, as other threads see it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A handle on a search. Clones refer to the same one, so give each search a monitor of its own.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Mutex<State>>);

#[derive(Debug, Default)]
struct State {
    cancelled: bool,
    phase: &'static str,
    ruled_out: u64,
    obstacle: Option<String>,
}

impl Monitor {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Asks the search to end soon, with no verdict.
    pub fn cancel(&self) {
        self.state().cancelled = true;
    }

    /// What the prover is doing, in a word.
    pub fn phase(&self) -> &'static str {
        self.state().phase
    }

    /// No model has parameters that sum to less than this. No certificate backs it.
    pub fn ruled_out(&self) -> u64 {
        self.state().ruled_out
    }

    pub(crate) fn obstacle(&self) -> Option<String> {
        self.state().obstacle.clone()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.state().cancelled
    }

    /// Forgets an earlier search, but not a cancellation.
    pub(crate) fn start(&self) {
        let mut state = self.state();
        *state = State { cancelled: state.cancelled, phase: "searching", ..State::default() };
    }

    pub(crate) fn enter(&self, phase: &'static str) {
        self.state().phase = phase;
    }

    pub(crate) fn rule_out(&self, below: u64) {
        let mut state = self.state();
        state.ruled_out = state.ruled_out.max(below);
    }

    pub(crate) fn note_obstacle(&self, obstacle: String) {
        self.state().obstacle = Some(obstacle);
    }
}
