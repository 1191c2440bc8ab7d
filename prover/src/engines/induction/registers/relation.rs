//! Words, linear relations between them, and the gates that state those.

use crate::solving::circuit::Circuit;
use crate::solving::sat::Lit;

/// Clauses and diagrams do well enough without a word of this many bits.
const WIDE: usize = 4;

/// The bits of a number, from the lowest up.
pub(crate) type Number = Vec<bool>;

/// Literals over the latches, from the lowest bit up. A lone latch is a word of one bit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Word {
    pub bits: Vec<Lit>,
}

/// `constant + Σ coefficient · word`, modulo `2^width`. A negative coefficient stands for its
/// magnitude times the word's complement, so that no sum is negative.
#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub terms: Vec<(i64, Word)>,
    pub constant: bool,
    pub width: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Is(Number),
    /// As when pointers wrap around at a number that is no power of two.
    IsEither(Number, Number),
    AtMost(Number),
}

/// What holds of a sum, unless a word has saturated.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub sum: Sum,
    pub claim: Claim,
    /// Each is a conjunction of literals over the latches.
    pub unless: Vec<Vec<Lit>>,
}

impl Word {
    pub fn is_wide(&self) -> bool {
        self.bits.len() >= WIDE
    }

    pub fn complement(&self) -> Self {
        Self { bits: self.bits.iter().map(|&bit| !bit).collect() }
    }
}

/// The fewest signed powers of two that add up to a number: each exponent, and whether it counts down.
pub(super) fn digits(number: i64) -> Vec<(usize, bool)> {
    let (mut rest, mut digits) = (i128::from(number), Vec::new());
    for exponent in 0..64 {
        if rest & 1 == 1 {
            digits.push((exponent, rest & 2 == 2));
            rest += if rest & 2 == 2 { 1 } else { -1 };
        }
        rest >>= 1;
    }
    digits
}

impl Sum {
    /// The sum, wide enough never to wrap around.
    pub fn exact(terms: Vec<(i64, Word)>) -> Self {
        let mut sum = Self { terms, constant: false, width: 0 };
        let mut carried = 0;
        for column in sum.columns(&[]) {
            (sum.width, carried) = (sum.width + 1, (carried + column.len()) / 2);
        }
        sum.width += (usize::BITS - carried.leading_zeros()) as usize;
        sum
    }

    pub fn reads(&self, word: &Word) -> bool {
        self.terms.iter().any(|term| term.1 == *word)
    }

    /// The literals of each weight, over `latches` if there are any.
    fn columns(&self, latches: &[Lit]) -> Vec<Vec<Lit>> {
        let mut columns = vec![Vec::new()];
        for (coefficient, word) in &self.terms {
            for (shift, negative) in digits(*coefficient) {
                columns.resize(columns.len().max(shift + word.bits.len()), Vec::new());
                for (column, &bit) in columns[shift..].iter_mut().zip(&word.bits) {
                    let bit = if latches.is_empty() { bit } else { bit.under(latches) };
                    column.push(bit.negated_if(negative));
                }
            }
        }
        columns
    }

    /// The bits of the sum, from one ripple-carry adder after another.
    pub fn bits(&self, circuit: &mut Circuit, latches: &[Lit]) -> Vec<Lit> {
        let mut columns = self.columns(latches);
        columns.resize(self.width, Vec::new());
        let mut carries = Vec::from_iter(self.constant.then_some(Lit::TRUE));
        let add = |column: Vec<Lit>| {
            let (mut fresh, mut carried) =
                (column.into_iter(), std::mem::take(&mut carries).into_iter());
            let mut sum = fresh.next().or_else(|| carried.next()).unwrap_or(Lit::FALSE);
            while let Some(a) = fresh.next().or_else(|| carried.next()) {
                let b = carried.next().or_else(|| fresh.next()).unwrap_or(Lit::FALSE);
                let (half, both) = (circuit.xor(sum, a), circuit.and([sum, a]));
                let passed = circuit.and([half, b]);
                carries.push(circuit.or([both, passed]));
                sum = circuit.xor(half, b);
            }
            sum
        };
        columns.into_iter().map(add).collect()
    }
}

impl Relation {
    pub fn new(sum: Sum, claim: Claim) -> Self {
        Self { sum, claim, unless: Vec::new() }
    }

    /// Whether it ties a wide word to something else, which clauses are poor at.
    pub fn is_between_words(&self) -> bool {
        self.sum.terms.len() > 1 && self.sum.terms.iter().any(|term| term.1.is_wide())
    }

    /// The relation as a conjunction, in the order in which its parts follow from one another.
    pub fn conjuncts(&self, circuit: &mut Circuit, latches: &[Lit]) -> Vec<Lit> {
        let bits = self.sum.bits(circuit, latches);
        let equal = |number: &Number| {
            Vec::from_iter(bits.iter().zip(number).map(|(bit, &one)| bit.negated_if(!one)))
        };
        let conjuncts = match &self.claim {
            Claim::Is(number) => equal(number),
            Claim::IsEither(first, second) => {
                // The lowest bit in which they differ says which it is.
                let (mut conjuncts, mut is_first) = (equal(first), None);
                for at in (0..bits.len()).filter(|&at| first[at] != second[at]) {
                    conjuncts[at] =
                        !circuit.xor(conjuncts[at], *is_first.get_or_insert(conjuncts[at]));
                }
                conjuncts
            }
            Claim::AtMost(most) => {
                let above = |at: usize| (at + 1..bits.len()).filter(|&k| most[k]).chain([at]);
                let zeros = (0..bits.len()).filter(|&at| !most[at]);
                zeros.map(|at| !circuit.and(above(at).map(|k| bits[k]))).collect()
            }
        };
        let excuses =
            self.unless.iter().map(|cube| circuit.and(cube.iter().map(|x| x.under(latches))));
        let excuses = Vec::from_iter(excuses);
        let excused = circuit.or(excuses);
        let conjuncts = conjuncts.into_iter().map(|conjunct| circuit.or([excused, conjunct]));
        conjuncts.filter(|&conjunct| conjunct != Lit::TRUE).collect()
    }
}

/// That all the relations hold of these values of the latches.
pub(super) fn conjunction(circuit: &mut Circuit, relations: &[Relation], latches: &[Lit]) -> Lit {
    let all = Vec::from_iter(relations.iter().flat_map(|each| each.conjuncts(circuit, latches)));
    circuit.and(all)
}

/// `left <= right`, for numbers of one width.
pub(super) fn at_most(circuit: &mut Circuit, left: &[Lit], right: &[Lit]) -> Lit {
    left.iter().zip(right).fold(Lit::TRUE, |lower, (&a, &b)| {
        let (less, not_more) = (circuit.and([!a, b]), circuit.or([!a, b]));
        let tied = circuit.and([not_more, lower]);
        circuit.or([less, tied])
    })
}

/// The value of a sum in a state.
pub(super) fn value(sum: &Sum, state: &[bool]) -> Number {
    let latches = Vec::from_iter(state.iter().map(|&one| Lit::FALSE.negated_if(one)));
    sum.bits(&mut Circuit::default(), &latches).iter().map(|&bit| bit == Lit::TRUE).collect()
}
