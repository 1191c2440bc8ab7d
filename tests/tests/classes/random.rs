//! Seeded random schemata of the two fragments.

use quickcheck::Gen;
use stabcert_tests::random::{number, pick};
use stabcert_tests::schema::{AND, Linear, OR, Schema};

pub const PARAMETERS: [&str; 3] = ["n", "m", "k"];

/// A variable, and how many values it gains when `n` grows by one.
type Variable = (&'static str, i64);

pub struct Builder {
    random: Gen,
    /// That of every symbol. With 1, the schema is monadic.
    speed: i64,
    /// Every counter runs over values that are lower by this, which changes no formula's value.
    shift: i64,
    parameters: usize,
    iterations: i64,
    counters: Vec<Variable>,
}

impl Builder {
    pub fn new(seed: u64, speed: i64) -> Self {
        let mut random = Gen::from_size_and_seed(100, seed);
        let parameters = if speed == 1 { number(&mut random, 1..=3) as usize } else { 1 };
        Self { random, speed, shift: 0, parameters, iterations: 4, counters: Vec::new() }
    }

    /// A few conjuncts, and lower bounds that keep most ranges from being empty.
    pub fn schema(mut self) -> Schema {
        let mut conjuncts = Vec::from_iter((0..self.number(2, 4)).map(|_| self.formula(1)));
        for name in &PARAMETERS[..self.parameters] {
            conjuncts
                .push(Schema::AtLeastZero(Linear(-self.number(0, 3), vec![(name.to_string(), 1)])));
        }
        Schema::Join(AND, conjuncts)
    }

    /// Says that two spellings of one iteration differ. No refutation can leave a part of it out.
    pub fn twins(seed: u64, speed: i64) -> Schema {
        let twin = |shift| Self { shift, iterations: 3, ..Self::new(seed, speed) }.iteration();
        Schema::Join("(+)", vec![twin(0), twin(1)])
    }

    fn number(&mut self, least: i64, greatest: i64) -> i64 {
        number(&mut self.random, least..=greatest)
    }

    fn chance(&mut self, percent: i64) -> bool {
        self.number(1, 100) <= percent
    }

    /// A term of this speed, or a constant. The chances are those of a counter, and else of a parameter.
    fn term(&mut self, speed: i64, [counter, parameter]: [i64; 2]) -> Linear {
        let offset = pick(&mut self.random, &[-2, -1, -1, 0, 0, 0, 0, 1, 1, 2]);
        let fitting =
            Vec::from_iter(self.counters.iter().copied().filter(|own| speed % own.1 == 0));
        if !fitting.is_empty() && self.chance(counter) {
            let (name, own) = pick(&mut self.random, &fitting);
            Linear(offset + self.shift * speed / own, vec![(name.into(), speed / own)])
        } else if self.chance(parameter) {
            Linear(
                offset,
                vec![(pick(&mut self.random, &PARAMETERS[..self.parameters]).into(), speed)],
            )
        } else {
            Linear(offset, Vec::new())
        }
    }

    fn formula(&mut self, depth: u32) -> Schema {
        let iterates = if self.counters.is_empty() { 70 } else { 35 };
        let formula = if self.iterations > 0 && self.counters.len() < 3 && self.chance(iterates) {
            self.iteration()
        } else if depth > 0 && self.chance(60) {
            let sign = pick(&mut self.random, &[AND, OR, "->", "<->", "(+)"]);
            Schema::Join(sign, vec![self.formula(depth - 1), self.formula(depth - 1)])
        } else if self.chance(17) {
            let (left, right) = (self.term(self.speed, [90, 75]), self.term(self.speed, [60, 75]));
            let negated = right.1.into_iter().map(|(name, factor)| (name, -factor));
            Schema::AtLeastZero(Linear(
                left.0 - right.0,
                left.1.into_iter().chain(negated).collect(),
            ))
        } else {
            let name = pick(&mut self.random, &["P", "Q"]);
            Schema::Atom(name.into(), Some(self.term(self.speed, [88, 75])))
        };
        if self.chance(30) { Schema::Not(formula.into()) } else { formula }
    }

    fn iteration(&mut self) -> Schema {
        self.iterations -= 1;
        let speeds = Vec::from_iter((1..=self.speed).filter(|own| self.speed % own == 0));
        let (name, speed) = (["i", "j", "l"][self.counters.len()], pick(&mut self.random, &speeds));
        let mut bounds = [self.term(speed, [55, 25]), self.term(speed, [50, 95])];
        bounds.iter_mut().for_each(|bound| bound.0 -= self.shift);
        self.counters.push((name, speed));
        let body = self.formula(2).into();
        self.counters.pop();
        Schema::Iteration(pick(&mut self.random, &[AND, OR]), name.into(), bounds, body)
    }
}
