//! A goal at given sizes, in the SAT solver.

use stabcert_formats::words::{Gates, NodeId, Valuation};
use stabcert_formats::{Budget, Exceeded};

use super::goal::{Goal, Sizes, Witness};
use crate::solving::circuit::Circuit;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

/// The bytes of a gate with its clauses.
const GATE_BYTES: usize = 200;

struct Wires {
    circuit: Circuit,
    budget: Budget,
}

impl Wires {
    fn inputs(&mut self, width: usize) -> Vec<Lit> {
        (0..width).map(|_| self.circuit.input()).collect()
    }
}

impl Gates for Wires {
    type Bit = Lit;
    const ZERO: Lit = Lit::FALSE;

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn both(&mut self, a: Lit, b: Lit) -> Result<Lit, Exceeded> {
        self.budget.reserve(1, GATE_BYTES)?;
        Ok(self.circuit.and([a, b]))
    }

    fn differ(&mut self, a: Lit, b: Lit) -> Result<Lit, Exceeded> {
        self.budget.reserve(1, GATE_BYTES)?;
        Ok(self.circuit.xor(a, b))
    }
}

/// Each gate is the solver's variable of the same number.
pub(super) struct Instance {
    wires: Wires,
    solver: Solver,
    valuation: Valuation<Lit>,
    /// The literals that the last refutation rests on.
    core: Vec<Lit>,
    /// The nodes that are inputs, and not the circuits of their operators.
    pub free: Vec<NodeId>,
}

impl Instance {
    pub fn new(goal: &Goal, sizes: &Sizes) -> Outcome<Self> {
        let mut wires = Wires { circuit: Circuit::default(), budget: goal.budget() };
        let valuation = goal.valuation(sizes, &mut wires, Wires::inputs)?;
        Ok(Self { wires, solver: Solver::default(), valuation, core: Vec::new(), free: Vec::new() })
    }

    /// Lets a node take any value, unless it has been evaluated.
    pub fn set_free(&mut self, goal: &Goal, id: NodeId) -> Outcome<()> {
        if !self.valuation.bits.contains_key(&id) {
            let width = self.valuation.width(&goal.graph, id)?;
            self.wires.budget.reserve(width, GATE_BYTES)?;
            self.valuation.bits.insert(id, self.wires.inputs(width));
            self.free.push(id);
        }
        Ok(())
    }

    /// The literal of a claim.
    pub fn literal(&mut self, goal: &mut Goal, claim: NodeId) -> Outcome<Lit> {
        Ok(goal.as_in_schema(claim, &mut self.valuation, &mut self.wires)?)
    }

    /// Whether the last refutation rests on a literal.
    pub fn is_blamed(&self, literal: Lit) -> bool {
        self.core.contains(&literal)
    }

    /// The unknowns and the free nodes in a model of these literals.
    pub fn solve(
        &mut self,
        goal: &Goal,
        literals: &[Lit],
        meter: &mut Meter,
    ) -> Outcome<Option<Witness>> {
        if literals.contains(&Lit::FALSE) {
            self.core = vec![Lit::FALSE];
            return Ok(None);
        }
        for gate in self.solver.variables()..self.wires.circuit.size() {
            meter.spend(20)?;
            let output = self.solver.fresh();
            let add = |clause: &[Lit]| self.solver.add_clause(clause);
            self.wires.circuit.gate(gate).clauses(output, |operand| operand, add);
        }
        let has_model = self.solver.solve(literals, meter)?;
        if !has_model {
            self.core = self.solver.core().into();
        }
        Ok(has_model
            .then(|| goal.read(&self.valuation, &self.free, |bit| self.solver.is_true(bit))))
    }
}

/// A model at these sizes, if there is one.
pub(super) fn blast(goal: &Goal, sizes: &Sizes, meter: &mut Meter) -> Outcome<Option<Witness>> {
    let mut instance = Instance::new(goal, sizes)?;
    // The solver could not see that two long sums agree on their low bits.
    for &(equation, width) in &goal.agreements {
        if instance.valuation.width(&goal.graph, goal.graph[equation].operands[0])? as i64 <= width
        {
            instance.valuation.bits.insert(equation, vec![Lit::TRUE]);
        }
    }
    let claims = goal.holds(&mut instance.valuation, &mut instance.wires)?;
    instance.solve(goal, &[claims], meter)
}
