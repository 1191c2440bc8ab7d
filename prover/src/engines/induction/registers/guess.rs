//! Relations that hold in the simulated states.

use super::relation::{Claim, Relation, Sum, Word, digits, value};
use super::simulate::{Lanes, States};
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

/// A relation modulo fewer bits than this is left to clauses.
pub(super) const LEAST_WIDTH: usize = 3;
/// A coefficient of more signed powers of two than this is taken for an accident.
const MOST_DIGITS: usize = 6;
/// The greatest factor by which an equation is scaled to clear its fractions.
const MOST_SCALE: u64 = 63;

pub(super) struct Samples {
    snapshots: Vec<States>,
    pub start: Vec<bool>,
}

/// A combination of words, and its change from the start in each sample. All is modulo 2^64.
#[derive(Clone)]
struct Combination {
    coefficients: Vec<u64>,
    changes: Vec<u64>,
}

impl Combination {
    fn subtract(&mut self, factor: u64, other: &Self) {
        let own = self.coefficients.iter_mut().chain(&mut self.changes);
        for (own, other) in own.zip(other.coefficients.iter().chain(&other.changes)) {
            *own = own.wrapping_sub(factor.wrapping_mul(*other));
        }
    }
}

/// The inverse of an odd number, by Newton's iteration.
fn inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

/// The residue of least magnitude modulo `2^width`.
fn centred(number: u64, width: usize) -> i64 {
    let unused = 64 - width.min(64);
    (number << unused) as i64 >> unused
}

impl Samples {
    /// `None` if there are no states.
    pub fn new(snapshots: Vec<States>) -> Option<Self> {
        let start = snapshots.first()?.iter().map(|lanes| lanes & 1 == 1).collect();
        Some(Self { snapshots, start })
    }

    /// The lowest 64 bits of a word in each sample. The first is that of `start`.
    fn values(&self, word: &Word) -> Vec<u64> {
        let value = |states: &States, lane: u32| {
            let bit = |x: &Lit| (states[x.variable()] >> lane & 1 == 1) != x.is_negated();
            word.bits.iter().rev().fold(0, |high, x| high << 1 | u64::from(bit(x)))
        };
        let lanes = |states| (0..Lanes::BITS).map(move |lane| value(states, lane));
        self.snapshots.iter().flat_map(lanes).collect()
    }

    /// That a sum never exceeds its first value. The proof raises the bound as far as it must.
    fn bound(&self, sum: Sum) -> Relation {
        let claim = Claim::AtMost(value(&sum, &self.start));
        Relation::new(sum, claim)
    }

    /// A bound on each word from above, and one from below.
    pub fn bounds(&self, words: &[Word]) -> Vec<Relation> {
        let words = words.iter().flat_map(|word| [word.clone(), word.complement()]);
        words.map(|word| self.bound(Sum::exact(vec![(1, word)]))).collect()
    }

    /// For two words of one width of which one never falls behind the other: that it stays the
    /// greater, and that its lead is bounded even if both wrap around.
    pub fn leads(&self, ahead: &Word, behind: &Word) -> Vec<Relation> {
        let width = ahead.bits.len();
        let pairs = self.values(ahead).into_iter().zip(self.values(behind));
        let leads = Vec::from_iter(pairs.map(|(a, b)| centred(a.wrapping_sub(b), width)));
        if leads.iter().any(|&lead| lead < 0) || leads.iter().all(|&lead| lead == leads[0]) {
            return Vec::new();
        }
        let order = Sum::exact(vec![(1, behind.clone()), (-1, ahead.clone())]);
        let no_carry = Claim::AtMost(Vec::from_iter((0..order.width).map(|at| at < width)));
        let terms = vec![(1, ahead.clone()), (-1, behind.clone())];
        vec![Relation::new(order, no_carry), self.bound(Sum { terms, constant: true, width })]
    }

    /// The linear equations between the words, by Gaussian elimination with odd pivots. What is
    /// left of a word without a pivot changes by multiples of some power of two: the modulus.
    pub fn equations(&self, words: &[Word], meter: &mut Meter) -> Outcome<Vec<Relation>> {
        let alone = |(at, word)| {
            let values = self.values(word);
            Combination {
                coefficients: Vec::from_iter((0..words.len()).map(|k| u64::from(k == at))),
                changes: values.iter().map(|value| value.wrapping_sub(values[0])).collect(),
            }
        };
        let mut rest = Vec::from_iter(words.iter().enumerate().map(alone));
        rest.retain(|word| word.changes.iter().any(|&change| change != 0));
        let odd = |(at, word): (usize, &Combination)| {
            Some((at, word.changes.iter().position(|change| change % 2 == 1)?))
        };
        while let Some((at, sample)) = rest.iter().enumerate().find_map(odd) {
            let pivot = rest.remove(at);
            let unit = inverse(pivot.changes[sample]);
            for other in &mut rest {
                other.subtract(other.changes[sample].wrapping_mul(unit), &pivot);
            }
            meter.spend((1 + rest.len()) * pivot.changes.len() / 8)?;
        }
        Ok(rest.iter().filter_map(|constant| self.equation(words, constant)).collect())
    }

    fn equation(&self, words: &[Word], constant: &Combination) -> Option<Relation> {
        let changed = constant.changes.iter().fold(0, |bits, change| bits | change);
        let width =
            Some(changed.trailing_zeros() as usize).filter(|&width| width >= LEAST_WIDTH)?;
        let scaled = |scale: u64| {
            let coefficients = constant.coefficients.iter();
            Vec::from_iter(coefficients.map(|c| centred(c.wrapping_mul(scale), width)))
        };
        let size = |all: &Vec<i64>| all.iter().map(|&c| digits(c).len()).sum::<usize>();
        let coefficients = (1..=MOST_SCALE).step_by(2).map(scaled).min_by_key(size)?;
        let mut terms = Vec::from_iter(coefficients.into_iter().zip(words.iter().cloned()));
        terms.retain(|term| term.0 != 0);
        if terms.len() < 2 || terms.iter().any(|term| digits(term.0).len() > MOST_DIGITS) {
            return None;
        }
        // The words of the commoner sign are added first, as a design would add them.
        let negative = 2 * terms.iter().filter(|term| term.0 < 0).count() > terms.len();
        terms.sort_by_key(|term| (term.0 < 0) != negative);
        let mut sum = Sum::exact(terms);
        if changed != 0 {
            sum.width = sum.width.min(width);
        }
        let claim = Claim::Is(value(&sum, &self.start));
        Some(Relation::new(sum, claim))
    }
}
