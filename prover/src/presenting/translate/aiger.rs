//! The whole problem as a safety property of a sequential circuit: one cycle for each `n`.

use stabcert_formats::certificate::{Rewrite, Step, Unfolding};
use stabcert_formats::{FormulaId, Map, Parameter, Set};

use crate::engines::classify::classify;
use crate::engines::induction::machine::{Direction, Machine};
use crate::engines::induction::system::{Shape, System};
use crate::engines::reduce::{Part, reduce};
use crate::proof::Proof;
use crate::solving::circuit::{Circuit, Gate};
use crate::solving::ground::{Grounder, Line};
use crate::solving::meter::{Outcome, Stop};
use crate::solving::sat::Lit;

pub(super) fn write(proof: &mut Proof, root: &[FormulaId], n: Parameter) -> Outcome<Vec<u8>> {
    let node = flat(proof, root, n)?;
    let shape = Shape::of(proof.pool, &node, n);
    let threshold = shape.regular_from.max(shape.settled_from);
    let machine =
        Machine::new(&System::new(proof.pool, &shape, threshold, proof.meter)?, Direction::Forward);

    // Latches start at 0. One that the start does not fix takes an input in the first cycle.
    let (mut circuit, mut images) = (Circuit::default(), Vec::new());
    let (started, failed) = (circuit.input(), circuit.input());
    let (fixed, latch_of) =
        (Set::from_iter(machine.circuit.conjuncts(machine.start)), machine.latch_of());
    let mut latches = Vec::new();
    for (gate, latch) in latch_of.into_iter().enumerate() {
        let mut image = circuit.copy(machine.circuit.gate(gate), &images);
        if let Some(latch) = latch.filter(|latch| machine.live.binary_search(latch).is_ok()) {
            let starts_true = fixed.contains(&Lit::of(gate));
            latches.push((image, machine.next[latch].negated_if(starts_true)));
            image = if starts_true || fixed.contains(&!Lit::of(gate)) {
                image.negated_if(starts_true)
            } else {
                let free = circuit.input();
                circuit.choice(started, image, free)
            };
        }
        images.push(image);
    }
    let [start, allowed, goal] =
        [machine.start, machine.allowed, machine.goal].map(|x| x.under(&images));
    let alive = circuit.choice(started, !failed, start);
    latches.iter_mut().for_each(|latch| latch.1 = latch.1.under(&images));
    latches.extend([(started, Lit::TRUE), (failed, circuit.or([!alive, !allowed]))]);

    let mut models = vec![circuit.and([alive, goal])];
    for small in 0..threshold {
        let before = circuit.size();
        models.push(
            Grounder::new(proof.pool, [(n, Line::constant(small))], &mut circuit, proof.meter)
                .all(&node)?,
        );
        proof.pool.budget.reserve(1 + circuit.size() - before, 100)?;
    }
    let output = circuit.or(models);
    Ok(encode(&circuit, &latches, output))
}

/// The node, after at most the rewrites that any encoder would make: naming and unrolling.
fn flat(proof: &mut Proof, root: &[FormulaId], n: Parameter) -> Outcome<Vec<FormulaId>> {
    let is_plain = |part: &Part| {
        matches!(
            part,
            Part::Step(Step::Rewrite(_, Rewrite::Tau2(_) | Rewrite::Tau6(Unfolding::All)), _)
        )
    };
    if let Ok(parts) = reduce(proof, root, n, false)?
        && let Some((Part::Flat(branch), steps)) = parts.split_last()
        && steps.iter().all(is_plain)
    {
        return Ok(branch.node.clone());
    }
    let obstacle = classify(proof.pool, root)
        .1
        .map(|obstacle| obstacle.describe(proof.pool))
        .unwrap_or_default();
    Err(Stop::GaveUp(format!(
        "a circuit reads each index once, in order, but {obstacle}; `stabcert regularize` helps if the schema is bound-linear"
    )))
}

/// The gates of an and-inverter graph, numbered after the inputs and latches.
struct Ands {
    first: u32,
    operands: Vec<[u32; 2]>,
}

impl Ands {
    fn and(&mut self, a: u32, b: u32) -> u32 {
        self.operands.push([a.max(b), a.min(b)]);
        2 * (self.first + self.operands.len() as u32 - 1)
    }
}

/// Each latch is an input of the circuit, with its next value.
fn encode(circuit: &Circuit, latches: &[(Lit, Lit)], output: Lit) -> Vec<u8> {
    let cone = circuit.cone(latches.iter().map(|latch| latch.1).chain([output]));
    let states = Set::from_iter(latches.iter().map(|latch| latch.0.variable()));
    let mut sources = cone.clone();
    sources.retain(|gate| circuit.is_input(Lit::of(*gate)) && !states.contains(gate));
    let inputs = sources.len();
    sources.extend(latches.iter().map(|latch| latch.0.variable()));
    let mut codes = Map::from_iter(sources.iter().copied().zip((2..).step_by(2)));
    let code = |codes: &Map<usize, u32>, literal: Lit| {
        codes[&literal.variable()] ^ u32::from(literal.is_negated())
    };
    let mut ands = Ands { first: sources.len() as u32 + 1, operands: Vec::new() };
    for gate in cone {
        let result = match circuit.gate(gate) {
            Gate::Input => continue,
            Gate::And(operands) => {
                operands.iter().map(|&x| code(&codes, x)).reduce(|a, b| ands.and(a, b)).unwrap_or(1)
            }
            Gate::Xor(operands) => {
                let [a, b] = operands.map(|x| code(&codes, x));
                let (both, neither) = (ands.and(a, b), ands.and(a ^ 1, b ^ 1));
                ands.and(both ^ 1, neither ^ 1)
            }
        };
        codes.insert(gate, result);
    }
    let count = ands.operands.len();
    let mut text = format!("aig {} {inputs} {} 1 {count}\n", sources.len() + count, latches.len());
    text.extend(
        latches
            .iter()
            .map(|latch| latch.1)
            .chain([output])
            .map(|x| format!("{}\n", code(&codes, x))),
    );
    let mut bytes = text.into_bytes();
    for (gate, [high, low]) in (ands.first..).zip(ands.operands) {
        for mut delta in [2 * gate - high, high - low] {
            while delta >= 0x80 {
                bytes.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            bytes.push(delta as u8);
        }
    }
    bytes
}
