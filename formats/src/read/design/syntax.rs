//! A design as it was written.

use std::ops::Range;

/// A name, and its place.
#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub at: usize,
}

pub(super) enum Statement<'a> {
    /// The path of a file, or the name of the library.
    Include(Name<'a>),
    Constant(Name<'a>, Expression<'a>),
    Declare(Role, Vec<Port<'a>>),
    Block(Block<'a>),
    Define(Definition<'a>),
    /// An assumption. One that is waived is read, but not assumed.
    Assume {
        span: Range<usize>,
        waived: bool,
        formula: Expression<'a>,
    },
    Claim(Claim<'a>),
}

impl Statement<'_> {
    pub fn definition(&self) -> Option<&Definition<'_>> {
        if let Self::Define(definition) = self { Some(definition) } else { None }
    }
}

/// What a signal is to a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It can have any value.
    Input,
    /// An input whose positions below `n` are the bits of a number.
    Word,
    /// It has a definition.
    Wire,
}

/// A row, or with a width a bus of rows.
pub(super) struct Port<'a> {
    pub name: Name<'a>,
    pub width: Option<Expression<'a>>,
}

pub(super) enum Formal<'a> {
    Constant(Name<'a>),
    Signal(Port<'a>),
}

pub(super) struct Block<'a> {
    pub name: Name<'a>,
    pub formals: Vec<Formal<'a>>,
    pub outputs: Vec<Port<'a>>,
    pub body: Vec<Statement<'a>>,
}

/// `name[bit]_position := value`.
pub(super) struct Definition<'a> {
    pub name: Name<'a>,
    pub bit: Option<Expression<'a>>,
    pub position: Option<Expression<'a>>,
    pub value: Expression<'a>,
}

pub(super) struct Claim<'a> {
    /// `claim`, `lemma` or `example`.
    pub keyword: &'a str,
    pub name: Name<'a>,
    pub uses: Vec<Name<'a>>,
    pub formula: Expression<'a>,
    pub span: Range<usize>,
}

/// A number, a term, a formula or a bus: which one shows only when it is evaluated.
pub(super) struct Expression<'a> {
    pub span: Range<usize>,
    pub kind: Box<Kind<'a>>,
}

pub(super) enum Kind<'a> {
    Number(i128),
    Truth(bool),
    Name(&'a str),
    /// `~`, `-` or `log2`.
    Unary(&'a str, Expression<'a>),
    /// Operators of one level, each before its right operand.
    Chain(Expression<'a>, Vec<(&'a str, Expression<'a>)>),
    If([Expression<'a>; 3]),
    /// An iterated connective, or `atmost`, `atleast` or `exactly` with its bound.
    Fold(&'a str, Option<Expression<'a>>, Operands<'a>),
    /// A block, its arguments, and which of its outputs is meant unless it is the first.
    Call(Name<'a>, Vec<Expression<'a>>, Option<Name<'a>>),
    /// `bus[bit]`.
    Select(Expression<'a>, Expression<'a>),
    /// `row_position`.
    At(Expression<'a>, Expression<'a>),
}

pub(super) enum Operands<'a> {
    Range(Ranks<'a>),
    List(Vec<Expression<'a>>),
}

/// `counter=lower..upper body`.
pub(super) struct Ranks<'a> {
    pub counter: Name<'a>,
    pub bounds: [Expression<'a>; 2],
    pub body: Expression<'a>,
}
