//! Recognises exclusive ors that are spelt with conjunctions, by truth tables over small cuts.

use super::reading::{Parity, Reading};
use crate::solving::circuit::Gate;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

/// The truth table of each gate of a cut.
const COLUMNS: [u32; 5] = [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];
/// How many gates can spell one parity.
const MOST_INNER: usize = 12;

impl Reading<'_> {
    /// Notes the parity that a conjunction of two conjunctions spells. A cut moves down from it, always
    /// where it grows least, until the gate is a parity of the gates in the cut.
    pub(super) fn spell(
        &mut self,
        gate: usize,
        places: &[usize],
        meter: &mut Meter,
    ) -> Outcome<()> {
        let is_compound = |x: &Lit| !self.operands(x.variable()).is_empty();
        if !matches!(self.operands(gate), [a, b] if is_compound(a) && is_compound(b)) {
            return Ok(());
        }
        let (mut cut, mut inner, mut hidden) = (vec![gate], Vec::new(), None);
        while inner.len() < MOST_INNER {
            meter.spend(2 * cut.len())?;
            let beneath = |gate: usize| {
                let operands = self.operands(gate).iter().map(|x| x.variable());
                operands.filter(|x| *x > 0 && !cut.contains(x) && !inner.contains(x))
            };
            let choices =
                cut.iter().copied().filter(|&x| (1..=2).contains(&self.operands(x).len()));
            let best = choices.min_by_key(|&x| (beneath(x).count(), std::cmp::Reverse(places[x])));
            let Some(best) = best else { break };
            let new = Vec::from_iter(beneath(best));
            cut.retain(|&other| other != best);
            cut.extend(&new);
            cut.dedup();
            inner.push(best);
            if cut.len() > COLUMNS.len() {
                break;
            }
            if new.is_empty() {
                inner.sort_unstable_by_key(|&gate| places[gate]);
                let table = self.table(&cut, &inner);
                if let Some(terms) = linear(table, &cut) {
                    self.parities[gate] = Some(Parity { terms, inner });
                    return Ok(());
                }
                let is_plain =
                    |&x: &usize| self.parities[x].as_ref().is_none_or(|p| p.terms.len() < 2);
                if inner.iter().all(is_plain) {
                    hidden = interchangeable(table, &cut).or(hidden);
                }
            }
        }
        self.hidden.extend(hidden);
        Ok(())
    }

    /// The truth table of the last inner gate.
    fn table(&self, cut: &[usize], inner: &[usize]) -> u32 {
        let mut tables = Vec::from_iter(cut.iter().copied().zip(COLUMNS).chain([(0, !0)]));
        for &gate in inner {
            let operands = self.operands(gate).iter().filter_map(|x| {
                let table = tables.iter().find(|known| known.0 == x.variable())?.1;
                Some(if x.is_negated() { !table } else { table })
            });
            let table = match self.source[gate] {
                Gate::Xor(_) => operands.fold(0, |sum, table| sum ^ table),
                _ => operands.fold(!0, |all, table| all & table),
            };
            tables.push((gate, table));
        }
        tables[tables.len() - 1].1
    }
}

/// The table with one gate of the cut negated.
fn flipped(table: u32, at: usize) -> u32 {
    (table & COLUMNS[at]) >> (1 << at) | (table & !COLUMNS[at]) << (1 << at)
}

/// The terms of a table that is a parity of two or more gates of the cut.
fn linear(table: u32, cut: &[usize]) -> Option<Vec<Lit>> {
    let mut terms = Vec::new();
    for (at, &gate) in cut.iter().enumerate().filter(|&(at, _)| flipped(table, at) != table) {
        if flipped(table, at) != !table {
            return None;
        }
        terms.push(Lit::of(gate).negated_if(terms.is_empty() && table & 1 == 1));
    }
    (terms.len() > 1).then_some(terms)
}

/// The most gates of the cut whose negations all change the table alike, if there are several.
fn interchangeable(table: u32, cut: &[usize]) -> Option<Vec<Lit>> {
    let changed = (0..cut.len()).map(|at| flipped(table, at)).filter(|&other| other != table);
    let alike = |other: u32| (0..cut.len()).filter(move |&at| flipped(table, at) == other);
    let best = changed.max_by_key(|&other| alike(other).count())?;
    let mut terms = Vec::from_iter(alike(best).map(|at| Lit::of(cut[at])));
    terms.sort_unstable();
    (terms.len() > 1).then_some(terms)
}
