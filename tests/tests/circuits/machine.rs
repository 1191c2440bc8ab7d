//! Small random circuits, both forms of their files, and their runs by brute force.

use std::collections::BTreeSet;

use quickcheck::{Arbitrary, Gen};
use stabcert_tests::random::{number, pick};

/// Its variables are numbered as in the binary form. States and inputs are bit sets.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub inputs: usize,
    /// The next state and the reset.
    pub latches: Vec<(usize, Option<bool>)>,
    pub gates: Vec<[usize; 2]>,
    pub bad: Vec<usize>,
    pub constraints: Vec<usize>,
    /// Whether the file lists the bad states as outputs.
    pub old_style: bool,
    /// For the ASCII form: the number of each variable, which also orders the gates.
    pub numbers: Vec<usize>,
}

impl Arbitrary for Machine {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut below = |bound: usize| number(random, 0..=bound as i64 - 1) as usize;
        let (inputs, latches, gates) = (below(3), below(6), below(14));
        let (first_gate, all) = (1 + inputs + latches, 1 + inputs + latches + gates);
        let mut numbers = Vec::from_iter(1..all + below(4));
        for place in 1..numbers.len() {
            numbers.swap(place, below(place + 1));
        }
        numbers.insert(0, 0);
        let gates = (first_gate..all).map(|gate| [below(2 * gate), below(2 * gate)]).collect();
        // Plain gates are mostly false, so that some properties hold and some fail late.
        let bad = (0..=below(3)).map(|_| 2 * below(all).max(below(all))).collect();
        let constraints = (0..below(4).saturating_sub(1)).map(|_| 2 * below(all) + 1).collect();
        let next = Vec::from_iter((0..latches).map(|_| below(2 * all)));
        let resets = [Some(false), Some(false), Some(false), Some(true), None];
        let latches = next.into_iter().map(|next| (next, pick(random, &resets))).collect();
        let old_style = bool::arbitrary(random);
        Self { inputs, latches, gates, bad, constraints, old_style, numbers }
    }
}

/// What a circuit does in one step.
pub struct Step {
    pub allowed: bool,
    pub bad: Vec<bool>,
    pub next: u32,
}

impl Machine {
    fn first_gate(&self) -> usize {
        1 + self.inputs + self.latches.len()
    }

    /// The header and the sections up to the gates.
    fn head(&self, binary: bool, rename: impl Fn(usize) -> usize, largest: usize) -> String {
        let (outputs, bad) = if self.old_style { (self.bad.len(), 0) } else { (0, self.bad.len()) };
        let counts = [self.inputs, self.latches.len(), outputs, self.gates.len(), bad];
        let (word, counts) = (if binary { "aig" } else { "aag" }, counts.map(|it| it.to_string()));
        let mut text =
            format!("{word} {largest} {} {}\n", counts.join(" "), self.constraints.len());
        text.extend(
            (1..=self.inputs).filter(|_| !binary).map(|it| format!("{}\n", rename(2 * it))),
        );
        for (variable, &(next, reset)) in (1 + self.inputs..).zip(&self.latches) {
            let own = rename(2 * variable);
            text.extend((!binary).then(|| format!("{own} ")));
            text += &format!("{} {}\n", rename(next), reset.map_or(own, usize::from));
        }
        text.extend(
            self.bad.iter().chain(&self.constraints).map(|&it| format!("{}\n", rename(it))),
        );
        text
    }

    pub fn ascii(&self) -> Vec<u8> {
        let rename = |literal: usize| 2 * self.numbers[literal / 2] + literal % 2;
        let gates = (self.first_gate()..).zip(&self.gates);
        let gates = BTreeSet::from_iter(gates.map(|(it, &[a, b])| [2 * it, a, b].map(rename)));
        let mut text = self.head(false, rename, self.numbers.len() - 1);
        text.extend(gates.iter().map(|[gate, a, b]| format!("{gate} {a} {b}\n")));
        text.into()
    }

    /// Every difference fits in one byte.
    pub fn binary(&self) -> Vec<u8> {
        let largest = self.first_gate() + self.gates.len() - 1;
        let mut bytes = self.head(true, |literal| literal, largest).into_bytes();
        for (gate, &[a, b]) in (self.first_gate()..).zip(&self.gates) {
            bytes.extend([2 * gate - a.max(b), a.abs_diff(b)].map(|it| u8::try_from(it).unwrap()));
        }
        bytes
    }

    pub fn is_initial(&self, state: u32) -> bool {
        let fits =
            |(bit, latch): (usize, &(_, Option<bool>))| latch.1 != Some(state >> bit & 1 == 0);
        self.latches.iter().enumerate().all(fits)
    }

    pub fn step(&self, state: u32, input: u32) -> Step {
        let bits = |word: u32, count| (0..count).map(move |bit| word >> bit & 1 == 1);
        let mut values = vec![false];
        values.extend(bits(input, self.inputs).chain(bits(state, self.latches.len())));
        for gate in &self.gates {
            values.push(gate.iter().all(|&it| values[it / 2] ^ (it % 2 == 1)));
        }
        let value = |literal: &usize| values[literal / 2] ^ (literal % 2 == 1);
        Step {
            allowed: self.constraints.iter().all(value),
            bad: self.bad.iter().map(value).collect(),
            next: self.latches.iter().rev().fold(0, |word, it| 2 * word + u32::from(value(&it.0))),
        }
    }

    /// The steps from a state that the constraints allow.
    pub fn steps(&self, state: u32) -> impl Iterator<Item = Step> {
        (0..1 << self.inputs).map(move |input| self.step(state, input)).filter(|step| step.allowed)
    }

    pub fn states(&self) -> impl Iterator<Item = u32> + use<> {
        0..1 << self.latches.len()
    }

    /// The first step at which a property can fail.
    pub fn depth(&self, property: usize) -> Option<i64> {
        let mut states = BTreeSet::from_iter(self.states().filter(|&it| self.is_initial(it)));
        (0..1 << self.latches.len()).find(|_| {
            let steps = Vec::from_iter(states.iter().flat_map(|&state| self.steps(state)));
            states = steps.iter().map(|step| step.next).collect();
            steps.iter().any(|step| step.bad[property])
        })
    }
}
