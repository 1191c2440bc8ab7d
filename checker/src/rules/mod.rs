//! The calculus. A node is a set of closed formulas, and every parameter is at least 0.
//!
//! Each rule keeps one invariant: **if the node has a model whose parameters sum to `s`, then one
//! of its children has a model with a sum of at most `s`; for a loop, the companion has one with a
//! smaller sum.** A model of the root would descend forever, so a finished proof has none.

mod arithmetic;
mod constants;
mod cycles;
mod parameters;
mod resolution;
mod rewrite;
mod tableau;
mod tracks;
mod unfold;

use std::collections::BTreeSet;

use stabcert_formats::certificate::{Step, Witness};
use stabcert_formats::{Formula, FormulaId, Iteration, Pool, Term};

pub use resolution::defining_clause;

use crate::rejection::{Reason, require};
use crate::table::Table;

/// The formulas of a tableau node.
pub type Node = BTreeSet<FormulaId>;

/// A node, relative to its parent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Child {
    /// The parent's formulas and these.
    Extend(Vec<FormulaId>),
    /// These formulas alone.
    Replace(Vec<FormulaId>),
}

impl Child {
    /// The formulas that are listed.
    pub fn formulas(&self) -> &[FormulaId] {
        let (Self::Extend(formulas) | Self::Replace(formulas)) = self;
        formulas
    }
}

type Checked<T = ()> = Result<T, Reason>;
/// The result of every rule. A rule without children closes its node.
type Children = Checked<Vec<Child>>;

/// Applies one step to a node, outside any proof: so no loop or reuse is accepted.
pub fn apply(pool: &mut Pool, node: &[FormulaId], step: &Step) -> Result<Vec<Child>, Reason> {
    let mut rules = Rules::for_proof(pool, Table::of(pool), &[]);
    rules.node.extend(node);
    rules.apply(step)
}

/// All that a rule may look at.
pub(crate) struct Rules<'a> {
    pub pool: &'a mut Pool,
    pub node: Node,
    /// The numbers of the steps from the root down to the current one.
    pub branch: Vec<usize>,
    /// The witnesses of the current step, with their goals.
    pub witnesses: Vec<(Term, &'a Witness)>,
    table: Table,
    steps: &'a [Step],
    /// Scratch space for resolution, by formula id: all false between steps.
    assumed: Vec<bool>,
}

impl<'a> Rules<'a> {
    pub fn for_proof(pool: &'a mut Pool, table: Table, steps: &'a [Step]) -> Self {
        let (node, branch, witnesses, assumed) = Default::default();
        Self { pool, node, branch, witnesses, table, steps, assumed }
    }

    pub fn apply(&mut self, step: &'a Step) -> Children {
        self.witnesses.clear();
        let children = match step {
            Step::Decompose(formula) => self.decompose(*formula),
            Step::Clash(formula) => self.clash(*formula),
            Step::Closure(positive, negative) => self.closure(*positive, *negative),
            Step::Arithmetic(witness) => self.arithmetic(witness),
            Step::Drop(kept) => self.drop(kept),
            Step::Loop(link, shifts) => self.loop_back(link, shifts),
            Step::Reuse(link) => self.reuse(link),
            Step::Cut(formula) => self.cut(*formula),
            Step::Unfold(iteration, how) => self.unfold(*iteration, how),
            Step::Instantiate(parameter, value, at_least, at_most) => {
                self.instantiate(*parameter, *value, [at_least, at_most])
            }
            Step::Normalize(parameter) => self.normalize(*parameter),
            Step::Resolution(lemmas) => self.resolution(lemmas),
            Step::Rewrite(target, rewrite) => self.rewrite(*target, rewrite),
            Step::Tau9(renaming) => self.rename(renaming),
        }?;
        for child in &children {
            self.pool.budget.reserve(4 + child.formulas().len(), 40)?;
            // No rule may let a counter out of its iteration.
            for &id in child.formulas() {
                require(self.pool.scope(id) == 0, || Reason::FreeCounter(self.show(id)))?;
            }
        }
        Ok(children)
    }

    /// The start of a formula, for a message.
    fn show(&self, formula: FormulaId) -> String {
        format!("{:.200}", self.pool.show_up_to([formula, FormulaId::TRUE], 800))
    }

    fn name(&self, number: u32) -> String {
        self.pool.names()[number as usize].to_string()
    }

    fn formulas(&self) -> Vec<FormulaId> {
        self.node.iter().copied().collect()
    }

    fn member(&self, formula: FormulaId) -> Checked {
        self.table.formula(formula)?;
        require(self.node.contains(&formula), || Reason::NotInNode(self.show(formula)))
    }

    fn wrong_shape(&self, formula: FormulaId, shape: &'static str) -> Reason {
        Reason::WrongShape(self.show(formula), shape)
    }

    /// The `t` of a formula that says `t >= 0`.
    fn comparison(&self, formula: FormulaId) -> Checked<Term> {
        self.pool.inequality(formula)?.ok_or_else(|| self.wrong_shape(formula, "a comparison"))
    }

    fn iteration(&self, formula: FormulaId) -> Checked<Iteration> {
        match &self.pool[formula] {
            Formula::Iteration(iteration) if !formula.is_negated() => Ok(iteration.clone()),
            _ => Err(self.wrong_shape(formula, "an iteration")),
        }
    }
}
