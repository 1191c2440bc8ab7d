//! How far the definitions are written out: past every position that anything reads.
//!
//! An undefined position would be free, and could make up a counterexample that no run has.

use std::collections::BTreeMap;

use super::gates;
use super::netlist::{Netlist, Read, Row};
use crate::read::frontend::{Fault, Parsed};
use crate::{Exceeded, FormulaId, Junction, Parameter, Pool, Term, Variable};

/// A term in `n` that never falls, as its slope and its value at the least `n`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bound(i64, i64);

impl Bound {
    /// A bound that is at least as large as both, at every `n`.
    fn join(self, other: Self) -> Self {
        Self(self.0.max(other.0), self.1.max(other.1))
    }
}

pub(super) struct Horizon<'a> {
    netlist: &'a Netlist<'a>,
    n: Parameter,
    /// The least `n` that the assumptions allow.
    least: i64,
    /// For each row, the last value of the counter in its definition.
    ends: Vec<Bound>,
}

/// The least `n` from which a term in `n` alone is at least 0, if it rises.
pub(super) fn threshold(term: &Term) -> Option<i64> {
    match term.monomials() {
        [(Variable::Parameter(_), slope @ 1..)] => term.constant().div_euclid(*slope).checked_neg(),
        _ => None,
    }
}

/// A term with a value for its counter.
fn with_counter(term: &Term, value: &Term) -> Result<Term, Exceeded> {
    term.map(|variable| match variable {
        Variable::Counter(_) => Ok(value.clone()),
        parameter => Ok(parameter.into()),
    })
}

impl<'a> Horizon<'a> {
    /// The horizon of a netlist that has been checked, for formulas with these reads.
    ///
    /// All rows start from one range, since that gives an engine the fewest latches. The search
    /// ends, because no loop looks ahead.
    pub fn new(
        netlist: &'a Netlist,
        (n, least): (Parameter, i64),
        reads: &[Read],
        pool: &mut Pool,
    ) -> Result<Self, Exceeded> {
        let mut horizon = Self { netlist, n, least, ends: Vec::new() };
        let mut common = Bound(0, -1);
        for read in reads {
            common = common.join(horizon.demand(read, &0.into())?);
        }
        horizon.ends = vec![common; netlist.rows.len()];
        let mut pending = Vec::from_iter(0..netlist.rows.len());
        while let Some(user) = pending.pop() {
            let last = horizon.last(user)?;
            for read in netlist.rows[user].equations().flat_map(|(_, equation)| &*equation.reads) {
                pool.budget.spend(100)?;
                let end = horizon.ends[read.row].join(horizon.demand(read, &last)?);
                if std::mem::replace(&mut horizon.ends[read.row], end) != end {
                    pending.push(read.row);
                }
            }
        }
        Ok(horizon)
    }

    /// The last value of the counter in a row's definition.
    fn last(&self, row: usize) -> Result<Term, Exceeded> {
        let Bound(slope, value) = self.ends[row];
        Term::from(value).plus_times(slope, &Term::from(self.n).plus(-self.least)?)
    }

    /// How far a row's counter must go for a read, by an equation whose own goes to `last`.
    fn demand(&self, read: &Read, last: &Term) -> Result<Bound, Exceeded> {
        let Some((offset, _)) = self.netlist.rows[read.row].rest else { return Ok(Bound(0, -1)) };
        let rises = read.most.coefficient(Variable::Counter(0)) > 0;
        let most = with_counter(&read.most, &if rises { last.clone() } else { 0.into() })?;
        let slope = most.coefficient(Variable::Parameter(self.n));
        Ok(Bound(slope, most.plus(-offset)?.evaluate(|_| self.least)?))
    }

    /// Confirms that neither these reads nor those of any definition go below position 0.
    pub fn check(&self, reads: &[Read]) -> Parsed<()> {
        reads.iter().try_for_each(|read| self.check_read(read, &0.into()))?;
        for (user, row) in self.netlist.rows.iter().enumerate() {
            for (position, equation) in row.equations() {
                let last = if position.scope() > 0 { self.last(user) } else { Ok(0.into()) };
                let last = last.map_err(|limit| Fault(equation.at, limit.to_string()))?;
                equation.reads.iter().try_for_each(|read| self.check_read(read, &last))?;
            }
        }
        Ok(())
    }

    fn check_read(&self, read: &Read, last: &Term) -> Parsed<()> {
        let falls = read.least.coefficient(Variable::Counter(0)) < 0;
        let lowest = with_counter(&read.least, &if falls { last.clone() } else { 0.into() });
        let lowest = lowest.map_err(|limit| Fault(read.at, limit.to_string()))?;
        let from = self.least.max(read.from).max(threshold(last).unwrap_or(0));
        let advice = match (lowest.as_constant(), threshold(&lowest)) {
            (Some(0..), _) => return Ok(()),
            (_, Some(needed)) if needed <= from => return Ok(()),
            (_, Some(needed)) => format!("add `assume n >= {needed}`"),
            _ => "start the range later, or define the first positions apart".into(),
        };
        let name = &self.netlist.rows[read.row].name;
        Err(Fault(read.at, format!("`{name}` may be read before position 0 here; {advice}")))
    }

    /// The definitions as formulas: the first positions, and then one iteration for each range.
    pub fn definitions(&self, pool: &mut Pool) -> Result<Vec<FormulaId>, Exceeded> {
        let (mut all, mut ranges) = (Vec::new(), BTreeMap::<Term, Vec<FormulaId>>::new());
        for (id, row @ Row { symbol, .. }) in self.netlist.rows.iter().enumerate() {
            for (position, equation) in row.equations() {
                let list = match position.scope() {
                    0 => &mut all,
                    _ => ranges.entry(self.last(id)?).or_default(),
                };
                let atom = pool.atom(*symbol, position)?;
                list.push(gates::same(pool, atom, equation.value)?);
            }
        }
        for (last, steps) in ranges {
            let body = pool.and(steps)?;
            all.push(pool.iterate(Junction::And, (0.into(), last), body)?);
        }
        Ok(all)
    }
}
