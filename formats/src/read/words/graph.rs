//! The hash-consed graph of words and truth values that both syntaxes are read into.

use std::ops::Index;

use crate::{Budget, Exceeded, Map, Parameter, Set, Term, Variable};

/// An upper bound on the bytes of one node, with the slack of the growing tables.
const NODE_BYTES: usize = 500;

/// An integer that is linear in the *size variables*, which its parameters number.
pub type Size = Term;

/// The number of a [`Node`]. Operands have smaller numbers than the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub usize);

/// A truth value, or a word of some width. Sorts are equal exactly if their widths are one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort(usize);

impl Sort {
    /// A truth value. It is evaluated like a word of one bit.
    pub const BOOL: Self = Self(0);
}

/// What a node computes. Words are unsigned and wrap, as in SMT-LIB.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// An unknown, by its number.
    Unknown(usize),
    /// An integer. As a truth value it is 0 or -1.
    Number(i64),
    /// A larger natural number, from its least significant bit up.
    Literal(Vec<bool>),
    /// The value of a size variable.
    SizeValue(Parameter),
    /// Whether a size is at least 0.
    Natural(Size),
    /// Its operand, in which some unknowns are witnesses: they make it true if any values do.
    Exists,
    /// `~x`
    Not,
    /// `x & y`
    And,
    /// `x | y`
    Or,
    /// `x ^ y`
    Xor,
    /// `c ? x : y`
    Choice,
    /// `x = y`, on words.
    Equal,
    /// `x < y`
    Less,
    /// `x < y`, in two's complement.
    SignedLess,
    /// `x + y`
    Add,
    /// `x - y`
    Subtract,
    /// `x * y`
    Multiply,
    /// `x / y`, which is all ones if `y` is 0.
    Divide,
    /// `x % y`, which is `x` if `y` is 0.
    Remainder,
    /// `x << y`
    Left,
    /// `x >> y`
    Right,
    /// Bit `i` is bit `i + offset` of the operand, or 0 if the operand has no such bit.
    Slice(Size),
}

/// An operator with its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Node {
    /// The operator.
    pub op: Op,
    /// The operands.
    pub operands: Vec<NodeId>,
    /// The sort of the result.
    pub sort: Sort,
}

/// Nodes and their widths. Whoever adds a node has checked the sorts of its operands.
#[derive(Clone, Debug)]
pub struct Graph {
    /// Each node, and the size that it is congruent to if it has no unknown and is plainly linear.
    nodes: Vec<(Node, Option<Size>)>,
    ids: Map<Node, NodeId>,
    widths: Vec<Size>,
    sorts: Map<Size, Sort>,
    paid: usize,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0].0
    }
}

