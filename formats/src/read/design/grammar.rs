//! From tokens to statements and expressions.

use super::syntax::{Block, Claim, Definition, Expression, Formal, Kind, Name, Operands, Port};
use super::syntax::{Ranks, Role, Statement};
use super::words::{Words, descend, number};
use crate::read::frontend::{Fault, Parsed};
use crate::read::lexer::is_blank;

/// The binary operators, loosest first.
const LEVELS: [&[&str]; 9] = [
    &["<->"],
    &["->"],
    &["(+)"],
    &[r"\/"],
    &[r"/\"],
    &["=", "!=", "<", "<=", ">", ">="],
    &["<<"],
    &["+", "-"],
    &["*", "/", "%"],
];
/// The level of what `~` and an iteration apply to.
const COMPARISON: usize = 5;
/// The level of an index or a bound.
const TERM: usize = 6;

/// Where an operand stands. In a term, neither `(` nor `_` goes on with a name.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Formula,
    Term,
}

impl<'a> Words<'a, '_> {
    /// The next statement, unless the file ends.
    pub fn statement(&mut self) -> Parsed<Option<Statement<'a>>> {
        while self.accept(";") {}
        let start = self.place();
        Ok(Some(match self.peek() {
            "" => return Ok(None),
            "include" => {
                self.take();
                let path = if self.accept("\"") { self.quoted() } else { self.library() };
                Statement::Include(path?)
            }
            "input" => self.declarations(Role::Input)?,
            "word" => self.declarations(Role::Word)?,
            "block" => Statement::Block(self.block()?),
            "assume" | "waive" => {
                let (waived, formula) = (self.take().text == "waive", self.formula()?);
                Statement::Assume { span: start..self.end(), waived, formula }
            }
            "claim" | "lemma" | "example" => Statement::Claim(self.claim()?),
            _ => self.local_statement()?,
        }))
    }

    fn library(&mut self) -> Parsed<Name<'a>> {
        match self.peek() {
            "std" => Ok(self.take()),
            _ => Err(self.expected("`std`, or the name of a file in quotes")),
        }
    }

    /// A statement that may also stand in a block.
    fn local_statement(&mut self) -> Parsed<Statement<'a>> {
        if self.accept("const") {
            let name = self.declaration("the name of a constant")?;
            self.expect("=", "and a value")?;
            return Ok(Statement::Constant(name, self.formula()?));
        } else if self.peek() == "wire" {
            return self.declarations(Role::Wire);
        }
        let name = self.name("an operator, or a statement such as `x_t := …`")?;
        let (bit, position) = (self.bracketed()?, self.position()?);
        if self.peek() == "_" {
            return Err(self.expected("`:=` (declare a name that holds `_` with `wire`)"));
        }
        self.expect(":=", &format!("to define `{}`", name.text))?;
        Ok(Statement::Define(Definition { name, bit, position, value: self.formula()? }))
    }

    fn declarations(&mut self, role: Role) -> Parsed<Statement<'a>> {
        self.take();
        Ok(Statement::Declare(role, self.separated(Self::port)?))
    }

    fn port(&mut self) -> Parsed<Port<'a>> {
        Ok(Port { name: self.declaration("the name of a signal")?, width: self.bracketed()? })
    }

    fn separated<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(", "and a list")?;
        let items = if self.peek() == ")" { Vec::new() } else { self.separated(item)? };
        self.expect(")", "or `,`").map(|()| items)
    }

    fn block(&mut self) -> Parsed<Block<'a>> {
        self.take();
        let name = self.declaration("the name of a block")?;
        let formals = self.list(|this| match this.accept("const") {
            true => this.declaration("the name of a constant").map(Formal::Constant),
            false => this.port().map(Formal::Signal),
        })?;
        self.expect("->", "and the block's outputs")?;
        let (outputs, mut body) = (self.separated(Self::port)?, Vec::new());
        self.expect("{", "and the block's definitions")?;
        while !self.accept("}") {
            body.push(self.local_statement()?);
            while self.accept(";") {}
        }
        Ok(Block { name, formals, outputs, body })
    }

    fn claim(&mut self) -> Parsed<Claim<'a>> {
        let (keyword, name) = (self.take(), self.label("the name of the claim")?);
        let earlier = |this: &mut Self| this.label("the name of an earlier claim");
        let uses = if self.accept("using") { self.separated(earlier)? } else { Vec::new() };
        self.expect(":", "after the name of the claim")?;
        let formula = self.formula()?;
        Ok(Claim { keyword: keyword.text, name, uses, formula, span: keyword.at..self.end() })
    }

    fn formula(&mut self) -> Parsed<Expression<'a>> {
        self.expression(0, Context::Formula)
    }

    fn term(&mut self) -> Parsed<Expression<'a>> {
        self.expression(TERM, Context::Term)
    }

    fn closed_by(&mut self, closing: &str) -> Parsed<Expression<'a>> {
        let inner = self.formula()?;
        self.expect(closing, "or an operator").map(|()| inner)
    }

    fn bracketed(&mut self) -> Parsed<Option<Expression<'a>>> {
        self.accept("[").then(|| self.closed_by("]")).transpose()
    }

    /// An index has no spaces outside brackets, or `count_t + 1` would pass for `count_(t+1)`.
    fn position(&mut self) -> Parsed<Option<Expression<'a>>> {
        if !self.accept("_") {
            return Ok(None);
        } else if self.accept("(") {
            return self.closed_by(")").map(Some);
        } else if self.accept("{") {
            return self.closed_by("}").map(Some);
        }
        let (start, index) = (self.place(), self.term()?);
        if self.since(start).contains(is_blank) {
            let advice = "write a position as `x_t+1` or `x_(t + 1)`, and a sum with `BusAdd`";
            return Err(Fault(start, format!("this index has a space in it; {advice}")));
        }
        Ok(Some(index))
    }

    /// The expression that began at `start`, and has just been read.
    fn node(&self, start: usize, kind: Kind<'a>) -> Expression<'a> {
        Expression { span: start..self.end(), kind: Box::new(kind) }
    }

    /// Reads an expression whose operators are of level `loosest` or tighter.
    fn expression(&mut self, loosest: usize, context: Context) -> Parsed<Expression<'a>> {
        let start = self.place();
        descend(&mut self.depth, self.budget, start)?;
        let mut left = self.operand(context)?;
        for level in (loosest..LEVELS.len()).rev() {
            let mut rest = Vec::new();
            while LEVELS[level].contains(&self.peek()) {
                if level == COMPARISON && !rest.is_empty() {
                    return Err(self.expected(r"`/\` before a further comparison"));
                }
                rest.push((self.take().text, self.expression(level + 1, context)?));
            }
            if !rest.is_empty() {
                left = self.node(start, Kind::Chain(left, rest));
            }
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, context: Context) -> Parsed<Expression<'a>> {
        let start = self.place();
        let kind = match self.peek() {
            "~" => Kind::Unary(self.take().text, self.expression(COMPARISON, context)?),
            "-" | "log2" => Kind::Unary(self.take().text, self.expression(LEVELS.len(), context)?),
            r"/\" | r"\/" | "(+)" => Kind::Fold(self.take().text, None, self.operands()?),
            "atmost" | "atleast" | "exactly" => {
                Kind::Fold(self.take().text, Some(self.term()?), self.operands()?)
            }
            "true" | "false" => Kind::Truth(self.take().text == "true"),
            "if" => {
                self.take();
                Kind::If([self.closed_by("then")?, self.closed_by("else")?, self.formula()?])
            }
            _ if context == Context::Term => return self.primary(context),
            _ => return self.indexed(),
        };
        Ok(self.node(start, kind))
    }

    fn operands(&mut self) -> Parsed<Operands<'a>> {
        if self.peek() == "(" {
            return self.list(Self::formula).map(Operands::List);
        }
        let counter = self.name(r"a counter, as in `/\i=0..n`")?;
        self.expect("=", "and a range after the counter")?;
        let lower = self.term()?;
        self.expect("..", "and an upper bound")?;
        let (bounds, body) =
            ([lower, self.term()?], self.expression(COMPARISON, Context::Formula)?);
        Ok(Operands::Range(Ranks { counter, bounds, body }))
    }

    /// `primary[bit]_position`, with or without either.
    fn indexed(&mut self) -> Parsed<Expression<'a>> {
        let start = self.place();
        let mut operand = self.primary(Context::Formula)?;
        if let Some(bit) = self.bracketed()? {
            operand = self.node(start, Kind::Select(operand, bit));
        }
        if let Some(position) = self.position()? {
            operand = self.node(start, Kind::At(operand, position));
        }
        match self.peek() {
            "_" => Err(self.expected("an operator (a name with `_` is declared before its use)")),
            "[" => Err(self.expected("an operator (the bit comes first, as in `x[k]_t`)")),
            _ => Ok(operand),
        }
    }

    fn primary(&mut self, context: Context) -> Parsed<Expression<'a>> {
        if self.accept("(") {
            return self.closed_by(")");
        } else if self.peek().starts_with(|c: char| c.is_ascii_digit()) {
            return self.numeral();
        }
        let name = self.name(if context == Context::Term { "a number" } else { "a formula" })?;
        if context == Context::Term || self.peek() != "(" {
            return Ok(self.node(name.at, Kind::Name(name.text)));
        }
        let arguments = self.list(Self::formula)?;
        let output = self.accept(".").then(|| self.name("an output of the block")).transpose()?;
        Ok(self.node(name.at, Kind::Call(name, arguments, output)))
    }

    /// A number, or a multiple such as `8t`.
    fn numeral(&mut self) -> Parsed<Expression<'a>> {
        let Name { text, at } = self.take();
        let name = text.trim_start_matches(|c: char| c.is_ascii_digit());
        match (number(text), number(&text[..text.len() - name.len()])) {
            (Some(value), _) => Ok(self.node(at, Kind::Number(value))),
            (None, Some(factor @ 1..)) => {
                let [factor, name] =
                    [Kind::Number(factor), Kind::Name(name)].map(|k| self.node(at, k));
                Ok(self.node(at, Kind::Chain(factor, vec![("*", name)])))
            }
            _ => Err(Fault(at, format!("`{text:.50}` is not a number below 2^127"))),
        }
    }
}
