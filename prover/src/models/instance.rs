//! Collects the atoms that occur in one instance of a statement.

use std::ops::RangeInclusive;

use stabcert_formats::{Formula, FormulaId, Map, Parameter, Pool, Set, Symbol, Term, Variable};

use super::indices::Indices;
use crate::proof::surface;

pub(super) struct Instance<'a> {
    pool: &'a Pool,
    pub values: Map<Parameter, i64>,
    counters: Vec<i64>,
    pub plain: Set<Symbol>,
    pub indices: Map<Symbol, Indices>,
    /// The checker skips what cannot change a value, so it has not paid for all of this walk.
    work_left: u64,
}

impl<'a> Instance<'a> {
    pub fn new(pool: &'a Pool, values: &[(Parameter, i64)]) -> Self {
        let (values, work_left) = (values.iter().copied().collect(), pool.budget.limits.work / 20);
        Self {
            pool,
            values,
            counters: Vec::new(),
            plain: Set::default(),
            indices: Map::default(),
            work_left,
        }
    }

    /// The value of a term, with `innermost` for its first counter.
    fn value(&self, term: &Term, innermost: i64) -> Option<i64> {
        let value = term.evaluate(|variable| match variable {
            Variable::Parameter(parameter) => self.values[&parameter],
            Variable::Counter(0) => innermost,
            Variable::Counter(index) => self.counters[self.counters.len() - index as usize],
        });
        value.ok()
    }

    /// Visits formulas at all the `ranks` of the iteration around them. `None` if it gave up.
    pub fn visit(&mut self, roots: &[FormulaId], ranks: RangeInclusive<i64>) -> Option<()> {
        for id in surface(self.pool, roots) {
            let moves = self.pool.scope(id) > 0;
            let each = if moves { ranks.clone() } else { 0..=0 };
            self.work_left = self.work_left.checked_sub(10)?;
            match &self.pool[id] {
                Formula::Atom(symbol, None) => _ = self.plain.insert(*symbol),
                Formula::Atom(symbol, Some(index))
                    if index.coefficient(Variable::Counter(0)).abs() <= 1 =>
                {
                    let (a, b) =
                        (self.value(index, *each.start())?, self.value(index, *each.end())?);
                    self.work_left = self.work_left.checked_sub(a.abs_diff(b) / 64)?;
                    self.indices.entry(*symbol).or_default().insert(a.min(b)..=a.max(b));
                }
                Formula::Atom(symbol, Some(index)) => {
                    for rank in each {
                        let index = self.value(index, rank)?;
                        self.work_left = self.work_left.checked_sub(10)?;
                        self.indices.entry(*symbol).or_default().insert(index..=index);
                    }
                }
                Formula::Iteration(iteration) => {
                    for rank in each {
                        let inner = self.value(&iteration.lower, rank)?
                            ..=self.value(&iteration.upper, rank)?;
                        self.work_left = self.work_left.checked_sub(10)?;
                        if !inner.is_empty() {
                            self.counters.push(rank);
                            self.visit(&[iteration.body], inner)?;
                            self.counters.pop();
                        }
                    }
                }
                _ => {}
            }
        }
        Some(())
    }
}
