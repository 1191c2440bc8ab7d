//! The single latches around the words, such as `valid` or `full`.

use std::collections::VecDeque;

use super::relation::{Claim, Relation, Sum, Word};
use crate::engines::induction::machine::Machine;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

/// How many latches outside the words an equation can draw on.
const MOST_FLAGS: usize = 64;
/// How many of those may mark the value of a word.
const MOST_MARKS: usize = 16;

/// The other latches that the words depend on, the nearest first, as words of one bit.
pub(super) fn near(machine: &Machine, words: &[Word]) -> Vec<Word> {
    let (latch_of, mut seen) = (machine.latch_of(), vec![false; machine.circuit.size()]);
    let mut pending = VecDeque::from_iter(words.iter().flat_map(|w| &w.bits).map(|x| x.variable()));
    pending.iter().for_each(|&latch| seen[machine.current[latch].variable()] = true);
    let mut flags = Vec::new();
    while let Some(latch) = pending.pop_front().filter(|_| flags.len() < MOST_FLAGS) {
        let mut gates = Vec::new();
        machine.circuit.extend_cone([machine.next[latch]], &mut seen, &mut gates);
        for flag in gates.into_iter().filter_map(|gate| latch_of[gate]) {
            pending.push_back(flag);
            flags.push(Word { bits: vec![Lit::of(flag)] });
        }
    }
    flags.truncate(MOST_FLAGS);
    flags
}

/// Where a flag can only rise as a word takes one value: that it says whether the word has that
/// value, and that the word goes no further.
pub(super) fn marks(
    machine: &Machine,
    flags: &[Word],
    words: &[Word],
    meter: &mut Meter,
) -> Outcome<Vec<Relation>> {
    let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&machine.circuit));
    encoding.assert(&mut solver, machine.allowed);
    let mut encode = |bit: Lit, state: &[Lit]| encoding.literal(&mut solver, bit.under(state));
    let flags = flags.iter().take(MOST_MARKS).flat_map(|flag| [flag.bits[0], !flag.bits[0]]);
    let rises = Vec::from_iter(
        flags.map(|x| (x, [encode(!x, &machine.current), encode(x, &machine.next)])),
    );
    let next =
        |word: &Word| Vec::from_iter(word.bits.iter().map(|&bit| encode(bit, &machine.next)));
    let (nexts, mut guesses) = (Vec::from_iter(words.iter().map(next)), Vec::new());
    for (flag, rise) in rises {
        for (word, next) in words.iter().zip(&nexts) {
            if !solver.solve(&rise, meter)? {
                break;
            }
            let value = Vec::from_iter(next.iter().map(|&bit| solver.is_true(bit)));
            let other = |bits: &[Lit]| {
                Vec::from_iter(bits.iter().zip(&value).map(|(bit, &one)| bit.negated_if(one)))
            };
            if solver.solve_with(&other(next), &rise, meter)? {
                continue;
            }
            let alone = |word: Word| Sum::exact(vec![(1, word)]);
            let unless = other(&word.bits).into_iter().map(|bit| vec![bit]).collect();
            let complement = value.iter().map(|&one| !one).collect();
            guesses.extend([
                Relation {
                    sum: alone(Word { bits: vec![flag] }),
                    claim: Claim::Is(vec![true]),
                    unless,
                },
                Relation {
                    sum: alone(word.clone()),
                    claim: Claim::Is(value.clone()),
                    unless: vec![vec![!flag]],
                },
                Relation::new(alone(word.clone()), Claim::AtMost(value)),
                Relation::new(alone(word.complement()), Claim::AtMost(complement)),
            ]);
        }
    }
    Ok(guesses)
}
