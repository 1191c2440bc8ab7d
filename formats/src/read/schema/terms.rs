//! Indices, terms and comparisons.

use super::{Binding, COMPARISONS, Meaning, Schema, is_name};
use crate::read::frontend::{Fault, Parsed};
use crate::read::lexer::Token;
use crate::{Exceeded, FormulaId, Parameter, Term};

impl Schema<'_> {
    pub(super) fn index(&mut self) -> Parsed<Term> {
        let opening = self.cursor.peek();
        if !self.cursor.accept("(") && !self.cursor.accept("{") {
            return self.term();
        }
        let term = self.term()?;
        self.cursor.close(opening, if opening.text == "(" { ")" } else { "}" })?;
        Ok(term)
    }

    #[inline(never)] // Keeps the frames of the recursion small.
    pub(super) fn comparison(&mut self) -> Parsed {
        let first = self.cursor.peek();
        let left = self.term()?;
        if !COMPARISONS.contains(&self.cursor.peek().text) {
            if let Some(value @ (0 | 1)) = left.as_constant() {
                let truth = value == 1;
                let reason = format!("`{value}` is a number, not a formula; write `{truth}`");
                return Err(Fault(first.start, reason));
            }
            return Err(self.cursor.expected("a comparison such as `<` after the term"));
        }
        let Token { text: operator, start, .. } = self.cursor.take();
        if self.cursor.text[start..].starts_with("<- ") {
            self.cursor
                .warn(start, || "`<-` is read as `<` and a minus; an implication is `->`".into());
        }
        let right = self.term()?;
        if COMPARISONS.contains(&self.cursor.peek().text) {
            return Err(self
                .cursor
                .expected(r"`/\` before a further comparison (each has two sides)"));
        }
        let formula = self.cursor.within(|pool| match operator {
            ">=" | "<" => pool.at_least(&left, &right),
            "<=" | ">" => pool.at_least(&right, &left),
            _ => pool.equal(&left, &right),
        })?;
        Ok(formula.negated_if(matches!(operator, "<" | ">" | "!=")))
    }

    pub(super) fn term(&mut self) -> Parsed<Term> {
        let (mut sum, mut negative) = (Term::default(), self.cursor.accept("-"));
        loop {
            let (factor, part) = self.monomial()?;
            sum = self.cursor.within(|pool| {
                pool.budget.spend((1 + sum.monomials().len()) * (1 + part.monomials().len()))?;
                sum.plus_times(if negative { -factor } else { factor }, &part)
            })?;
            if self.cursor.peek().text == "*" {
                let reason = "terms are linear; write a number times a variable, as in `2*n`";
                return Err(Fault(self.cursor.peek().start, reason.into()));
            }
            negative = self.cursor.accept("-");
            if !negative && !self.cursor.accept("+") {
                return Ok(sum);
            }
        }
    }

    fn monomial(&mut self) -> Parsed<(i64, Term)> {
        let Token { text, start, .. } = self.cursor.peek();
        let mut name = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &text[..text.len() - name.len()];
        if !is_name(name) && (digits.is_empty() || !name.is_empty()) {
            return Err(self.cursor.expected("a number or a variable"));
        }
        self.cursor.take();
        let factor = if digits.is_empty() { Ok(1) } else { digits.parse() };
        let factor = self.cursor.within(|_| factor.map_err(|_| Exceeded::Integer))?;
        if name.is_empty() {
            if !self.cursor.accept("*") {
                return Ok((factor, 1.into()));
            }
            name = self.name("a variable")?.text;
        }
        match self.resolve(name, start)? {
            Binding { meaning: Meaning::Term(term), .. } => Ok((factor, term)),
            Binding { meaning: Meaning::Name(name), origin, .. } => {
                if self.defining.is_none() {
                    self.parameters.entry(name).or_insert(origin);
                    self.spellings[1].note(name, (origin, FormulaId::TRUE));
                }
                Ok((factor, Parameter(self.cursor.within(|pool| pool.name(name))?).into()))
            }
        }
    }
}
