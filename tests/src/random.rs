//! Seeded random schemata, small enough for brute force and tight enough to be often unsatisfiable.

use std::ops::RangeInclusive;

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

use crate::schema::{AND, Linear, OR, Schema};

/// Runs a property on `cases` inputs, or on as many as `STABCERT_CASES` says.
pub fn check(seed: u64, cases: u64, property: impl Testable) {
    let cases = long_run().unwrap_or(cases);
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, seed))
        .tests(cases)
        .max_tests(cases + cases / 4)
        .min_tests_passed(cases)
        .quickcheck(property);
}

/// The number of cases that the environment asks for.
pub fn long_run() -> Option<u64> {
    std::env::var("STABCERT_CASES")
        .ok()
        .map(|cases| cases.parse().expect("STABCERT_CASES is a number"))
}

/// A number from a range.
pub fn number(random: &mut Gen, range: RangeInclusive<i64>) -> i64 {
    *random.choose(&Vec::from_iter(range)).expect("the range is not empty")
}

/// One of the items.
pub fn pick<T: Clone>(random: &mut Gen, items: &[T]) -> T {
    random.choose(items).expect("there are items").clone()
}

/// The schemata of [`Random`]: flat, over `constant..n+constant`, with indices `counter + constant`.
pub const FLAT: u8 = 0;
/// Bound-linear: nested, mirrored, scaled and shifted.
pub const BOUND_LINEAR: u8 = 1;
/// Also with counters in lower bounds, and comparisons in bodies.
pub const EXTENDED: u8 = 2;
/// Also with a second parameter `m` and multiplied counters.
pub const GENERAL: u8 = 3;

/// A schema of some kind, with up to five iterations.
#[derive(Clone)]
pub struct Random<const KIND: u8>(pub Schema);

impl<const KIND: u8> std::fmt::Debug for Random<KIND> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}", self.0)
    }
}

impl<const KIND: u8> Arbitrary for Random<KIND> {
    fn arbitrary(random: &mut Gen) -> Self {
        let (symbols, iterations) = (number(random, 1..=3) as usize, number(random, 1..=5));
        let mut builder = Builder { random, kind: KIND, symbols, iterations, counters: Vec::new() };
        let mut conjuncts = Vec::from_iter((0..builder.number(2..=5)).map(|_| builder.formula(2)));
        // Without a lower bound, most models would be at n = 0, where every range is empty.
        let least = builder.number(-1..=4).max(0);
        conjuncts.push(Schema::AtLeastZero(Linear(-least, vec![("n".into(), 1)])));
        Self(Schema::Join(AND, conjuncts))
    }
}

struct Builder<'a> {
    random: &'a mut Gen,
    kind: u8,
    symbols: usize,
    iterations: i64,
    counters: Vec<String>,
}

impl Builder<'_> {
    fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        number(self.random, range)
    }

    fn chance(&mut self, percent: i64) -> bool {
        self.number(1..=100) <= percent
    }

    /// A small constant, plus `n` times one of the slopes for this kind of schema.
    fn line(&mut self, flat: &[i64], other: &[i64]) -> Linear {
        let slope = pick(self.random, if self.kind == FLAT { flat } else { other });
        let parameter = if self.kind == GENERAL && self.chance(30) { "m" } else { "n" };
        Linear(
            pick(self.random, &[-2, -1, -1, 0, 0, 0, 0, 1, 1, 2]),
            vec![(parameter.into(), slope)],
        )
    }

    /// Adds a counter to a term, with this chance. The innermost is the likeliest.
    fn with_counter(&mut self, mut term: Linear, percent: i64) -> Linear {
        if let Some(innermost) = self.counters.last().cloned()
            && self.chance(percent)
        {
            let counter =
                if self.chance(70) { innermost } else { pick(self.random, &self.counters) };
            let factors = [&[1][..], &[1, 1, -1], &[1, 1, -1], &[1, 1, -1, 2]][self.kind as usize];
            term.1.push((counter, pick(self.random, factors)));
        }
        term
    }

    fn formula(&mut self, depth: u32) -> Schema {
        let outside = self.counters.is_empty();
        let may_iterate =
            self.iterations > 0 && (outside || self.kind != FLAT && self.counters.len() < 3);
        let formula = if may_iterate && self.chance(if outside { 60 } else { 20 }) {
            self.iteration()
        } else if depth > 0 && self.chance(45) {
            let sign = pick(self.random, &[AND, OR, "->", "<->", "(+)"]);
            Schema::Join(sign, vec![self.formula(depth - 1), self.formula(depth - 1)])
        } else if (outside || self.kind >= EXTENDED) && self.chance(12) {
            let term = self.line(&[1, -1, 2], &[0, 1, -1, 2]);
            let term = self.with_counter(term, 100);
            let other = self
                .counters
                .iter()
                .find(|name| term.1.iter().all(|part| part.0 != **name))
                .cloned();
            let sign = self.number(-1..=1);
            let mut parts =
                Vec::from_iter(term.1.into_iter().chain(other.map(|name| (name, sign))));
            if !outside && self.chance(25) {
                parts[1..].iter_mut().for_each(|counter| counter.1 *= 2);
            }
            Schema::AtLeastZero(Linear(term.0, parts))
        } else {
            self.atom()
        };
        if self.chance(35) { Schema::Not(formula.into()) } else { formula }
    }

    fn atom(&mut self) -> Schema {
        let (outside, name) =
            (self.counters.is_empty(), pick(self.random, &["P", "Q", "R"][..self.symbols]));
        if (outside || self.kind != FLAT) && self.chance(6) {
            return Schema::Atom(name.into(), None);
        }
        let index = match outside {
            true => self.line(&[0, 0, 0, 1, 1, 1, 2, -1], &[0, 0, 1, 1, 2, -1]),
            false => self.line(&[0], &[0, 0, 0, 0, 1, 1, 2, -1]),
        };
        Schema::Atom(
            name.into(),
            Some(self.with_counter(index, if self.kind == FLAT { 100 } else { 88 })),
        )
    }

    fn iteration(&mut self) -> Schema {
        self.iterations -= 1;
        let (mut lower, mut upper) =
            (self.line(&[0], &[0, 0, 0, 0, 1, -1]), self.line(&[1], &[1, 1, 1, 1, 0, 2, 2, 3, -1]));
        if self.kind >= EXTENDED && self.chance(40) {
            lower = self.with_counter(lower, 100);
            if self.chance(30) {
                upper = Linear(upper.0, lower.1.clone());
            }
        } else {
            upper = self.with_counter(upper, 60);
        }
        self.counters.push(["i", "j", "k"][self.counters.len()].into());
        let body = self.formula(2).into();
        Schema::Iteration(
            pick(self.random, &[AND, AND, OR]),
            self.counters.pop().expect("pushed above"),
            [lower, upper],
            body,
        )
    }
}
