//! The schema whose models are the runs of a circuit that reach a bad state at step `n`:
//!
//! ```text
//! resets at 0  /\  /\i=0..n-1 (latch_i+1 <-> next_i)  /\  /\i=0..n constraints_i  /\  bad_n
//! ```
//!
//! Inputs and latches are symbols, and a gate is a subformula that its users share. A latch that
//! neither the property nor a constraint depends on is left out: it has a value in every run.

use std::mem;

use super::circuit::{Circuit, Literal};
use crate::{Exceeded, FormulaId, Junction, Parameter, Pool, Symbol, Term};

/// Which variables the roots depend on: within a step or, with `through_latches`, ever.
fn cone(circuit: &Circuit, mut roots: Vec<Literal>, through_latches: bool) -> Vec<bool> {
    let mut inside = vec![false; circuit.variables()];
    while let Some(variable) = roots.pop().map(|literal| literal as usize / 2) {
        if mem::replace(&mut inside[variable], true) {
            continue;
        }
        if let Some(gate) = variable.checked_sub(circuit.first_gate()) {
            roots.extend(circuit.gates[gate]);
        } else if let Some(latch) = variable.checked_sub(circuit.first_latch()) {
            roots.extend(through_latches.then_some(circuit.latches[latch].next));
        }
    }
    inside
}

/// The formulas of the variables at one step.
struct Frame(Vec<FormulaId>);

impl Frame {
    /// A frame with all that the roots need.
    fn new(
        pool: &mut Pool,
        circuit: &Circuit,
        roots: Vec<Literal>,
        step: &Term,
    ) -> Result<Self, Exceeded> {
        let mut frame = Self(vec![FormulaId::FALSE; circuit.variables()]);
        let needed = cone(circuit, roots, false);
        for variable in (1..needed.len()).filter(|&variable| needed[variable]) {
            frame.0[variable] = match variable.checked_sub(circuit.first_gate()) {
                Some(gate) => pool.and(circuit.gates[gate].map(|operand| frame.of(operand)))?,
                None => atom(pool, circuit, variable, step.clone())?,
            };
        }
        Ok(frame)
    }

    fn of(&self, literal: Literal) -> FormulaId {
        self.0[literal as usize / 2].negated_if(literal % 2 == 1)
    }
}

fn atom(
    pool: &mut Pool,
    circuit: &Circuit,
    variable: usize,
    step: Term,
) -> Result<FormulaId, Exceeded> {
    let symbol = Symbol(pool.name(&circuit.row(variable))?);
    pool.atom(symbol, step)
}

pub(super) fn schema(
    pool: &mut Pool,
    circuit: &Circuit,
    bad: Literal,
) -> Result<FormulaId, Exceeded> {
    pool.budget.spend(circuit.variables().saturating_mul(16))?;
    let (n, i) = (Term::from(Parameter(pool.name("n")?)), Term::counter(0));
    let matters = cone(circuit, [&circuit.constraints[..], &[bad]].concat(), true);
    let latches = (circuit.first_latch()..).zip(&circuit.latches);
    let latches = Vec::from_iter(latches.filter(|&(variable, _)| matters[variable]));
    let roots = latches.iter().map(|(_, latch)| latch.next).chain(circuit.constraints.clone());
    let now = Frame::new(pool, circuit, roots.collect(), &i)?;

    let (mut parts, mut steps) = (Vec::new(), Vec::new());
    for (variable, latch) in latches {
        if let Some(value) = latch.reset {
            parts.push(atom(pool, circuit, variable, 0.into())?.negated_if(!value));
        }
        let after = atom(pool, circuit, variable, i.plus(1)?)?;
        steps.push(pool.iff(after, now.of(latch.next))?);
    }
    let constraints = Vec::from_iter(circuit.constraints.iter().map(|&literal| now.of(literal)));
    for (body, last) in [(steps, n.plus(-1)?), (constraints, n.clone())] {
        if !body.is_empty() {
            let body = pool.and(body)?;
            parts.push(pool.iterate(Junction::And, (0.into(), last), body)?);
        }
    }
    parts.push(Frame::new(pool, circuit, vec![bad], &n)?.of(bad));
    pool.and(parts)
}
