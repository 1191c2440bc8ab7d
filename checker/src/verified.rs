//! What the checker hands back.

use stabcert_formats::certificate::{Certificate, Claim, Evidence};
use stabcert_formats::{Diagnostic, Goal, Id, Pool, Problem, Source, sizes::Census};

use crate::rejection::Rejection;

/// A certificate whose claims hold.
///
/// Of a source with several goals, one is *shown*: the first that fails, or else the first.
/// With a census it is the first that fails, or else the last.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The BLAKE3 of the certificate's bytes.
    pub id: Id,
    /// The part of the certificate that is about the shown goal.
    pub certificate: Certificate,
    /// Its statement.
    pub problem: Problem,
    /// The formulas that the part and the statement refer to.
    pub pool: Pool,
    /// The problem, as its author wrote it.
    pub source: Source,
    /// The verdict on the source as a whole.
    pub verdict: Claim,
    /// Each goal, with its claim. Only beside a goal that fails may another have none.
    pub goals: Vec<(Goal, Option<Claim>)>,
    /// The warnings on the user's file or, if none was given, on the certificate's source.
    pub warnings: Vec<Diagnostic>,
    /// The sizes at which the shown goal's root has a model, if the certificate settles those too.
    pub census: Option<Census>,
}

/// One goal whose claim holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settled<'a> {
    /// The source that it is a goal of.
    pub source: &'a Source,
    /// Its statement.
    pub problem: &'a Problem,
    /// The formulas that the evidence and the statement refer to.
    pub pool: &'a Pool,
    /// The claim.
    pub claim: Claim,
    /// Why it holds.
    pub evidence: &'a Evidence,
}

impl Verified {
    /// The problem's id, which layout, comments and the names of counters do not change. It fails,
    /// as `statement` does, if the statement is over the limit on files once it is written out.
    pub fn problem_id(&self) -> Result<Id, Rejection> {
        let limits = self.pool.budget.limits;
        Ok(limits.with_stack(|| self.source.id(limits))??)
    }

    /// The statement as the checker understood it.
    pub fn statement(&self) -> Result<String, Rejection> {
        Ok(self.pool.budget.limits.with_stack(|| self.problem.statement(&self.pool))??)
    }

    /// The shown goal.
    pub fn shown(&self) -> Settled<'_> {
        let Self { source, problem, pool, certificate, .. } = self;
        Settled { source, problem, pool, claim: certificate.claim, evidence: &certificate.evidence }
    }
}
