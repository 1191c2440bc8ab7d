//! Says what a closed iteration is, in terms of atoms near `n` and of iterations that end earlier.
//!
//! An iteration is *tidy* if `n` occurs only in upper bounds, and no range has a fixed length.

use stabcert_formats::certificate::{Rewrite, Unfolding};
use stabcert_formats::{Formula, FormulaId, Iteration, Set, Term};

use super::anchor::{Anchor, beyond, iteration, iterations, opposite, origin, slope};
use super::derive::{Deriver, Rewriting};
use super::widen::from;
use crate::engines::classify::counters;
use crate::engines::reduce::has_constant_length;
use crate::solving::meter::Outcome;

/// How far past `n` an upper bound lies, in 2^-32 steps of `n`.
pub(super) type Height = i128;

impl Deriver<'_, '_, '_> {
    fn end(&self, iteration: &Iteration) -> Option<Height> {
        let speed = slope(&iteration.upper, self.n);
        let offset = i128::from(iteration.upper.constant()) << 32;
        (speed > 0).then(|| offset.div_euclid(speed.into()))
    }

    /// The greatest height in a formula.
    pub fn height(&self, id: FormulaId) -> Option<Height> {
        iterations(self.proof.pool, id).iter().filter_map(|(_, it)| self.end(it)).max()
    }

    /// An equal formula that is tidier, unless the iteration is tidy.
    pub fn tidied(&mut self, id: FormulaId, old: &Iteration) -> Outcome<Option<FormulaId>> {
        if has_constant_length(old) {
            return self.unfold(&[], id, Unfolding::All).map(Some);
        } else if self.is_simple(old) {
            return Ok(None);
        }
        let mut rewriting = Rewriting::of(id);
        self.clean(&mut rewriting)?;
        if rewriting.formula == id
            && let Some(pivot) = self.closed_part(old.body, &mut Set::default())
        {
            self.rewrite(&mut rewriting, id, Rewrite::Tau1(pivot))?;
            self.simplify(&mut rewriting)?;
        }
        if let Some(result) = self.conclude(rewriting)? {
            return Ok(Some(result));
        }
        let inner = iterations(self.proof.pool, id);
        match inner.iter().rfind(|(_, it)| slope(&it.lower, self.n) != 0) {
            // The counter in its upper bound stays below `n`, but only a comparison can show that.
            Some((late, it)) if Anchor::of(&it.upper, self.n) == Anchor::Counter => {
                self.with_emptiness(id, *late).map(Some)
            }
            Some((late, _)) => Err(beyond(self.proof.pool, *late)),
            None => Ok(None),
        }
    }

    /// Whether `n` is in the upper bound, and nowhere else.
    pub fn is_simple(&mut self, iteration: &Iteration) -> bool {
        iteration.lower.as_constant().is_some()
            && slope(&iteration.upper, self.n) > 0
            && !self.moves(iteration.body)
    }

    /// An equal formula in which the highest ranges of a tidy iteration have lost their last rank.
    pub fn lowered(&mut self, id: FormulaId, old: &Iteration) -> Outcome<FormulaId> {
        if self.is_simple(old) {
            return self.unfold_last(id, &old.upper.minus(&old.lower)?);
        }
        let (top, mut rewriting) = (self.height(id), Rewriting::of(id));
        let is_due = |this: &Self, it: &Iteration| this.end(it).is_some() && this.end(it) >= top;
        while let Some((target, it)) =
            iterations(self.proof.pool, rewriting.formula).into_iter().find(|x| is_due(self, &x.1))
        {
            match Anchor::of(&it.lower, self.n) {
                Anchor::Constant => {
                    let length = it.upper.minus(&it.lower)?;
                    self.rewrite_given(&mut rewriting, target, Unfolding::Last, &length)?;
                }
                Anchor::Counter => {
                    let last = from(self.proof.pool, &it.upper)?;
                    self.rewrite(&mut rewriting, target, Rewrite::Separate(last))?;
                }
                _ => return Err(beyond(self.proof.pool, target)),
            }
            self.clean(&mut rewriting)?;
        }
        self.conclude(rewriting)?.ok_or_else(|| beyond(self.proof.pool, id))
    }

    /// Removes the comparisons of `n` with a constant or a counter, and the ranges that do not grow.
    fn clean(&mut self, on: &mut Rewriting) -> Outcome<()> {
        let n = self.n;
        loop {
            let pool = &*self.proof.pool;
            let settled =
                pool.subformulas([on.formula]).into_iter().find_map(|id| match &pool[id] {
                    Formula::Comparison(term) if Anchor::of(term, n) == Anchor::Swept => {
                        Some(term.clone())
                    }
                    _ => None,
                });
            if let Some(term) = settled {
                self.affirm(on, &term)?;
                continue;
            }
            self.simplify(on)?;
            let all = iterations(self.proof.pool, on.formula);
            let shrinks = |(_, it): &&(_, Iteration)| {
                it.lower.scope() + it.upper.scope() == 0
                    && slope(&it.upper, n) < slope(&it.lower, n)
            };
            if let Some((id, _)) = all.iter().rfind(|(_, it)| has_constant_length(it)) {
                self.rewrite(on, *id, Rewrite::Tau6(Unfolding::All))?;
            } else if let Some((id, it)) = all.iter().rfind(shrinks) {
                self.rewrite_given(
                    on,
                    *id,
                    Unfolding::Empty,
                    &opposite(&it.upper.minus(&it.lower)?)?,
                )?;
            } else if let Some((target, how)) =
                self.turn(on.formula, &mut Vec::new(), &mut Set::default())?
            {
                self.rewrite(on, target, how)?;
            } else {
                return Ok(());
            }
        }
    }

    /// The rewrite for the first comparison of a counter with `n`.
    fn turn(
        &mut self,
        id: FormulaId,
        binders: &mut Vec<FormulaId>,
        seen: &mut Set<FormulaId>,
    ) -> Outcome<Option<(FormulaId, Rewrite)>> {
        if !self.moves(id) || !seen.insert(id.positive()) {
            return Ok(None);
        }
        let formula = self.proof.pool.get(id);
        let is_mixed = |term: &&Term| term.scope() > 0 && slope(term, self.n) != 0;
        if let Some(term) = formula.terms().find(is_mixed) {
            let is_swept = Anchor::of(&origin(term)?, self.n) == Anchor::Swept;
            let (Formula::Comparison(_), &[(_, factor)], true) =
                (&*formula, counters(term), is_swept)
            else {
                return Err(beyond(self.proof.pool, id));
            };
            if slope(term, self.n) % factor != 0 {
                return Err(beyond(self.proof.pool, id));
            } else if factor.abs() > 1 {
                return Ok(Some((id.positive(), Rewrite::Divide(factor.abs()))));
            }
            let own = self.proof.pool.set_counters(id.positive(), |_| Term::counter(0))?;
            let binder = binders[binders.len() - term.scope() as usize];
            return Ok(Some((binder, Rewrite::Separate(own.negated_if(factor < 0)))));
        }
        let depth = binders.len();
        binders.extend(iteration(self.proof.pool, id).map(|_| id.positive()));
        for &operand in formula.operands() {
            if let Some(found) = self.turn(operand, binders, seen)? {
                return Ok(Some(found));
            }
        }
        binders.truncate(depth);
        Ok(None)
    }

    /// A largest part of a body that reads `n` and no counter.
    fn closed_part(&mut self, id: FormulaId, seen: &mut Set<FormulaId>) -> Option<FormulaId> {
        if !self.moves(id) || !seen.insert(id.positive()) {
            return None;
        } else if self.proof.pool.scope(id) == 0 {
            return Some(id.positive());
        }
        self.proof.pool.get(id).operands().iter().find_map(|&part| self.closed_part(part, seen))
    }
}
