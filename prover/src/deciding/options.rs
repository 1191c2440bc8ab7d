//! What to prove, and how.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::deciding::monitor::Monitor;
use stabcert_formats::certificate::Claim;

/// A way to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// `induction`, after a short turn for `stab` if some index or bound is large
    #[default]
    Auto,
    /// The paper's tableau strategy, whose proofs read like the paper's
    Stab,
    /// An inductive invariant by model checking, proved by resolution
    Induction,
}

/// The settings of [`prove`](crate::presenting::answer::prove).
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) engine: Engine,
    pub(crate) valid: bool,
    pub(crate) least: bool,
    pub(crate) timeout: Option<Duration>,
    pub(crate) jobs: Option<NonZeroUsize>,
    pub(crate) monitor: Monitor,
}

impl Options {
    /// The time limit on a problem that may be undecidable, when no other is given.
    pub const UNDECIDABLE_TIMEOUT: Duration = Duration::from_secs(10);

    /// Chooses the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Asks whether the formula is valid under its assumptions, not whether it is satisfiable.
    pub fn valid(self, valid: bool) -> Self {
        Self { valid, ..self }
    }

    /// Asks for a model whose parameters have the least sum.
    pub fn least(self, least: bool) -> Self {
        Self { least, ..self }
    }

    /// Limits the time of the search.
    pub fn timeout(self, timeout: Option<Duration>) -> Self {
        Self { timeout, ..self }
    }

    /// Limits the cores that the search uses, which are otherwise all. No answer depends on it.
    pub fn jobs(self, jobs: Option<NonZeroUsize>) -> Self {
        Self { jobs, ..self }
    }

    /// Lets another thread watch the search, and cancel it.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The two claims that can answer the question: by a proof, and by a model.
    pub fn claims(&self) -> [Claim; 2] {
        if self.valid {
            [Claim::Valid, Claim::Invalid]
        } else {
            [Claim::Unsatisfiable, Claim::Satisfiable]
        }
    }
}
