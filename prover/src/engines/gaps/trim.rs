//! Cuts the long stretches out of ranges, and keeps the ranks near their ends and near closed atoms.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use stabcert_formats::certificate::{Rewrite, Step};
use stabcert_formats::{Formula, FormulaId, Iteration, Pool, Symbol, Term, Variable};

use super::GAP;
use crate::engines::reduce::{fresh_symbol, upwards};
use crate::proof::{Proof, surface};
use crate::solving::arithmetic::implies;
use crate::solving::meter::Outcome;

/// How many ranks are kept on each side of a place.
const MARGIN: i64 = 8;

/// Rewrites the open node. Returns those of its formulas that say nothing about a long stretch.
pub(crate) fn trim(proof: &mut Proof, node: &[FormulaId]) -> Outcome<Vec<FormulaId>> {
    let mut node = node.to_vec();
    for step in upwards(proof.pool, &node)? {
        node = rewritten(proof, &node, step)?;
    }
    let (landmarks, mut pending) = (landmarks(proof.pool, &node)?, Vec::new());
    for (id, iteration) in iterations(proof.pool, &node) {
        pending.push((id, places(proof.pool, &iteration, &landmarks)?));
    }
    while let Some((id, mut places)) = pending.pop() {
        let Some((_, old)) = iterations(proof.pool, &[id]).pop() else { continue };
        let (lower, upper) = (old.lower.plus(-1)?, &old.upper);
        let length = upper.minus(&lower)?;
        if length.as_constant().is_some_and(|length| length <= GAP) {
            continue;
        }
        let Some(at) = places.pop() else {
            if length.constant() > GAP && length.monomials().iter().all(|monomial| monomial.1 < 0) {
                let name = fresh_symbol(proof.pool, "Gap")?;
                node = rewritten(proof, &node, Step::Rewrite(id, Rewrite::Tau2(name)))?;
                node.pop();
            }
            continue;
        };
        let sides = [at.minus(&lower)?, upper.minus(&at)?];
        // A range that grows is split only where that takes a long stretch off it.
        let is_useful = length.monomials().iter().all(|monomial| monomial.1 < 0)
            || sides.iter().any(|side| side.as_constant() > Some(GAP));
        proof.meter.spend(200)?;
        let is_useful = is_useful && !sides.contains(&Term::default());
        match sides.map(|side| implies(proof.pool, &node, &side)) {
            [Some(above), Some(below)] if is_useful => {
                for bounds in [(old.lower.clone(), at.clone()), (at.plus(1)?, upper.clone())] {
                    pending.push((
                        proof.pool.iterate(old.junction, bounds, old.body)?,
                        places.clone(),
                    ));
                }
                node = rewritten(proof, &node, Step::Rewrite(id, Rewrite::Tau7(at, above, below)))?;
            }
            _ => pending.push((id, places)),
        }
    }
    Ok(node)
}

fn iterations(pool: &Pool, node: &[FormulaId]) -> Vec<(FormulaId, Iteration)> {
    let iteration = |id| match &pool[id] {
        Formula::Iteration(iteration) => Some((id, iteration.clone())),
        _ => None,
    };
    surface(pool, node).into_iter().filter_map(iteration).collect()
}

/// The atoms of a body whose index is its counter, of either sign, plus a closed term.
fn readings(pool: &Pool, iteration: &Iteration) -> Outcome<Vec<(Symbol, i64, Term)>> {
    let mut readings = Vec::new();
    for id in surface(pool, &[iteration.body]) {
        if let Formula::Atom(symbol, Some(index)) = &pool[id]
            && let sign @ (1 | -1) = index.coefficient(Variable::Counter(0))
        {
            readings.push((*symbol, sign, index.clone().plus_times(-sign, &Term::counter(0))?));
        }
    }
    Ok(readings)
}

/// The closed atoms, and those of the first and the last rank of each range.
fn landmarks(pool: &Pool, node: &[FormulaId]) -> Outcome<BTreeSet<(Symbol, Term)>> {
    let mut landmarks = BTreeSet::new();
    for id in pool.subformulas(node.iter().copied()).into_iter().filter(|&id| pool.scope(id) == 0) {
        match &pool[id] {
            Formula::Atom(symbol, Some(index)) => _ = landmarks.insert((*symbol, index.clone())),
            Formula::Iteration(iteration) => {
                for (symbol, sign, rest) in readings(pool, iteration)? {
                    for bound in [&iteration.lower, &iteration.upper] {
                        landmarks.insert((symbol, rest.clone().plus_times(sign, bound)?));
                    }
                }
            }
            _ => {}
        }
    }
    Ok(landmarks)
}

/// The ranks after which to split, around each that reads a landmark. The last is tried first.
fn places(
    pool: &Pool,
    iteration: &Iteration,
    landmarks: &BTreeSet<(Symbol, Term)>,
) -> Outcome<Vec<Term>> {
    let mut places = vec![iteration.lower.plus(MARGIN)?, iteration.upper.plus(-MARGIN)?];
    for (symbol, sign, rest) in readings(pool, iteration)? {
        for (_, index) in landmarks.iter().filter(|landmark| landmark.0 == symbol) {
            let rank = index.minus(&rest)?.times(sign)?;
            places.extend([rank.plus(-MARGIN)?, rank.plus(-1)?, rank.plus(MARGIN)?, rank]);
        }
    }
    // A split at a constant could leave no piece that is known to hold a place with a parameter.
    places.sort_by_cached_key(|place| (place.as_constant().is_none(), Reverse(place.clone())));
    places.dedup();
    Ok(places)
}

fn rewritten(proof: &mut Proof, node: &[FormulaId], step: Step) -> Outcome<Vec<FormulaId>> {
    let children = proof.children(node, &step)?;
    proof.steps.push(step);
    Ok(children[0].formulas().to_vec())
}
