//! The τ rules that replace one subformula.
//!
//! Each replacement equals its target at *every* value of the free counters. No rule relies on a
//! counter's sign or bounds, so the target is replaced wherever hash-consing has shared it.

use stabcert_formats::certificate::{Rewrite, Witness};
use stabcert_formats::{Formula, FormulaId, Iteration, Junction, Pool, Term, Variable};

use super::{Checked, Child, Children, Rules};
use crate::rejection::Reason;

impl<'a> Rules<'a> {
    pub(super) fn rewrite(&mut self, target: FormulaId, rewrite: &'a Rewrite) -> Children {
        self.table.formula(target)?;
        let mut axioms = Vec::new();
        let replacement = match rewrite {
            Rewrite::Tau1(pivot) => self.split_on(target, *pivot),
            Rewrite::Tau2(symbol) => self.define(target, *symbol, &mut axioms),
            Rewrite::Tau3(prefix) | Rewrite::Tau4(prefix) => {
                self.prefix(target, prefix, &mut axioms)
            }
            Rewrite::Tau5(offset) => self.reindex(target, 1, offset),
            Rewrite::Tau6(how) => self.unfolded(&self.iteration(target)?, how),
            Rewrite::Tau7(at, above, below) => self.split_range(target, at, [above, below]),
            Rewrite::Tau8(axis) => self.reindex(target, -1, axis),
            Rewrite::Tau10(lower, upper, witness) => self.align(target, (lower, upper), witness),
            Rewrite::Count => self.count(target),
            Rewrite::Separate(comparison) => self.separate(target, *comparison),
            Rewrite::Divide(divisor) => self.divide(target, *divisor),
            Rewrite::Simplify => self.simplify(target),
        }?;
        let image = replacement.negated_if(target.is_negated());
        let replace = |pool: &mut Pool, id, _| {
            // What is no deeper than the target does not have it as a part.
            let is_apart = pool.depth(id) <= pool.depth(target);
            Ok(if id == target.positive() { Some(image) } else { is_apart.then_some(id) })
        };
        let rewritten = self.pool.replace(&self.formulas(), replace)?;
        Ok(vec![Child::Replace([rewritten, axioms].concat())])
    }

    /// τ1, Shannon's expansion: `φ` is `p ∧ φ[true/p] ∨ ¬p ∧ φ[false/p]`.
    fn split_on(&mut self, target: FormulaId, pivot: FormulaId) -> Checked<FormulaId> {
        self.table.formula(pivot)?;
        let cases = [[pivot, self.given(target, pivot)?], [!pivot, self.given(target, !pivot)?]];
        self.any_of(cases)
    }

    /// `formula` with `fact` replaced by true. Inside iterations, the fact's counters are further out.
    fn given(&mut self, formula: FormulaId, fact: FormulaId) -> Checked<FormulaId> {
        let mut by_level = vec![fact];
        let results = self.pool.replace(&[formula], |pool, id, level| {
            if by_level.len() == level as usize {
                by_level.push(pool.set_counters(fact, |index| Term::counter(index + level))?);
            }
            let fact = by_level[level as usize];
            Ok((id == fact.positive()).then_some(FormulaId::TRUE.negated_if(fact.is_negated())))
        })?;
        Ok(results[0])
    }

    fn any_of<const N: usize>(&mut self, cases: [[FormulaId; 2]; N]) -> Checked<FormulaId> {
        let cases: Result<Vec<_>, _> = cases.into_iter().map(|case| self.pool.and(case)).collect();
        Ok(self.pool.or(cases?)?)
    }

    /// τ5 and τ8: `i` ↦ `term ± i` maps the new range one-to-one onto the old.
    fn reindex(&mut self, target: FormulaId, sign: i64, term: &Term) -> Checked<FormulaId> {
        self.table.term(term)?;
        let Iteration { junction, lower, upper, body } = self.iteration(target)?;
        let old = term.clone().lifted(1)?.plus_times(sign, &Term::counter(0))?;
        let image = |index| if index == 0 { old.clone() } else { Term::counter(index) };
        let body = self.pool.set_counters(body, image)?;
        let range = match sign {
            1 => (lower.minus(term)?, upper.minus(term)?),
            _ => (term.minus(&upper)?, term.minus(&lower)?),
        };
        Ok(self.pool.iterate(junction, range, body)?)
    }

