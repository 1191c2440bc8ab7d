//! One goal of a problem, read into a pool of its own.

use std::sync::Arc;

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Diagnostic, Goal, Limits, Pool, Problem, Reader, Source};

use super::options::Options;

#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub source: Arc<Source>,
    pub limits: Limits,
    /// What the reader was asked to do, which the checker must ask of it again.
    pub requests: Vec<String>,
    pub pool: Pool,
    pub statement: Problem,
}

impl Task {
    /// Run this inside [`Limits::with_stack`].
    pub fn read(
        source: &Arc<Source>,
        goal: &Goal,
        requests: Vec<String>,
        limits: Limits,
    ) -> Result<Self, Diagnostic> {
        let mut pool = Pool::new(limits);
        let statement = Reader::new(&mut pool).read_goal(source, goal, &requests)?;
        // The search is bounded by time. The limit on work is for reading and checking.
        pool.budget.limits.work = u64::MAX;
        Ok(Self { source: source.clone(), limits, requests, pool, statement })
    }

    /// The two claims that can answer the goal: by a proof, and by a model.
    pub fn claims(&self, options: &Options) -> [Claim; 2] {
        let asked = self.statement.goal.wish.claims();
        let valid = asked.map_or(options.valid, |claims| claims.contains(&Claim::Valid));
        options.clone().valid(valid).claims()
    }
}
