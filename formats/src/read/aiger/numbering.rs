//! Renumbers an ASCII file, whose variables may have gaps and whose gates may come in any order.

use std::mem;

use super::circuit::{Circuit, Literal};
use super::listing::Listing;
use crate::Map;
use crate::read::frontend::{Fault, Parsed};

/// The *position* of each variable of the file: 0 for the constant, and from 1 on in the order of
/// the definitions.
struct Positions {
    variables: Vec<u32>,
    /// Only those that differ from their variable, which in most files none does.
    displaced: Map<u32, u32>,
}

impl Positions {
    fn of(&self, variable: u32) -> Option<u32> {
        let is_in_place = self.variables.get(variable as usize) == Some(&variable);
        if is_in_place { Some(variable) } else { self.displaced.get(&variable).copied() }
    }

    /// Whether the variable is new.
    fn define(&mut self, variable: u32) -> bool {
        let (is_new, position) = (self.of(variable).is_none(), self.variables.len() as u32);
        self.variables.push(variable);
        self.displaced.extend((variable != position).then_some((variable, position)));
        is_new
    }
}

/// The literals that each line uses, from the first latch on.
fn uses(circuit: &mut Circuit) -> impl Iterator<Item = &mut [Literal]> {
    let Circuit { latches, outputs, bad, constraints, gates, .. } = circuit;
    let single = latches.iter_mut().map(|it| &mut it.next).chain(outputs).chain(bad);
    single
        .chain(constraints)
        .map(std::slice::from_mut)
        .chain(gates.iter_mut().map(|it| &mut it[..]))
}

pub(super) fn renumber(Listing { mut circuit, defined, lines, .. }: Listing) -> Parsed<Circuit> {
    let first_gate = circuit.first_gate();
    let gate_lines = &lines[lines.len() - circuit.gates.len()..];
    let mut positions = Positions { variables: vec![0], displaced: Map::default() };
    for (literal, &at) in defined.iter().zip(lines[..first_gate - 1].iter().chain(gate_lines)) {
        if !positions.define(literal / 2) {
            return Err(Fault(at, format!("literal {literal} is defined twice")));
        }
    }
    for (&at, literals) in lines[circuit.inputs..].iter().zip(uses(&mut circuit)) {
        for literal in literals {
            let undefined = || Fault(at, format!("literal {literal} is not defined"));
            *literal = 2 * positions.of(*literal / 2).ok_or_else(undefined)? + *literal % 2;
        }
    }

    let order = sort(&circuit.gates, first_gate)
        .map_err(|gate| Fault(gate_lines[gate], "this gate depends on itself".into()))?;
    let mut variables = Vec::from_iter(0..circuit.variables() as u32);
    for (variable, gate) in (first_gate as u32..).zip(&order) {
        variables[first_gate + gate] = variable;
    }
    circuit.gates = order.iter().map(|&gate| circuit.gates[gate]).collect();
    for literal in uses(&mut circuit).flatten() {
        *literal = 2 * variables[*literal as usize / 2] + *literal % 2;
    }
    Ok(circuit)
}

/// The gates, each after its operands, or else one that is on a cycle.
fn sort(gates: &[[Literal; 2]], first_gate: usize) -> Result<Vec<usize>, usize> {
    let (mut entered, mut placed) = (vec![false; gates.len()], vec![false; gates.len()]);
    let (mut order, mut path) = (Vec::with_capacity(gates.len()), Vec::new());
    for root in 0..gates.len() {
        path.extend((!mem::replace(&mut entered[root], true)).then_some(root));
        while let Some(&gate) = path.last() {
            let operands =
                gates[gate].map(|literal| (literal as usize / 2).checked_sub(first_gate));
            match operands.into_iter().flatten().find(|&operand| !placed[operand]) {
                Some(operand) if mem::replace(&mut entered[operand], true) => return Err(operand),
                Some(operand) => path.push(operand),
                None => {
                    placed[gate] = true;
                    order.extend(path.pop());
                }
            }
        }
    }
    Ok(order)
}
