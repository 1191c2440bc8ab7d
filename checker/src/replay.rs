//! Walks the tableau depth first, and insists that every branch is closed.

use std::mem;

use stabcert_formats::certificate::{Step, Witness};
use stabcert_formats::{FormulaId, Pool, Term};

use crate::rejection::{Reason, Rejection};
use crate::rules::{Child, Node, Rules};
use crate::table::Table;

/// One accepted step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event<'a> {
    /// The formulas so far.
    pub pool: &'a Pool,
    /// The step's number, from 0.
    pub number: usize,
    /// The step.
    pub step: &'a Step,
    /// The node that it was applied to.
    pub node: &'a Node,
    /// The nodes that it opens, in the order in which they are proved. None if it closes a leaf.
    pub children: &'a [Child],
    /// Its witnesses, each with the term that it shows to be at least 0.
    pub witnesses: &'a [(Term, &'a Witness)],
    /// Whether the step is about the goal that [`Verified`](crate::Verified) shows.
    pub shown: bool,
}

/// How to get back from a node to its parent.
enum Undo {
    Remove(FormulaId),
    Restore(Node),
}

/// An open node: a child, and the state of the walk at its parent.
struct Goal {
    child: Child,
    trail: usize,
    ancestors: usize,
}

pub(crate) fn replay(
    pool: &mut Pool,
    table: Table,
    root: [FormulaId; 2],
    steps: &[Step],
    observer: &mut dyn FnMut(Event),
) -> Result<(), Rejection> {
    let mut rules = Rules::for_proof(pool, table, steps);
    let mut goals = vec![Goal { child: Child::Extend(root.into()), trail: 0, ancestors: 0 }];
    let mut trail = Vec::new();
    for (number, step) in steps.iter().enumerate() {
        let reject = |reason| Rejection::at(number, reason);
        let goal = goals.pop().ok_or(reject(Reason::StepAfterEnd))?;
        for undo in trail.drain(goal.trail..).rev() {
            match undo {
                Undo::Remove(formula) => drop(rules.node.remove(&formula)),
                Undo::Restore(parent) => rules.node = parent,
            }
        }
        match goal.child {
            Child::Extend(more) => {
                trail.extend(more.into_iter().filter(|&f| rules.node.insert(f)).map(Undo::Remove));
            }
            Child::Replace(all) => {
                trail.push(Undo::Restore(mem::replace(&mut rules.node, Node::from_iter(all))));
            }
        }
        rules.branch.truncate(goal.ancestors);
        rules.branch.push(number);
        let children = rules.apply(step).map_err(reject)?;
        let Rules { pool, node, witnesses, .. } = &rules;
        observer(Event { pool, number, step, node, children: &children, witnesses, shown: true });
        let (trail, ancestors) = (trail.len(), rules.branch.len());
        goals.extend(children.into_iter().rev().map(|child| Goal { child, trail, ancestors }));
    }
    if goals.is_empty() { Ok(()) } else { Err(Rejection::at(steps.len(), Reason::OpenBranch)) }
}
