//! Breaks a formula into clauses that cannot be shortened, over bits and the values of narrow words.

use stabcert_formats::{FormulaId, Set};

use super::duties::not_inductive;
use super::fact::Fact;
use super::oracle::Oracle;
use super::state::{Sample, State};
use crate::proof::Proof;
use crate::solving::meter::Outcome;

/// Clauses that follow from the invariant and, beside the known facts, give all of it, unless that
/// takes more than `most`.
pub(super) fn cover(
    proof: &mut Proof,
    state: &State,
    invariant: &[FormulaId],
    known: &[FormulaId],
    most: usize,
) -> Outcome<Option<Vec<Fact>>> {
    let (mut inside, leaves, mut clauses) = (Oracle::default(), state.leaves(), Vec::new());
    inside.assert(proof, known)?;
    leaves.iter().try_for_each(|&leaf| inside.literal(proof, leaf).map(drop))?;
    let (mut uncovered, outside) = (inside.clone(), !proof.pool.and(invariant)?);
    inside.assert(proof, invariant)?;
    while uncovered.allows(proof, &[outside])? {
        if clauses.len() == most {
            return Ok(None);
        }
        let sample = Vec::from_iter(leaves.iter().map(|&leaf| uncovered.is_true(leaf)));
        let clause = exclude(proof, state, &sample, &mut inside)?;
        uncovered.assert(proof, &[clause.formula])?;
        clauses.push(clause);
    }
    Ok(Some(clauses))
}

/// A clause that holds `inside`, and not of the sample.
fn exclude(
    proof: &mut Proof,
    state: &State,
    sample: &Sample,
    inside: &mut Oracle,
) -> Outcome<Fact> {
    // What the sample is like: for each word, its bits or the values that it does not have.
    let mut traits = Vec::new();
    for word in &state.words {
        traits.push(if word.is_narrow() {
            let others = word.range().filter(|&value| value != word.value(sample));
            let denial = |value| Ok((!state.equals(proof.pool, word, value)?, value));
            others.map(denial).collect::<Outcome<Vec<_>>>()?
        } else {
            let literal = |&bit: &usize| state.bits[bit].formula.negated_if(!sample[bit]);
            word.bits.iter().map(literal).zip(0..).collect()
        });
    }
    // Leaving out a whole word shortens the clause most.
    let mut wholes = Vec::new();
    for word in &traits {
        wholes.push(proof.pool.and(Vec::from_iter(word.iter().map(|it| it.0)))?);
    }
    let words = Set::from_iter(inside.conflict(proof, &[], &wholes)?.ok_or_else(not_inductive)?);
    let parts = traits.iter().zip(&wholes).filter(|it| words.contains(it.1)).flat_map(|it| it.0);
    let parts = Vec::from_iter(parts.map(|it| it.0));
    let needed = Set::from_iter(inside.conflict(proof, &[], &parts)?.ok_or_else(not_inductive)?);

    let mut options = Vec::new();
    for (word, traits) in state.words.iter().zip(&traits) {
        let kept = Vec::from_iter(traits.iter().filter(|it| needed.contains(&it.0)).map(|it| it.1));
        if !word.is_narrow() {
            let bits = kept.iter().map(|&place| word.bits[place as usize]);
            options.extend(bits.map(|bit| state.bits[bit].clone().negated_if(sample[bit])));
        } else if !kept.is_empty() {
            options.push(state.among(proof.pool, word, &kept)?);
        }
    }
    Ok(Fact::any(proof.pool, options)?)
}
