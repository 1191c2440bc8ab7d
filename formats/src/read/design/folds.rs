//! Iterations and counts. A constant range is unrolled. Over a range that grows, `/\` and `\/` are
//! the schema's own, and a parity or a count is kept in wires that take in one rank a position.

use std::rc::Rc;

use super::gates;
use super::horizon::threshold;
use super::netlist::Equation;
use super::scope::{Binding, Scope, Value};
use super::syntax::{Expression, Operands, Ranks};
use crate::read::frontend::{Fault, Parsed};
use crate::{Exceeded, FormulaId, Junction, Pool, Term};

/// Takes one more operand into the state of a parity or a count.
fn absorb(
    pool: &mut Pool,
    sign: &str,
    state: &mut [FormulaId],
    operand: FormulaId,
) -> Result<(), Exceeded> {
    if sign != "(+)" {
        return gates::count(pool, state, operand);
    }
    state[0] = gates::combine(pool, sign, vec![state[0], operand])?;
    Ok(())
}

/// The value of a parity or a count, from its last state.
fn outcome(pool: &mut Pool, sign: &str, state: &[FormulaId]) -> Result<FormulaId, Exceeded> {
    let (more, enough) = match *state {
        [.., enough, more] => (more, enough),
        _ => (state[0], FormulaId::TRUE),
    };
    match sign {
        "atmost" => Ok(!more),
        "atleast" => Ok(enough),
        "exactly" => gates::join(pool, Junction::And, vec![enough, !more]),
        _ => Ok(more),
    }
}

impl<'a> Scope<'a> {
    pub fn fold(
        &mut self,
        sign: &'a str,
        bound: Option<&'a Expression>,
        operands: &'a Operands,
        at: usize,
    ) -> Parsed {
        let bound = bound.map_or(Ok(0), |bound| self.constant(bound))?;
        let size = u16::try_from(bound).map(|bound| 1 + usize::from(bound));
        let size = size.map_err(|_| Fault(at, "a count is between 0 and 65535".into()))?;
        self.expand(at, size)?;
        let is_junction = matches!(sign, r"/\" | r"\/");
        let mut bits = Vec::new();
        match operands {
            Operands::List(items) => {
                for item in items {
                    bits.extend(self.bits(item, None)?);
                }
            }
            Operands::Range(ranks) => {
                let range = self.range(ranks)?;
                let [Some(lower), Some(upper)] = range.each_ref().map(Term::as_constant) else {
                    return match is_junction {
                        true => self.iteration(sign, ranks, range),
                        false => self.running(sign, size, ranks, range),
                    };
                };
                self.expand(at, (lower..=upper).size_hint().0)?;
                for value in lower..=upper {
                    let counter = (ranks.counter, Binding::Value(Value::Number(value.into())));
                    bits.push(self.with(Some(counter), |scope| scope.formula(&ranks.body))?);
                }
            }
        }
        self.within(at, |pool| {
            if is_junction {
                return gates::combine(pool, sign, bits);
            }
            let mut state = vec![FormulaId::FALSE; size];
            bits.into_iter().try_for_each(|bit| absorb(pool, sign, &mut state, bit))?;
            outcome(pool, sign, &state)
        })
    }

    /// The bounds of a range. One that merely ends just before its start draws no warning.
    fn range(&mut self, Ranks { counter, bounds, .. }: &'a Ranks) -> Parsed<[Term; 2]> {
        let [lower, upper] = [self.term(&bounds[0])?, self.term(&bounds[1])?];
        let length = self.within(counter.at, |_| upper.minus(&lower))?;
        let shrinks = length.scope() == 0 && length.monomials().iter().any(|m| m.1 < 0);
        let is_empty = length.as_constant().is_some_and(|length| length < -1);
        let is_new =
            self.warnings.len() < 10 && self.warnings.iter().all(|old| old.0 != counter.at);
        if (shrinks || is_empty) && is_new {
            let when = if shrinks { " for all but a few n" } else { "" };
            self.warnings
                .push(Fault(counter.at, format!("this range is empty{when}; a range counts up")));
        }
        Ok([lower, upper])
    }

    fn iteration(&mut self, sign: &str, ranks: &'a Ranks, [lower, upper]: [Term; 2]) -> Parsed {
        let (at, outer) = (ranks.counter.at, self.frame.from);
        let length = self.within(at, |_| upper.minus(&lower))?;
        let counter = (ranks.counter, Binding::Counter(self.frame.number, self.frame.level, 0));
        self.frame.from = outer.max(threshold(&length).unwrap_or(0));
        self.frame.level += 1;
        self.frame.ranges.push([lower.clone(), upper.clone()]);
        let body = self.with(Some(counter), |scope| scope.formula(&ranks.body))?;
        self.frame.ranges.pop();
        self.frame.level -= 1;
        self.frame.from = outer;
        let junction = if sign == r"/\" { Junction::And } else { Junction::Or };
        self.within(at, |pool| pool.iterate(junction, (lower, upper), body))
    }

    /// Wires whose position `p` holds the state after `p` ranks, read at the number of ranks.
    fn running(
        &mut self,
        sign: &'a str,
        size: usize,
        ranks: &'a Ranks,
        [lower, upper]: [Term; 2],
    ) -> Parsed {
        let at = ranks.counter.at;
        let Some(first) = lower.as_constant() else {
            return Err(Fault(at, format!("the range of `{sign}` must start at a constant")));
        };
        let name = self.fresh(if sign == "(+)" { "parity" } else { "count" });
        let rows = self.rows(&name, (sign != "(+)").then_some(size), false, at)?;
        let (state, reads) = self.apart(true, |scope| {
            let counter = (ranks.counter, Binding::Counter(scope.frame.number, 0, first));
            let operand = scope.with(Some(counter), |scope| scope.formula(&ranks.body))?;
            let before = rows.iter().map(|&row| scope.read(row, &Term::counter(0), at));
            let mut state = before.collect::<Parsed<Vec<_>>>()?;
            scope.within(at, |pool| absorb(pool, sign, &mut state, operand)).map(|()| state)
        })?;
        let (reads, mut last) = (Rc::from(reads), Vec::new());
        let count = self.within(at, |_| upper.minus(&lower)?.plus(1))?;
        for (&row, value) in rows.iter().zip(state) {
            self.netlist.define(
                row,
                0,
                false,
                Equation { at, value: FormulaId::FALSE, reads: [].into() },
            )?;
            self.netlist.define(row, 1, true, Equation { at, value, reads: Rc::clone(&reads) })?;
            last.push(self.read(row, &count, at)?);
        }
        self.within(at, |pool| outcome(pool, sign, &last))
    }
}
