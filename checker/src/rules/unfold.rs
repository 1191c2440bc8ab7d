//! Iterations, taken apart by rank.

use stabcert_formats::certificate::Unfolding;
use stabcert_formats::{Formula, FormulaId, Iteration, Term};

use super::{Checked, Child, Children, Rules};
use crate::Reason;

impl<'a> Rules<'a> {
    /// Adds an equivalence that holds in every model of the node.
    pub(super) fn unfold(&mut self, target: FormulaId, how: &'a Unfolding) -> Children {
        self.table.formula(target)?;
        let unfolded = self.unfolded(&self.iteration(target)?, how)?;
        Ok(vec![Child::Extend(vec![self.pool.iff(target, unfolded)?])])
    }

    /// A formula with the iteration's value, in every model of the node and at all counters.
    pub(super) fn unfolded(
        &mut self,
        iteration: &Iteration,
        how: &'a Unfolding,
    ) -> Checked<FormulaId> {
        let Iteration { lower, upper, .. } = iteration;
        let parts = match how {
            Unfolding::Last(witness) => {
                self.at_least(upper, lower, witness)?;
                self.peel(iteration)?.into()
            }
            Unfolding::Empty(witness) => {
                self.at_least(lower, &upper.plus(1)?, witness)?;
                Vec::new()
            }
            Unfolding::All => {
                let count = self.distance(lower, &upper.plus(1)?)?;
                self.ranks(iteration.body, lower, count.max(0))?
            }
        };
        Ok(self.pool.add(Formula::Junction(iteration.junction, parts))?)
    }

    /// The iteration without its last rank, and that rank.
    pub(super) fn peel(&mut self, iteration: &Iteration) -> Checked<[FormulaId; 2]> {
        let Iteration { junction, lower, upper, body } = iteration;
        let rest = self.pool.iterate(*junction, (lower.clone(), upper.plus(-1)?), *body)?;
        Ok([rest, self.pool.rank(*body, upper)?])
    }

    /// `to - from`, which must be a constant.
    pub(super) fn distance(&self, from: &Term, to: &Term) -> Checked<i64> {
        let difference = to.minus(from)?;
        let varies = || Reason::WrongShape(self.pool.show_term(&difference), "a constant");
        difference.as_constant().ok_or_else(varies)
    }

    /// The body at `first`, `first + 1`, …: `count` ranks in all.
    pub(super) fn ranks(
        &mut self,
        body: FormulaId,
        first: &Term,
        count: i64,
    ) -> Checked<Vec<FormulaId>> {
        let negative = |_| Reason::WrongShape(count.to_string(), "a number of ranks");
        self.pool.budget.reserve(usize::try_from(count).map_err(negative)?, 8)?;
        (0..count).map(|offset| Ok(self.pool.rank(body, &first.plus(offset)?)?)).collect()
    }
}
