//! Exclusive ors with one shape for each set of terms: a Patricia tree over the terms' numbers.
//!
//! Two such trees are added half by half, so one more term changes logarithmically many gates.

use stabcert_formats::Map;

use crate::solving::circuit::{Circuit, Gate};
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

/// The terms under a gate agree with `term` in all but the lowest `bits` bits of their numbers.
#[derive(Clone, Copy)]
struct Span {
    term: usize,
    bits: u32,
}

/// A circuit whose exclusive ors are all made here.
pub(crate) struct Sums {
    pub circuit: Circuit,
    reorders: bool,
    /// For each exclusive or.
    spans: Map<usize, Span>,
    known: Map<[Lit; 2], Lit>,
}

impl Sums {
    /// Unless it `reorders`, a sum keeps the shape in which it is written.
    pub fn new(reorders: bool) -> Self {
        Self { circuit: Circuit::default(), reorders, spans: Map::default(), known: Map::default() }
    }

    pub fn total(
        &mut self,
        terms: impl IntoIterator<Item = Lit>,
        meter: &mut Meter,
    ) -> Outcome<Lit> {
        terms.into_iter().try_fold(Lit::FALSE, |sum, term| self.add(sum, term, meter))
    }

    pub fn add(&mut self, a: Lit, b: Lit, meter: &mut Meter) -> Outcome<Lit> {
        let Some((pair, odd)) = Self::proper(a, b).filter(|_| self.reorders) else {
            return Ok(self.circuit.xor(a, b));
        };
        if let Some(sum) = self.known.get(&pair) {
            return Ok(sum.negated_if(odd));
        }
        meter.spend(12)?;
        let [[a0, b0], [a1, b1]] = self.halves(pair);
        let (low, high) = (self.add(a0, b0, meter)?, self.add(a1, b1, meter)?);
        let sum = self.circuit.xor(low, high);
        if low != Lit::FALSE && high != Lit::FALSE {
            self.spans.insert(sum.variable(), self.common_span([low, high]));
        }
        self.known.insert(pair, sum);
        Ok(sum.negated_if(odd))
    }

    /// Two different gates that are not constant, without signs and in order, and whether the signs
    /// differed. Any other pair is its own sum.
    pub fn proper(a: Lit, b: Lit) -> Option<([Lit; 2], bool)> {
        let (low, high) = (a.variable().min(b.variable()), a.variable().max(b.variable()));
        (0 < low && low < high)
            .then(|| ([low, high].map(Lit::of), a.is_negated() != b.is_negated()))
    }

    /// The lower halves of a proper pair, and the upper halves.
    pub fn halves(&self, pair: [Lit; 2]) -> [[Lit; 2]; 2] {
        let (bits, mut halves) = (self.common_span(pair).bits, [[Lit::FALSE; 2]; 2]);
        for (side, tree) in pair.into_iter().enumerate() {
            let parts = match self.circuit.gate(tree.variable()) {
                Gate::Xor(parts) if self.span(tree).bits == bits => &parts[..],
                _ => &[tree],
            };
            parts
                .iter()
                .for_each(|&part| halves[self.span(part).term >> (bits - 1) & 1][side] = part);
        }
        halves
    }

    fn span(&self, tree: Lit) -> Span {
        self.spans.get(&tree.variable()).copied().unwrap_or(Span { term: tree.variable(), bits: 0 })
    }

    fn common_span(&self, pair: [Lit; 2]) -> Span {
        let [a, b] = pair.map(|tree| self.span(tree));
        let differing = usize::BITS - (a.term ^ b.term).leading_zeros();
        Span { term: a.term, bits: differing.max(a.bits).max(b.bits) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_sums_are_one_gate_exactly_if_the_same_terms_are_left() {
        fn property(first: Vec<u8>, second: Vec<u8>) -> bool {
            let (mut sums, meter) = (Sums::new(true), &mut Meter::unlimited());
            let inputs = Vec::from_iter((0..40).map(|_| sums.circuit.input()));
            let mut total =
                |terms: &[u8]| sums.total(terms.iter().map(|&k| inputs[k as usize % 40]), meter);
            let left = |terms: &[u8]| terms.iter().fold(0u64, |set, k| set ^ 1 << (k % 40));
            let mut padded = [&second[..], &first, &second].concat();
            padded.sort_unstable();
            total(&first) == total(&padded)
                && (total(&first) == total(&second)) == (left(&first) == left(&second))
        }
        let random = quickcheck::Gen::from_size_and_seed(60, 1);
        quickcheck::QuickCheck::new().rng(random).quickcheck(property as fn(_, _) -> _);
    }
}
