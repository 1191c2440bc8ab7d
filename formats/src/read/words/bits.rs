//! What each operator means at one width, as a circuit.
//!
//! Over truth values the circuit checks a model, and over formulas it translates a fixed width.

use super::graph::{Graph, NodeId, Op, Size};
use crate::{Budget, Connective, Exceeded, Formula, FormulaId, Map, Pool, Variable};

type Outcome<T> = Result<T, Exceeded>;

/// Something to build circuits of.
pub trait Gates {
    /// The value of a wire.
    type Bit: Copy + std::ops::Not<Output = Self::Bit>;
    /// The constant 0.
    const ZERO: Self::Bit;

    /// What pays for the circuit.
    fn budget(&mut self) -> &mut Budget;

    /// `a & b`
    fn both(&mut self, a: Self::Bit, b: Self::Bit) -> Outcome<Self::Bit>;

    /// `a ^ b`
    fn differ(&mut self, a: Self::Bit, b: Self::Bit) -> Outcome<Self::Bit>;

    /// `a | b`
    fn either(&mut self, a: Self::Bit, b: Self::Bit) -> Outcome<Self::Bit> {
        Ok(!self.both(!a, !b)?)
    }

    /// `condition ? a : b`
    fn choose(&mut self, condition: Self::Bit, a: Self::Bit, b: Self::Bit) -> Outcome<Self::Bit> {
        let (then, otherwise) = (self.both(condition, a)?, self.both(!condition, b)?);
        self.either(then, otherwise)
    }

    /// The sum of three bits, and their carry.
    fn full_adder(&mut self, [a, b, carry]: [Self::Bit; 3]) -> Outcome<[Self::Bit; 2]> {
        let (half, generated) = (self.differ(a, b)?, self.both(a, b)?);
        let propagated = self.both(half, carry)?;
        Ok([self.differ(half, carry)?, self.either(generated, propagated)?])
    }
}

impl Gates for Budget {
    type Bit = bool;
    const ZERO: bool = false;

    fn budget(&mut self) -> &mut Budget {
        self
    }

    fn both(&mut self, a: bool, b: bool) -> Outcome<bool> {
        Ok(a && b)
    }

    fn differ(&mut self, a: bool, b: bool) -> Outcome<bool> {
        Ok(a != b)
    }
}

impl Gates for Pool {
    type Bit = FormulaId;
    const ZERO: FormulaId = FormulaId::FALSE;

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn both(&mut self, a: FormulaId, b: FormulaId) -> Outcome<FormulaId> {
        match (a, b) {
            (FormulaId::TRUE, other) | (other, FormulaId::TRUE) => Ok(other),
            _ if a == !b || [a, b].contains(&FormulaId::FALSE) => Ok(FormulaId::FALSE),
            _ if a == b => Ok(a),
            _ => self.and([a, b]),
        }
    }

    fn differ(&mut self, a: FormulaId, b: FormulaId) -> Outcome<FormulaId> {
        let positive = match (a.positive(), b.positive()) {
            (a, b) if a == b => FormulaId::FALSE,
            (FormulaId::TRUE, other) | (other, FormulaId::TRUE) => !other,
            (a, b) => self.add(Formula::Binary(Connective::Xor, [a, b]))?,
        };
        Ok(positive.negated_if(a.is_negated() != b.is_negated()))
    }
}

/// The bits of nodes, least significant first, at some values of the size variables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Valuation<Bit> {
    /// The value of each size variable.
    pub sizes: Vec<i64>,
    /// The nodes that are evaluated, or given. An unknown that is not given is 0.
    pub bits: Map<NodeId, Vec<Bit>>,
}

impl<Bit: Copy + std::ops::Not<Output = Bit>> Valuation<Bit> {
    /// A valuation in which no node is given yet.
    pub fn new(sizes: Vec<i64>) -> Self {
        Self { sizes, bits: Map::default() }
    }

    /// The value of a size.
    pub fn size(&self, size: &Size) -> Outcome<i64> {
        size.evaluate(|variable| match variable {
            Variable::Parameter(parameter) => self.sizes[parameter.0 as usize],
            Variable::Counter(_) => 0,
        })
    }

    /// The number of bits of a node.
    pub fn width(&self, graph: &Graph, id: NodeId) -> Outcome<usize> {
        let width = usize::try_from(self.size(graph.width(graph[id].sort))?);
        width.ok().filter(|&width| width > 0).ok_or(Exceeded::Integer)
    }