impl Graph {
    pub(super) fn new() -> Self {
        let (nodes, ids, sorts) = Default::default();
        Self { nodes, ids, widths: vec![1.into()], sorts, paid: 0 }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The width of a sort.
    pub fn width(&self, sort: Sort) -> &Size {
        &self.widths[sort.0]
    }

    pub(super) fn widths(&self) -> &[Size] {
        &self.widths[1..]
    }

    pub(super) fn sort(&mut self, width: &Size) -> Sort {
        *self.sorts.entry(width.clone()).or_insert_with(|| {
            self.widths.push(width.clone());
            Sort(self.widths.len() - 1)
        })
    }

    /// Pays for the nodes that were added since the last call.
    pub(super) fn pay(&mut self, budget: &mut Budget) -> Result<(), Exceeded> {
        for (node, value) in &self.nodes[self.paid..] {
            let sizes = value.iter().chain([self.width(node.sort)]);
            let monomials: usize = sizes.map(|size| size.monomials().len()).sum();
            budget.reserve(1, NODE_BYTES + 64 * monomials)?;
            budget.spend(60 + monomials)?;
        }
        self.paid = self.nodes.len();
        Ok(())
    }

    pub(super) fn add(&mut self, op: Op, operands: &[NodeId], sort: Sort) -> NodeId {
        let node = Node { op, operands: operands.into(), sort };
        if let Some(&known) = self.ids.get(&node) {
            return known;
        }
        self.nodes.push((node.clone(), self.linear(&node)));
        *self.ids.entry(node).or_insert(NodeId(self.nodes.len() - 1))
    }

    /// Applies an operator that takes its sort from its operands.
    pub fn apply<const N: usize>(&mut self, op: Op, operands: [NodeId; N]) -> NodeId {
        let compares = matches!(op, Op::Equal | Op::Less | Op::SignedLess);
        self.add(op, &operands, if compares { Sort::BOOL } else { self[operands[N - 1]].sort })
    }

    /// An integer as a word.
    pub fn number(&mut self, value: i64, sort: Sort) -> NodeId {
        self.add(Op::Number(value), &[], sort)
    }

    /// A size as a word.
    pub fn size_value(&mut self, size: &Size, sort: Sort) -> NodeId {
        let needs_constant = size.constant() != 0 || size.monomials().is_empty();
        let mut parts = Vec::from_iter(needs_constant.then(|| self.number(size.constant(), sort)));
        for (variable, factor) in variables(size) {
            let mut part = self.add(Op::SizeValue(variable), &[], sort);
            if factor != 1 {
                let factor = self.number(factor, sort);
                part = self.apply(Op::Multiply, [factor, part]);
            }
            parts.push(part);
        }
        parts[1..].iter().fold(parts[0], |sum, &part| self.apply(Op::Add, [part, sum]))
    }

    /// The word with these digits, unless one is not a digit or there is none.
    pub(super) fn literal(
        &mut self,
        digits: &str,
        radix: u32,
        sort: Sort,
        budget: &mut Budget,
    ) -> Result<Option<NodeId>, Exceeded> {
        budget.spend(digits.len().saturating_mul(digits.len()).saturating_mul(4))?;
        let mut bits = Vec::new();
        for digit in digits.chars() {
            let Some(mut carry) = digit.to_digit(radix) else { return Ok(None) };
            bits.extend([false; 4]);
            for bit in &mut bits {
                carry += radix * u32::from(*bit);
                (*bit, carry) = (carry % 2 == 1, carry / 2);
            }
        }
        bits.truncate(bits.iter().rposition(|&bit| bit).map_or(0, |top| top + 1));
        budget.reserve(2, bits.len())?;
        let small = i64::from_str_radix(digits, radix).ok().filter(|&it| it <= Term::LARGEST);
        let op = small.map_or(Op::Literal(bits), Op::Number);
        Ok((!digits.is_empty()).then(|| self.add(op, &[], sort)))
    }

    /// `-x`
    pub fn negative(&mut self, x: NodeId) -> NodeId {
        let zero = self.number(0, self[x].sort);
        self.apply(Op::Subtract, [zero, x])
    }

    pub(super) fn not(&mut self, x: NodeId) -> NodeId {
        self.apply(Op::Not, [x])
    }

    /// `x = y`, on words or on truth values.
    pub(super) fn equal(&mut self, x: NodeId, y: NodeId) -> NodeId {
        if self[x].sort != Sort::BOOL {
            return self.apply(Op::Equal, [x, y]);
        }
        let differ = self.apply(Op::Xor, [x, y]);
        self.not(differ)
    }

    pub(super) fn implies(&mut self, x: NodeId, y: NodeId) -> NodeId {
        let unless = self.not(x);
        self.apply(Op::Or, [unless, y])
    }

    /// The size that a word is congruent to, where that is plain to see.
    pub fn value(&self, id: NodeId) -> Option<&Size> {
        self.nodes[id.0].1.as_ref()
    }

    fn linear(&self, node: &Node) -> Option<Size> {
        let value = |operand: usize| self.value(node.operands[operand]);
        match node.op {
            Op::Number(number) => Some(number.into()),
            Op::SizeValue(variable) => Some(variable.into()),
            Op::Not => Size::from(-1).minus(value(0)?).ok(),
            Op::Add => value(0)?.clone().plus_times(1, value(1)?).ok(),
            Op::Subtract => value(0)?.minus(value(1)?).ok(),
            Op::Multiply => value(1)?.times(value(0)?.as_constant()?).ok(),
            _ => None,
        }
    }

    /// The integer that a word is congruent to at every width, where that is plain to see.
    pub fn integer(&self, id: NodeId) -> Option<i64> {
        self.value(id)?.as_constant()
    }

    /// Whether a node is outside the regular fragment, so that the schema leaves its bits free.
    pub fn is_opaque(&self, id: NodeId) -> bool {
        let Node { op, operands, sort } = &self[id];
        let is_constant =
            |&id: &NodeId| self.integer(id).is_some() || matches!(self[id].op, Op::Literal(_));
        match op {
            Op::SizeValue(_) | Op::Divide | Op::Remainder => true,
            Op::Multiply => !operands.iter().any(is_constant),
            Op::Left | Op::Right => self.value(operands[1]).is_none_or(|amount| {
                ![&[], self.width(*sort).monomials()].contains(&amount.monomials())
            }),
            _ => false,
        }
    }

    /// The nodes under the roots in ascending order, by way of the operands that `follow` gives.
    pub fn cone<'a>(
        &'a self,
        roots: impl IntoIterator<Item = NodeId>,
        follow: impl Fn(NodeId, &'a [NodeId]) -> &'a [NodeId],
    ) -> Vec<NodeId> {
        let (mut seen, mut pending) = (Set::default(), Vec::from_iter(roots));
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                pending.extend(follow(id, &self[id].operands));
            }
        }
        let mut cone = Vec::from_iter(seen);
        cone.sort_unstable();
        cone
    }
}

/// The size variables of a size, with their factors.
pub(super) fn variables(size: &Size) -> impl Iterator<Item = (Parameter, i64)> {
    size.monomials().iter().filter_map(|&(variable, factor)| match variable {
        Variable::Parameter(parameter) => Some((parameter, factor)),
        Variable::Counter(_) => None,
    })
}
