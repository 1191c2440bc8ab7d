//! The values of expressions.

use std::mem;

use super::horizon::threshold;
use super::scope::{Binding, Scope, Value};
use super::syntax::{Expression, Kind};
use super::words::descend;
use super::{gates, numbers};
use crate::read::frontend::{Fault, Parsed};
use crate::{FormulaId, Term};

type Operation<'a> = (&'a str, Expression<'a>);

/// Gives a complaint its place.
fn blame<T>(expression: &Expression, result: Result<T, String>) -> Parsed<T> {
    result.map_err(|reason| Fault(expression.span.start, reason))
}

impl<'a> Scope<'a> {
    pub fn value(&mut self, expression: &'a Expression) -> Parsed<Value> {
        let at = expression.span.start;
        self.expand(at, 1)?;
        descend(&mut self.depth, &self.pool.budget, at)?;
        let value = match &*expression.kind {
            Kind::Number(value) => Value::Number(*value),
            Kind::Truth(value) => Value::Bits(vec![gates::truth(*value)]),
            Kind::Name(name) => self.named(name, at)?,
            Kind::Unary("~", operand) => self.negation(expression, operand)?,
            Kind::Unary("-", term) => {
                blame(term, numbers::apply("-", &Value::Number(0), &self.value(term)?))?
            }
            Kind::Unary(_, operand) => blame(operand, numbers::log2(self.constant(operand)?))?,
            Kind::Chain(first, rest) => self.chain(first, rest)?,
            Kind::If(parts) => self.choice(parts)?,
            Kind::Fold(sign, bound, operands) => {
                Value::Bits(vec![self.fold(sign, bound.as_ref(), operands, at)?])
            }
            Kind::Call(block, arguments, output) => {
                Value::Rows(self.call(expression, *block, arguments, *output)?)
            }
            Kind::Select(bus, bit) => self.select(bus, bit)?,
            Kind::At(row, position) => {
                let here = Some((self.term(position)?, self.frame.level));
                let outer = mem::replace(&mut self.frame.here, here);
                let bits = self.bits(row, None)?;
                self.frame.here = outer;
                Value::Bits(bits)
            }
        };
        self.depth -= 1;
        Ok(value)
    }

    /// `~` takes a whole comparison. On buses, `~a = b` could as well compare the complement of `a`.
    fn negation(&mut self, whole: &Expression, operand: &'a Expression) -> Parsed<Value> {
        if let Kind::Chain(first, rest) = &*operand.kind
            && matches!(rest[0].0, "=" | "!=")
            && operand.span.end == whole.span.end
            && self.value(first)?.width().or(self.value(&rest[0].1)?.width()) > Some(1)
        {
            return blame(
                whole,
                Err("write `(~a) = b` or `~(a = b)`: on buses they differ".into()),
            );
        }
        Ok(Value::Bits(self.bits(operand, None)?.iter().map(|&bit| !bit).collect()))
    }

    fn named(&mut self, name: &str, at: usize) -> Parsed<Value> {
        self.expand(at, name.len() / 16)?;
        let reason = match self.lookup(name).map(|entry| &entry.0) {
            Some(Binding::Value(value)) => return Ok(value.clone()),
            Some(&Binding::Counter(frame, level, offset)) if frame == self.frame.number => {
                let counter = Term::counter(self.frame.level - 1 - level);
                return self.within(at, |_| counter.plus(offset)).map(Value::Term);
            }
            Some(Binding::Counter(..)) => {
                "runs over positions, so an argument or a count cannot depend on it; \
                 put the index after the call, as in `Add(a, b)_i`"
            }
            Some(Binding::Block(_)) => "is a block; give it arguments",
            None if self.open.is_empty() => {
                "is not declared; an iteration's body may need brackets"
            }
            None => "is not declared in this block; pass it as an argument",
        };
        Err(Fault(at, format!("`{name:.60}` {reason}")))
    }

    pub fn constant(&mut self, expression: &'a Expression) -> Parsed<i128> {
        match self.value(expression)? {
            Value::Number(value) => Ok(value),
            _ => blame(expression, Err("this must be a constant number".into())),
        }
    }

    pub fn term(&mut self, expression: &'a Expression) -> Parsed<Term> {
        blame(expression, self.value(expression)?.term())
    }

    pub fn formula(&mut self, expression: &'a Expression) -> Parsed {
        Ok(self.bits(expression, Some(1))?[0])
    }

    pub fn bits(
        &mut self,
        expression: &'a Expression,
        width: Option<usize>,
    ) -> Parsed<Vec<FormulaId>> {
        let value = self.value(expression)?;
        self.fit(value, width, expression)
    }

    /// The value of an expression as formulas. A number takes the width that is asked for.
    pub fn fit(
        &mut self,
        value: Value,
        width: Option<usize>,
        of: &Expression,
    ) -> Parsed<Vec<FormulaId>> {
        let at = of.span.start;
        self.expand(at, width.max(value.width()).unwrap_or(0))?;
        let bits = match (value, width, self.frame.here.clone()) {
            (Value::Bits(bits), ..) => bits,
            (Value::Number(value), Some(width), _) => blame(of, numbers::bits(value, width))?,
            (Value::Rows(rows), _, Some((here, level))) => {
                let inner = self.frame.level - level;
                let here = self.within(at, |_| here.lifted(inner))?;
                rows.iter().map(|&row| self.read(row, &here, at)).collect::<Parsed<_>>()?
            }
            (Value::Rows(_), ..) => {
                return Err(Fault(at, "this needs a position, as in `x_t`".into()));
            }
            _ => return Err(Fault(at, "this is a number, and a formula is needed".into())),
        };
        match width {
            Some(width) if width != bits.len() => {
                Err(Fault(at, format!("this has {} bit(s), where {width} are needed", bits.len())))
            }
            _ => Ok(bits),
        }
    }

