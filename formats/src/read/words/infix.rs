//! Claims about words of one width, in C's notation: a line of a `.bv` file, or a law.

use super::graph::{Graph, NodeId, Op, Sort};
use crate::read::frontend::{Fault, Parsed};
use crate::{Budget, Exceeded};

/// The binary operators, loosest first. Unlike in C, `=` is looser than the bitwise operators.
#[rustfmt::skip]
const LEVELS: [&[&str]; 12] = [
    &["<->"], &["->"], &["||"], &["&&"], &["=", "==", ",", "!="], &["|"], &["^"], &["&"],
    &["<", "<=", ">", ">="], &["<<", ">>"], &["+", "-"], &["*", "/", "%"],
];
/// The levels before this one join claims, and the others take words.
const FIRST_ON_WORDS: usize = 4;
const LONG_SIGNS: [&str; 10] = ["<->", "->", "||", "&&", "==", "!=", "<=", ">=", "<<", ">>"];

/// Gives the word that a name stands for.
pub(super) type Names<'a> = &'a mut dyn FnMut(&mut Graph, &str) -> Option<NodeId>;

pub(super) struct Infix<'a> {
    pub graph: &'a mut Graph,
    pub budget: &'a mut Budget,
    /// The sort of every word.
    pub sort: Sort,
    pub names: Names<'a>,
    /// What is left of the text.
    pub rest: &'a str,
    /// The place where the text ends.
    pub end: usize,
}

impl<'a> Infix<'a> {
    /// Reads the whole text, which must have the sort `wanted`.
    pub fn read(mut self, wanted: Sort) -> Parsed<NodeId> {
        let (start, _) = self.peek();
        let node = self.expression(0, 0)?;
        match self.peek() {
            (_, "") if self.graph[node].sort == wanted => Ok(node),
            (_, "") => Err(Fault(start, "this is no claim; write `left = right`".into())),
            _ => Err(self.expected("an operator")),
        }
    }

    /// The place and the text of the next token, which is empty at the end.
    fn peek(&mut self) -> (usize, &'a str) {
        self.rest = self.rest.trim_start();
        let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let length = match self.rest.find(|c| !in_word(c)).unwrap_or(self.rest.len()) {
            0 => match LONG_SIGNS.iter().find(|&sign| self.rest.starts_with(sign)) {
                Some(sign) => sign.len(),
                None => self.rest.chars().next().map_or(0, char::len_utf8),
            },
            word => word,
        };
        (self.end - self.rest.len(), &self.rest[..length])
    }

    fn expected(&mut self, what: &str) -> Fault {
        match self.peek() {
            (at, "") => Fault(at, format!("expected {what}, but the line ends")),
            (at, found) => Fault(at, format!("expected {what}, found `{found:.40}`")),
        }
    }

    /// Reads an expression whose operators are of level `loosest` or tighter.
    fn expression(&mut self, loosest: usize, depth: u32) -> Parsed<NodeId> {
        let mut left = self.operand(depth + 1)?;
        loop {
            let (at, sign) = self.peek();
            let level = LEVELS.iter().position(|signs| signs.contains(&sign));
            let Some(level) = level.filter(|&level| level >= loosest) else { return Ok(left) };
            self.rest = &self.rest[sign.len()..];
            let right = self.expression(level + usize::from(sign != "->"), depth + 1)?;
            self.check(at, sign, [left, right], level < FIRST_ON_WORDS)?;
            left = binary(self.graph, sign, left, right);
        }
    }

    fn check(
        &mut self,
        at: usize,
        sign: &str,
        operands: [NodeId; 2],
        on_claims: bool,
    ) -> Parsed<()> {
        self.graph.pay(self.budget).map_err(|limit| Fault(at, limit.to_string()))?;
        if operands.iter().all(|&id| (self.graph[id].sort == Sort::BOOL) == on_claims) {
            return Ok(());
        }
        let advice = match on_claims {
            true => "takes claims, not words; compare the word with 0",
            false => "takes words, not claims; add brackets, or join claims with `&&`",
        };
        Err(Fault(at, format!("`{sign}` {advice}")))
    }

    fn operand(&mut self, depth: u32) -> Parsed<NodeId> {
        let ((at, token), most) = (self.peek(), self.budget.limits.depth);
        let exceeded = |limit: Exceeded| Fault(at, limit.to_string());
        self.budget.spend(60 + token.len()).map_err(exceeded)?;
        if depth > most {
            return Err(exceeded(Exceeded::Depth(most)));
        }
        if !token.starts_with(|c: char| c.is_ascii_alphanumeric() || "_(~-!".contains(c))
            || LONG_SIGNS.contains(&token)
        {
            return Err(self.expected("a word"));
        }
        self.rest = &self.rest[token.len()..];
        match token {
            "(" => {
                let inner = self.expression(0, depth)?;
                self.rest = match self.peek().1 {
                    ")" => &self.rest[1..],
                    "" => return Err(Fault(at, "this `(` is never closed; add `)`".into())),
                    _ => return Err(self.expected("`)` or an operator")),
                };
                Ok(inner)
            }
            "~" | "-" | "!" => {
                let x = self.operand(depth + 1)?;
                self.check(at, token, [x, x], token == "!")?;
                Ok(if token == "-" { self.graph.negative(x) } else { self.graph.not(x) })
            }
            _ => self.word(at, token),
        }
    }

    fn word(&mut self, at: usize, token: &str) -> Parsed<NodeId> {
        let (digits, radix) = match token.as_bytes() {
            b"n" => {
                return Ok(self.graph.size_value(&self.graph.width(self.sort).clone(), self.sort));
            }
            [b'0', b'x' | b'X', ..] => (&token[2..], 16),
            [b'0', b'b' | b'B', ..] => (&token[2..], 2),
            // C would read it as octal.
            [b'0', _, ..] => ("", 10),
            [b'0'..=b'9', ..] => (token, 10),
            _ => {
                let unknown = || Fault(at, format!("there is no word `{token:.40}`"));
                return (self.names)(self.graph, token).ok_or_else(unknown);
            }
        };
        let number = self.graph.literal(digits, radix, self.sort, self.budget);
        number.map_err(|limit| Fault(at, limit.to_string()))?.ok_or_else(|| {
            Fault(at, format!("`{token:.40}` is no number; write one like 12, 0xC or 0b1100"))
        })
    }
}

fn binary(graph: &mut Graph, sign: &str, x: NodeId, y: NodeId) -> NodeId {
    let op = match sign {
        "=" | "==" | "," | "<->" => return graph.equal(x, y),
        "->" => return graph.implies(x, y),
        ">" => return graph.apply(Op::Less, [y, x]),
        "!=" | "<=" | ">=" => {
            let contrary = match sign {
                "!=" => graph.equal(x, y),
                "<=" => graph.apply(Op::Less, [y, x]),
                _ => graph.apply(Op::Less, [x, y]),
            };
            return graph.not(contrary);
        }
        "|" | "||" => Op::Or,
        "&" | "&&" => Op::And,
        "^" => Op::Xor,
        "<" => Op::Less,
        "<<" => Op::Left,
        ">>" => Op::Right,
        "+" => Op::Add,
        "-" => Op::Subtract,
        "*" => Op::Multiply,
        "/" => Op::Divide,
        _ => Op::Remainder,
    };
    graph.apply(op, [x, y])
}
