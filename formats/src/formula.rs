//! The nodes of the formula graph.

use std::{ops::Not, slice};

use serde::{Deserialize, Serialize};

use crate::Term;
use crate::metered::list;

/// A propositional symbol. It holds the number of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Symbol(pub u32);

/// Entry `k` of a [`Pool`](crate::Pool) is formula `2k`, and its negation is `2k + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FormulaId(pub u32);

impl FormulaId {
    /// The empty conjunction, which is entry 0 of every pool.
    pub const TRUE: Self = Self(0);
    /// The negation of [`TRUE`](Self::TRUE).
    pub const FALSE: Self = Self(1);

    /// The number of the entry.
    pub fn entry(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether this is the negation of its entry.
    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    /// The entry itself.
    pub fn positive(self) -> Self {
        self.negated_if(self.is_negated())
    }

    /// The negation if `negate` holds, and otherwise the formula.
    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for FormulaId {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A connective that takes any number of operands, and so can be iterated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Junction {
    /// `/\`
    And,
    /// `\/`
    Or,
}

impl Junction {
    /// The value with no operands.
    pub fn unit(self) -> FormulaId {
        FormulaId::TRUE.negated_if(self == Self::Or)
    }
}

/// A connective that takes two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Connective {
    /// `(+)`
    Xor,
    /// `<->`
    Iff,
    /// `->`
    Implies,
}

/// `/\i=lower..upper body` or `\/i=lower..upper body`. Only the body sees the counter.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Iteration {
    /// The connective between the ranks.
    pub junction: Junction,
    /// The first value of the counter.
    pub lower: Term,
    /// The last value of the counter.
    pub upper: Term,
    /// The formula at each rank.
    pub body: FormulaId,
}

/// One node of a formula. Negation is a bit of [`FormulaId`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Formula {
    /// `P`, or `P_index`.
    Atom(Symbol, Option<Term>),
    /// `term >= 0`, where the first coefficient is positive.
    Comparison(Term),
    /// A conjunction or disjunction.
    Junction(Junction, #[serde(deserialize_with = "list")] Vec<FormulaId>),
    /// Any other connective.
    Binary(Connective, [FormulaId; 2]),
    /// An iterated conjunction or disjunction.
    Iteration(Iteration),
}

impl Formula {
    /// The immediate subformulas.
    pub fn operands(&self) -> &[FormulaId] {
        match self {
            Self::Atom(..) | Self::Comparison(_) => &[],
            Self::Junction(_, operands) => operands,
            Self::Binary(_, operands) => operands,
            Self::Iteration(iteration) => slice::from_ref(&iteration.body),
        }
    }

    /// The index, the compared term, or the bounds.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let terms = match self {
            Self::Atom(_, index) => [index.as_ref(), None],
            Self::Comparison(term) => [Some(term), None],
            Self::Iteration(iteration) => [Some(&iteration.lower), Some(&iteration.upper)],
            Self::Junction(..) | Self::Binary(..) => [None, None],
        };
        terms.into_iter().flatten()
    }
}
