//! Random states, from which facts are guessed. A poor sample costs a guess, and nothing else.

use stabcert_formats::{Connective, Formula, FormulaId, Set};

use super::duties::Duties;
use super::induction::leaves;
use super::oracle::Oracle;
use super::state::{Sample, State};
use crate::proof::Proof;
use crate::solving::meter::Outcome;
use crate::solving::random::Random;

const RUNS: usize = 4;
const STEPS: usize = 200;
/// For so many steps each input keeps its odds, so that a run gets far in one direction.
const SPELL: usize = 25;
const SCATTERED: usize = 150;
/// How many atoms of one sample are chosen at random. The solver chooses the others.
const MOST_CHOSEN: usize = 48;

/// States that some run reaches.
pub(super) fn reached(
    proof: &mut Proof,
    duties: &mut Duties,
    state: &[FormulaId],
) -> Outcome<Vec<Sample>> {
    let ([first, before], rules) = (duties.images(proof, state)?, duties.rules());
    let [_, invariant] = duties.images(proof, &duties.induction.invariant.clone())?;
    let defined = rules.iter().filter_map(|&rule| match proof.pool[rule] {
        Formula::Binary(Connective::Iff, [left, _]) => Some(left.positive()),
        _ => None,
    });
    let fixed = Set::from_iter(defined.chain(before.iter().copied()));
    let mut inputs = leaves(proof.pool, &rules);
    inputs.retain(|input| !fixed.contains(input) && proof.pool.has_parameter(*input));

    let (mut random, mut samples) = (Random::default(), Vec::new());
    for _ in 0..RUNS {
        let (mut odds, wishes) = (Vec::new(), choose(&mut random, &first, &[]));
        let mut next = sample(proof, &mut duties.base.oracle, &[], wishes, &first)?;
        for step in 0..STEPS {
            let Some(now) = next else { break };
            if step % SPELL == 0 {
                odds = inputs.iter().map(|_| 1 + random.word() % 7).collect();
            }
            let values = before.iter().zip(&now).map(|(bit, value)| bit.negated_if(!value));
            let given = Vec::from_iter(values.chain(invariant.iter().copied()));
            let wishes = choose(&mut random, &inputs, &odds);
            next = sample(proof, &mut duties.step.oracle, &given, wishes, state)?;
            samples.push(now);
        }
    }
    Ok(samples)
}

/// States that the invariant allows, however long a run would take to reach them. In some of them
/// a bus is about as large as it can be.
pub(super) fn allowed(
    proof: &mut Proof,
    invariant: &[FormulaId],
    state: &State,
) -> Outcome<Vec<Sample>> {
    let (mut random, mut oracle, mut samples) = (Random::default(), Oracle::default(), Vec::new());
    oracle.assert(proof, invariant)?;
    let (leaves, buses) = (state.leaves(), state.words.iter().filter(|word| word.bits.len() > 1));
    let largest = buses.map(|bus| state.formulas(bus).into_iter().rev().collect());
    let scattered = (0..SCATTERED).map(|_| choose(&mut random, &leaves, &[]));
    for wishes in largest.take(SCATTERED).chain(scattered) {
        samples.extend(sample(proof, &mut oracle, &[], wishes, &leaves)?);
    }
    Ok(samples)
}

/// Some of the atoms in a random order, each true with its odds in eight, or else with even odds.
fn choose(random: &mut Random, atoms: &[FormulaId], odds: &[u64]) -> Vec<FormulaId> {
    let mut chosen = Vec::from_iter(atoms.iter().enumerate().map(|(at, atom)| {
        let is_true = random.word() % 8 < odds.get(at).copied().unwrap_or(4);
        (random.word(), atom.negated_if(!is_true))
    }));
    chosen.sort_unstable();
    chosen.into_iter().take(MOST_CHOSEN).map(|choice| choice.1).collect()
}

/// The values of `shown` in a model of `given` that grants most of the wishes.
fn sample(
    proof: &mut Proof,
    oracle: &mut Oracle,
    given: &[FormulaId],
    mut wishes: Vec<FormulaId>,
    shown: &[FormulaId],
) -> Outcome<Option<Sample>> {
    shown.iter().try_for_each(|&formula| oracle.literal(proof, formula).map(drop))?;
    while !oracle.allows(proof, &[given, &wishes].concat())? {
        let Some(&refused) = oracle.needed(&wishes).last() else { return Ok(None) };
        wishes.retain(|&wish| wish != refused);
    }
    Ok(Some(shown.iter().map(|&formula| oracle.is_true(formula)).collect()))
}
