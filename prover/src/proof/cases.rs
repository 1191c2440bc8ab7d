//! Finitely many values of the parameter, settled one by one or a whole interval at a time.

use std::ops::Range;

use stabcert_formats::certificate::{Step, Unfolding};
use stabcert_formats::{Formula, FormulaId, Parameter, Set};

use super::builder::{Closed, Fact, Proof, Solution, extend_surface, surface};
use super::resolution::Guide;
use crate::solving::arithmetic::implies;
use crate::solving::ground::Atoms;
use crate::solving::meter::Outcome;

/// Intervals with fewer values than this go straight to their instances.
const FEW: i64 = 3;

impl Proof<'_, '_> {
    /// Closes a node without parameters by unrolling its iterations, or returns its true atoms.
    pub fn propositional(
        &mut self,
        node: &[FormulaId],
        stones: &[FormulaId],
    ) -> Outcome<Option<Atoms>> {
        let (mut facts, mut seen, mut pending) = (Vec::new(), Set::default(), Vec::new());
        extend_surface(self.pool, node, &mut seen, &mut pending);
        while let Some(id) = pending.pop() {
            if matches!(self.pool[id], Formula::Iteration(_)) {
                let fact = self.unfolding(&[], id, Unfolding::All)?;
                extend_surface(self.pool, &[fact.formula], &mut seen, &mut pending);
                facts.push(fact);
            }
        }
        self.resolve(node, facts, Guide::by(stones))
    }

    /// Settles the values in `small`, which start at the node's lower bound on `n`. The open node
    /// then has the bound `n >= small.end`, which is added to `node`.
    pub fn exclude(
        &mut self,
        node: &mut Vec<FormulaId>,
        n: Parameter,
        small: Range<i64>,
    ) -> Closed {
        if small.is_empty() {
            return Ok(None);
        }
        let bound = self.at_least(n, small.end)?;
        self.steps.push(Step::Cut(!bound));
        let solution = self.interval(&[&node[..], &[!bound]].concat(), n, small)?;
        node.push(bound);
        Ok(solution)
    }

    /// Closes a node that confines `n` to `values`, or finds its least model.
    pub fn interval(&mut self, node: &[FormulaId], n: Parameter, values: Range<i64>) -> Closed {
        let count = values.end - values.start;
        if count == 1 {
            self.steps.push(self.instantiation(node, n, values.start)?);
            let instance = self.substitute(node, n, values.start.into())?;
            let solution = |atoms| Solution { values: vec![(n, values.start)], atoms: Some(atoms) };
            return Ok(self.propositional(&instance, &[])?.map(solution));
        }
        if let Some(narrowed) = self.narrow(node, &values)? {
            // A model of what is left says nothing about the pure atoms.
            let solution = self.interval(&narrowed, n, values)?;
            return Ok(solution.map(|solution| Solution { atoms: None, ..solution }));
        }
        if count >= FEW {
            let facts = self.uniform_facts(node, true)?;
            if self.resolve(node, facts, Guide::default())?.is_none() {
                return Ok(None);
            }
        }
        let (mut node, middle) = (node.to_vec(), values.start + count / 2);
        match self.exclude(&mut node, n, values.start..middle)? {
            None => self.interval(&node, n, middle..values.end),
            solution => Ok(solution),
        }
    }

    /// What holds for all the values that the node allows: the truth of its comparisons and, if
    /// `unfold` is set, one unfolding of each iteration that is always empty or never.
    pub fn uniform_facts(&mut self, node: &[FormulaId], unfold: bool) -> Outcome<Vec<Fact>> {
        let mut facts = Vec::new();
        let bounds = self.comparisons(node);
        let entries = surface(self.pool, node);
        self.meter.spend(4 * entries.len())?;
        for id in entries {
            match &*self.pool.get(id) {
                Formula::Comparison(_) => {
                    facts.extend(
                        self.comparison(&bounds, id).or_else(|| self.comparison(&bounds, !id)),
                    );
                }
                Formula::Iteration(iteration) if unfold => {
                    let length = iteration.upper.minus(&iteration.lower)?;
                    let shortfall = length.plus(1)?.times(-1)?;
                    let how = (implies(self.pool, &bounds, &length).map(Unfolding::Last))
                        .or_else(|| implies(self.pool, &bounds, &shortfall).map(Unfolding::Empty));
                    facts.extend(how.map(|how| self.unfolding(&bounds, id, how)).transpose()?);
                }
                _ => {}
            }
        }
        Ok(facts)
    }

    /// The formulas of a node that witnesses can use.
    pub fn comparisons(&self, node: &[FormulaId]) -> Vec<FormulaId> {
        node.iter().copied().filter(|&id| matches!(self.pool[id], Formula::Comparison(_))).collect()
    }
}
