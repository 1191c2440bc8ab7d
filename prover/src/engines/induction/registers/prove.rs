//! Weakens guessed relations until they are inductive.

use super::guess::LEAST_WIDTH;
use super::relation::{Claim, Number, Relation, Sum, Word, at_most, conjunction, value};
use crate::engines::induction::machine::Machine;
use crate::solving::circuit::Circuit;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

/// How often a relation is weakened before it is dropped.
const MOST_REPAIRS: usize = 8;
/// The ticks for a quick look for a counterexample, for each of the solver's variables.
const GLANCE: usize = 100;
/// The same for finding a better bound.
const SEARCH: usize = 1000;

/// A machine, and what is known of its reachable states.
pub(super) struct Prover<'a> {
    machine: &'a Machine,
    /// The machine's circuit, with the gates of the relations.
    circuit: Circuit,
    /// Where a reset is expected to lead.
    start: &'a [bool],
    pub proved: Vec<Relation>,
}

/// A step, or a start, that ends where a relation does not hold.
struct Breach {
    relation: usize,
    /// The value of each input of the circuit that plays a part.
    inputs: Vec<Lit>,
    before: Vec<bool>,
    after: Vec<bool>,
}

impl<'a> Prover<'a> {
    pub fn new(machine: &'a Machine, start: &'a [bool]) -> Self {
        Self { machine, circuit: machine.circuit.clone(), start, proved: Vec::new() }
    }

