//! Widens one state to a cube: only the latches that justify some gates' values are kept.

use crate::engines::induction::Cube;
use crate::engines::induction::machine::Machine;
use crate::solving::circuit::Gate;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

pub(super) struct Lifter<'a> {
    machine: &'a Machine,
    latch_of: Vec<Option<usize>>,
    /// Roughly how many latches it takes to justify each literal.
    costs: Vec<u32>,
    justified: Vec<bool>,
}

impl<'a> Lifter<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let (latch_of, size) = (machine.latch_of(), machine.circuit.size());
        let mut costs: Vec<u32> = Vec::with_capacity(2 * size);
        for (gate, latch) in latch_of.iter().enumerate() {
            let cost = |literal: Lit| costs[literal.index()];
            let pair = match machine.circuit.gate(gate) {
                Gate::Input => [u32::from(latch.is_some()); 2],
                Gate::And(operands) => [
                    operands.iter().fold(0, |sum, &x| cost(x).saturating_add(sum)),
                    operands.iter().map(|&x| cost(!x)).min().unwrap_or(0),
                ],
                Gate::Xor([a, b]) => [cost(*a).saturating_add(cost(*b)); 2],
            };
            costs.extend(pair);
        }
        Self { machine, latch_of, costs, justified: vec![false; size] }
    }

    /// The latches that keep the targets true, while all other inputs stay as in the solver's model.
    pub fn lift(
        &mut self,
        targets: impl IntoIterator<Item = Lit>,
        encoding: &Encoding,
        solver: &Solver,
        meter: &mut Meter,
    ) -> Outcome<Cube> {
        // A gate without a variable is asserted, so its value is known from above.
        let is_true =
            |literal: Lit| encoding.get(literal).is_some_and(|image| solver.is_true(image));
        let (mut forced, mut choices) = (Vec::from_iter(targets), Vec::<&[Lit]>::new());
        let (mut cube, mut visited) = (Cube::new(), Vec::new());
        // Choices wait, in the hope that what is forced anyway will settle them.
        while let Some(literal) = forced.pop().or_else(|| {
            let reasons = choices.pop()?.iter().map(|&operand| !operand).filter(|&x| is_true(x));
            reasons.min_by_key(
                |x| if self.justified[x.variable()] { 0 } else { self.costs[x.index()] },
            )
        }) {
            if std::mem::replace(&mut self.justified[literal.variable()], true) {
                continue;
            }
            visited.push(literal.variable());
            match self.machine.circuit.gate(literal.variable()) {
                Gate::Input => {
                    let latch = self.latch_of[literal.variable()].map(Lit::of);
                    cube.extend(latch.map(|latch| latch.negated_if(literal.is_negated())));
                }
                Gate::And(operands) if literal.is_negated() => choices.push(operands),
                Gate::And(operands) => forced.extend(operands),
                Gate::Xor(operands) => forced.extend(operands.map(|x| x.negated_if(!is_true(x)))),
            }
        }
        meter.spend(10 + 3 * visited.len())?;
        visited.into_iter().for_each(|gate| self.justified[gate] = false);
        cube.sort_unstable();
        Ok(cube)
    }
}
