//! Removes a parameter that only lengthens universal ranges: it may as well have its least value.

use stabcert_formats::certificate::{Rewrite, Step};
use stabcert_formats::{Formula, FormulaId, Iteration, Junction, Parameter, Pool, Set, Term};

use super::anchor::{iteration, slope};
use crate::proof::Proof;
use crate::solving::arithmetic::implies;
use crate::solving::meter::Outcome;

/// Rewrites the open node if the parameter is such a one, and returns the term that stands for it.
pub(super) fn remove(
    proof: &mut Proof,
    node: &mut Vec<FormulaId>,
    spare: Parameter,
) -> Outcome<Option<Term>> {
    let pool = &*proof.pool;
    let (mut kept, mut ranges, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
    for id in pool.conjuncts(node.iter().copied()) {
        match (iteration(pool, id), pool.inequality(id)?) {
            (_, Some(term)) if slope(&term, spare) == 1 => {
                bounds.push(Term::from(spare).minus(&term)?)
            }
            (Some(it), _) if is_lengthened(pool, id, it, spare) => ranges.push((id, it.clone())),
            _ if mentions(pool, id, spare) => return Ok(None),
            _ => kept.push(id),
        }
    }
    let [least] = &bounds[..] else { return Ok(None) };
    let (rest, mut splits) = (proof.comparisons(&kept), Vec::new());
    if implies(pool, &rest, least).is_none() {
        return Ok(None);
    }
    for (id, old) in ranges {
        let at = old.upper.minus(&spare.into())?.plus_times(1, least)?;
        let sides = [at.minus(&old.lower.plus(-1)?)?, old.upper.minus(&at)?];
        let [Some(above), Some(below)] = sides.map(|side| implies(pool, node, &side)) else {
            return Ok(None);
        };
        splits.push((id, old, at.clone(), Rewrite::Tau7(at, above, below)));
    }
    let (mut pending, mut seen) = (node.clone(), Set::default());
    while let Some(id) = pending.pop() {
        if let (Formula::Junction(Junction::And, parts), false) = (&pool[id], id.is_negated())
            && !parts.is_empty()
            && seen.insert(id)
        {
            proof.steps.push(Step::Decompose(id));
            pending.extend(parts);
        }
    }
    for (id, old, at, split) in splits {
        let first = proof.pool.iterate(old.junction, (old.lower, at.clone()), old.body)?;
        let second = proof.pool.iterate(old.junction, (at.plus(1)?, old.upper), old.body)?;
        let both = proof.pool.add(Formula::Junction(old.junction, vec![first, second]))?;
        proof.steps.push(Step::Rewrite(id.positive(), split));
        proof.steps.push(Step::Decompose(both.negated_if(id.is_negated())));
        kept.push(first.negated_if(id.is_negated()));
    }
    *node = kept;
    Ok(Some(least.clone()))
}

fn is_lengthened(pool: &Pool, id: FormulaId, iteration: &Iteration, spare: Parameter) -> bool {
    (iteration.junction == Junction::And) != id.is_negated()
        && (slope(&iteration.lower, spare), slope(&iteration.upper, spare)) == (0, 1)
        && !mentions(pool, iteration.body, spare)
}

fn mentions(pool: &Pool, id: FormulaId, parameter: Parameter) -> bool {
    let reads = |&part: &FormulaId| pool[part].terms().any(|term| slope(term, parameter) != 0);
    pool.has_parameter(id) && pool.subformulas([id]).iter().any(reads)
}