    /// The bits of a node.
    pub fn evaluate<G: Gates<Bit = Bit>>(
        &mut self,
        graph: &Graph,
        root: NodeId,
        gates: &mut G,
    ) -> Outcome<&[Bit]> {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let node = &graph[id];
            if self.bits.contains_key(&id) {
                pending.pop();
            } else if let Some(&next) = node.operands.iter().find(|it| !self.bits.contains_key(it))
            {
                pending.push(next);
            } else {
                let operands = Vec::from_iter(node.operands.iter().map(|id| &self.bits[id][..]));
                let bits = self.circuit(gates, &node.op, &operands, self.width(graph, id)?)?;
                self.bits.insert(id, bits);
            }
        }
        Ok(&self.bits[&root])
    }

    /// The `width` bits that an operator makes of its operands.
    pub(super) fn circuit<G: Gates<Bit = Bit>>(
        &self,
        gates: &mut G,
        op: &Op,
        operands: &[&[Bit]],
        width: usize,
    ) -> Outcome<Vec<Bit>> {
        let [x, y, z] = [0, 1, 2].map(|at| operands.get(at).copied().unwrap_or_default());
        let passes = match op {
            Op::Multiply | Op::Divide | Op::Remainder => width,
            Op::Left | Op::Right => 64,
            _ => 1,
        };
        gates.budget().reserve(width, 4 * size_of::<Bit>())?;
        gates.budget().spend(passes.saturating_mul(8).saturating_mul(width.max(x.len())))?;
        let bit = |value: bool| if value { !G::ZERO } else { G::ZERO };
        let word = |value: &dyn Fn(usize) -> bool| (0..width).map(|at| bit(value(at))).collect();
        let integer = |value: i64| word(&|at| value >> at.min(63) & 1 == 1);
        Ok(match op {
            Op::Unknown(_) => integer(0),
            Op::Number(value) => integer(*value),
            Op::Literal(bits) => word(&|at| bits.get(at) == Some(&true)),
            Op::SizeValue(variable) => integer(self.size(&(*variable).into())?),
            Op::Natural(size) => vec![bit(self.size(size)? >= 0)],
            Op::Exists => x.into(),
            Op::Not => x.iter().map(|&a| !a).collect(),
            Op::And => pairs(x, y, |a, b| gates.both(a, b))?,
            Op::Or => pairs(x, y, |a, b| gates.either(a, b))?,
            Op::Xor => pairs(x, y, |a, b| gates.differ(a, b))?,
            Op::Choice => pairs(y, z, |a, b| gates.choose(x[0], a, b))?,
            Op::Equal => {
                let differences = pairs(x, y, |a, b| gates.differ(a, b))?;
                vec![!differences.iter().try_fold(G::ZERO, |any, &a| gates.either(any, a))?]
            }
            Op::Less => vec![subtract(gates, x, y)?.1],
            Op::SignedLess => {
                let less = subtract(gates, x, y)?.1;
                let signs = gates.differ(x[x.len() - 1], y[y.len() - 1])?;
                vec![gates.differ(less, signs)?]
            }
            Op::Add => add(gates, x, y, G::ZERO)?.0,
            Op::Subtract => subtract(gates, x, y)?.0,
            Op::Multiply => multiply(gates, x, y)?,
            Op::Divide => divide(gates, x, y)?.0,
            Op::Remainder => divide(gates, x, y)?.1,
            Op::Left => shift(gates, x, y, -1)?,
            Op::Right => shift(gates, x, y, 1)?,
            Op::Slice(offset) => slice::<G>(x, self.size(offset)?, width),
        })
    }
}

type Word<G> = Vec<<G as Gates>::Bit>;

fn pairs<B: Copy>(x: &[B], y: &[B], mut gate: impl FnMut(B, B) -> Outcome<B>) -> Outcome<Vec<B>> {
    x.iter().zip(y).map(|(&a, &b)| gate(a, b)).collect()
}

fn slice<G: Gates>(x: &[G::Bit], offset: i64, width: usize) -> Word<G> {
    let bit = |at: usize| x.get(usize::try_from(offset.checked_add(at as i64)?).ok()?).copied();
    (0..width).map(|at| bit(at).unwrap_or(G::ZERO)).collect()
}

/// The sum, and the carry out of it.
fn add<G: Gates>(
    gates: &mut G,
    x: &[G::Bit],
    y: &[G::Bit],
    mut carry: G::Bit,
) -> Outcome<(Word<G>, G::Bit)> {
    let sum = pairs(x, y, |a, b| {
        let [sum, next] = gates.full_adder([a, b, carry])?;
        carry = next;
        Ok(sum)
    })?;
    Ok((sum, carry))
}

/// The difference, and whether `x < y`.
fn subtract<G: Gates>(gates: &mut G, x: &[G::Bit], y: &[G::Bit]) -> Outcome<(Word<G>, G::Bit)> {
    let (difference, carry) = add(gates, x, &Vec::from_iter(y.iter().map(|&b| !b)), !G::ZERO)?;
    Ok((difference, !carry))
}

fn multiply<G: Gates>(gates: &mut G, x: &[G::Bit], y: &[G::Bit]) -> Outcome<Word<G>> {
    let mut product = vec![G::ZERO; x.len()];
    for (at, &factor) in y.iter().enumerate() {
        let row = pairs(x, &product[at..], |a, _| gates.both(a, factor))?;
        let (sum, _) = add(gates, &product[at..], &row, G::ZERO)?;
        product[at..].copy_from_slice(&sum);
    }
    Ok(product)
}

/// Long division. After `j` steps the rest has at most `j` bits, so none is shifted out.
fn divide<G: Gates>(gates: &mut G, x: &[G::Bit], y: &[G::Bit]) -> Outcome<(Word<G>, Word<G>)> {
    let (mut quotient, mut rest) = (x.to_vec(), vec![G::ZERO; x.len()]);
    for digit in quotient.iter_mut().rev() {
        rest.rotate_right(1);
        rest[0] = *digit;
        let (reduced, less) = subtract(gates, &rest, y)?;
        rest = pairs(&rest, &reduced, |a, b| gates.choose(less, a, b))?;
        *digit = !less;
    }
    Ok((quotient, rest))
}

fn shift<G: Gates>(gates: &mut G, x: &[G::Bit], y: &[G::Bit], direction: i64) -> Outcome<Word<G>> {
    let (mut word, mut is_far) = (x.to_vec(), G::ZERO);
    for (place, &digit) in y.iter().enumerate() {
        if place <= x.len().ilog2() as usize {
            let moved = slice::<G>(&word, direction << place, x.len());
            word = pairs(&moved, &word, |a, b| gates.choose(digit, a, b))?;
        } else {
            is_far = gates.either(is_far, digit)?;
        }
    }
    word.into_iter().map(|bit| gates.both(bit, !is_far)).collect()
}
