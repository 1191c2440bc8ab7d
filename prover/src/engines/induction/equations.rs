//! The strongest inductive system of parity equations over the latches, then IC3 on top of it.
//!
//! Clauses need exponentially many lemmas for one such equation. Constants and equal latches are
//! the simplest, and [`equivalences`](super::equivalences) finds those more cheaply.
//!
//! The system starts as the equations of a single start state. Whenever the solver finds a start
//! state or a successor that breaks some of them, one is spent to repair the others.

use super::machine::Machine;
use super::parities::{Values, has_long_parities};
use super::{Finding, Invariant, Request, ic3, registers};
use crate::solving::circuit::Circuit;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::Lit;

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
}

/// In reduced echelon form: sorted by their last latch, which no other equation has. That keeps the
/// equation of two equal latches as short as it can be.
struct Equations(Vec<Equation>);

impl Equations {
    /// Weakens the equations until they hold in some states, in which each latch has a bit for each.
    fn fit(&mut self, states: &[u128], meter: &mut Meter) -> Outcome<()> {
        let mut spent = Vec::<(u128, Equation)>::new();
        for mut equation in std::mem::take(&mut self.0) {
            let odd = u128::from(equation.odd).wrapping_neg();
            let mut broken = equation.latches.iter().fold(odd, |sum, &latch| sum ^ states[latch]);
            for (lanes, other) in &spent {
                if broken >> lanes.trailing_zeros() & 1 == 1 {
                    meter.spend(other.latches.len())?;
                    broken ^= lanes;
                    equation.add(other);
                }
            }
            if broken == 0 { self.0.push(equation) } else { spent.push((broken, equation)) }
        }
        Ok(())
    }

    /// Weakens the equations until all the values satisfy them. Returns whether any had to go.
    fn admit(&mut self, values: &mut Values, meter: &mut Meter) -> Outcome<bool> {
        let (before, mut at) = (self.0.len(), 0);
        while let Some(equation) = self.0.get(at) {
            if !values.can_sum_to(&equation.latches, !equation.odd, meter)? {
                at += 1;
                continue;
            }
            let spent = self.0.remove(at);
            for equation in &mut self.0[at..] {
                meter.spend(equation.latches.len() + spent.latches.len())?;
                let ones = equation.latches.iter().filter(|&&latch| values.is_true(latch));
                if (ones.count() % 2 == 1) != equation.odd {
                    equation.add(&spent);
                }
            }
        }
        Ok(self.0.len() < before)
    }
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    let (mut informed, reorders) = (machine.clone(), has_long_parities(machine, meter)?);
    if !reorders {
        meter.surcharge(machine.live.len() / MANY_LATCHES);
    }
    let mut start = Values::new(machine, &[machine.start], &machine.current, reorders, meter)?;
    start.exist(meter)?;
    let fixed = |&latch: &usize| Equation { latches: vec![latch], odd: start.is_true(latch) };
    let mut equations = Equations(machine.live.iter().map(fixed).collect());
    if reorders {
        // The equations on the way are long ones, and hard for a solver while they hold.
        for states in registers::sample(machine, meter)? {
            equations.fit(&states, meter)?;
        }
    }
    equations.admit(&mut start, meter)?;
    loop {
        meter.spend(10 * machine.circuit.size())?;
        let known =
            equations.0.iter().map(|e| e.gate(&mut informed.circuit, |j| machine.current[j]));
        let known = Vec::from_iter(known);
        informed.known = informed.circuit.and(known);
        let given = [informed.known, machine.allowed];
        let mut step = Values::new(&informed, &given, &machine.next, reorders, meter)?;
        if !equations.admit(&mut step, meter)? {
            break;
        }
    }
    // IC3 has only clauses to see this with.
    let given = [informed.known, machine.goal];
    let misses_goal =
        reorders && !Values::new(&informed, &given, &machine.current, true, meter)?.exist(meter)?;
    let mut finding = if misses_goal {
        Finding::Invariant(Invariant::over(machine.current.len()))
    } else if equations.0.iter().all(|equation| equation.latches.len() <= 2) {
        return Err(Stop::GaveUp("the parity equations say only that latches are equal".into()));
    } else {
        ic3::search(&informed, request, meter)?
    };
    if let Finding::Invariant(Invariant { circuit, conjuncts, .. }) = &mut finding {
        conjuncts.splice(
            ..0,
            equations.0.iter().map(|e| e.gate(circuit, |j| Invariant::latch(Lit::of(j)))),
        );
    }
    Ok(finding)
}
