//! Boolean circuits with shared gates: what the search methods work on.

use hashbrown::HashTable;
use smallvec::SmallVec;
use stabcert_formats::Set;

use crate::solving::sat::Lit;

/// A gate's operands have smaller numbers than the gate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    Input,
    /// Gate 0 has no operands, and is [`Lit::TRUE`].
    And(SmallVec<[Lit; 4]>),
    Xor([Lit; 2]),
}

#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    gates: Vec<Gate>,
    /// Each gate but the inputs, with the upper half of its hash.
    known: HashTable<(Lit, u32)>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: vec![Gate::And(SmallVec::new())], known: HashTable::new() }
    }
}

impl Gate {
    pub fn operands(&self) -> &[Lit] {
        match self {
            Self::Input => &[],
            Self::And(operands) => operands,
            Self::Xor(operands) => operands,
        }
    }

    /// The clauses that make `output` the gate's value, over the images of its operands.
    pub fn clauses(&self, output: Lit, image: impl Fn(Lit) -> Lit, mut add: impl FnMut(&[Lit])) {
        match self {
            Self::Input => {}
            Self::And(operands) => {
                operands.iter().for_each(|&operand| add(&[!output, image(operand)]));
                add(&Vec::from_iter(operands.iter().map(|&x| !image(x)).chain([output])));
            }
            Self::Xor(operands) => {
                let [a, b] = operands.map(image);
                let clauses =
                    [[a, b, !output], [!a, !b, !output], [a, !b, output], [!a, b, output]];
                clauses.iter().for_each(|clause| add(clause));
            }
        }
    }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, variable: usize) -> &Gate {
        &self.gates[variable]
    }

    pub fn is_input(&self, literal: Lit) -> bool {
        matches!(self.gates[literal.variable()], Gate::Input)
    }

    pub fn input(&mut self) -> Lit {
        self.gates.push(Gate::Input);
        Lit::of(self.size() - 1)
    }

    fn add(&mut self, gate: Gate) -> Lit {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mix = |hash: u64, x: &Lit| (hash.rotate_left(26) ^ u64::from(x.0)).wrapping_mul(ODD);
        let hash = (gate.operands().iter().fold(0, mix) >> 32) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same =
            |known: &(Lit, u32)| known.1 == hash && self.gates[known.0.variable()] == gate;
        let entry = self.known.entry(spread(hash), is_same, |known| spread(known.1));
        let known = entry.or_insert_with(|| {
            self.gates.push(gate);
            (Lit::of(self.gates.len() - 1), hash)
        });
        known.get().0
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        let mut operands: SmallVec<[Lit; 4]> =
            operands.into_iter().filter(|&x| x != Lit::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => only,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Lit::FALSE,
            _ => self.add(Gate::And(operands)),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.variable().min(b.variable()), a.variable().max(b.variable()));
        let positive = match low {
            _ if low == high => Lit::FALSE,
            0 => !Lit::of(high),
            _ => self.add(Gate::Xor([Lit::of(low), Lit::of(high)])),
        };
        positive.negated_if(a.is_negated() != b.is_negated())
    }

    /// `if condition { then } else { otherwise }`.
    pub fn choice(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (then, otherwise) {
            _ if then == !otherwise => self.xor(condition, otherwise),
            (Lit::TRUE, _) => self.or([condition, otherwise]),
            (_, Lit::TRUE) => self.or([!condition, then]),
            _ => {
                let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
                self.or(cases)
            }
        }
    }

    /// A gate of another circuit, given the images of its operands. An input becomes a new one.
    pub fn copy(&mut self, gate: &Gate, images: &[Lit]) -> Lit {
        match gate {
            Gate::Input => self.input(),
            Gate::And(operands) => self.and(operands.iter().map(|lit| lit.under(images))),
            Gate::Xor([a, b]) => self.xor(a.under(images), b.under(images)),
        }
    }

    /// Computes these gates, in this order, for 64 assignments at once. Inputs keep their values.
    pub fn simulate(&self, gates: &[usize], values: &mut [u64]) {
        for &gate in gates {
            values[gate] = match &self.gates[gate] {
                Gate::Input => continue,
                Gate::And(operands) => operands.iter().fold(!0, |all, x| all & x.word(values)),
                Gate::Xor([a, b]) => a.word(values) ^ b.word(values),
            };
        }
    }

    /// The gates under the roots, operands first and from left to right.
    pub fn cone(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<usize> {
        let mut order = Vec::new();
        self.extend_cone(roots, &mut vec![false; self.size()], &mut order);
        order
    }

    /// Appends the gates under the roots that are not yet `seen`.
    pub fn extend_cone(
        &self,
        roots: impl IntoIterator<Item = Lit>,
        seen: &mut [bool],
        order: &mut Vec<usize>,
    ) {
        let mut stack = Vec::new();
        for root in roots {
            stack.push((root.variable(), false));
            while let Some((gate, finished)) = stack.pop() {
                if finished {
                    order.push(gate);
                } else if !std::mem::replace(&mut seen[gate], true) {
                    stack.push((gate, true));
                    let operands = self.gates[gate].operands().iter().rev();
                    let unseen = operands.map(|operand| operand.variable()).filter(|&x| !seen[x]);
                    stack.extend(unseen.map(|operand| (operand, false)));
                }
            }
        }
    }

    /// The operands of the conjunctions at the top of `root`, each once.
    pub fn conjuncts(&self, root: Lit) -> Vec<Lit> {
        let (mut seen, mut found, mut stack) = (Set::default(), Vec::new(), vec![root]);
        while let Some(literal) = stack.pop() {
            match &self.gates[literal.variable()] {
                _ if !seen.insert(literal) => {}
                Gate::And(operands) if !literal.is_negated() => stack.extend(operands.iter().rev()),
                _ => found.push(literal),
            }
        }
        found
    }
}