    /// Two values as buses of one width.
    fn pair(&mut self, [left, right]: [(Value, &Expression); 2]) -> Parsed<Vec<[FormulaId; 2]>> {
        let width = left.0.width().or(right.0.width()).or(self.frame.width);
        let (left, right) = (self.fit(left.0, width, left.1)?, self.fit(right.0, width, right.1)?);
        Ok(left.into_iter().zip(right).map(Into::into).collect())
    }

    fn select(&mut self, bus: &'a Expression, bit: &'a Expression) -> Parsed<Value> {
        let (value, Value::Number(index)) = (self.value(bus)?, self.value(bit)?) else {
            return blame(bit, Err("a bit is chosen by a constant; a position is `x_i`".into()));
        };
        let width = value.width().unwrap_or(usize::MAX);
        match (value, usize::try_from(index).ok().filter(|&k| k < width)) {
            (Value::Number(value), Some(k)) => Ok(Value::Bits(vec![numbers::bit(value, k)])),
            (Value::Rows(rows), Some(k)) => Ok(Value::Rows([rows[k]].into())),
            (Value::Bits(bits), Some(k)) => Ok(Value::Bits(vec![bits[k]])),
            _ => blame(bit, Err(format!("there is no bit {index} here"))),
        }
    }

    /// With a constant condition, only the branch that is taken is evaluated.
    fn choice(&mut self, [test, then, otherwise]: &'a [Expression; 3]) -> Parsed<Value> {
        let condition = self.formula(test)?;
        if let Some(taken) = gates::constant(condition) {
            return self.value(if taken { then } else { otherwise });
        }
        let branches = [(self.value(then)?, then), (self.value(otherwise)?, otherwise)];
        let pairs = self.pair(branches)?.into_iter();
        let choose =
            |pool: &mut _| pairs.map(|pair| gates::choice(pool, condition, pair)).collect();
        self.within(test.span.start, choose).map(Value::Bits)
    }

    fn chain(&mut self, first: &'a Expression, rest: &'a [Operation]) -> Parsed<Value> {
        match rest[0] {
            (sign @ ("<->" | "->" | "(+)" | r"\/" | r"/\"), _) => self.connect(sign, first, rest),
            (sign @ ("=" | "!=" | "<" | "<=" | ">" | ">="), ref second) => {
                Ok(Value::Bits(vec![self.compare(sign, first, second)?]))
            }
            _ => rest.iter().try_fold(self.value(first)?, |left, (sign, right)| {
                blame(right, numbers::apply(sign, &left, &self.value(right)?))
            }),
        }
    }

    fn compare(&mut self, sign: &str, first: &'a Expression, second: &'a Expression) -> Parsed {
        let (left, right) = (self.value(first)?, self.value(second)?);
        if left.is_numeric() && right.is_numeric() || !matches!(sign, "=" | "!=") {
            return blame(first, numbers::compare(self.pool, sign, &left, &right));
        }
        let pairs = self.pair([(left, first), (right, second)])?;
        self.within(first.span.start, |pool| {
            let same: Result<_, _> = pairs.iter().map(|&[a, b]| gates::same(pool, a, b)).collect();
            Ok(gates::combine(pool, r"/\", same?)?.negated_if(sign == "!="))
        })
    }

    /// A connective works bit by bit, and a single formula stands for as many copies as are needed.
    /// Operands after a constant that decides the result are not evaluated.
    fn connect(
        &mut self,
        sign: &str,
        first: &'a Expression,
        rest: &'a [Operation],
    ) -> Parsed<Value> {
        let (mut operands, mut width, outer) = (Vec::new(), 1, self.frame.from);
        for operand in [first].into_iter().chain(rest.iter().map(|(_, operand)| operand)) {
            let bits = self.bits(operand, None)?;
            if width > 1 && bits.len() > 1 && bits.len() != width {
                return blame(operand, Err(format!("this has {} bits, not {width}", bits.len())));
            }
            width = width.max(bits.len());
            // What must hold for later operands to matter.
            let guard = match (&bits[..], sign) {
                (&[guard], r"/\" | "->") => guard,
                (&[guard], r"\/") => !guard,
                _ => FormulaId::TRUE,
            };
            let is_last = operands.len() == rest.len();
            operands.push(bits);
            if guard == FormulaId::FALSE {
                operands.extend((sign == "->" && !is_last).then(|| vec![FormulaId::TRUE]));
                break;
            }
            self.frame.from = self.frame.from.max(self.least_size(guard));
        }
        self.frame.from = outer;
        self.expand(first.span.start, width.saturating_mul(operands.len()))?;
        let column = |k: usize| operands.iter().map(|bits| bits[k.min(bits.len() - 1)]).collect();
        let combine =
            |pool: &mut _| (0..width).map(|k| gates::combine(pool, sign, column(k))).collect();
        self.within(first.span.start, combine).map(Value::Bits)
    }

    /// The least `n` at which a formula can hold, if it is a comparison that says so, or else 0.
    pub fn least_size(&self, formula: FormulaId) -> i64 {
        self.pool.inequality(formula).ok().flatten().as_ref().and_then(threshold).unwrap_or(0)
    }
}
