//! The uses of blocks: their arguments, and the wires that each use gets.

use std::{mem, rc::Rc};

use super::netlist::Equation;
use super::scope::{Binding, Bus, Scope, Value};
use super::syntax::{Block, Expression, Formal, Kind, Name, Port, Role};
use crate::Term;
use crate::read::frontend::{Fault, Parsed};

impl<'a> Scope<'a> {
    /// The rows of one output of a use of a block.
    pub fn call(
        &mut self,
        whole: &Expression,
        Name { text, at }: Name<'a>,
        arguments: &'a [Expression],
        output: Option<Name>,
    ) -> Parsed<Bus> {
        let fail = |reason: &str| Err(Fault(at, format!("`{text:.60}` {reason}")));
        let Some(&(Binding::Block(block), _)) = self.global(text) else {
            return fail("is not a block that is declared above; the library needs `include std`");
        };
        self.expand(at, block.outputs.len() + text.len() / 16)?;
        if self.open.last().is_some_and(|open| open.name.text == text) {
            return fail("uses itself, which a block cannot");
        } else if arguments.len() != block.formals.len() {
            return fail(&format!(
                "takes {} argument(s), not {}",
                block.formals.len(),
                arguments.len()
            ));
        }
        let is_meant = |port: &Port| output.is_none_or(|name| name.text == port.name.text);
        let Some(output) = block.outputs.iter().position(is_meant) else {
            return fail("has no such output");
        };
        let mut bound = Vec::new();
        for (formal, argument) in block.formals.iter().zip(arguments) {
            self.bind(formal, argument, &mut bound)?;
        }
        let key = (text, Vec::from_iter(bound.iter().map(|(_, value)| value.clone())));
        if !self.uses.contains_key(&key) {
            let outputs = self.instantiate(block, bound)?;
            self.uses.insert(key.clone(), outputs);
        }
        let rows = self.uses[&key][output].clone();
        if self.open.is_empty() {
            self.within(at, |pool| pool.budget.reserve(1, 64))?;
            self.calls.push((self.netlist.source.quote(&whole.span), rows.clone()));
        }
        Ok(rows)
    }

    /// Evaluates one argument. In `x[W]`, a `W` that no earlier argument has set takes its width.
    fn bind(
        &mut self,
        formal: &'a Formal,
        argument: &'a Expression,
        bound: &mut Vec<(Name<'a>, Value)>,
    ) -> Parsed<()> {
        let Port { name, width } = match formal {
            Formal::Signal(port) => port,
            Formal::Constant(name) => {
                return self.constant(argument).map(|it| bound.push((*name, Value::Number(it))));
            }
        };
        self.expand(name.at, bound.len())?;
        let mut open_width = None;
        let width = match width.as_ref().map(|width| (width, &*width.kind)) {
            None => Some(1),
            Some((width, &Kind::Name(text))) if bound.iter().all(|it| it.0.text != text) => {
                open_width = Some(Name { text, at: width.span.start });
                None
            }
            Some((width, _)) => {
                let earlier = bound
                    .iter()
                    .map(|(name, value)| (name.text, (Binding::Value(value.clone()), name.at)));
                let outer = mem::replace(&mut self.locals, earlier.collect());
                let width = self.width(width)?;
                self.locals = outer;
                Some(width)
            }
        };
        let rows = self.argument(argument, width)?;
        self.expand(name.at, rows.len())?;
        bound.extend(open_width.map(|name| (name, Value::Number(rows.len() as i128))));
        bound.push((*name, Value::Rows(rows)));
        Ok(())
    }

    /// The rows that an argument names, or else new wires that have its value at every position.
    fn argument(&mut self, argument: &'a Expression, width: Option<usize>) -> Parsed<Bus> {
        let at = argument.span.start;
        let (value, reads) = self.apart(true, |scope| {
            (scope.frame.width, scope.frame.here) = (width, Some((Term::counter(0), 1)));
            match scope.value(argument)? {
                Value::Rows(rows) if width.is_none_or(|width| width == rows.len()) => Ok(Ok(rows)),
                value => scope.fit(value, width, argument).map(Err),
            }
        })?;
        let bits = match value {
            Ok(rows) => return Ok(rows),
            Err(bits) if self.arguments.contains_key(&bits) => {
                return Ok(self.arguments[&bits].clone());
            }
            Err(bits) => bits,
        };
        let (name, reads) = (self.fresh("argument"), Rc::from(reads));
        let rows = self.rows(&name, Some(bits.len()).filter(|&width| width > 1), false, at)?;
        for (&row, &value) in rows.iter().zip(&bits) {
            self.netlist.define(row, 0, true, Equation { at, value, reads: Rc::clone(&reads) })?;
        }
        self.arguments.insert(bits, rows.clone());
        Ok(rows)
    }

    fn instantiate(&mut self, block: &'a Block, bound: Vec<(Name<'a>, Value)>) -> Parsed<Vec<Bus>> {
        let (prefix, outer) = (self.fresh(block.name.text) + ".", mem::take(&mut self.locals));
        self.within(block.name.at, |pool| pool.budget.reserve(4 + bound.len(), 100))?;
        self.open.push(block);
        bound
            .into_iter()
            .try_for_each(|(name, value)| self.declare(name, Binding::Value(value)))?;
        let mut outputs = Vec::new();
        for Port { name, width } in &block.outputs {
            outputs.push(self.signal(*name, width.as_ref(), Role::Wire, &prefix)?.2);
        }
        self.apart(false, |scope| scope.body(&block.body, &prefix))?;
        self.open.pop();
        self.locals = outer;
        Ok(outputs)
    }
}
