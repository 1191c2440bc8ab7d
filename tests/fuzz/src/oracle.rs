//! The semantics of schemata, read naively and sharing no code with the checker.

use stabcert_formats::certificate::Model;
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Pool, Symbol, Term, Variable};

/// Values for all parameters and atoms.
pub trait Interpretation {
    /// The value of the parameter whose name has this number.
    fn parameter(&self, name: u32) -> i128;
    /// The truth of an atom.
    fn atom(&self, symbol: Symbol, index: Option<i128>) -> bool;
}

/// An interpretation drawn from a seed, with parameters from 0 to 3.
#[derive(Clone, Copy, Debug)]
pub struct Sample(pub u64);

impl Sample {
    fn draw(self, key: u64) -> u64 {
        let mix = |x: u64| (x ^ x >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mix(mix(mix(self.0 + 1) ^ key)) >> 32
    }
}

impl Interpretation for Sample {
    fn parameter(&self, name: u32) -> i128 {
        (self.draw(!u64::from(name)) % 4).into()
    }

    fn atom(&self, symbol: Symbol, index: Option<i128>) -> bool {
        let place = index.map_or(1, |index| (index as u64) << 1);
        self.draw(u64::from(symbol.0) << 40 ^ place) & 1 == 0
    }
}

impl Interpretation for Model {
    fn parameter(&self, name: u32) -> i128 {
        self.parameters.iter().find(|pair| pair.0.0 == name).map_or(0, |pair| pair.1.into())
    }

    fn atom(&self, symbol: Symbol, index: Option<i128>) -> bool {
        let Some(index) = index else { return self.plain.contains(&symbol) };
        self.runs.iter().any(|&(s, a, b)| s == symbol && (a.into()..=b.into()).contains(&index))
    }
}

/// Whether all the formulas are true, or `None` if finding out takes too long.
pub fn satisfies(
    pool: &Pool,
    values: &dyn Interpretation,
    formulas: impl IntoIterator<Item = FormulaId>,
) -> Option<bool> {
    let mut walk = Walk { pool, values, counters: Vec::new(), fuel: 2_000 };
    for formula in formulas {
        if !walk.holds(formula)? {
            return Some(false);
        }
    }
    Some(true)
}

struct Walk<'a> {
    pool: &'a Pool,
    values: &'a dyn Interpretation,
    counters: Vec<i128>,
    fuel: u32,
}

impl Walk<'_> {
    fn value(&self, term: &Term) -> Option<i128> {
        term.monomials().iter().try_fold(
            term.constant().into(),
            |sum: i128, &(variable, factor)| {
                let value = match variable {
                    Variable::Parameter(parameter) => self.values.parameter(parameter.0),
                    Variable::Counter(out) => self.counters[self.counters.len() - 1 - out as usize],
                };
                sum.checked_add(value.checked_mul(factor.into())?)
            },
        )
    }

    fn holds(&mut self, id: FormulaId) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(1)?;
        let mut parts = Vec::new();
        let join = |junction, parts: &[bool]| match junction {
            Junction::And => !parts.contains(&false),
            Junction::Or => parts.contains(&true),
        };
        let truth = match &self.pool[id] {
            Formula::Atom(symbol, None) => self.values.atom(*symbol, None),
            Formula::Atom(symbol, Some(t)) => self.values.atom(*symbol, Some(self.value(t)?)),
            Formula::Comparison(term) => self.value(term)? >= 0,
            Formula::Binary(Connective::Xor, [a, b]) => self.holds(*a)? != self.holds(*b)?,
            Formula::Binary(Connective::Iff, [a, b]) => self.holds(*a)? == self.holds(*b)?,
            Formula::Binary(Connective::Implies, [a, b]) => !self.holds(*a)? || self.holds(*b)?,
            Formula::Junction(junction, operands) => {
                for &operand in operands {
                    parts.push(self.holds(operand)?);
                }
                join(*junction, &parts)
            }
            Formula::Iteration(iteration) => {
                for rank in self.value(&iteration.lower)?..=self.value(&iteration.upper)? {
                    self.counters.push(rank);
                    parts.push(self.holds(iteration.body)?);
                    self.counters.pop();
                }
                join(iteration.junction, &parts)
            }
        };
        Some(truth != id.is_negated())
    }
}
