//! From closed formulas to gates, with an input for each atom, comparison and undefined iteration.

use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool};

use crate::solving::circuit::Circuit;
use crate::solving::sat::Lit;

pub(super) struct Gates<'a> {
    pool: &'a Pool,
    pub circuit: &'a mut Circuit,
    definitions: &'a Map<FormulaId, FormulaId>,
    known: Map<FormulaId, Lit>,
    /// The inputs, in the order in which they were made.
    pub inputs: Vec<(FormulaId, Lit)>,
}

impl<'a> Gates<'a> {
    /// The literals that are `given` become constants.
    pub fn new(
        pool: &'a Pool,
        circuit: &'a mut Circuit,
        definitions: &'a Map<FormulaId, FormulaId>,
        given: &[FormulaId],
    ) -> Self {
        let value = |id: &FormulaId| (id.positive(), Lit::TRUE.negated_if(id.is_negated()));
        Self {
            pool,
            circuit,
            definitions,
            known: given.iter().map(value).collect(),
            inputs: Vec::new(),
        }
    }

    /// The input for an entry, whatever its definition.
    pub fn input(&mut self, id: FormulaId) -> Lit {
        *self.known.entry(id).or_insert_with(|| {
            let input = self.circuit.input();
            self.inputs.push((id, input));
            input
        })
    }

    pub fn all(&mut self, formulas: impl IntoIterator<Item = FormulaId>) -> Lit {
        let gates = Vec::from_iter(formulas.into_iter().map(|id| self.gate(id)));
        self.circuit.and(gates)
    }

    pub fn gate(&mut self, id: FormulaId) -> Lit {
        let (entry, pool) = (id.positive(), self.pool);
        if let Some(gate) = self.known.get(&entry) {
            return gate.negated_if(id.is_negated());
        }
        let gate = match &pool[id] {
            Formula::Junction(junction, operands) => {
                let dual = *junction == Junction::Or;
                self.all(operands.iter().map(|operand| operand.negated_if(dual))).negated_if(dual)
            }
            &Formula::Binary(Connective::Implies, [a, b]) => !self.all([a, !b]),
            &Formula::Binary(connective, [a, b]) => {
                let (a, b) = (self.gate(a), self.gate(b));
                self.circuit.xor(a.negated_if(connective == Connective::Iff), b)
            }
            _ => match self.definitions.get(&entry) {
                Some(&image) => self.gate(image),
                None => self.input(entry),
            },
        };
        self.known.insert(entry, gate);
        gate.negated_if(id.is_negated())
    }
}