    /// τ7: if `a - 1 <= c <= b`, then `a..c` and `c+1..b` make up `a..b`.
    fn split_range(
        &mut self,
        target: FormulaId,
        at: &Term,
        [above, below]: [&'a Witness; 2],
    ) -> Checked<FormulaId> {
        self.table.term(at)?;
        let Iteration { junction, lower, upper, body } = self.iteration(target)?;
        self.at_least(at, &lower.plus(-1)?, above)?;
        self.at_least(&upper, at, below)?;
        let first = self.pool.iterate(junction, (lower, at.clone()), body)?;
        let second = self.pool.iterate(junction, (at.plus(1)?, upper), body)?;
        Ok(self.pool.add(Formula::Junction(junction, vec![first, second]))?)
    }

    /// τ10: if `a <= c <= d + 1 <= b + 1`, then `a..c-1`, `c..d` and `d+1..b` make up `a..b`.
    fn align(
        &mut self,
        target: FormulaId,
        (from, to): (&Term, &Term),
        witness: &'a Witness,
    ) -> Checked<FormulaId> {
        self.table.term(from)?;
        self.table.term(to)?;
        let Iteration { junction, lower, upper, body } = self.iteration(target)?;
        self.at_least(to, &from.plus(-1)?, witness)?;
        let mut parts = self.ranks(body, &lower, self.distance(&lower, from)?)?;
        parts.push(self.pool.iterate(junction, (from.clone(), to.clone()), body)?);
        parts.extend(self.ranks(body, &to.plus(1)?, self.distance(to, &upper)?)?);
        Ok(self.pool.add(Formula::Junction(junction, parts))?)
    }

    /// The range `0..t` has a rank exactly if `t >= 0`.
    fn count(&mut self, target: FormulaId) -> Checked<FormulaId> {
        let term = self.comparison(target)?;
        Ok(self.pool.iterate(Junction::Or, (0.into(), term), FormulaId::TRUE)?)
    }

    /// For an integer `x` and `d > 0`, `d·x + c >= 0` holds exactly if `x + ⌊c/d⌋ >= 0` does.
    fn divide(&mut self, target: FormulaId, divisor: i64) -> Checked<FormulaId> {
        let term = self.comparison(target)?.divided(divisor).ok_or(Reason::BadDivisor(divisor))?;
        Ok(self.pool.add(Formula::Comparison(term))?)
    }

    /// A comparison `i >= t` in the body is true on the whole range if `t <= a`, and false on it if
    /// `t > b`. Otherwise it is false on `a..t-1` and true on `t..b`.
    fn separate(&mut self, target: FormulaId, comparison: FormulaId) -> Checked<FormulaId> {
        self.table.formula(comparison)?;
        let Iteration { junction, lower, upper, body } = self.iteration(target)?;
        let term = self.comparison(comparison)?;
        if term.coefficient(Variable::Counter(0)) != 1 {
            return Err(self.wrong_shape(comparison, "a lower bound on the counter"));
        }
        let turn = term.times(-1)?.map(|variable| match variable {
            Variable::Counter(index) => Ok(index.checked_sub(1).map_or(0.into(), Term::counter)),
            parameter => Ok(parameter.into()),
        })?;
        let (before, after) = (self.given(body, !comparison)?, self.given(body, comparison)?);
        let pool = &mut *self.pool;
        let (early, late) = (pool.at_least(&lower, &turn)?, !pool.at_least(&upper, &turn)?);
        let halves = vec![
            pool.iterate(junction, (lower.clone(), turn.plus(-1)?), before)?,
            pool.iterate(junction, (turn, upper.clone()), after)?,
        ];
        let cases = [
            [early, pool.iterate(junction, (lower.clone(), upper.clone()), after)?],
            [late, pool.iterate(junction, (lower, upper), before)?],
            [pool.and([!early, !late])?, pool.add(Formula::Junction(junction, halves))?],
        ];
        self.any_of(cases)
    }
}
