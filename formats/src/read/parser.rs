//! What the grammars of formulas share: a cursor, brackets, and operator precedence.

use std::sync::Arc;

use super::frontend::{Fault, Parsed, Translation};
use super::lexer::{self, Alphabet, Token};
use crate::{Conjunct, Connective, Exceeded, Formula, FormulaId, Meaning, Pool};

/// More warnings than this would only hide the first.
const MOST_WARNINGS: usize = 10;

pub(super) struct Cursor<'a> {
    pub pool: &'a mut Pool,
    pub text: &'a str,
    pub tokens: Vec<Token<'a>>,
    pub at: usize,
    depth: u32,
    /// The conjuncts of the operands that have been read and are not yet combined.
    conjuncts: Vec<Conjunct>,
    /// The last implication that was read, and the conjuncts of its premises, then its conclusion.
    pub implication: Option<(FormulaId, Vec<Conjunct>)>,
    warnings: Vec<Fault>,
}

impl<'a> Cursor<'a> {
    pub fn new(pool: &'a mut Pool, text: &'a str, alphabet: &Alphabet) -> Parsed<Self> {
        let tokens = lexer::tokens(text, alphabet, &mut pool.budget)?;
        Ok(Self::over(pool, text, tokens))
    }

    pub fn over(pool: &'a mut Pool, text: &'a str, tokens: Vec<Token<'a>>) -> Self {
        let (conjuncts, implication, warnings) = Default::default();
        Self { pool, text, tokens, at: 0, depth: 0, conjuncts, implication, warnings }
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.at]
    }

    pub fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(!token.text.is_empty());
        token
    }

    pub fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str, purpose: &str) -> Parsed<()> {
        if self.accept(text) { Ok(()) } else { Err(self.expected(&format!("`{text}` {purpose}"))) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let Token { start, end, .. } = self.peek();
        match &self.text[start..end] {
            "" => Fault(start, format!("expected {what}, but the file ends")),
            found => Fault(start, format!("expected {what}, found `{found:.40}`")),
        }
    }

    /// Reads the partner of `opening`. If there is none, the fault is where the bracket opens.
    pub fn close(&mut self, opening: Token, closing: &str) -> Parsed<()> {
        if matches!(self.peek().text, "" | "in") {
            let reason = format!("this `{}` is never closed; add `{closing}`", opening.text);
            return Err(Fault(opening.start, reason));
        }
        self.expect(closing, "or an operator")
    }

    /// Blames the last token read for a limit that was reached.
    pub fn within<T>(&mut self, job: impl FnOnce(&mut Pool) -> Result<T, Exceeded>) -> Parsed<T> {
        let at = self.tokens[self.at.saturating_sub(1)].start;
        job(self.pool).map_err(|limit| Fault(at, limit.to_string()))
    }

    pub fn warn(&mut self, at: usize, message: impl FnOnce() -> String) {
        if self.warnings.len() < MOST_WARNINGS && self.warnings.iter().all(|old| old.0 != at) {
            self.warnings.push(Fault(at, message()));
        }
    }

    /// Makes all that was read from byte `start` on one conjunct, in place of those after `mark`.
    fn merge(&mut self, mark: usize, start: usize, formula: FormulaId) -> Parsed<()> {
        self.conjuncts.truncate(mark);
        let conjunct = Conjunct { formula, span: start..self.tokens[self.at - 1].end };
        let paid = self.pool.budget.push(&mut self.conjuncts, conjunct);
        paid.map_err(|limit| Fault(start, limit.to_string()))
    }

    pub fn finish(
        self,
        [formula, assumption]: [FormulaId; 2],
        meaning: impl Meaning,
    ) -> Translation {
        let Self { pool, tokens, conjuncts, warnings, .. } = self;
        pool.budget.release(tokens);
        Translation { formula, assumption, conjuncts, warnings, meaning: Arc::new(meaning) }
    }

    /// Forgets the conjuncts so far: they were those of a macro's definition.
    pub fn forget_conjuncts(&mut self) {
        self.conjuncts.clear();
    }
}

/// How the operators of one precedence level combine a chain of operands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Chain {
    And,
    Or,
    Left,
    Right,
}

