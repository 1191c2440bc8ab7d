//! Says why a claim holds, as a textbook would: the claim, an invariant, base case, step, conclusion.
//!
//! [`induction`] reads the invariant off the checked proof, and [`simplify`] looks for short facts
//! that can take its place. [`reprove`] writes a second proof from them, and they are shown only if
//! the checker accepts it. Otherwise the opening says no more than the certificate does.

mod argument;
mod cover;
mod credits;
mod diagram;
mod draft;
mod duties;
mod fact;
pub(crate) mod fresh;
mod guesses;
mod induction;
pub(crate) mod opening;
mod oracle;
mod outcome;
mod preamble;
pub(crate) mod prose;
mod reasoning;
mod reprove;
mod samples;
mod simplify;
mod speaker;
mod state;
mod sums;

use std::mem;
use std::sync::Arc;

use stabcert_formats::certificate::{Claim, Evidence, Step};
use stabcert_formats::{Budget, Dossier, FormulaId, Limits, Source};
use stabcheck::{Event, Observer, Reason, Rejection, Settled};

use crate::deciding::task::Task;
use crate::languages::frontend;
use argument::Allowance;
use draft::{Draft, Drafter};
use opening::Opening;

/// Checks a certificate, and says in a few lines why each of its claims holds or fails.
///
/// The text exports open with the same lines. The search for a short invariant has a fixed budget
/// of a few seconds for each claim, so the result is the same on every machine.
pub fn explain(certificate: &[u8], limits: Limits) -> Result<String, Rejection> {
    let openings = openings(certificate, None, limits)?;
    Ok(Vec::from_iter(openings.iter().map(Opening::text)).join("\n"))
}

/// The opening for each claim, or for the `only` one.
pub(crate) fn openings(
    certificate: &[u8],
    only: Option<&str>,
    limits: Limits,
) -> Result<Vec<Opening>, Rejection> {
    let mut dossier =
        Dossier::decode(certificate, &mut Budget::new(limits)).map_err(Reason::Decode)?;
    let (source, (allowance, node, drafts)) =
        (Arc::new(dossier.source.clone()), Default::default());
    let mut reader = Reader {
        dossier: &dossier,
        source,
        only,
        limits,
        allowance,
        at: 0,
        cut: None,
        node,
        drafts,
    };
    reader.turn_to(0);
    stabcheck::verify(certificate, None, limits, &mut reader)?;

    let (mut plain, mut simplified, mut is_changed) = (Vec::new(), Vec::new(), false);
    for (at, draft) in reader.drafts {
        plain.push(draft.plain);
        simplified.push(draft.simplified.map(|(opening, part)| {
            (dossier.parts[at], is_changed) = (part, true);
            opening
        }));
    }
    if is_changed && stabcheck::check(&dossier.encode(), None, limits).is_err() {
        return Ok(plain);
    }
    Ok(simplified.into_iter().zip(plain).map(|(best, plain)| best.unwrap_or(plain)).collect())
}

/// Follows the checker through the parts of a certificate.
struct Reader<'a> {
    dossier: &'a Dossier,
    source: Arc<Source>,
    only: Option<&'a str>,
    limits: Limits,
    allowance: Allowance,
    /// The number of the part that is being checked.
    at: usize,
    /// The step of its proof that cuts on the induction hypothesis, and the node of that step.
    cut: Option<usize>,
    node: Vec<FormulaId>,
    drafts: Vec<(usize, Draft)>,
}

impl Reader<'_> {
    fn turn_to(&mut self, at: usize) {
        let steps: &[Step] = match self.dossier.parts.get(at).map(|part| &part.evidence) {
            Some(Evidence::Proof(steps)) => steps,
            _ => &[],
        };
        (self.at, self.cut) = (at, induction::cut(steps));
    }
}

impl Observer for Reader<'_> {
    fn step(&mut self, event: Event) {
        if Some(event.number) == self.cut {
            self.node = event.node.iter().copied().collect();
        }
    }

    fn settled(&mut self, Settled { problem, pool, claim, .. }: Settled) {
        let (at, node) = (self.at, mem::take(&mut self.node));
        self.turn_to(at + 1);
        let is_chosen = self.only.is_none_or(|name| name == problem.goal.name);
        let Some(part) = self.dossier.parts.get(at).filter(|_| is_chosen) else { return };
        let (source, requests) = (self.source.clone(), part.requests.clone());
        let (pool, statement, limits) = (pool.clone(), problem.clone(), self.limits);
        let mut task = Task { source, limits, requests, pool, statement };
        task.pool.budget.limits.work = u64::MAX;
        // All claims have the same text and assumptions, so the first speaks for them.
        let mut warnings = Vec::new();
        if self.drafts.is_empty() {
            let refuted = if matches!(claim, Claim::Valid | Claim::Invalid) {
                Claim::Valid
            } else {
                Claim::Unsatisfiable
            };
            warnings =
                [&problem.warnings[..], &frontend(problem.language).slips(&task, refuted)].concat();
        }
        let drafter =
            Drafter { task: &task, part, warnings: &warnings, allowance: &mut self.allowance };
        self.drafts.push((at, drafter.draft(&node)));
    }
}
