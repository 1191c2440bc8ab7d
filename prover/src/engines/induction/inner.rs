//! IC3 with lemmas over inner gates: each gate that reads nothing but latches counts as one too.
//!
//! One literal then says that two words are equal, or that the property holds, which over the
//! latches alone takes many clauses.

use super::machine::Machine;
use super::simulate::start_states;
use super::{Finding, Invariant, Request, ic3};
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::Lit;

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    meter.spend(10 * machine.circuit.size())?;
    let (widened, gates) = widen(machine);
    if widened.live.len() == machine.live.len() || !machine.is_functional() {
        return Err(Stop::GaveUp("there are no inner gates to learn about".into()));
    }
    let mut finding = ic3::search(&widened, request, meter)?;
    match &mut finding {
        Finding::Invariant(invariant) => {
            *invariant = spell_out(invariant, &widened, machine, &gates)
        }
        Finding::Run(run) => {
            let (mut covers, mut start) = start_states(machine, meter)?;
            let cube = Vec::from_iter(run.start.iter().map(|x| x.under(&widened.current)));
            covers.extend(&machine.circuit, &cube);
            start.solve(&covers, &cube, meter)?;
            let values = machine.live.iter().flat_map(|&latch| [Lit::of(latch), !Lit::of(latch)]);
            run.start = values.filter(|x| start.is_true(x.under(&machine.current))).collect();
        }
        Finding::Path(_) => return Err(Stop::bug("IC3 has found a path without inputs")),
    }
    Ok(finding)
}

/// The machine with more latches, and all the gates that read only latches, operands first.
fn widen(machine: &Machine) -> (Machine, Vec<usize>) {
    let (source, logic, latch_of) = (&machine.circuit, machine.logic(), machine.latch_of());
    let (mut widened, mut gates) = (machine.clone(), Vec::new());
    let (mut is_state, mut after) = (vec![false; source.size()], vec![Lit::TRUE; source.size()]);
    let mut readers = vec![0; source.size()];
    for &gate in &logic {
        let operands = source.gate(gate).operands();
        if let Some(latch) = latch_of[gate] {
            (is_state[gate], after[gate]) = (true, machine.next[latch]);
        } else if !operands.is_empty() && operands.iter().all(|x| is_state[x.variable()]) {
            (is_state[gate], after[gate]) = (true, widened.circuit.copy(source.gate(gate), &after));
            gates.push(gate);
        }
        // A gate that only one such gate reads is a mere part of that.
        operands.iter().for_each(|x| readers[x.variable()] += if is_state[gate] { 1 } else { 2 });
    }
    for &gate in gates.iter().filter(|&&gate| readers[gate] != 1) {
        widened.live.push(widened.current.len());
        widened.current.push(Lit::of(gate));
        widened.next.push(after[gate]);
    }
    (widened, gates)
}

/// The same invariant over the machine's own latches.
fn spell_out(
    invariant: &Invariant,
    widened: &Machine,
    machine: &Machine,
    gates: &[usize],
) -> Invariant {
    let mut plain = Invariant::over(machine.current.len());
    let mut images = vec![Lit::TRUE; machine.circuit.size()];
    for (latch, input) in machine.current.iter().enumerate() {
        images[input.variable()] = Invariant::latch(Lit::of(latch));
    }
    for &gate in gates {
        images[gate] = plain.circuit.copy(machine.circuit.gate(gate), &images);
    }
    let mut copies = vec![Lit::TRUE];
    copies.extend(widened.current.iter().map(|gate| gate.under(&images)));
    for gate in copies.len()..invariant.circuit.size() {
        copies.push(plain.circuit.copy(invariant.circuit.gate(gate), &copies));
    }
    plain.conjuncts = invariant.conjuncts.iter().map(|conjunct| conjunct.under(&copies)).collect();
    plain
}
