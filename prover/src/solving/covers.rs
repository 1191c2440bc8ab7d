//! A circuit as sums of products, which make far fewer clauses than its gates do one by one.
//!
//! The *cover* of a literal lists the cubes that make it true. A gate that is read only once is
//! multiplied out into its reader's covers, unless that adds cubes. Wide conjunctions, exclusive
//! ors and multiplexers are found this way, however they were spelt.

use crate::solving::circuit::{Circuit, Gate};
use crate::solving::sat::Lit;

/// A gate whose covers take more words than this is not copied into another.
const LARGEST: usize = 48;

/// Cubes end to end, each after its length.
#[derive(Clone, Copy)]
pub(crate) struct Cover<'a>(&'a [Lit]);

impl<'a> Iterator for Cover<'a> {
    type Item = &'a [Lit];

    #[inline]
    fn next(&mut self) -> Option<&'a [Lit]> {
        let (length, rest) = self.0.split_first()?;
        let (cube, rest) = rest.split_at(length.index());
        self.0 = rest;
        Some(cube)
    }
}

#[derive(Default)]
pub(crate) struct Covers {
    words: Vec<Lit>,
    /// For each gate, the bounds of its two covers and then of its leaves. All are 0 for an input.
    places: Vec<[u32; 4]>,
    covered: Vec<bool>,
    /// How often each gate is read, up to twice.
    readers: Vec<u8>,
    /// The two covers of the gate at hand, and room for a product.
    scratch: [Vec<Lit>; 3],
}

impl Covers {
    /// The number of gates, covered or not.
    pub fn size(&self) -> usize {
        self.places.len()
    }

    pub fn is_input(&self, gate: usize) -> bool {
        self.places[gate][3] == 0
    }

    #[inline]
    pub fn of(&self, literal: Lit) -> Cover<'_> {
        Cover(self.part(literal.variable(), usize::from(literal.is_negated())))
    }

    /// The cubes of a literal, each with a number of its own, which is above 0.
    pub fn numbered(&self, literal: Lit) -> impl Iterator<Item = (u32, &[Lit])> {
        let first = self.places[literal.variable()][usize::from(literal.is_negated())];
        (first + 1..).zip(self.of(literal))
    }

    /// A bound on the numbers of cubes.
    pub fn numbers(&self) -> usize {
        self.words.len() + 1
    }

    /// The gates that the covers of this one read.
    pub fn leaves(&self, gate: usize) -> &[Lit] {
        self.part(gate, 2)
    }

    #[inline]
    fn part(&self, gate: usize, number: usize) -> &[Lit] {
        let place = &self.places[gate];
        &self.words[place[number] as usize..place[number + 1] as usize]
    }

    /// Covers the gates under the roots, and returns those that are new, operands first.
    pub fn extend(&mut self, circuit: &Circuit, roots: &[Lit]) -> Vec<usize> {
        self.places.resize(circuit.size(), [0; 4]);
        self.covered.resize(circuit.size(), false);
        self.readers.resize(circuit.size(), 0);
        let mut gates = Vec::new();
        circuit.extend_cone(roots.iter().copied(), &mut self.covered, &mut gates);
        roots.iter().for_each(|root| self.readers[root.variable()] = 2);
        for operand in gates.iter().flat_map(|&gate| circuit.gate(gate).operands()) {
            let readers = &mut self.readers[operand.variable()];
            *readers = 2.min(*readers + 1);
        }
        let mut scratch = std::mem::take(&mut self.scratch);
        for &gate in &gates {
            scratch.iter_mut().for_each(Vec::clear);
            match *circuit.gate(gate) {
                Gate::Input => continue,
                Gate::And(ref operands) => self.conjoin(operands, &mut scratch),
                Gate::Xor([a, b]) => {
                    scratch[0].extend([Lit(2), a, !b, Lit(2), !a, b]);
                    scratch[1].extend([Lit(2), a, b, Lit(2), !a, !b]);
                }
            }
            self.store(gate, &mut scratch);
        }
        self.scratch = scratch;
        gates
    }

    fn conjoin(&self, operands: &[Lit], [ones, zeros, product]: &mut [Vec<Lit>; 3]) {
        ones.push(Lit(0));
        for &operand in operands {
            let (gate, alone) = (operand.variable(), [Lit(1), operand]);
            let [start, _, end, _] = self.places[gate];
            let is_small = (end - start) as usize + ones.len() <= LARGEST;
            if self.readers[gate] == 1 && !self.is_input(gate) && is_small {
                let factors = [Cover(ones), self.of(operand)];
                multiply(factors, product);
                if Cover(product).count() <= 1 + factors[0].count() + factors[1].count() {
                    std::mem::swap(ones, product);
                    zeros.extend(self.of(!operand).0);
                    continue;
                }
            }
            zeros.extend([Lit(1), !operand]);
            if Cover(ones).count() == 1 {
                ones[0].0 += 1;
                ones.push(operand);
            } else if ones.len() > 2 * LARGEST {
                // Several long cubes are worse than a variable for each operand.
                (*ones, *zeros) = (vec![Lit(operands.len() as u32)], Vec::new());
                ones.extend(operands);
                return zeros.extend(operands.iter().flat_map(|&operand| [Lit(1), !operand]));
            } else {
                multiply([Cover(ones), Cover(&alone)], product);
                std::mem::swap(ones, product);
            }
        }
    }

    fn store(&mut self, gate: usize, [ones, zeros, leaves]: &mut [Vec<Lit>; 3]) {
        leaves.clear();
        leaves.extend(Cover(ones).chain(Cover(zeros)).flatten().map(|x| Lit::of(x.variable())));
        leaves.sort_unstable();
        leaves.dedup();
        self.places[gate][0] = self.words.len() as u32;
        for (number, part) in [ones, zeros, leaves].into_iter().enumerate() {
            self.words.extend_from_slice(part);
            self.places[gate][number + 1] = self.words.len() as u32;
        }
    }
}

