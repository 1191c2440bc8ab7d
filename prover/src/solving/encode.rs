//! From gates to clauses, on demand.

use crate::solving::circuit::{Circuit, Gate};
use crate::solving::sat::{Lit, Solver};

/// One copy of a circuit in a solver.
#[derive(Clone)]
pub(crate) struct Encoding<'a> {
    circuit: &'a Circuit,
    encoded: Vec<bool>,
    images: Vec<Lit>,
}

impl<'a> Encoding<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self {
            circuit,
            encoded: vec![false; circuit.size()],
            images: vec![Lit::TRUE; circuit.size()],
        }
    }

    /// The solver's literal for a gate, if it is encoded.
    #[inline]
    pub fn get(&self, literal: Lit) -> Option<Lit> {
        self.encoded[literal.variable()].then(|| literal.under(&self.images))
    }

    /// The value of an input in the solver's model. One that is not encoded is false.
    pub fn is_true(&self, solver: &Solver, input: Lit) -> bool {
        self.get(input).map_or(input.is_negated(), |image| solver.is_true(image))
    }

    /// The solver's literal for a gate, whose cone is encoded if need be.
    pub fn literal(&mut self, solver: &mut Solver, literal: Lit) -> Lit {
        if let Some(image) = self.get(literal) {
            return image;
        }
        let mut gates = Vec::new();
        self.circuit.extend_cone([literal], &mut self.encoded, &mut gates);
        for gate in gates {
            let output = solver.fresh();
            self.images[gate] = output;
            let image = |operand: Lit| operand.under(&self.images);
            self.circuit.gate(gate).clauses(output, image, |clause| solver.add_clause(clause));
        }
        literal.under(&self.images)
    }

    /// Adds clauses that say that a gate is true, with no variable for its topmost connectives.
    pub fn assert(&mut self, solver: &mut Solver, literal: Lit) {
        let mut clause = Vec::new();
        for conjunct in self.circuit.conjuncts(literal) {
            clause.clear();
            match self.circuit.gate(conjunct.variable()) {
                Gate::Input => clause.push(self.literal(solver, conjunct)),
                Gate::And(operands) => {
                    clause.extend(operands.iter().map(|&x| self.literal(solver, !x)))
                }
                Gate::Xor([a, b]) => {
                    let operands = [*a, b.negated_if(conjunct.is_negated())];
                    let [a, b] = operands.map(|operand| self.literal(solver, operand));
                    solver.add_clause(&[!a, !b]);
                    clause.extend([a, b]);
                }
            }
            solver.add_clause(&clause);
        }
    }
}
