//! Polynomial normal forms. Words with the same polynomial are equal at every width.
//!
//! Words form a commutative ring, in which `~x` is `-1 - x` and `x << s` is `x * (1 << s)`. A
//! bitwise function is a polynomial in the bits at one position, such as `a + b - ab` for `|`. Summed
//! over the positions, that makes it a linear combination of *meets*: `x | y = x + y - (x & y)`.

use std::collections::BTreeMap;
use std::hash::Hash;

use super::graph::{Graph, NodeId, Op};
use crate::{Budget, Exceeded, Map};

/// A node whose polynomial would have more monomials than this is a factor of its own.
const LONGEST: usize = 1024;
/// Likewise for the factors of one monomial.
const HIGHEST_DEGREE: usize = 32;

/// The coefficient, never 0, of each sorted list of variables. Over words a variable is the number
/// of a [`Factor`]. Over bits it is the number of a polynomial, and stands for one bit of that word.
type Polynomial = BTreeMap<Vec<usize>, i128>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Factor {
    Node(NodeId),
    /// An operator on the polynomials with these numbers.
    Applied(Op, [usize; 2]),
    /// The `&` of the polynomials with these numbers, of which there are at least two.
    Meet(Vec<usize>),
}

/// Values under consecutive numbers.
#[derive(Clone, Debug)]
struct Table<T>(Vec<T>, Map<T, usize>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(Vec::new(), Map::default())
    }
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn number(&mut self, value: T) -> usize {
        *self.1.entry(value).or_insert_with_key(|value| {
            self.0.push(value.clone());
            self.0.len() - 1
        })
    }
}

/// The normal forms of the words of one graph.
#[derive(Clone, Debug, Default)]
pub struct Ring {
    factors: Table<Factor>,
    polynomials: Table<Polynomial>,
    /// The number of each node's polynomial.
    words: Map<NodeId, usize>,
    /// The polynomial over bits of each node that is a bitwise function, or an operand of one.
    bits: Map<NodeId, Polynomial>,
    /// The monomials that were made and are not yet paid for.
    work: usize,
}

impl Ring {
    /// The number of a word's polynomial. Words of one sort with the same number are equal.
    pub fn class(
        &mut self,
        graph: &Graph,
        root: NodeId,
        budget: &mut Budget,
    ) -> Result<usize, Exceeded> {
        let is_leaf =
            |id| self.words.contains_key(&id) || matches!(graph[id].op, Op::Choice | Op::Slice(_));
        for id in graph.cone([root], |id, operands| if is_leaf(id) { &[] } else { operands }) {
            if !self.words.contains_key(&id) {
                let word = self.word(graph, id).unwrap_or_else(|| self.factor(Factor::Node(id)));
                budget.spend(100 * (1 + std::mem::take(&mut self.work)))?;
                let stored =
                    word.keys().chain(self.bits.get(&id).into_iter().flat_map(|it| it.keys()));
                budget.reserve(stored.map(|monomial| 12 + monomial.len()).sum(), 48)?;
                self.words.insert(id, self.polynomials.number(word));
            }
        }
        Ok(self.words[&root])
    }

    /// The width up to which the polynomials show two words of one sort to be equal.
    pub fn agreement(
        &mut self,
        graph: &Graph,
        sides: [NodeId; 2],
        budget: &mut Budget,
    ) -> Result<i64, Exceeded> {
        let [x, y] = [self.class(graph, sides[0], budget)?, self.class(graph, sides[1], budget)?];
        let [x, y] = [x, y].map(|number| &self.polynomials.0[number]);
        budget.spend(100 * (x.len() + y.len()))?;
        let Some(difference) = plus(x.clone(), -1, y) else { return Ok(0) };
        Ok(difference.values().map(|it| it.trailing_zeros().into()).min().unwrap_or(i64::MAX))
    }

    fn factor(&mut self, factor: Factor) -> Polynomial {
        Polynomial::from([(vec![self.factors.number(factor)], 1)])
    }