/// The cover of a conjunction. `(c \/ A) /\ (~c \/ B)` needs no cubes for `A /\ B`.
fn multiply([left, right]: [Cover; 2], product: &mut Vec<Lit>) {
    let has = |mut cover: Cover, literal: Lit| cover.any(|cube| cube == [literal]);
    let pivot = left.filter(|cube| cube.len() == 1).map(|cube| cube[0]).find(|&c| has(right, !c));
    product.clear();
    for (a, b) in left.flat_map(|a| right.map(move |b| (a, b))) {
        if pivot.is_none_or(|c| a == [c] || b == [!c]) && !b.iter().any(|&x| a.contains(&!x)) {
            let start = product.len();
            product.push(Lit(0));
            product.extend(a.iter().chain(b.iter().filter(|x| !a.contains(x))));
            product[start].0 = (product.len() - start - 1) as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solving::random::Random;

    #[test]
    fn covers_have_the_values_of_their_gates() {
        let mut random = Random::default();
        for _ in 0..300 {
            let mut circuit = Circuit::default();
            let mut made = Vec::from_iter((0..6).map(|_| circuit.input()));
            for _ in 0..60 {
                let count = [1, 2, 2, 2, 2, 3, 30][random.word() as usize % 7];
                let mut pick = || {
                    let back = random.word() as usize % [3, made.len()][random.word() as usize % 2];
                    made[made.len() - 1 - back].negated_if(random.word() % 2 == 0)
                };
                let operands = Vec::from_iter((0..count.max(2)).map(|_| pick()));
                made.push(match count {
                    1 => circuit.xor(operands[0], operands[1]),
                    _ => circuit.and(operands),
                });
            }
            let mut covers = Covers::default();
            let gates = covers.extend(&circuit, &made[60..]);
            let mut values = Vec::from_iter((0..circuit.size()).map(|_| random.word()));
            circuit.simulate(&gates, &mut values);
            for gate in gates.into_iter().filter(|&gate| !covers.is_input(gate)) {
                for literal in [Lit::of(gate), !Lit::of(gate)] {
                    let all = |cube: &[Lit]| cube.iter().fold(!0, |all, x| all & x.word(&values));
                    let any = covers.of(literal).fold(0, |any, cube| any | all(cube));
                    assert_eq!(any, literal.word(&values));
                }
            }
        }
    }

    #[test]
    fn a_multiplexer_of_four_takes_eight_clauses() {
        let mut circuit = Circuit::default();
        let [s, t, a, b, c, d] = [(); 6].map(|()| circuit.input());
        let halves = [circuit.choice(t, a, b), circuit.choice(t, c, d)];
        let (root, mut covers) = (circuit.choice(s, halves[0], halves[1]), Covers::default());
        covers.extend(&circuit, &[root]);
        assert_eq!(covers.leaves(root.variable()), [s, t, a, b, c, d]);
        assert_eq!(covers.of(root).chain(covers.of(!root)).count(), 8);
    }
}
