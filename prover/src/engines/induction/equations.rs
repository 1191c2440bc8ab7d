//! The strongest inductive system of parity equations over the latches, then IC3 on top of it.
//!
//! Clauses need exponentially many lemmas for one such equation. Constants and equal latches are
//! the simplest, and [`equivalences`](super::equivalences) finds those more cheaply.
//!
//! The system starts as the equations of a single start state. Whenever the solver finds a start
//! state or a successor that breaks some of them, one is spent to repair the others.

use super::machine::Machine;
use super::{Finding, Invariant, Request, ic3};
use crate::solving::circuit::{Circuit, Gate};
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::{Lit, Solver};

/// Each latch may cost a query, so the method is dearer by one for each so many.
const MANY_LATCHES: usize = 32;

/// The exclusive or of some latches, in ascending order, has this value.
struct Equation {
    latches: Vec<usize>,
    odd: bool,
}

impl Equation {
    fn add(&mut self, other: &Self) {
        for latch in &other.latches {
            match self.latches.binary_search(latch) {
                Ok(at) => drop(self.latches.remove(at)),
                Err(at) => self.latches.insert(at, *latch),
            }
        }
        self.odd ^= other.odd;
    }

    fn gate(&self, circuit: &mut Circuit, latch: impl Fn(usize) -> Lit) -> Lit {
        self.latches
            .iter()
            .fold(Lit::TRUE.negated_if(self.odd), |sum, &j| circuit.xor(sum, latch(j)))
    }

    /// A literal that says that the equation holds for these values of the latches.
    fn literal(&self, solver: &mut Solver, values: &[Lit]) -> Lit {
        let xor = |a: Lit, b: Lit| {
            let sum = solver.fresh();
            Gate::Xor([a, b]).clauses(sum, |operand| operand, |clause| solver.add_clause(clause));
            sum
        };
        self.latches
            .iter()
            .map(|&latch| values[latch])
            .reduce(xor)
            .unwrap_or(Lit::TRUE)
            .negated_if(!self.odd)
    }
}

/// In reduced echelon form: sorted by their last latch, which no other equation has. That keeps the
/// equation of two equal latches as short as it can be.
struct Equations(Vec<Equation>);

impl Equations {
    /// Weakens the equations until every model of the solver satisfies them at `values`. Returns
    /// whether any had to go.
    fn admit(&mut self, solver: &mut Solver, values: &[Lit], meter: &mut Meter) -> Outcome<bool> {
        let (before, mut at) = (self.0.len(), 0);
        while let Some(equation) = self.0.get(at) {
            let holds = equation.literal(solver, values);
            if !solver.solve(&[!holds], meter)? {
                at += 1;
                continue;
            }
            let spent = self.0.remove(at);
            for equation in &mut self.0[at..] {
                meter.spend(equation.latches.len() + spent.latches.len())?;
                let ones = equation.latches.iter().filter(|&&latch| solver.is_true(values[latch]));
                if (ones.count() % 2 == 1) != equation.odd {
                    equation.add(&spent);
                }
            }
        }
        Ok(self.0.len() < before)
    }
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    meter.surcharge(machine.live.len() / MANY_LATCHES);
    let (mut start, mut encoding) = (Solver::default(), Encoding::new(&machine.circuit));
    let current = machine.encode(&machine.current, &mut encoding, &mut start);
    let mut step = start.clone();
    encoding.clone().assert(&mut start, machine.start);
    encoding.assert(&mut step, machine.allowed);
    let next = machine.encode(&machine.next, &mut encoding, &mut step);

    start.solve(&[], meter)?;
    let fixed =
        |&latch: &usize| Equation { latches: vec![latch], odd: start.is_true(current[latch]) };
    let mut equations = Equations(machine.live.iter().map(fixed).collect());
    equations.admit(&mut start, &current, meter)?;
    loop {
        meter.spend(10 * step.variables())?;
        let mut solver = step.clone();
        for equation in &equations.0 {
            let holds = equation.literal(&mut solver, &current);
            solver.add_clause(&[holds]);
        }
        if !equations.admit(&mut solver, &next, meter)? {
            break;
        }
    }
    if equations.0.iter().all(|equation| equation.latches.len() <= 2) {
        return Err(Stop::GaveUp("the parity equations say only that latches are equal".into()));
    }

    let mut informed = machine.clone();
    let known = Vec::from_iter(
        equations.0.iter().map(|e| e.gate(&mut informed.circuit, |j| machine.current[j])),
    );
    informed.known = informed.circuit.and(known);
    let mut finding = ic3::search(&informed, request, meter)?;
    if let Finding::Invariant(Invariant { circuit, conjuncts, .. }) = &mut finding {
        conjuncts.splice(
            ..0,
            equations.0.iter().map(|e| e.gate(circuit, |j| Invariant::latch(Lit::of(j)))),
        );
    }
    Ok(finding)
}