    /// The polynomial of a node whose operands have theirs, unless it has none or too large a one.
    fn word(&mut self, graph: &Graph, id: NodeId) -> Option<Polynomial> {
        let (op, operands) = (&graph[id].op, &graph[id].operands);
        let number = |at: usize| self.words.get(operands.get(at)?).copied();
        let word = |at: usize| number(at).map(|number| &self.polynomials.0[number]);
        self.work += (0..2).filter_map(word).map(Polynomial::len).sum::<usize>();
        match op {
            Op::Number(value) => Some(constant((*value).into())),
            Op::Literal(bits) if bits.len() < 127 => {
                Some(constant(bits.iter().rev().fold(0, |sum, &bit| 2 * sum + i128::from(bit))))
            }
            Op::Not => {
                let bits = self.bits.get(&operands[0]).and_then(|x| plus(constant(1), -1, x));
                self.bits.extend(bits.map(|bits| (id, bits)));
                plus(constant(-1), -1, word(0)?)
            }
            Op::Add => plus(word(0)?.clone(), 1, word(1)?),
            Op::Subtract => plus(word(0)?.clone(), -1, word(1)?),
            Op::Multiply => times(word(0)?, word(1)?, false, &mut self.work),
            Op::Left => {
                let (x, amount) = (word(0)?.clone(), number(1)?);
                let power = match graph.integer(operands[1]) {
                    // A larger amount wraps at some width.
                    Some(amount @ (0 | 1)) => constant(1 << amount),
                    _ => {
                        let one = self.polynomials.number(constant(1));
                        self.factor(Factor::Applied(Op::Left, [one, amount]))
                    }
                };
                times(&x, &power, false, &mut self.work)
            }
            Op::Right | Op::Divide | Op::Remainder => {
                Some(self.factor(Factor::Applied(op.clone(), [number(0)?, number(1)?])))
            }
            Op::And | Op::Or | Op::Xor => {
                let (x, y) = (self.bits_of(operands[0])?, self.bits_of(operands[1])?);
                let both = times(&x, &y, true, &mut self.work)?;
                let bits = match op {
                    Op::And => both,
                    _ => plus(plus(x, 1, &y)?, if *op == Op::Or { -1 } else { -2 }, &both)?,
                };
                let word = self.summed(&bits)?;
                self.bits.insert(id, bits);
                Some(word)
            }
            _ => None,
        }
    }

    /// The word that has these bits at every position.
    fn summed(&mut self, bits: &Polynomial) -> Option<Polynomial> {
        bits.iter().try_fold(Polynomial::new(), |sum, (variables, &coefficient)| {
            let meet = match variables[..] {
                [] => constant(-1),
                [only] => self.polynomials.0[only].clone(),
                _ => self.factor(Factor::Meet(variables.clone())),
            };
            self.work += meet.len();
            plus(sum, coefficient, &meet)
        })
    }

    fn bits_of(&mut self, id: NodeId) -> Option<Polynomial> {
        if let Some(known) = self.bits.get(&id) {
            return Some(known.clone());
        }
        let word = self.polynomials.0[self.words[&id]].clone();
        let bits = self.unsummed(&word).or_else(|| self.variable(word))?;
        Some(self.bits.entry(id).or_insert(bits).clone())
    }

    /// The inverse of [`summed`](Self::summed), if it is its own square and so is always 0 or 1.
    fn unsummed(&mut self, word: &Polynomial) -> Option<Polynomial> {
        let bits = word.iter().try_fold(Polynomial::new(), |sum, (factors, &coefficient)| {
            let bit = match factors[..] {
                [] => constant(-1),
                [only] => match &self.factors.0[only] {
                    Factor::Meet(variables) => Polynomial::from([(variables.clone(), 1)]),
                    _ => self.variable(Polynomial::from([(vec![only], 1)]))?,
                },
                _ => return None,
            };
            plus(sum, coefficient, &bit)
        })?;
        (times(&bits, &bits, true, &mut self.work)? == bits).then_some(bits)
    }

    /// One bit of a word. The word and its complement share a variable.
    fn variable(&mut self, word: Polynomial) -> Option<Polynomial> {
        let complement = plus(constant(-1), -1, &word)?;
        let flipped = complement > word;
        let number = self.polynomials.number(if flipped { complement } else { word });
        let bit = Polynomial::from([(vec![number], 1)]);
        if flipped { plus(constant(1), -1, &bit) } else { Some(bit) }
    }
}

fn constant(value: i128) -> Polynomial {
    Polynomial::from_iter((value != 0).then_some((Vec::new(), value)))
}

fn include(sum: &mut Polynomial, monomial: &[usize], coefficient: i128) -> Option<()> {
    match sum.get(monomial).unwrap_or(&0).checked_add(coefficient)? {
        0 => sum.remove(monomial),
        total => sum.insert(monomial.into(), total),
    };
    (sum.len() <= LONGEST && monomial.len() <= HIGHEST_DEGREE).then_some(())
}

/// `sum + factor * other`
fn plus(mut sum: Polynomial, factor: i128, other: &Polynomial) -> Option<Polynomial> {
    for (monomial, coefficient) in other {
        include(&mut sum, monomial, coefficient.checked_mul(factor)?)?;
    }
    Some(sum)
}

/// `x * y`. Over bits, a variable is its own square.
fn times(x: &Polynomial, y: &Polynomial, over_bits: bool, work: &mut usize) -> Option<Polynomial> {
    let mut product = Polynomial::new();
    for (left, a) in x {
        *work += y.len();
        for (right, b) in y {
            let mut monomial = [&left[..], right].concat();
            monomial.sort_unstable();
            monomial.dedup_by(|a, b| over_bits && a == b);
            include(&mut product, &monomial, a.checked_mul(*b)?)?;
        }
    }
    Some(product)
}
