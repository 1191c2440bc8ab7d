//! From an invariant to short facts, what they rest on, and a new proof that has exactly those.

use stabcert_formats::certificate::Step;
use stabcert_formats::{FormulaId, Pool};

use super::duties::{Duties, Uses};
use super::induction::Induction;
use super::reprove::reprove;
use super::simplify::{Simplified, Simplifier};
use crate::proof::Proof;
use crate::solving::meter::{Meter, Outcome, Stop};

/// The ticks for one search or one proof: a second or two.
const TRY: u64 = 60_000_000;
/// The ticks for all the claims of a certificate.
const TOTAL: u64 = 12 * TRY;

/// The ticks that are left. They make an explanation end soon, and the same on every machine.
pub(super) struct Allowance(u64);

impl Default for Allowance {
    fn default() -> Self {
        Self(TOTAL)
    }
}

impl Allowance {
    pub fn attempt<T>(
        &mut self,
        pool: &mut Pool,
        job: impl FnOnce(&mut Proof) -> Outcome<T>,
    ) -> Option<T> {
        let most = self.0.min(TRY);
        let checkpoint = |spent| if spent < most { Ok(most) } else { Err(Stop::Cancelled) };
        let mut meter = Meter::new(&checkpoint);
        let outcome = meter.spend(1).and_then(|()| job(&mut Proof::new(pool, &mut meter)));
        self.0 = self.0.saturating_sub(meter.spent());
        outcome.ok()
    }
}

/// An invariant, with a proof that the checker has yet to accept.
pub(super) struct Argument {
    pub invariant: Simplified,
    pub uses: Uses,
    pub steps: Vec<Step>,
}

/// The shortest argument that is found. It does without a dear conjunct where it can.
pub(super) fn argue(
    pool: &mut Pool,
    simplifier: &Simplifier,
    is_dear: &dyn Fn(FormulaId) -> bool,
    allowance: &mut Allowance,
) -> Option<Argument> {
    let induction @ Induction { invariant, .. } = simplifier.induction;
    let guessed = allowance.attempt(pool, |proof| simplifier.by_guesses(proof)).flatten();
    let covered = allowance.attempt(pool, |proof| simplifier.by_clauses(proof, guessed.as_ref()));
    let mut lists = Vec::from_iter(covered.flatten().into_iter().chain(guessed));
    lists.sort_by_key(Simplified::cost);
    lists.push(Simplified { facts: Vec::new(), rest: invariant.clone() });
    lists.into_iter().find_map(|invariant| {
        let facts = invariant.formulas();
        let uses = allowance
            .attempt(pool, |proof| Duties::new(proof, induction)?.uses(proof, &facts, is_dear))?;
        allowance.attempt(pool, |proof| {
            reprove(proof, induction, &facts, &uses.conjuncts())?;
            Ok(Argument { invariant, uses, steps: std::mem::take(&mut proof.steps) })
        })
    })
}
