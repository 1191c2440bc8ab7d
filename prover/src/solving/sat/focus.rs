//! Keeps each query to the gates that it is about.
//!
//! Any values of a circuit's inputs extend to its gates. So a query needs only the cone of its own
//! literals and of the clauses that define no gate. All other variables are set aside: they are
//! neither decided nor propagated, and have no value in the model.

use super::{Lit, Solver, Value};

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Outside,
    Inside,
    /// In the cone of a clause that defines no gate, and so of every query.
    Pinned,
}

#[derive(Clone, Default)]
pub(super) struct Focus {
    /// The variables that each one is a function of, end to end.
    operands: Vec<u32>,
    ends: Vec<u32>,
    standings: Vec<Standing>,
    /// The variables in focus, the pinned ones first.
    members: Vec<u32>,
    pinned: usize,
    /// How many literals the focus was made for.
    roots: usize,
    /// The members from here on have a value.
    cursor: usize,
    /// The queue is followed only down to this stamp, since most of it is outside.
    pub horizon: i64,
}

impl Focus {
    pub fn grow(&mut self, operands: impl Iterator<Item = Lit>) {
        self.operands.extend(operands.map(|operand| operand.variable() as u32));
        self.ends.push(self.operands.len() as u32);
        self.standings.push(Standing::Outside);
    }

    pub fn rewind(&mut self) {
        self.cursor = self.members.len();
    }

    /// An open member, near the inputs if possible, and how many were passed over.
    pub fn next(&mut self, is_open: impl Fn(usize) -> bool) -> (Option<usize>, usize) {
        let found = self.members[..self.cursor].iter().rposition(|&v| is_open(v as usize));
        let before = std::mem::replace(&mut self.cursor, found.unwrap_or(0));
        (found.map(|at| self.members[at] as usize), before - self.cursor)
    }

    /// Replaces the members that are not pinned by the cone of the roots. Returns the work.
    fn turn_to(&mut self, roots: &[Lit], standing: Standing, values: &mut [Value]) -> usize {
        let mut change = |variable: u32, from: Value, to: Value| {
            let pair = &mut values[2 * variable as usize..][..2];
            if pair[0] == from {
                pair.fill(to);
            }
        };
        for variable in self.members.drain(self.pinned..) {
            self.standings[variable as usize] = Standing::Outside;
            change(variable, Value::Open, Value::Aside);
        }
        let mut admit = |variable: u32, members: &mut Vec<u32>| {
            if self.standings[variable as usize] == Standing::Outside {
                self.standings[variable as usize] = standing;
                change(variable, Value::Aside, Value::Open);
                members.push(variable);
            }
        };
        roots.iter().for_each(|root| admit(root.variable() as u32, &mut self.members));
        let mut at = self.pinned;
        while let Some(&variable) = self.members.get(at) {
            let start = variable.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
            let operands = &self.operands[start as usize..self.ends[variable as usize] as usize];
            operands.iter().for_each(|&operand| admit(operand, &mut self.members));
            at += 1;
        }
        self.roots = roots.len();
        2 * (at - self.pinned)
    }
}

impl Solver {
    /// A solver whose models cover only what each query needs.
    pub fn focusing() -> Self {
        Self { focus: Some(Focus::default()), ..Self::default() }
    }

    /// Makes these literals part of every query.
    pub fn pin(&mut self, literals: &[Lit]) {
        self.backtrack(0);
        let Some(focus) = &mut self.focus else { return };
        if literals.iter().any(|literal| focus.standings[literal.variable()] != Standing::Pinned) {
            self.ticks += focus.turn_to(literals, Standing::Pinned, &mut self.values);
            let mut new = focus.members.split_off(focus.pinned);
            new.retain(|&variable| self.values[2 * variable as usize] == Value::Open);
            focus.members.append(&mut new);
            focus.pinned = focus.members.len();
        }
    }

    /// Starts a query. The last focus is kept while it fits, as it does when a cube shrinks.
    pub(super) fn attend_to(&mut self, clause: &[Lit], assumptions: &[Lit]) {
        let Some(focus) = &mut self.focus else { return };
        let is_outside = |literal: &Lit| focus.standings[literal.variable()] == Standing::Outside;
        if 3 * (clause.len() + assumptions.len()) < 2 * focus.roots
            || clause.iter().chain(assumptions).any(is_outside)
        {
            let roots = [clause, assumptions].concat();
            self.ticks += focus.turn_to(&roots, Standing::Inside, &mut self.values);
        }
        focus.rewind();
        focus.horizon = (self.queue.rewind() - 8 * focus.members.len() as i64).max(0);
    }
}
