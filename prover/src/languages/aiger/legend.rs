//! The inputs and latches of a circuit, under the names in its symbol table.

use stabcert_formats::aiger::Circuit;
use stabcert_formats::{Formula, FormulaId, Set};

use super::names::wires;
use crate::deciding::task::Task;
use crate::languages::legend::{Assumption, Claimed, Entry, Legend};

pub(super) fn legend(Task { pool, statement, .. }: &Task) -> Legend {
    let Some(circuit) = statement.details::<Circuit>() else { return Legend::default() };
    // The schema ends in the constraints, if there are any, and the bad state.
    let has_run = circuit.latches.len() + circuit.constraints.len() > 0;
    let parts = pool[statement.formula].operands();
    let is_range = |&id: &FormulaId| matches!(pool[id], Formula::Iteration(_));
    let (bad, constraints) = match parts {
        [.., range, bad] if has_run && is_range(range) => (*bad, Some(*range)),
        _ => (statement.formula, None),
    };
    let constraints = constraints.filter(|_| !circuit.constraints.is_empty()).map(|formula| {
        let text = match circuit.constraints.len() {
            1 => "the circuit's constraint holds at every step".into(),
            count => format!("the circuit's {count} constraints hold at every step"),
        };
        Assumption { text, place: None, formula }
    });
    let claim = Claimed { text: None, formula: bad };
    let mut legend = Legend::new(Some(claim), constraints.into_iter().collect());
    legend.size = Some("the step at which the property is tested; a run starts at step 0".into());

    // Of a wire's names, the first that the synthesiser did not make up is taken.
    let (mut wires, mut named) = (wires(circuit), Set::default());
    wires.sort_by_key(|wire| wire.name.contains('$'));
    for (spare, wire) in wires.into_iter().enumerate() {
        let variable = wire.literal as usize / 2;
        let is_row = wire.literal % 2 == 0 && (1..circuit.first_gate()).contains(&variable);
        // A name that is not taken still counts towards the width of its bus.
        let is_taken = is_row && named.insert(variable);
        let row = if is_taken { circuit.row(variable) } else { format!("'{spare}") };
        let kind = if variable < circuit.first_latch() { "input" } else { "latch" };
        let meaning = (wire.name == row).then(|| format!("the {kind} with this number, from 0"));
        legend.add(&row, Entry { meaning, ..Entry::named(wire.name) });
    }
    legend
}
