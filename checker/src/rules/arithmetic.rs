//! Witnesses: cutting-plane derivations over the integers.

use stabcert_formats::Term;
use stabcert_formats::certificate::{Premise, Sum, Witness};

use super::{Checked, Children, Rules};
use crate::rejection::{Reason, require};

impl<'a> Rules<'a> {
    /// A node whose comparisons imply `0 >= 1` has no model.
    pub(super) fn arithmetic(&mut self, witness: &'a Witness) -> Children {
        self.at_least(&0.into(), &1.into(), witness)?;
        Ok(Vec::new())
    }

    /// Confirms `left >= right` in every model of the node, whatever the values of any counters.
    ///
    /// Suppose not. Then every premise is some `t >= 0`, and so is every sum, so the last sum
    /// cannot be a negative constant. No premise bounds a counter.
    pub(super) fn at_least(&mut self, left: &Term, right: &Term, witness: &'a Witness) -> Checked {
        let goal = left.minus(right)?;
        self.pool.budget.reserve(goal.monomials().len(), 32)?;
        let (negated_goal, mut sums) = (Term::from(-1).minus(&goal)?, Vec::new());
        for sum in &witness.0 {
            sums.push(self.sum(sum, &negated_goal, &sums)?);
        }
        let last = sums.pop().unwrap_or_default();
        let absurd = last.as_constant().is_some_and(|constant| constant < 0);
        require(absurd, || Reason::NoContradiction(self.pool.show_term(&last)))?;
        self.witnesses.push((goal, witness));
        Ok(())
    }

    /// Positive multiples of non-negative terms add up to one. If `d` divides each coefficient,
    /// the variable part is a multiple of `d`, so the constant may be rounded down.
    fn sum(&mut self, sum: &Sum, negated_goal: &Term, earlier: &[Term]) -> Checked<Term> {
        let mut total = Term::default();
        for &(multiplier, premise) in &sum.parts {
            require(multiplier > 0, || Reason::BadMultiplier(multiplier))?;
            let term = match premise {
                Premise::Comparison(id) => {
                    self.member(id)?;
                    self.comparison(id)?
                }
                Premise::Parameter(parameter) => {
                    self.table.name(parameter.0).map(|()| parameter.into())?
                }
                Premise::NegatedGoal => negated_goal.clone(),
                Premise::Sum(k) => earlier.get(k as usize).ok_or(Reason::NoSuchSum(k))?.clone(),
            };
            self.pool.budget.spend((1 + term.monomials().len()) * (1 + total.monomials().len()))?;
            total = total.plus_times(multiplier, &term)?;
        }
        self.pool.budget.reserve(2 + total.monomials().len(), 32)?;
        total.divided(sum.divisor).ok_or(Reason::BadDivisor(sum.divisor))
    }
}
