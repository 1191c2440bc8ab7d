//! Brings every range to the form `constant..n+constant` (τ5 to τ7), and then to one range (τ10).

use stabcert_formats::certificate::{Rewrite, Unfolding, Witness};
use stabcert_formats::{Iteration, Term};

use super::Reduction;
use crate::solving::ground::Line;
use crate::solving::meter::Outcome;

/// The two constants of `first..n+last`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct UnitRange {
    pub first: i64,
    pub last: i64,
}

impl UnitRange {
    pub fn of(iteration: &Iteration) -> Self {
        Self { first: iteration.lower.constant(), last: iteration.upper.constant() }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { first: self.first.max(other.first), last: self.last.min(other.last) }
    }

    pub fn upper(self) -> Line {
        Line::N.plus(self.last)
    }
}

impl Reduction<'_, '_, '_> {
    /// A witness for `line >= 0`, after setting aside the values of `n` for which that is false.
    fn ensure(&mut self, line: Line) -> Outcome<Witness> {
        self.require(line)?;
        self.proof.witness(&self.branch.node, &line.term(self.n)?, &Term::default())
    }

    pub(super) fn unit_ranges(&mut self) -> Outcome<()> {
        let bounds = |(id, iteration): (_, Iteration)| {
            (id, Line::of(&iteration.lower), Line::of(&iteration.upper))
        };
        let is_other = |(_, lower, upper): &(_, Line, Line)| (lower.slope, upper.slope) != (0, 1);
        while let Some((id, lower, upper)) =
            self.iterations().into_iter().map(bounds).find(is_other)
        {
            let rewrite = if upper.slope < lower.slope {
                Rewrite::Tau6(Unfolding::Empty(self.ensure(lower.minus(upper).plus(-1))?))
            } else if lower.slope != 0 {
                Rewrite::Tau5(Line { offset: 0, ..lower }.term(self.n)?)
            } else {
                let at = Line::N.plus(lower.offset - 1);
                Rewrite::Tau7(
                    at.term(self.n)?,
                    self.ensure(Line::N)?,
                    self.ensure(upper.minus(at))?,
                )
            };
            self.rewrite(id, rewrite)?;
        }
        Ok(())
    }

    pub(super) fn common_range(&self) -> Option<UnitRange> {
        self.iterations()
            .iter()
            .map(|(_, iteration)| UnitRange::of(iteration))
            .reduce(UnitRange::intersection)
    }

    pub(super) fn align(&mut self, range: UnitRange) -> Outcome<()> {
        for (id, _) in
            self.iterations().into_iter().filter(|(_, iteration)| UnitRange::of(iteration) != range)
        {
            let witness = self.ensure(range.upper().plus(1 - range.first))?;
            self.rewrite(
                id,
                Rewrite::Tau10(range.first.into(), range.upper().term(self.n)?, witness),
            )?;
        }
        Ok(())
    }
}
