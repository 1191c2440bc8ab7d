//! Declarations and definitions.

use std::rc::Rc;

use super::netlist::{Equation, RowId};
use super::scope::{Binding, Bus, Scope, Value};
use super::syntax::{Definition, Expression, Formal, Kind, Name, Port, Role, Statement};
use super::words::number;
use crate::Term;
use crate::read::frontend::{Fault, Parsed};

const WIDEST: i128 = 1 << 16;

/// A signal, with its rows.
pub(super) type Declared<'a> = (Name<'a>, Role, Bus);

/// An index on the left of `:=`: a constant, or a new counter plus a constant.
type Pattern<'a> = (Option<Name<'a>>, i128);

impl<'a> Scope<'a> {
    /// Reads the declarations and then the definitions of the top level, or of a block whose
    /// wires start with `prefix`. Returns the signals that it declares.
    pub fn body(&mut self, statements: &'a [Statement], prefix: &str) -> Parsed<Vec<Declared<'a>>> {
        let mut signals = Vec::new();
        for statement in statements {
            match statement {
                Statement::Constant(name, value) => {
                    let value = self.setting(*name)?.map_or_else(|| self.constant(value), Ok)?;
                    self.declare(*name, Binding::Value(Value::Number(value)))?;
                }
                Statement::Declare(role, ports) => {
                    for Port { name, width } in ports {
                        signals.push(self.signal(*name, width.as_ref(), *role, prefix)?);
                    }
                }
                Statement::Block(block) => self.declare(block.name, Binding::Block(block))?,
                _ => {}
            }
        }
        let definitions = || statements.iter().filter_map(Statement::definition);
        for &Definition { name, ref bit, .. } in definitions() {
            if !self.locals.contains_key(name.text) && bit.is_none() {
                signals.push(self.signal(name, None, Role::Wire, prefix)?);
            }
        }
        signals.iter().try_for_each(|signal| self.check_spelling(signal.0))?;
        definitions().try_for_each(|definition| self.define(definition))?;
        Ok(signals)
    }

    /// The value that the source's settings give to a constant of the top level.
    fn setting(&self, Name { text, at }: Name) -> Parsed<Option<i128>> {
        let mut settings = self.netlist.source.constants.iter().filter(|_| self.open.is_empty());
        let Some(setting) = settings.find(|setting| setting.name == text) else { return Ok(None) };
        let value = match setting.text.strip_prefix('-') {
            Some(magnitude) => number(magnitude).map(|value| -value),
            None => number(&setting.text),
        };
        value.map(Some).ok_or_else(|| Fault(at, format!("--set gives `{text}` no number")))
    }

    pub fn signal(
        &mut self,
        name: Name<'a>,
        width: Option<&'a Expression>,
        role: Role,
        prefix: &str,
    ) -> Parsed<Declared<'a>> {
        let width = width.map(|width| self.width(width)).transpose()?;
        let rows =
            self.rows(&format!("{prefix}{}", name.text), width, role != Role::Wire, name.at)?;
        self.declare(name, Binding::Value(Value::Rows(rows.clone())))?;
        Ok((name, role, rows))
    }

    pub fn width(&mut self, expression: &'a Expression) -> Parsed<usize> {
        match self.value(expression)? {
            Value::Number(width @ 1..=WIDEST) => Ok(width as usize),
            _ => {
                let reason =
                    format!("a width is a constant from 1 to {WIDEST}; a `word` has n bits");
                Err(Fault(expression.span.start, reason))
            }
        }
    }

    /// Refuses a name such as `a_0` beside a signal `a`, since it could be read in two ways.
    fn check_spelling(&self, Name { text, at }: Name) -> Parsed<()> {
        let Some((stem, index)) = text.rsplit_once('_') else { return Ok(()) };
        let is_index = index.chars().count() == 1 || number(index).is_some();
        match self.locals.get(stem) {
            Some(_) if is_index || self.lookup(index).is_some_and(|it| it.0.is_number()) => {
                Err(Fault(at, format!("`{text}` could also be `{stem}` at `{index}`; rename one")))
            }
            _ => Ok(()),
        }
    }

    fn pattern(&mut self, index: &'a Expression) -> Parsed<Pattern<'a>> {
        let (head, rest) = match &*index.kind {
            Kind::Chain(head, rest) if matches!(rest[0].0, "+" | "-") => (head, &rest[..]),
            _ => (index, &[][..]),
        };
        match *head.kind {
            Kind::Name(text) if !self.lookup(text).is_some_and(|it| it.0.is_number()) => {
                let counter = Name { text, at: head.span.start };
                let zero = Some((counter, Binding::Value(Value::Number(0))));
                let offset = self.with(zero, |scope| scope.constant(index))?;
                // The counter must not come again, as in `t + t`.
                rest.iter().try_for_each(|(_, summand)| self.constant(summand).map(drop))?;
                Ok((Some(counter), offset))
            }
            _ => Ok((None, self.constant(index)?)),
        }
    }

    fn define(&mut self, definition: &'a Definition) -> Parsed<()> {
        let Definition { name: Name { text, at }, bit, .. } = definition;
        let rows = match self.locals.get(text) {
            Some((Binding::Value(Value::Rows(rows)), _)) if !self.is_formal(text) => rows.clone(),
            Some(_) => {
                return Err(Fault(*at, format!("`{text}` is an argument or a constant here")));
            }
            None => return Err(Fault(*at, format!("declare the bus first, as `wire {text}[8]`"))),
        };
        let Some(bit) = bit else { return self.equate(&rows, definition) };
        let (counter, offset) = self.pattern(bit)?;
        let most = rows.len() - usize::from(counter.is_none());
        let first = usize::try_from(offset).ok().filter(|&first| first <= most);
        let first =
            first.ok_or_else(|| Fault(bit.span.start, format!("`{text}` has no bit {offset}")))?;
        let count = if counter.is_some() { rows.len() } else { 1 };
        for (k, &row) in (0..).zip(&rows[first..]).take(count) {
            let counter = counter.map(|name| (name, Binding::Value(Value::Number(k))));
            self.with(counter, |scope| scope.equate(&[row], definition))?;
        }
        Ok(())
    }

    fn is_formal(&self, name: &str) -> bool {
        let formals = self.open.last().map_or(&[][..], |block| &block.formals);
        formals
            .iter()
            .any(|formal| matches!(formal, Formal::Signal(port) if port.name.text == name))
    }

    /// Gives a definition to the rows on its left.
    fn equate(&mut self, rows: &[RowId], definition: &'a Definition) -> Parsed<()> {
        let Definition { name: Name { at, .. }, position, value, .. } = definition;
        let (counter, offset) =
            position.as_ref().map_or(Ok((None, 0)), |index| self.pattern(index))?;
        let onwards = counter.is_some() || position.is_none();
        let (bits, reads) = self.apart(onwards, |scope| {
            scope.frame.width = Some(rows.len());
            scope.frame.here = position.is_none().then(|| (Term::counter(0), 1));
            let counter = counter.map(|name| (name, Binding::Counter(scope.frame.number, 0, 0)));
            scope.with(counter, |scope| scope.bits(value, Some(rows.len())))
        })?;
        let (reads, offset) = (Rc::from(reads), i64::try_from(offset).unwrap_or(-1));
        rows.iter().zip(bits).try_for_each(|(&row, value)| {
            self.netlist.define(
                row,
                offset,
                onwards,
                Equation { at: *at, value, reads: Rc::clone(&reads) },
            )
        })
    }
}