pub(super) trait Grammar<'a> {
    /// The binary operators, loosest first.
    const LEVELS: &'static [(&'static [&'static str], Chain)];

    fn cursor(&mut self) -> &mut Cursor<'a>;

    /// Reads an operand that is neither a bracket nor a constant.
    fn prefixed(&mut self) -> Parsed;

    /// Applies an operator of a level that groups to the left or to the right.
    fn binary(&mut self, operator: &str, left: FormulaId, right: FormulaId) -> Parsed {
        self.connective(operator, left, right)
    }

    fn connective(&mut self, operator: &str, left: FormulaId, right: FormulaId) -> Parsed {
        let connective = match operator {
            "(+)" => Connective::Xor,
            "->" => Connective::Implies,
            _ => Connective::Iff,
        };
        self.cursor().within(|pool| pool.add(Formula::Binary(connective, [left, right])))
    }

    fn operand(&mut self) -> Parsed {
        let cursor = self.cursor();
        let (first, mark, most) =
            (cursor.peek(), cursor.conjuncts.len(), cursor.pool.budget.limits.depth);
        cursor.depth += 1;
        if cursor.depth > most {
            return Err(Fault(first.start, Exceeded::Depth(most).to_string()));
        }
        let formula = if cursor.accept("(") {
            let inner = self.formula(0)?;
            self.cursor().close(first, ")")?;
            inner
        } else {
            let constant = cursor.accept("true") || cursor.accept("false");
            let value = FormulaId::TRUE.negated_if(first.text == "false");
            let formula = if constant { value } else { self.prefixed()? };
            self.cursor().merge(mark, first.start, formula)?;
            formula
        };
        self.cursor().depth -= 1;
        Ok(formula)
    }

    /// Reads a formula whose operators are of level `loosest` or tighter.
    fn formula(&mut self, loosest: usize) -> Parsed {
        let Cursor { at, ref conjuncts, .. } = *self.cursor();
        let mark = conjuncts.len();
        let mut formula = self.operand()?;
        for level in (loosest..Self::LEVELS.len()).rev() {
            if Self::LEVELS[level].0.contains(&self.cursor().peek().text) {
                formula = self.chain(formula, level, at, mark)?;
            }
        }
        Ok(formula)
    }

    /// Reads the rest of a chain that began with `first`, at token `at`.
    fn chain(&mut self, first: FormulaId, level: usize, at: usize, mark: usize) -> Parsed {
        let (signs, chain) = Self::LEVELS[level];
        let (mut operators, mut operands) = (Vec::new(), vec![first]);
        // The conjuncts before the last operand, and its first token.
        let mut last = (mark, at);
        while signs.contains(&self.cursor().peek().text) {
            let operator = self.cursor().take().text;
            if matches!(chain, Chain::Left | Chain::Right) {
                self.cursor().within(|pool| pool.budget.push(&mut operators, operator))?;
            }
            last = (self.cursor().conjuncts.len(), self.cursor().at);
            // Operands of tighter levels recurse, and must count as nesting.
            self.cursor().depth += 1;
            operands.push(self.formula(level + 1)?);
            self.cursor().depth -= 1;
        }
        let last_operand = operands[operands.len() - 1];
        let formula = match chain {
            Chain::And => self.cursor().within(|pool| pool.and(operands))?,
            Chain::Or => self.cursor().within(|pool| pool.or(operands))?,
            Chain::Left => (operators.iter().zip(&operands[1..]))
                .try_fold(first, |left, (sign, &right)| self.binary(sign, left, right))?,
            Chain::Right => (operators.iter().zip(&operands).rev())
                .try_fold(last_operand, |right, (sign, &left)| self.binary(sign, left, right))?,
        };
        if chain == Chain::Right && operators.iter().all(|&sign| sign == "->") {
            let cursor = self.cursor();
            cursor.merge(last.0, cursor.tokens[last.1].start, last_operand)?;
            cursor.implication = Some((formula, cursor.conjuncts.split_off(mark)));
        }
        self.cursor().pool.budget.release(operators);
        if chain != Chain::And {
            let start = self.cursor().tokens[at].start;
            self.cursor().merge(mark, start, formula)?;
        }
        Ok(formula)
    }
}
