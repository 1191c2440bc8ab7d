//! The reduction to flat schemata over `constant..n+constant`, by the τ rules.
//!
//! This module only chooses the steps. Their results come from the checker's own rules. A step that
//! needs `n` to be large sets the smaller values aside as cases of their own, so the outcome is a
//! *plan*: the top of a proof in preorder, with gaps for an engine to fill.

mod flatten;
mod fold;
mod ranges;
mod regularize;

use std::ops::Range;

use stabcert_formats::certificate::{Rewrite, Step};
use stabcert_formats::{Formula, FormulaId, Iteration, Parameter, Pool, Symbol};

use crate::engines::classify::{Obstacle, second_parameter};
use crate::proof::{Proof, surface};
use crate::solving::ground::Line;
use crate::solving::meter::Outcome;
use flatten::Flattened;
pub(crate) use flatten::{extent_of, has_constant_length, has_constants};
pub(crate) use fold::upwards;
pub(crate) use regularize::regularize;

/// An open node.
#[derive(Clone)]
pub(crate) struct Branch {
    pub node: Vec<FormulaId>,
    /// The node has no model with a smaller `n`.
    pub from: i64,
    /// The statement's `n` in terms of the node's, which normalisation changes.
    pub original: Line,
}

pub(crate) enum Part {
    /// A step, and the formulas that it puts into its children.
    Step(Step, Vec<Vec<FormulaId>>),
    /// These values of `n`, the first of the branch, are to be settled one by one.
    Small(Branch, Range<i64>),
    /// A reduced node.
    Flat(Branch),
}

pub(crate) struct Reduction<'a, 'p, 'm> {
    proof: &'a mut Proof<'p, 'm>,
    n: Parameter,
    branch: Branch,
    parts: Vec<Part>,
}

/// The plan for a node with the parameter `n`, or what puts the node beyond the rules. With
/// `aligned`, the iterations of each flat node have one range.
pub(crate) fn reduce(
    proof: &mut Proof,
    node: &[FormulaId],
    n: Parameter,
    aligned: bool,
) -> Outcome<Result<Vec<Part>, Obstacle>> {
    if let Some(obstacle) =
        second_parameter(proof.pool, &proof.pool.subformulas(node.iter().copied()))
    {
        return Ok(Err(obstacle));
    }
    let branch = Branch { node: node.to_vec(), from: 0, original: Line::N };
    let mut reduction = Reduction { proof, n, branch, parts: Vec::new() };
    Ok(reduction.finish(aligned)?.map_or(Ok(reduction.parts), Err))
}

impl Reduction<'_, '_, '_> {
    /// Reduces the current branch, unless something in it is beyond the rules.
    fn finish(&mut self, aligned: bool) -> Outcome<Option<Obstacle>> {
        match self.flatten()? {
            Flattened::Stuck(obstacle) => return Ok(Some(obstacle)),
            Flattened::Flat if self.straighten(aligned)? => return Ok(None),
            Flattened::Flat | Flattened::Odd => {}
        }
        // With even coefficients the tracks can always be folded, and an odd comparison is
        // at most two such steps from being divided.
        let Branch { from, original, .. } = self.branch;
        for (parity, node) in (0..).zip(self.record(Step::Normalize(self.n))?) {
            let original = Line { slope: 2 * original.slope, offset: original.at(parity) };
            self.branch = Branch { node, from: (from - parity + 1) / 2, original };
            if let Some(obstacle) = self.finish(aligned)? {
                return Ok(Some(obstacle));
            }
        }
        Ok(None)
    }

    /// Adds a flat branch to the plan, if its tracks can be folded.
    fn straighten(&mut self, aligned: bool) -> Outcome<bool> {
        self.unit_ranges()?;
        if !self.fold()? {
            return Ok(false);
        }
        if let Some(range) = self.common_range().filter(|_| aligned) {
            self.align(range)?;
        }
        self.parts.push(Part::Flat(self.branch.clone()));
        Ok(true)
    }

    fn record(&mut self, step: Step) -> Outcome<Vec<Vec<FormulaId>>> {
        let children = self.proof.children(&self.branch.node, &step)?;
        let nodes = Vec::from_iter(children.iter().map(|child| child.formulas().to_vec()));
        self.parts.push(Part::Step(step, nodes.clone()));
        Ok(nodes)
    }

    fn apply(&mut self, step: Step) -> Outcome<()> {
        self.branch.node = self.record(step)?.concat();
        Ok(())
    }

    fn rewrite(&mut self, target: FormulaId, rewrite: Rewrite) -> Outcome<()> {
        self.apply(Step::Rewrite(target, rewrite))
    }

    /// Goes on with only those `n` at which a rising line is at least 0.
    fn require(&mut self, line: Line) -> Outcome<()> {
        let least = line.settles_at();
        if least > self.branch.from {
            self.parts.push(Part::Small(self.branch.clone(), self.branch.from..least));
            self.branch.node.push(self.proof.at_least(self.n, least)?);
            self.branch.from = least;
        }
        Ok(())
    }

    fn fresh(&mut self, stem: &str) -> Outcome<Symbol> {
        fresh_symbol(self.proof.pool, stem)
    }

    /// The iterations that are inside no other.
    fn iterations(&self) -> Vec<(FormulaId, Iteration)> {
        let pool = &*self.proof.pool;
        let iteration = |id| match &pool[id] {
            Formula::Iteration(iteration) => Some((id, iteration.clone())),
            _ => None,
        };
        surface(pool, &self.branch.node).into_iter().filter_map(iteration).collect()
    }
}

/// A symbol that is new to the pool, and is named after `stem`.
pub(crate) fn fresh_symbol(pool: &mut Pool, stem: &str) -> Outcome<Symbol> {
    let (known, mut number) = (pool.names().len(), 1);
    loop {
        let name = pool.name(&format!("{stem}'{number}"))?;
        if name as usize == known {
            return Ok(Symbol(name));
        }
        number += 1;
    }
}