    /// Whether the proved relations rule out the goal.
    pub fn suffices(&mut self, meter: &mut Meter) -> Outcome<bool> {
        let known = conjunction(&mut self.circuit, &self.proved, &self.machine.current);
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&self.circuit));
        for holds in [known, self.machine.known, self.machine.goal] {
            encoding.assert(&mut solver, holds);
        }
        Ok(!solver.solve(&[], meter)?)
    }

    /// Proves as much of the guesses as holds, with the help of each other and of those before.
    pub fn admit(&mut self, guesses: Vec<Relation>, meter: &mut Meter) -> Outcome<()> {
        let (mut repairs, mut guesses) = (vec![0; guesses.len()], guesses);
        for at_start in [true, false] {
            loop {
                let breaches = self.breaches(&guesses, at_start, meter)?;
                if breaches.is_empty() {
                    break;
                }
                for breach in breaches.iter().rev() {
                    let at = breach.relation;
                    repairs[at] += 1;
                    if repairs[at] > MOST_REPAIRS
                        || !self.repair(&mut guesses[at], breach, meter)?
                    {
                        guesses.remove(at);
                        repairs.remove(at);
                    }
                }
            }
        }
        guesses
            .retain(|guess| !guess.conjuncts(&mut self.circuit, &self.machine.current).is_empty());
        self.proved.extend(guesses);
        Ok(())
    }

    /// Breaches of some of the guesses, in their order, unless all of them hold.
    fn breaches(
        &mut self,
        guesses: &[Relation],
        at_start: bool,
        meter: &mut Meter,
    ) -> Outcome<Vec<Breach>> {
        if guesses.is_empty() {
            return Ok(Vec::new());
        }
        let (machine, circuit) = (self.machine, &mut self.circuit);
        let (given, after) = if at_start {
            (machine.start, &machine.current)
        } else {
            let [proved, guessed] =
                [&self.proved, guesses].map(|all| conjunction(circuit, all, &machine.current));
            (circuit.and([proved, guessed, machine.known, machine.allowed]), &machine.next)
        };
        let goals = Vec::from_iter(guesses.iter().map(|guess| guess.conjuncts(circuit, after)));
        let wholes = Vec::from_iter(goals.iter().map(|parts| circuit.and(parts.iter().copied())));

        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(circuit));
        encoding.assert(&mut solver, given);
        for (guess, &whole) in guesses.iter().zip(&wholes) {
            let bits = guess.sum.terms.iter().flat_map(|term| &term.1.bits);
            for gate in bits.map(|bit| bit.under(after)).chain([whole]) {
                encoding.literal(&mut solver, gate);
            }
        }
        let breach = |relation: usize, solver: &Solver, encoding: &Encoding| {
            let state =
                |gates: &[Lit]| gates.iter().map(|&x| encoding.is_true(solver, x)).collect();
            let inputs = (0..machine.circuit.size()).map(Lit::of);
            let inputs = inputs.filter(|&x| circuit.is_input(x) && encoding.get(x).is_some());
            let inputs = inputs.map(|x| x.negated_if(!encoding.is_true(solver, x))).collect();
            Breach { relation, inputs, before: state(&machine.current), after: state(after) }
        };

        // Most breaches are easy to find, and any of them would waste the proofs of the others.
        let mut found = Vec::new();
        for (relation, parts) in goals.iter().enumerate() {
            for &goal in parts.last().into_iter().chain([&wholes[relation]]) {
                let (broken, ticks) =
                    (!encoding.literal(&mut solver, goal), GLANCE * solver.variables());
                if meter.attempt(ticks, |meter| solver.solve(&[broken], meter))? == Some(true) {
                    found.push(breach(relation, &solver, &encoding));
                    break;
                }
            }
        }
        meter.spend(found.len() * machine.circuit.size() / 4)?;
        if !found.is_empty() {
            return Ok(found);
        }
        for (relation, parts) in goals.iter().enumerate() {
            for &part in parts {
                let holds = encoding.literal(&mut solver, part);
                if solver.solve(&[!holds], meter)? {
                    return Ok(vec![breach(relation, &solver, &encoding)]);
                }
                solver.add_clause(&[holds]);
            }
        }
        Ok(Vec::new())
    }

    /// Weakens a relation so that it holds after the breach. Returns whether anything is left.
    fn repair(
        &mut self,
        relation: &mut Relation,
        breach: &Breach,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        let (reached, is_alone) =
            (value(&relation.sum, &breach.after), relation.sum.terms.len() == 1);
        let first = match &relation.claim {
            // What a flag marks, and which of two words is the greater, is right or wrong.
            Claim::Is(_) if is_alone => return Ok(false),
            Claim::AtMost(_) if !is_alone && !relation.sum.constant => return Ok(false),
            Claim::Is(first) | Claim::IsEither(first, _) => first.clone(),
            Claim::AtMost(_) => {
                let most = self.standstill(&relation.sum, &reached, breach, meter)?;
                let most = most.filter(|most| most.contains(&false));
                return Ok(most.map(|most| relation.claim = Claim::AtMost(most)).is_some());
            }
        };
        let agreement =
            |other: &Number| first.iter().zip(other).take_while(|(a, b)| a == b).count();
        let words =
            relation.sum.terms.iter().map(|term| &term.1).filter(|word| word.bits.len() > 1);
        let Some(narrowest) = words.clone().map(|word| word.bits.len()).min() else {
            return Ok(false);
        };
        let mut width = agreement(&reached);
        if width < narrowest {
            for end in words.flat_map(|word| self.ends(word)).filter(|end| breach.stays_in(end)) {
                if self.is_absorbing(&end, &relation.sum, meter)? {
                    relation.unless.push(end);
                    return Ok(true);
                }
            }
            if let Claim::Is(_) = relation.claim {
                relation.claim = Claim::IsEither(first, reached);
                return Ok(true);
            }
        }
        if let Claim::IsEither(_, second) = &relation.claim {
            width = width.min(agreement(second));
        }
        (relation.sum.width, relation.claim) = (width, Claim::Is(first[..width].into()));
        Ok(width >= LEAST_WIDTH)
    }

    /// The greatest and least values that a word is known to have, as cubes.
    fn ends(&self, word: &Word) -> Vec<Vec<Lit>> {
        let end = |word: Word| {
            let terms = [(1, word)];
            let most = self.proved.iter().find_map(|known| match &known.claim {
                Claim::AtMost(most) if known.sum.terms == terms => Some(most),
                _ => None,
            });
            let bits = terms[0].1.bits.iter().enumerate();
            bits.map(|(at, bit)| bit.negated_if(most.is_some_and(|most| !most[at]))).collect()
        };
        vec![end(word.clone()), end(word.complement())]
    }

    /// Whether no step leaves a cube, but for one that takes all words of the sum back to the start.
    fn is_absorbing(&self, cube: &[Lit], sum: &Sum, meter: &mut Meter) -> Outcome<bool> {
        let Machine { current, next, allowed, .. } = self.machine;
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&self.circuit));
        encoding.assert(&mut solver, *allowed);
        cube.iter().for_each(|x| encoding.assert(&mut solver, x.under(current)));
        let latches = sum.terms.iter().flat_map(|term| &term.1.bits).map(|bit| bit.variable());
        let start = Vec::from_iter(latches.map(|j| Lit::of(j).negated_if(!self.start[j])));
        for missed in [cube, &start] {
            let clause = missed.iter().map(|x| !encoding.literal(&mut solver, x.under(next)));
            let clause = Vec::from_iter(clause);
            solver.add_clause(&clause);
        }
        Ok(!solver.solve(&[], meter)?)
    }

    /// The least value from `least` on at which the inputs of the breach no longer raise the sum,
    /// if only its first word is free to change.
    fn standstill(
        &mut self,
        sum: &Sum,
        least: &Number,
        breach: &Breach,
        meter: &mut Meter,
    ) -> Outcome<Option<Number>> {
        let (machine, circuit) = (self.machine, &mut self.circuit);
        let [now, next] = [&machine.current, &machine.next].map(|state| sum.bits(circuit, state));
        let least = Vec::from_iter(least.iter().map(|&one| Lit::FALSE.negated_if(one)));
        let (is_above, stays) = (at_most(circuit, &least, &now), at_most(circuit, &next, &now));
        let stands = circuit.or([stays, !machine.allowed]);

        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(circuit));
        let free = sum.terms[0].1.bits.iter().map(|bit| bit.under(&machine.current).variable());
        let free = Vec::from_iter(free);
        for &input in breach.inputs.iter().filter(|input| !free.contains(&input.variable())) {
            encoding.assert(&mut solver, input);
        }
        [is_above, stands].into_iter().for_each(|holds| encoding.assert(&mut solver, holds));
        let now = Vec::from_iter(now.iter().map(|&bit| encoding.literal(&mut solver, bit)));
        let ticks = SEARCH * solver.variables();
        Ok(meter.attempt(ticks, |meter| minimum(&mut solver, &now, meter))?.flatten())
    }
}

impl Breach {
    fn stays_in(&self, cube: &[Lit]) -> bool {
        let holds = |state: &[bool]| cube.iter().all(|x| state[x.variable()] != x.is_negated());
        holds(&self.before) && holds(&self.after)
    }
}

/// The least value of a number in any model of the solver.
fn minimum(solver: &mut Solver, bits: &[Lit], meter: &mut Meter) -> Outcome<Option<Number>> {
    let read = |solver: &Solver| Vec::from_iter(bits.iter().map(|&bit| solver.is_true(bit)));
    if !solver.solve(&[], meter)? {
        return Ok(None);
    }
    let mut least = read(solver);
    for (at, &bit) in bits.iter().enumerate().rev() {
        if least[at] && solver.solve(&[!bit], meter)? {
            least = read(solver);
        }
        solver.add_clause(&[bit.negated_if(!least[at])]);
    }
    Ok(Some(least))
}
