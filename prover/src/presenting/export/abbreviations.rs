//! Short names for the long conjunctions that proofs by an invariant cut on and loop over.

use std::collections::BTreeMap;

use stabcert_formats::certificate::{Shift, Step};
use stabcert_formats::{Exceeded, Formula, FormulaId, Junction, Map, Pool, Term};

use super::companions::Companion;

/// A formula that is the conjunction in a hypothesis, perhaps under the shift of a loop.
#[derive(Clone, Copy, Debug)]
pub(super) struct Abbreviation {
    pub hypothesis: usize,
    pub leaf: Option<usize>,
}

/// Abbreviates each hypothesis that is one conjunction, followed by nothing but comparisons.
pub(super) fn find(
    pool: &mut Pool,
    steps: &[Step],
    companions: &BTreeMap<usize, Companion>,
) -> Map<FormulaId, Abbreviation> {
    let mut found = Map::default();
    for (&step, companion) in companions {
        let (Step::Drop(kept), Some(hypothesis)) = (&steps[step], companion.hypothesis) else {
            continue;
        };
        let Some(conjunction) = sole_conjunction(pool, kept) else { continue };
        found.insert(conjunction, Abbreviation { hypothesis, leaf: None });
        for &leaf in &companion.loops {
            // Past the pool's budget, the formula is written out instead.
            if let Step::Loop(_, shifts) = &steps[leaf]
                && let Ok(formula) = shifted(pool, conjunction, shifts)
            {
                found.entry(formula).or_insert(Abbreviation { hypothesis, leaf: Some(leaf) });
            }
        }
    }
    found
}

fn sole_conjunction(pool: &Pool, kept: &[FormulaId]) -> Option<FormulaId> {
    let (&first, rest) = kept.split_first()?;
    let is_conjunction = matches!(pool[first], Formula::Junction(Junction::And, _))
        && !first.is_negated()
        && first != FormulaId::TRUE;
    let only_comparisons = rest.iter().all(|&id| matches!(pool[id], Formula::Comparison(_)));
    (is_conjunction && only_comparisons).then_some(first)
}

fn shifted(pool: &mut Pool, formula: FormulaId, shifts: &[Shift]) -> Result<FormulaId, Exceeded> {
    let mut images = Map::default();
    for &Shift { parameter, amount, .. } in shifts {
        images.insert(parameter, Term::from(parameter).plus(-amount)?);
    }
    Ok(pool.set_parameters(&[formula], &images)?[0])
}
