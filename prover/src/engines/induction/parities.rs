//! Asks which parities of the latches are possible, without leaving a solver to reorder long sums.

use super::machine::Machine;
use crate::solving::circuit::{Circuit, Gate};
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::parity::{Normal, Reading, Sums};
use crate::solving::sat::{Lit, Solver};

fn gates(circuit: &Circuit) -> Vec<&Gate> {
    (0..circuit.size()).map(|gate| circuit.gate(gate)).collect()
}

/// Whether any part of the machine has a parity that is too long for clauses.
pub(super) fn has_long_parities(machine: &Machine, meter: &mut Meter) -> Outcome<bool> {
    let (circuit, ends) = (&machine.circuit, [machine.start, machine.allowed, machine.goal]);
    let facts = ends.iter().flat_map(|&end| circuit.conjuncts(end));
    let facts = Vec::from_iter(facts.filter(|&fact| !circuit.is_input(fact)));
    let roots = machine.live.iter().map(|&latch| machine.next[latch]).chain(ends);
    Reading::new(&gates(circuit), &facts, roots, meter)?.find_parities(meter)
}

/// The values that the latches can have under some conditions, as the models of a solver.
pub(super) struct Values {
    solver: Solver,
    sums: Sums,
    /// By latch, as gates of `sums`.
    latches: Vec<Lit>,
    encoded: Vec<bool>,
    literals: Vec<Lit>,
}

impl Values {
    /// The values of `state` where all of `given` holds. Inputs that this defines are replaced.
    pub fn new(
        machine: &Machine,
        given: &[Lit],
        state: &[Lit],
        reorders: bool,
        meter: &mut Meter,
    ) -> Outcome<Self> {
        let (circuit, source) = (&machine.circuit, gates(&machine.circuit));
        let facts = Vec::from_iter(given.iter().flat_map(|&holds| circuit.conjuncts(holds)));
        let roots = facts.iter().copied().chain(machine.live.iter().map(|&latch| state[latch]));
        let mut reading = Reading::new(&source, &facts, roots, meter)?;
        if reorders {
            reading.find_parities(meter)?;
        }
        let Normal { sums, images } = Normal::of(&reading, Sums::new(reorders), meter)?
            .ok_or_else(|| Stop::GaveUp("the parities have grown too large".into()))?;
        let latches = state.iter().map(|value| value.under(&images)).collect();
        let (solver, encoded, literals) = Default::default();
        let mut values = Self { solver, sums, latches, encoded, literals };
        for fact in facts {
            let holds = values.literal(fact.under(&images));
            values.solver.add_clause(&[holds]);
        }
        for terms in &reading.hidden {
            let mut terms = terms.iter().map(|term| term.under(&images));
            terms.try_fold(Lit::FALSE, |sum, term| values.tie(sum, term, meter))?;
        }
        machine.live.iter().for_each(|&latch| _ = values.literal(values.latches[latch]));
        Ok(values)
    }

    /// The solver's literal for a gate, whose cone is encoded if need be.
    fn literal(&mut self, literal: Lit) -> Lit {
        let (circuit, mut gates) = (&self.sums.circuit, Vec::new());
        self.encoded.resize(circuit.size(), false);
        self.literals.resize(circuit.size(), Lit::TRUE);
        circuit.extend_cone([literal], &mut self.encoded, &mut gates);
        for gate in gates {
            self.literals[gate] = self.solver.fresh();
            let image = |operand: Lit| operand.under(&self.literals);
            circuit.gate(gate).clauses(self.literals[gate], image, |c| self.solver.add_clause(c));
        }
        literal.under(&self.literals)
    }

    /// The sum of two gates, which the solver is told to be theirs.
    fn tie(&mut self, a: Lit, b: Lit, meter: &mut Meter) -> Outcome<Lit> {
        let sum = self.sums.add(a, b, meter)?;
        let [a, b, output] = [a, b, sum].map(|gate| self.literal(gate));
        Gate::Xor([a, b]).clauses(
            output,
            |operand| operand,
            |clause| self.solver.add_clause(clause),
        );
        Ok(sum)
    }

    /// Whether there are any such values.
    pub fn exist(&mut self, meter: &mut Meter) -> Outcome<bool> {
        self.solver.solve(&[], meter)
    }

    /// Whether there are values with this parity of these latches.
    pub fn can_sum_to(&mut self, latches: &[usize], odd: bool, meter: &mut Meter) -> Outcome<bool> {
        let sum = self.sums.total(latches.iter().map(|&latch| self.latches[latch]), meter)?;
        let wanted = self.literal(sum.negated_if(!odd));
        self.solver.solve(&[wanted], meter)
    }

    /// In the values just found.
    pub fn is_true(&self, latch: usize) -> bool {
        self.solver.is_true(self.latches[latch].under(&self.literals))
    }
}
