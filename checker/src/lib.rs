//! The checker for Stabcert certificates. It replays a proof, or evaluates a model, against the
//! statement that the certificate holds. It never searches and shares no code with any engine.
//!
//! `docs/calculus.md` states the rules and why they are sound; each is one function in [`rules`].

#![forbid(unsafe_code)]

mod flags;
mod model;
mod rejection;
mod replay;
pub mod rules;
mod statement;
mod table;

use stabcert_formats::certificate::{Certificate, Claim, Evidence};
use stabcert_formats::{Id, Language, Limits, Pool, Problem};

pub use flags::{LimitFlags, parse_language};
pub use rejection::{Reason, Rejection};
pub use replay::Event;

/// A problem file that a certificate must be about.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    /// The file's language, if it is known. Otherwise it is a schema if it reads as one.
    pub language: Option<Language>,
    /// The file's text.
    pub text: &'a str,
    /// Whether to accept a refutation of only some of the file's top-level conjuncts.
    pub core: bool,
}

/// A certificate whose claim holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The BLAKE3 of the certificate's bytes.
    pub id: Id,
    /// The certificate.
    pub certificate: Certificate,
    /// Its statement.
    pub problem: Problem,
    /// The formulas that the certificate and the statement refer to.
    pub pool: Pool,
}

impl Verified {
    /// The problem's id, which layout, comments and the names of counters do not change. It fails,
    /// as `statement` does, if the statement is over the limit on files once it is written out.
    pub fn problem_id(&self) -> Result<Id, Rejection> {
        Ok(self.pool.budget.limits.with_stack(|| self.problem.id(&self.pool))??)
    }

    /// The statement as the checker understood it.
    pub fn statement(&self) -> Result<String, Rejection> {
        Ok(self.pool.budget.limits.with_stack(|| self.problem.statement(&self.pool))??)
    }
}

/// Checks the bytes of a certificate and, given a subject, that it is about that problem.
pub fn check(
    bytes: &[u8],
    subject: Option<Subject>,
    limits: Limits,
) -> Result<Verified, Rejection> {
    observe(bytes, subject, limits, &mut |_| {})
}

/// Like [`check`], and shows each step of a proof to `observer` once the step is accepted.
pub fn observe(
    bytes: &[u8],
    subject: Option<Subject>,
    limits: Limits,
    observer: &mut (dyn FnMut(Event) + Send),
) -> Result<Verified, Rejection> {
    limits.with_stack(|| {
        let mut pool = Pool::new(limits);
        pool.budget.reserve(3, bytes.len())?;
        let certificate = Certificate::decode(bytes, &mut pool.budget).map_err(Reason::Decode)?;
        let table = table::load(&mut pool, &certificate)?;
        let problem = statement::read(&mut pool, &certificate, subject)?;
        let root = problem.root(certificate.claim);
        match (certificate.claim, &certificate.evidence) {
            (Claim::Unsatisfiable | Claim::Valid, Evidence::Proof(steps)) => {
                replay::replay(&mut pool, table, root, steps, observer)?;
            }
            (Claim::Satisfiable | Claim::Invalid, Evidence::Model(model)) => {
                model::check(&mut pool, table, root, model)?;
            }
            _ => return Err(Reason::WrongEvidence.into()),
        }
        Ok(Verified { id: blake3::hash(bytes), certificate, problem, pool })
    })?
}
