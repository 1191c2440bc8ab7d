//! The proof builder. Engines append steps in preorder, and know nothing of bytes.

use stabcert_formats::certificate::{Step, Unfolding, Witness};
use stabcert_formats::{Formula, FormulaId, Map, Parameter, Pool, Set, Term};
use stabcheck::rules::{self, Child};

use crate::solving::arithmetic;
use crate::solving::ground::Atoms;
use crate::solving::meter::{Meter, Outcome, Stop};

/// A proof under construction. A `node` argument lists formulas that the open node is known to hold.
pub(crate) struct Proof<'a, 'm> {
    pub pool: &'a mut Pool,
    pub meter: &'a mut Meter<'m>,
    pub steps: Vec<Step>,
}

/// A model of a node. A parameter that is not listed is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub values: Vec<(Parameter, i64)>,
    /// `None` if they are still to be found, by solving the instance.
    pub atoms: Option<Atoms>,
}

impl Solution {
    pub fn value(&self, parameter: Parameter) -> i64 {
        self.values.iter().find(|value| value.0 == parameter).map_or(0, |value| value.1)
    }
}

/// What becomes of a node: it has a model, or the steps that close it have been appended.
pub(crate) type Closed = Outcome<Option<Solution>>;

/// A formula that can be added to a node, and the steps that add it.
pub(crate) struct Fact {
    pub formula: FormulaId,
    pub steps: Vec<Step>,
}

impl<'a, 'm> Proof<'a, 'm> {
    pub fn new(pool: &'a mut Pool, meter: &'a mut Meter<'m>) -> Self {
        Self { pool, meter, steps: Vec::new() }
    }

    /// `parameter >= bound`.
    pub fn at_least(&mut self, parameter: Parameter, bound: i64) -> Outcome<FormulaId> {
        Ok(self.pool.at_least(&parameter.into(), &bound.into())?)
    }

    /// A witness for `left >= right`, which the caller knows to follow from the node.
    pub fn witness(&self, node: &[FormulaId], left: &Term, right: &Term) -> Outcome<Witness> {
        let goal = left.minus(right)?;
        arithmetic::implies(self.pool, node, &goal).ok_or_else(|| {
            Stop::bug(format_args!("no witness for {} >= 0", self.pool.show_term(&goal)))
        })
    }

    /// A comparison, if it follows from those of the node: its negation is cut on, and closed.
    pub fn comparison(&self, node: &[FormulaId], formula: FormulaId) -> Option<Fact> {
        let witness = arithmetic::contradiction(self.pool, &[node, &[!formula]].concat())?;
        Some(Fact { formula, steps: vec![Step::Cut(!formula), Step::Arithmetic(witness)] })
    }

    /// The equivalence between an iteration and its unfolding.
    pub fn unfolding(
        &mut self,
        node: &[FormulaId],
        iteration: FormulaId,
        how: Unfolding,
    ) -> Outcome<Fact> {
        let step = Step::Unfold(iteration, how);
        Ok(Fact { formula: self.children(node, &step)?[0].formulas()[0], steps: vec![step] })
    }

    /// What the checker makes of a step.
    pub fn children(&mut self, node: &[FormulaId], step: &Step) -> Outcome<Vec<Child>> {
        let before = self.pool.size();
        let children = rules::apply(self.pool, node, step)?;
        self.meter.spend(20 * (1 + self.pool.size() - before) + 4 * node.len())?;
        Ok(children)
    }

    /// The step that replaces a parameter by the one value which the node leaves it.
    pub fn instantiation(
        &self,
        node: &[FormulaId],
        parameter: Parameter,
        value: i64,
    ) -> Outcome<Step> {
        let (variable, constant) = (parameter.into(), value.into());
        let (at_least, at_most) =
            (self.witness(node, &variable, &constant)?, self.witness(node, &constant, &variable)?);
        Ok(Step::Instantiate(parameter, value, at_least, at_most))
    }

    /// The formulas with `image` in the place of a parameter.
    pub fn substitute(
        &mut self,
        formulas: &[FormulaId],
        parameter: Parameter,
        image: Term,
    ) -> Outcome<Vec<FormulaId>> {
        let before = self.pool.size();
        let images = self.pool.set_parameters(formulas, &Map::from_iter([(parameter, image)]))?;
        self.meter.spend(20 * (self.pool.size() - before) + 4 * formulas.len())?;
        Ok(images)
    }
}

/// The entries under the roots that are not inside an iteration, operands first.
pub(crate) fn surface(pool: &Pool, roots: &[FormulaId]) -> Vec<FormulaId> {
    let mut found = Vec::new();
    extend_surface(pool, roots, &mut Set::default(), &mut found);
    found
}

/// Appends those entries of the surface that are not yet `seen`.
pub(crate) fn extend_surface(
    pool: &Pool,
    roots: &[FormulaId],
    seen: &mut Set<FormulaId>,
    found: &mut Vec<FormulaId>,
) {
    let mut stack = Vec::from_iter(roots.iter().rev().map(|root| (root.positive(), false)));
    while let Some((id, finished)) = stack.pop() {
        if finished {
            found.push(id);
        } else if seen.insert(id) {
            stack.push((id, true));
            if !matches!(pool[id], Formula::Iteration(_)) {
                stack.extend(pool[id].operands().iter().rev().map(|f| (f.positive(), false)));
            }
        }
    }
}
