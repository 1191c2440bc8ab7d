//! Evaluates a temporal formula on a trace.

use std::ops::Range;

use stabcert_formats::ltlf::{Operator, Strength, Tree, Window};

use super::judge::{Breach, Judge};
use super::log::Case;

pub struct Formula<'a> {
    tree: &'a Tree,
    operands: Vec<Vec<usize>>,
    conjuncts: Vec<usize>,
}

/// The truth of each subformula at each position.
struct Table {
    length: usize,
    cells: Vec<bool>,
}

impl Table {
    fn row(&self, node: usize) -> &[bool] {
        &self.cells[node * self.length..][..self.length]
    }
}

impl<'a> Formula<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let operands = (0..tree.nodes.len()).map(|node| tree.operands(node)).collect();
        Self { tree, operands, conjuncts: tree.conjuncts(tree.root()) }
    }

    /// Fills in the row of a node, given those of its operands.
    fn evaluate(&self, node: usize, table: &Table, places: &[Vec<usize>], row: &mut [bool]) {
        use Operator::*;
        let (operands, last) = (&self.operands[node], row.len() - 1);
        let [a, b] = [0, 1].map(|it| operands.get(it).map_or(&[][..], |&it| table.row(it)));
        let values = |i: usize| operands.iter().map(move |&operand| table.row(operand)[i]);
        match self.tree.nodes[node].operator {
            Name(name) => places[name].iter().for_each(|&i| row[i] = true),
            Constant(value) => row.fill(value),
            Last => row[last] = true,
            Start => row[0] = true,
            Not => each(row, |i| !a[i]),
            Next(strength) => {
                each(row, |i| if i < last { a[i + 1] } else { strength == Strength::Weak })
            }
            Previous(strength) => {
                each(row, |i| if i > 0 { a[i - 1] } else { strength == Strength::Weak })
            }
            Eventually => downwards(row, false, |i, later| a[i] || later),
            Always => downwards(row, true, |i, later| a[i] && later),
            Once => upwards(row, false, |i, earlier| a[i] || earlier),
            Historically => upwards(row, true, |i, earlier| a[i] && earlier),
            Sometime(window) => within(row, window, a, true),
            Throughout(window) => within(row, window, a, false),
            And | Lines => each(row, |i| values(i).all(|value| value)),
            Or => each(row, |i| values(i).any(|value| value)),
            Iff => each(row, |i| values(i).all(|value| value == a[i])),
            Xor => each(row, |i| a[i] != b[i]),
            Implies => each(row, |i| !a[i] || b[i]),
            Until => downwards(row, false, |i, later| b[i] || a[i] && later),
            WeakUntil => downwards(row, true, |i, later| b[i] || a[i] && later),
            Release => downwards(row, true, |i, later| b[i] && (a[i] || later)),
            StrongRelease => downwards(row, false, |i, later| b[i] && (a[i] || later)),
            Since => upwards(row, false, |i, earlier| b[i] || a[i] && earlier),
            Trigger => upwards(row, true, |i, earlier| b[i] && (a[i] || earlier)),
            AtLast => row.fill(a[last]),
            _ => row.copy_from_slice(a),
        }
    }

    /// The event at which a conjunct goes wrong, unless it only waits for something in vain.
    fn blame(&self, mut node: usize, table: &Table) -> Option<usize> {
        use Operator::*;
        let (mut at, mut value) = (0, false);
        loop {
            let (operands, mut ahead) = (&self.operands[node], at..table.length);
            let is = |place: usize, i: usize| table.row(operands[place])[i];
            match (self.tree.nodes[node].operator, value) {
                (Not, _) => (node, value) = (operands[0], !value),
                (AtFirst, _) => node = operands[0],
                (AtLast, _) => (node, at) = (operands[0], table.length - 1),
                (Implies, false) => node = operands[1],
                (And, false) => node = *operands.iter().find(|&&it| !table.row(it)[at])?,
                (Next(_), _) if at + 1 < table.length => (node, at) = (operands[0], at + 1),
                (Always, false) | (Eventually, true) => return ahead.find(|&i| is(0, i) == value),
                (Historically, false) | (Once, true) => {
                    return (0..=at).find(|&i| is(0, i) == value);
                }
                (Throughout(window), false) => {
                    return ahead.skip(window.from.into()).find(|&i| !is(0, i));
                }
                (Until | WeakUntil, false) => return ahead.find(|&i| !is(0, i)),
                (Release | StrongRelease, false) => return ahead.find(|&i| !is(1, i)),
                (Next(_) | Eventually | Always, _) => return None,
                _ => return Some(at),
            }
        }
    }
}

fn each(row: &mut [bool], value: impl Fn(usize) -> bool) {
    row.iter_mut().enumerate().for_each(|(i, cell)| *cell = value(i));
}

fn upwards(row: &mut [bool], mut carried: bool, step: impl Fn(usize, bool) -> bool) {
    for (i, cell) in row.iter_mut().enumerate() {
        carried = step(i, carried);
        *cell = carried;
    }
}

fn downwards(row: &mut [bool], mut carried: bool, step: impl Fn(usize, bool) -> bool) {
    for (i, cell) in row.iter_mut().enumerate().rev() {
        carried = step(i, carried);
        *cell = carried;
    }
}

/// Gives each position the value `decisive` if its window holds that, and otherwise the other.
fn within(row: &mut [bool], window: Window, operand: &[bool], decisive: bool) {
    let (from, outside) = (usize::from(window.from), window.strength == Strength::Weak);
    let (length, mut nearest) = (row.len(), None);
    for i in (0..length).rev() {
        nearest = if operand.get(i + from) == Some(&decisive) { Some(i + from) } else { nearest };
        let end = window.to.map(|to| i + usize::from(to));
        let is_inside = nearest.is_some_and(|nearest| end.is_none_or(|end| nearest <= end));
        let is_outside = end.unwrap_or(i + from) >= length && outside == decisive;
        row[i] = (is_inside || is_outside) == decisive;
    }
}

impl Judge for Formula<'_> {
    fn requirements(&self) -> Vec<Range<usize>> {
        self.conjuncts.iter().map(|&node| self.tree.nodes[node].span.clone()).collect()
    }

    fn names(&self) -> &[String] {
        &self.tree.names
    }

    fn check(&self, case: &Case, places: &[Vec<usize>]) -> Vec<Breach> {
        let length = case.events.len();
        let mut table = Table { length, cells: Vec::with_capacity(length * self.operands.len()) };
        let mut row = vec![false; length];
        for node in 0..self.operands.len() {
            row.fill(false);
            self.evaluate(node, &table, places, &mut row);
            table.cells.extend(&row);
        }
        let broken = self.conjuncts.iter().enumerate().filter(|it| !table.row(*it.1)[0]);
        let breach = |(requirement, &node)| Breach {
            requirement,
            event: self.blame(node, &table),
            is_certain: true,
        };
        broken.map(breach).collect()
    }
}
