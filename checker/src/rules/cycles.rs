//! The edges that leave the tree: loops, which descend, and reuse, which cannot form a cycle.

use stabcert_formats::certificate::{Link, Shift, Step};
use stabcert_formats::{Map, Parameter, Term};

use super::{Children, Rules};
use crate::rejection::{Reason, require};

impl<'a> Rules<'a> {
    /// A model of the leaf at `n` satisfies the companion with `n - shift` for `n`. With the same
    /// atoms it is a model of the companion at `n - shift`, which is smaller and not negative.
    pub(super) fn loop_back(&mut self, link: &'a Link, shifts: &'a [Shift]) -> Children {
        require(!shifts.is_empty(), || Reason::NoDescent)?;
        let mut images = Map::default();
        for &Shift { parameter, amount, ref witness } in shifts {
            self.table.name(parameter.0)?;
            require(amount > 0, || Reason::BadShift(amount))?;
            self.at_least(&parameter.into(), &amount.into(), witness)?;
            let earlier = images.insert(parameter, Term::from(parameter).plus(-amount)?);
            require(earlier.is_none(), || Reason::RepeatedParameter(self.name(parameter.0)))?;
        }
        self.implies_companion(link, &images)
    }

    /// A model of the leaf is a model of the companion. That is an earlier step off this branch,
    /// so its subproof ends before this leaf, and a run of such jumps is finite.
    pub(super) fn reuse(&mut self, link: &'a Link) -> Children {
        let companion = link.companion as usize;
        // The branch ends in this step: a search stops inside it for exactly the earlier steps.
        let finished =
            self.branch.binary_search(&companion).is_err_and(|at| at < self.branch.len());
        require(finished, || Reason::UnfinishedCompanion(link.companion))?;
        self.implies_companion(link, &Map::default())
    }

    /// A companion is what a drop step keeps. Every step is replayed, even a later one.
    fn implies_companion(&mut self, link: &'a Link, images: &Map<Parameter, Term>) -> Children {
        let Some(Step::Drop(companion)) = self.steps.get(link.companion as usize) else {
            return Err(Reason::NoCompanion(link.companion));
        };
        self.pool.budget.spend(16 * companion.len())?;
        companion.iter().try_for_each(|&formula| self.table.formula(formula))?;
        let mut witnesses = link.implied.iter();
        for formula in self.pool.set_parameters(companion, images)? {
            if !self.node.contains(&formula) {
                let (Some(term), Some(witness)) =
                    (self.pool.inequality(formula)?, witnesses.next())
                else {
                    return Err(Reason::NotInNode(self.show(formula)));
                };
                self.at_least(&term, &0.into(), witness)?;
            }
        }
        require(witnesses.next().is_none(), || Reason::SpareWitness)?;
        Ok(Vec::new())
    }
}
