//! A model as its user sees it: the widths, the words, and the sides of the claim that fails.

use serde_json::{Map, Value};
use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::words::{Graph, NodeId, Op, Sort, Valuation, Words};
use stabcert_formats::{Budget, Set};
use stabcheck::Settled;

use super::spell::digits;
use crate::models::Model;

/// A word wider than this is shown only in binary.
const WIDEST_NUMBER: usize = 1 << 14;

pub(super) fn model(words: &Words, goal: Settled, evidence: &certificate::Model) -> Option<Model> {
    let (graph, mut budget) = (&words.statement.graph, Budget::new(goal.pool.budget.limits));
    let mut valuation = words.valuation(evidence, &mut budget).ok()??;
    let (mut model, mut fields, mut lines) = (Model::default(), Map::new(), Vec::new());
    for (name, size) in &words.statement.integers {
        let value = valuation.size(size).ok()?;
        model.parameters.insert(name.clone(), value);
        lines.push((name.as_str(), vec![value.to_string()]));
    }
    for unknown in words.statement.unknowns.iter().filter(|unknown| !unknown.is_witness) {
        let (name, bits) = (&unknown.name, &valuation.bits[&unknown.node]);
        if graph[unknown.node].sort == Sort::BOOL {
            model.plain.insert(name.clone(), bits[0]);
        } else {
            let ones = (0..).zip(bits).filter(|bit| *bit.1).map(|(at, _)| at..=at);
            model.set_track(name, 0..=bits.len() as i64 - 1, ones);
            fields.insert(name.clone(), binary(bits).into());
        }
        lines.push((name, cells(bits, graph[unknown.node].sort)));
    }
    let roots = words.statement.claims.iter().map(|claim| claim.0);
    for root in roots.clone() {
        valuation.evaluate(graph, root, &mut budget).ok()?;
    }
    if let Some(sides) = failure(graph, &valuation, roots, goal.claim == Claim::Invalid) {
        for (name, side) in ["left side", "right side"].into_iter().zip(sides) {
            lines.push((name, cells(&valuation.bits[&side], graph[side].sort)));
        }
    }
    model.account = Some(table(&lines));
    model.fields.insert("words".into(), Value::Object(fields));
    Some(model)
}

/// The sides of the last outermost equation that is false in a valuation.
fn failure(
    graph: &Graph,
    valuation: &Valuation<bool>,
    roots: impl Iterator<Item = NodeId>,
    is_identity: bool,
) -> Option<[NodeId; 2]> {
    let (mut pending, mut seen) = (Vec::from_iter(roots), Set::default());
    while let Some(id) = pending.pop() {
        match (&graph[id].op, &graph[id].operands[..], valuation.bits[&id][0]) {
            _ if !seen.insert(id) => {}
            (Op::Equal, &[x, y], false) => return Some([x, y]),
            (Op::Xor, &[x, y], true) if is_identity => return Some([x, y]),
            (Op::Not | Op::And | Op::Or | Op::Exists, operands, _) => pending.extend(operands),
            _ => {}
        }
    }
    None
}

fn binary(bits: &[bool]) -> String {
    bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect()
}

/// A word in binary, hexadecimal and decimal, and in two's complement if that differs.
fn cells(bits: &[bool], sort: Sort) -> Vec<String> {
    if sort == Sort::BOOL {
        return vec![bits[0].to_string()];
    }
    let mut cells = vec![format!("0b{}", binary(bits))];
    if bits.len() <= WIDEST_NUMBER {
        cells.extend([format!("0x{}", digits(bits, 16)), digits(bits, 10)]);
        if bits[bits.len() - 1] {
            // Negation flips the bits above the lowest one.
            let lowest = bits.iter().position(|&bit| bit).unwrap_or(0);
            let negative = Vec::from_iter((0..).zip(bits).map(|(at, &bit)| bit != (at > lowest)));
            cells.push(format!("(-{})", digits(&negative, 10)));
        }
    }
    cells
}

fn table(lines: &[(&str, Vec<String>)]) -> String {
    let margin = lines.iter().map(|line| line.0.chars().count()).max().unwrap_or(0);
    let widest =
        |column: usize| lines.iter().filter_map(|line| line.1.get(column)).map(String::len).max();
    let widths = [0, 1, 2, 3].map(|column| widest(column).unwrap_or(0));
    let line = |(name, cells): &(&str, Vec<String>)| {
        let pad =
            |(cell, width): (&String, usize)| cell.clone() + &" ".repeat(width + 2 - cell.len());
        let gap = " ".repeat(margin - name.chars().count());
        format!("{name}{gap} = {}", String::from_iter(cells.iter().zip(widths).map(pad)).trim_end())
    };
    Vec::from_iter(lines.iter().map(line)).join("\n")
}
