//! A counterexample in the format of the Hardware Model Checking Competition.

use std::io::{self, Write};

use stabcert_formats::aiger::Circuit;

use super::names::wires;
use crate::models::Model;

/// Writes the first state of a run, and then its inputs at each step, a line each.
pub(crate) fn stimulus(circuit: &Circuit, run: &Model, out: &mut dyn Write) -> io::Result<()> {
    let (wires, mut tracks) = (wires(circuit), vec![""; circuit.first_gate()]);
    for wire in wires.iter().filter(|wire| wire.literal % 2 == 0) {
        if let Some(track @ &mut "") = tracks.get_mut(wire.literal as usize / 2) {
            *track = &wire.name;
        }
    }
    let (inputs, latches) = tracks[1..].split_at(circuit.inputs);
    let digit = |value: Option<bool>| if value == Some(true) { '1' } else { '0' };
    let state = latches.iter().zip(&circuit.latches);
    let state = state.map(|(track, latch)| digit(latch.reset.or_else(|| run.value(track, 0))));
    writeln!(out, "{}", String::from_iter(state))?;
    for step in 0..=run.parameter("n").unwrap_or(0) {
        let digits = inputs.iter().map(|track| digit(run.value(track, step)));
        writeln!(out, "{}", String::from_iter(digits))?;
    }
    Ok(())
}
