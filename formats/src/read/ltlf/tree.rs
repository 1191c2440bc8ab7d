//! A formula as it was parsed, in no tool's syntax.

use std::fmt::Write;
use std::ops::Range;

/// What a node of a [`Tree`] does with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// A proposition, by its number in [`Tree::names`].
    Name(usize),
    /// `true` or `false`.
    Constant(bool),
    /// Holds at the last position alone.
    Last,
    /// Holds at the first position alone.
    Start,
    /// Negation.
    Not,
    /// At the next position.
    Next(Strength),
    /// At the previous position.
    Previous(Strength),
    /// `F`
    Eventually,
    /// `G`
    Always,
    /// `O`
    Once,
    /// `H`
    Historically,
    /// `F[from:to]`, and `X[k]` as `F[k:k]`.
    Sometime(Window),
    /// `G[from:to]`
    Throughout(Window),
    /// Of two operands or more.
    And,
    /// Of two operands or more.
    Or,
    /// Says that two operands or more are all equal.
    Iff,
    /// Exclusive or.
    Xor,
    /// `->`
    Implies,
    /// `U`
    Until,
    /// `W`
    WeakUntil,
    /// `R`
    Release,
    /// `M`
    StrongRelease,
    /// `S`
    Since,
    /// `T`
    Trigger,
    /// A whole line, read at the first position. Its parts could mean something else alone.
    AtFirst,
    /// A whole line, read at the last position.
    AtLast,
    /// The conjunction of a file's lines.
    Lines,
}

/// What an operator makes of a position outside the trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// Its operand counts as false there.
    Strong,
    /// Its operand counts as true there.
    Weak,
}

/// Some of the positions ahead, by their distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Window {
    /// The nearest.
    pub from: u16,
    /// The farthest. If there is none, the window ends with the trace.
    pub to: Option<u16>,
    /// What holds past the end.
    pub strength: Strength,
}

/// An operator, and its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// The operator.
    pub operator: Operator,
    /// The bytes of the subformula, without the brackets around it.
    pub span: Range<usize>,
    /// The number of the subformula's first node. Its last is this one.
    pub first: usize,
}

/// A formula, with operands before their operator and from left to right.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tree {
    /// The nodes. The last is the root.
    pub nodes: Vec<Node>,
    /// The distinct propositions, without their quotes.
    pub names: Vec<String>,
}

impl Operator {
    pub(super) fn is_past(self) -> bool {
        use Operator::*;
        matches!(self, Previous(_) | Once | Historically | Since | Trigger)
    }

    pub(super) fn is_future(self) -> bool {
        use Operator::*;
        matches!(self, Next(_) | Eventually | Always | Sometime(_) | Throughout(_))
            || matches!(self, Until | WeakUntil | Release | StrongRelease)
    }
}

impl Tree {
    /// The number of the node that is the whole formula.
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The operands of a node, from left to right.
    pub fn operands(&self, node: usize) -> Vec<usize> {
        let (mut operands, mut end) = (Vec::new(), node);
        while end > self.nodes[node].first {
            operands.push(end - 1);
            end = self.nodes[end - 1].first;
        }
        operands.reverse();
        operands
    }

    /// The lines of a file that has several formulas, or else the operands of the topmost `&`s.
    pub fn conjuncts(&self, node: usize) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            match self.nodes[node].operator {
                Operator::Lines => found.extend(self.operands(node)),
                Operator::And => pending.extend(self.operands(node).into_iter().rev()),
                _ => found.push(node),
            }
        }
        found
    }

    /// A subformula with each operator inside it in brackets, cut off soon after `most` bytes.
    pub(super) fn bracketed(&self, top: usize, most: usize) -> String {
        // A node to write, the operator before it, and the brackets that close after it.
        let (mut out, mut pending) = (String::new(), vec![(top, None, 0)]);
        while let Some((node, joint, closing)) = pending.pop() {
            if out.len() > most {
                return out + "…";
            }
            if let Some(joint) = joint {
                _ = write!(out, " {} ", self.spell(joint));
            }
            let (operator, operands) = (self.nodes[node].operator, self.operands(node));
            if operands.is_empty() {
                out += &(self.spell(operator) + &")".repeat(closing));
                continue;
            }
            out += if node == top { "" } else { "(" };
            match operands.len() {
                1 => _ = write!(out, "{} ", self.spell(operator)),
                3.. if operator == Operator::Iff => out += "all-equal ",
                _ => {}
            }
            let mut closing = closing + usize::from(node != top);
            for (place, &operand) in operands.iter().enumerate().rev() {
                pending.push((operand, (place > 0).then_some(operator), closing));
                closing = 0;
            }
        }
        out
    }

    fn spell(&self, operator: Operator) -> String {
        use Operator::*;
        let strength = |strength| if strength == Strength::Strong { "strong" } else { "weak" };
        let bounded = |letter, window: Window| {
            let to = window.to.map_or(String::new(), |to| to.to_string());
            format!("{}-{letter}[{}:{to}]", strength(window.strength), window.from)
        };
        let word = match operator {
            Name(number) if is_plainly_a_name(&self.names[number]) => &self.names[number],
            Name(number) => return format!("{:?}", self.names[number]),
            Constant(value) => return value.to_string(),
            Next(kind) => return format!("{}-next", strength(kind)),
            Previous(kind) => return format!("{}-previous", strength(kind)),
            Sometime(window) => return bounded('F', window),
            Throughout(window) => return bounded('G', window),
            Last => "is-last",
            Start => "is-first",
            Not => "!",
            Eventually => "F",
            Always => "G",
            Once => "O",
            Historically => "H",
            And | Lines => "&",
            Or => "|",
            Iff => "<->",
            Xor => "^",
            Implies => "->",
            Until => "U",
            WeakUntil => "W",
            Release => "R",
            StrongRelease => "M",
            Since => "S",
            Trigger => "T",
            AtFirst => "at-first",
            AtLast => "at-last",
        };
        word.into()
    }
}

pub(super) fn is_identifier(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The constant that a word spells, in any case.
pub(super) fn truth(word: &str) -> Option<bool> {
    let is = |constant: &str| word.eq_ignore_ascii_case(constant);
    (is("true") || is("false")).then(|| is("true"))
}

fn is_plainly_a_name(name: &str) -> bool {
    let is_capital = matches!(name.as_bytes(), [b'A'..=b'Z']);
    is_identifier(name) && truth(name).is_none() && !is_capital
}
