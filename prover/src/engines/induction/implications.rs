//! Clauses of two latches that stand in one small constraint, then IC3 on top of those that hold.
//!
//! A specification has such a clause for nearly every pair of nested operators. IC3 would pay a
//! query of the whole machine for each, while here one random model refutes many at once.

use std::collections::BTreeSet;

use super::machine::Machine;
use super::{Finding, Invariant, Request, ic3};
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::random::Random;
use crate::solving::sat::{Lit, Solver};

/// A constraint is small if it has at most so many gates and inputs.
const SMALL: usize = 12;

/// Two literals over the latches.
type Clause = [Lit; 2];

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    let Machine { circuit, current, next, start, allowed, .. } = machine;
    let mut clauses = candidates(machine, meter)?;
    if clauses.is_empty() {
        return Err(Stop::GaveUp("no two latches stand in a small constraint".into()));
    }
    meter.surcharge(machine.bulk());
    let mut covers = Covers::default();
    meter.spend(15 * covers.extend(circuit, &machine.roots()).len())?;
    let bound_by = |condition: Lit| {
        let mut loader = Loader::new(Solver::default(), &covers);
        circuit.conjuncts(condition).into_iter().for_each(|part| loader.assert(&covers, part));
        loader
    };
    admit(&mut clauses, bound_by(*start), &covers, current, meter)?;
    loop {
        let mut step = bound_by(*allowed);
        clauses
            .iter()
            .for_each(|clause| step.add_clause(&covers, clause.map(|x| x.under(current))));
        if !admit(&mut clauses, step, &covers, next, meter)? {
            break;
        }
    }
    if clauses.is_empty() {
        return Err(Stop::GaveUp("no clause of two latches is inductive".into()));
    }

    let mut informed = machine.clone();
    let gate = |clause: &Clause| informed.circuit.or(clause.map(|x| x.under(current)));
    let known = Vec::from_iter(clauses.iter().map(gate));
    informed.known = informed.circuit.and(known);
    let mut finding = ic3::search(&informed, request, meter)?;
    if let Finding::Invariant(Invariant { circuit, conjuncts, .. }) = &mut finding {
        conjuncts
            .splice(..0, clauses.iter().map(|clause| circuit.or(clause.map(Invariant::latch))));
    }
    Ok(finding)
}

fn candidates(machine: &Machine, meter: &mut Meter) -> Outcome<Vec<Clause>> {
    let (latch_of, mut pairs) = (machine.latch_of(), BTreeSet::new());
    for constraint in machine.circuit.conjuncts(machine.allowed) {
        let (mut gates, mut at) = (vec![constraint], 0);
        while at < gates.len() && gates.len() <= SMALL {
            gates.extend(machine.circuit.gate(gates[at].variable()).operands().iter().take(SMALL));
            at += 1;
        }
        meter.spend(10 * gates.len())?;
        if gates.len() <= SMALL {
            let latches = gates.iter().filter_map(|gate| latch_of[gate.variable()]);
            let each = latches.clone().flat_map(|a| latches.clone().map(move |b| [a, b]));
            pairs.extend(each.filter(|[a, b]| a < b).map(|pair| pair.map(Lit::of)));
        }
    }
    Ok(pairs.into_iter().flat_map(|[a, b]| [[a, b], [a, !b], [!a, b], [!a, !b]]).collect())
}

/// Keeps the clauses that every model satisfies at `values`. Returns whether any had to go.
fn admit(
    clauses: &mut Vec<Clause>,
    mut loader: Loader,
    covers: &Covers,
    values: &[Lit],
    meter: &mut Meter,
) -> Outcome<bool> {
    let (before, mut at, mut random) = (clauses.len(), 0, Random::default());
    loader.literals(covers, clauses.iter().flatten().map(|x| x.under(values)));
    while let Some(clause) = clauses.get(at) {
        if loader.solve(covers, &clause.map(|x| !x.under(values)), meter)? {
            meter.spend(2 * clauses.len())?;
            clauses.retain(|clause| clause.iter().any(|x| loader.is_true(x.under(values))));
            loader.solver.shuffle(&mut random);
        } else {
            at += 1;
        }
    }
    Ok(clauses.len() < before)
}
