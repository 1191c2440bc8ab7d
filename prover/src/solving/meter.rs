//! Work is counted in ticks, not in seconds, so that no result depends on the machine.

use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

use stabcert_formats::Exceeded;

/// Why a search ends without an answer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    Timeout(Duration),
    Cancelled,
    /// Another method of a race has answered with less work.
    Outrun,
    Limit(Exceeded),
    /// The method cannot go on, for the reason given.
    GaveUp(String),
}

pub(crate) type Outcome<T> = Result<T, Stop>;

impl Stop {
    /// A broken invariant of the prover. It costs the answer, and nothing else.
    pub fn bug(what: impl fmt::Display) -> Self {
        Self::GaveUp(format!("internal error, please report it: {what}"))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Timeout(limit) => write!(
                out,
                "no answer in {} s; raise the limit with --timeout",
                limit.as_secs_f64()
            ),
            Self::Cancelled | Self::Outrun => out.write_str("the search was cancelled"),
            Self::Limit(limit) => limit.fmt(out),
            Self::GaveUp(reason) => out.write_str(reason),
        }
    }
}

impl From<Exceeded> for Stop {
    fn from(limit: Exceeded) -> Self {
        Self::Limit(limit)
    }
}

impl From<stabcheck::Reason> for Stop {
    fn from(reason: stabcheck::Reason) -> Self {
        match reason {
            stabcheck::Reason::Limit(limit) => Self::Limit(limit),
            other => Self::bug(other),
        }
    }
}

/// Is told the ticks so far. Stops the work, or says at how many ticks to be asked again.
pub(crate) type Checkpoint<'a> = &'a (dyn Fn(u64) -> Outcome<u64> + Sync);

/// The ticks of one thread. A tick is about the work of looking at one clause.
pub(crate) struct Meter<'a> {
    spent: u64,
    due: u64,
    /// What one tick counts for.
    rate: u64,
    /// How many lanes of a race may run at once. `None` stands for all the cores that there are.
    jobs: Option<NonZeroUsize>,
    checkpoint: Checkpoint<'a>,
}

impl<'a> Meter<'a> {
    /// A meter whose races keep to one core.
    pub fn new(checkpoint: Checkpoint<'a>) -> Self {
        Self { spent: 0, due: 0, rate: 1, jobs: Some(NonZeroUsize::MIN), checkpoint }
    }

    pub fn with_jobs(self, jobs: Option<NonZeroUsize>) -> Self {
        Self { jobs, ..self }
    }

    pub fn jobs(&self) -> Option<NonZeroUsize> {
        self.jobs
    }

    pub fn unlimited() -> Self {
        Self::new(&|_| Ok(u64::MAX))
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Outcome<()> {
        self.spent += ticks as u64 * self.rate;
        if self.spent >= self.due {
            self.due = (self.checkpoint)(self.spent)?;
        }
        Ok(())
    }

    /// Makes all further work this many times as dear. A method that sees little chance for itself
    /// leaves the others more of a race's time this way.
    pub fn surcharge(&mut self, factor: usize) {
        self.rate *= factor.max(1) as u64;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn checkpoint(&self) -> Checkpoint<'a> {
        self.checkpoint
    }
}
