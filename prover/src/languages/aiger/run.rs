//! A counterexample as a run of the whole circuit, of which the schema may hold only a part.

use std::ops::RangeInclusive;

use serde_json::{Value, json};
use stabcert_formats::aiger::{Circuit, Literal};
use stabcert_formats::{Parameter, Pool, Symbol, certificate};

use super::names::{Wire, signals, wires};
use crate::models::{Model, Signal};

/// The steps at which a wire is true.
type Runs = Vec<RangeInclusive<i64>>;

/// The run that checked evidence stands for. What the schema does not mention is 0 where it is free.
pub(super) fn model(circuit: &Circuit, pool: &Pool, evidence: &certificate::Model) -> Model {
    let last = pool.find_name("n").and_then(|n| evidence.parameter(Parameter(n))).unwrap_or(0);
    let row = |variable| pool.find_name(&circuit.row(variable)).map(Symbol);
    let rows = Vec::from_iter([None].into_iter().chain((1..circuit.first_gate()).map(row)));
    let mut wires = wires(circuit);
    let work = (last as u64).saturating_mul((circuit.variables() + wires.len()) as u64);
    let truth = if work <= pool.budget.limits.work / 4 {
        let given = |variable: usize, at| rows[variable].is_some_and(|it| evidence.holds(it, at));
        simulate(circuit, &wires, last, given)
    } else {
        // Of a run that is too long to simulate, the part that the checker has seen is shown.
        let row = |wire: &Wire| {
            *rows.get(wire.literal as usize / 2).filter(|_| wire.literal.is_multiple_of(2))?
        };
        wires.retain(|wire| row(wire).is_some());
        let runs = |row| evidence.runs_of(row).iter().map(|run| run.1..=run.2).collect();
        wires.iter().filter_map(row).map(runs).collect()
    };

    let mut model = Model::of_length(last);
    for (wire, runs) in wires.iter().zip(truth) {
        model.set_track(&wire.name, 0..=last, runs);
    }
    // Names that start with `$` are a synthesiser's own.
    model.signals = signals(wires.iter().map(|wire| &*wire.name).filter(|it| !it.starts_with('$')));
    let buses = model.signals.iter().filter(|signal| signal.bits.len() > 1);
    let buses = buses.map(|bus| (bus.name.clone(), changes(&model, bus))).collect();
    model.fields.insert("buses".into(), Value::Object(buses));
    model
}

/// `given` has the inputs, and the first values of the latches that have no reset.
fn simulate(
    circuit: &Circuit,
    wires: &[Wire],
    last: i64,
    given: impl Fn(usize, i64) -> bool,
) -> Vec<Runs> {
    let value = |values: &[bool], it: Literal| values[it as usize / 2] != (it % 2 == 1);
    let latches = (circuit.first_latch()..).zip(&circuit.latches);
    let mut state =
        Vec::from_iter(latches.map(|(at, it)| it.reset.unwrap_or_else(|| given(at, 0))));
    let (mut values, mut truth) = (vec![false], vec![Runs::new(); wires.len()]);
    for step in 0..=last {
        values.truncate(1);
        values.extend((1..=circuit.inputs).map(|input| given(input, step)));
        values.append(&mut state);
        for &[left, right] in &circuit.gates {
            values.push(value(&values, left) & value(&values, right));
        }
        state.extend(circuit.latches.iter().map(|latch| value(&values, latch.next)));
        for (_, runs) in wires.iter().zip(&mut truth).filter(|it| value(&values, it.0.literal)) {
            match runs.last_mut() {
                Some(run) if *run.end() + 1 == step => *run = *run.start()..=step,
                _ => runs.push(step..=step),
            }
        }
    }
    truth
}

/// Each step at which a bus takes a new value, with that value.
fn changes(model: &Model, bus: &Signal) -> Value {
    model.turns(bus).into_iter().map(|step| json!([step, model.cell(bus, step)])).collect()
}
