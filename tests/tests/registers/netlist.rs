//! Builds and-inverter graphs from words, and writes them as AIGER files with no names.

use std::fmt::Write;

use quickcheck::Gen;
use stabcert_tests::random::{number, pick};

/// A literal as AIGER numbers them: `^ 1` negates it.
pub type Bit = usize;
/// From the lowest bit up.
pub type Word = Vec<Bit>;

pub const FALSE: Bit = 0;
pub const TRUE: Bit = 1;

pub fn constant(value: u64, width: usize) -> Word {
    (0..width).map(|at| usize::from(at < 64 && value >> at & 1 == 1)).collect()
}

pub fn shuffle<T>(items: &mut [T], random: &mut Gen) {
    (1..items.len()).for_each(|at| items.swap(at, number(random, 0..=at as i64) as usize));
}

/// A design with a synchronous reset. Some latches hold their bits negated.
pub struct Netlist {
    pub random: Gen,
    variables: usize,
    reset: Bit,
    inputs: Vec<Bit>,
    /// Each with its next value and its first.
    latches: Vec<[Bit; 3]>,
    gates: Vec<[Bit; 3]>,
}

impl Netlist {
    pub fn new(seed: u64) -> Self {
        let (random, (latches, gates)) = (Gen::from_size_and_seed(1, seed), Default::default());
        Self { random, variables: 1, reset: 2, inputs: vec![2], latches, gates }
    }

    fn fresh(&mut self) -> Bit {
        self.variables += 1;
        2 * self.variables
    }

    pub fn input(&mut self) -> Bit {
        let input = self.fresh();
        self.inputs.push(input);
        input
    }

    pub fn inputs(&mut self, width: usize) -> Word {
        (0..width).map(|_| self.input()).collect()
    }

    /// Its top bit is never negated, since nothing tells the sign of that in a word that wraps.
    pub fn register(&mut self, first: u64, width: usize) -> Word {
        let latch = |(at, first): (usize, Bit)| {
            let negated =
                usize::from(at + 1 < width && pick(&mut self.random, &[false, false, true]));
            let latch = self.fresh();
            self.latches.push([latch, latch, first ^ negated]);
            latch ^ negated
        };
        constant(first, width).into_iter().enumerate().map(latch).collect()
    }

    /// Loads a register in the steps in which `enabled` holds.
    pub fn load(&mut self, register: &[Bit], enabled: Bit, value: &[Bit]) {
        for (&bit, next) in register.iter().zip(self.choose(enabled, value, register)) {
            let at = self.latches.iter().position(|latch| latch[0] == bit & !1).unwrap();
            self.latches[at][1] =
                self.choose(self.reset, &[self.latches[at][2]], &[next ^ bit & 1])[0];
        }
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (FALSE, _) => FALSE,
            (TRUE, other) => other,
            _ => {
                let gate = self.fresh();
                self.gates.push([gate, a, b]);
                gate
            }
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    /// In either of two spellings.
    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let both = self.and(a, b);
        if pick(&mut self.random, &[false, true]) {
            let either = self.or(a, b);
            return self.and(either, both ^ 1);
        }
        let alone = [a, b].map(|bit| self.and(bit, both ^ 1));
        self.or(alone[0], alone[1])
    }

    pub fn parity(&mut self, bits: &[Bit]) -> Bit {
        bits.iter().fold(FALSE, |sum, &bit| self.xor(sum, bit))
    }

    pub fn choose(&mut self, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Word {
        let choice = |(&a, &b): (&Bit, &Bit)| {
            let cases = [self.and(condition, a), self.and(condition ^ 1, b)];
            self.or(cases[0], cases[1])
        };
        then.iter().zip(otherwise).map(choice).collect()
    }

    /// As wide as `a`.
    pub fn add(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let mut carry = FALSE;
        let bit = |(&a, &b): (&Bit, &Bit)| {
            let (half, both) = (self.xor(a, b), self.and(a, b));
            let (sum, passed) = (self.xor(half, carry), self.and(half, carry));
            carry = self.or(both, passed);
            sum
        };
        a.iter().zip(b.iter().chain([FALSE].iter().cycle())).map(bit).collect()
    }

    pub fn subtract(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let complement = |word: &[Bit]| Word::from_iter(word.iter().map(|bit| bit ^ 1));
        complement(&self.add(&complement(a), b))
    }

    /// Makes a register count up by one bit, and down by another.
    pub fn count(&mut self, register: &[Bit], up: Bit, down: Bit) {
        let raised = self.add(register, &[up]);
        let next = self.subtract(&raised, &[down]);
        self.load(register, TRUE, &next);
    }

    pub fn equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        a.iter().zip(b).fold(TRUE, |all, (&a, &b)| {
            let differ = self.xor(a, b);
            self.and(all, differ ^ 1)
        })
    }

    pub fn is(&mut self, word: &[Bit], value: u64) -> Bit {
        self.equal(word, &constant(value, word.len()))
    }

    /// An input that counts only while `blocked` does not hold.
    pub fn request(&mut self, blocked: Bit) -> Bit {
        let wanted = self.input();
        self.and(wanted, blocked ^ 1)
    }

    /// The file in which `bad` is the property, with the latches in a random order.
    pub fn aiger(mut self, bad: Bit) -> String {
        shuffle(&mut self.latches, &mut self.random);
        let [inputs, latches, gates] = [self.inputs.len(), self.latches.len(), self.gates.len()];
        let mut text = format!("aag {} {inputs} {latches} 0 {gates} 1\n", self.variables);
        let line = |bits: &[Bit; 3]| format!("{} {} {}", bits[0], bits[1], bits[2]);
        let lines = self.inputs.iter().map(Bit::to_string).chain(self.latches.iter().map(line));
        let lines = lines.chain([bad.to_string()]).chain(self.gates.iter().map(line));
        lines.for_each(|line| writeln!(text, "{line}").unwrap());
        text
    }
}
