//! Propagation, decisions and restarts.

use super::clauses::{ClauseRef, Watch};
use super::{Lit, Solver, Source, Value};
use crate::solving::meter::{Meter, Outcome};

/// Restarts come when recent clauses have more glue than usual.
#[derive(Clone, Default)]
pub(super) struct Restarts {
    recent: f64,
    usual: f64,
    conflicts: u64,
    since: u64,
    reductions: usize,
}

impl Restarts {
    pub fn record(&mut self, glue: u32) {
        self.conflicts += 1;
        self.since += 1;
        self.recent += (f64::from(glue) - self.recent) / self.conflicts.min(32) as f64;
        self.usual += (f64::from(glue) - self.usual) / self.conflicts.min(8192) as f64;
    }

    fn is_due(&self) -> bool {
        self.since >= 16 && self.recent > 1.1 * self.usual || self.since >= 1000
    }
}

impl Solver {
    /// Whether the clauses have a model in which the assumptions hold.
    pub fn solve(&mut self, assumptions: &[Lit], meter: &mut Meter) -> Outcome<bool> {
        self.solve_with(&[], assumptions, meter)
    }

    /// The same with one more clause, unless that is empty. The next call forgets it.
    pub fn solve_with(
        &mut self,
        clause: &[Lit],
        assumptions: &[Lit],
        meter: &mut Meter,
    ) -> Outcome<bool> {
        self.pay(meter)?;
        self.backtrack(0);
        self.forget_temporary();
        self.core.clear();
        self.restarts.since = 0;
        let mut all = Vec::with_capacity(assumptions.len() + 1);
        if !clause.is_empty() {
            let activation = self.activation.unwrap_or_else(|| self.fresh());
            self.activation = Some(activation);
            self.pin(&[activation]);
            let stored = self.insert(&[clause, &[!activation]].concat(), Source::Given(0));
            self.temporary.extend(stored);
            all.push(activation);
        }
        all.extend(assumptions);
        self.attend_to(clause, assumptions);
        let answer = self.search(&all, meter)?;
        #[cfg(feature = "compare-cadical")]
        self.history.solve(clause, assumptions, answer);
        meter.spend(std::mem::take(&mut self.ticks) + 10)?;
        Ok(answer)
    }

    fn forget_temporary(&mut self) {
        for clause in self.temporary.drain(..) {
            self.clauses.unwatch(clause);
        }
        // No clause has the activation literal itself, so nothing follows from its negation.
        let Some(off) = self.activation.map(|on| !on).filter(|&off| self.is_true(off)) else {
            return;
        };
        let at = self.trail.iter().rposition(|&literal| literal == off).unwrap_or_default();
        self.trail.remove(at);
        self.propagated -= usize::from(at < self.propagated);
        (self.values[off.index()], self.values[(!off).index()]) = (Value::Open, Value::Open);
    }

    fn search(&mut self, assumptions: &[Lit], meter: &mut Meter) -> Outcome<bool> {
        while !self.inconsistent {
            if let Some(conflict) = self.propagate() {
                self.learn(conflict);
                self.pay(meter)?;
            } else if self.order.is_empty() && self.clauses.learnt.len() > self.most_learnt()
                || self.levels.is_empty() && self.clauses.is_mostly_waste()
            {
                self.reduce();
            } else if self.order.is_empty() && self.restarts.is_due() {
                self.restarts.since = 0;
                self.backtrack(assumptions.len());
            } else if let Some(&assumption) = assumptions.get(self.levels.len()) {
                if self.is_true(!assumption) {
                    self.find_core(assumption);
                    return Ok(false);
                }
                self.levels.push(self.trail.len());
                if !self.is_true(assumption) {
                    self.assign(assumption, None);
                }
            } else {
                let Some(variable) = self.decision() else { return Ok(true) };
                self.levels.push(self.trail.len());
                self.assign(Lit::of(variable).negated_if(!self.phases[variable]), None);
            }
        }
        Ok(false)
    }

    fn decision(&mut self) -> Option<usize> {
        let is_open = |variable: usize| self.values[2 * variable] == Value::Open;
        let fixed = self.order.iter().copied().find(|&variable| is_open(variable));
        self.ticks += 1 + self.order.len() / 16;
        let horizon = self.focus.as_ref().map_or(i64::MIN, |focus| focus.horizon);
        fixed.or_else(|| self.queue.next(horizon, is_open)).or_else(|| {
            let (member, passed) = self.focus.as_mut()?.next(is_open);
            self.ticks += passed / 4;
            member
        })
    }

    /// Forgetting goes over all clauses, so a large solver waits longer.
    fn most_learnt(&self) -> usize {
        2000 + 100 * self.restarts.reductions + self.variables() / 16
    }

    fn reduce(&mut self) {
        self.backtrack(0);
        let values = &self.values;
        let is_true = |literal: Lit| values[literal.index()] == Value::True;
        self.ticks += self.clauses.reduce(is_true, &mut self.temporary);
        self.restarts.reductions =
            (self.restarts.reductions + 1).max(self.clauses.learnt.len() / 100);
    }

    /// Propagates the trail, and returns a clause that has become false.
    fn propagate(&mut self) -> Option<ClauseRef> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut list = std::mem::take(&mut self.clauses.watches[(!literal).index()]);
            self.ticks += 2 + list.len() / 2;
            let conflict = self.visit(!literal, &mut list);
            self.clauses.watches[(!literal).index()] = list;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Visits the clauses that watch a literal which has become false.
    #[inline]
    fn visit(&mut self, falsified: Lit, list: &mut Vec<Watch>) -> Option<ClauseRef> {
        let satisfied = if self.levels.is_empty() { Value::True } else { Value::Aside };
        let mut at = 0;
        while let Some(watch) = list.get_mut(at) {
            if self.values[watch.blocker.index()] >= satisfied {
                at += 1;
                continue;
            }
            if !watch.binary {
                self.ticks += 1;
                let literals = self.clauses.literals_mut(watch.clause);
                let other = Lit(literals[0].0 ^ literals[1].0 ^ falsified.0);
                watch.blocker = other;
                let usable = |literal: &Lit| self.values[literal.index()] != Value::False;
                if self.values[other.index()] < satisfied {
                    let found = literals[2..].iter().position(usable);
                    self.ticks += found.unwrap_or(literals.len()) / 8;
                    if let Some(found) = found {
                        let replacement = std::mem::replace(&mut literals[2 + found], falsified);
                        (literals[0], literals[1]) = (other, replacement);
                        self.clauses.watches[replacement.index()].push(list.swap_remove(at));
                        continue;
                    }
                }
            }
            match self.values[watch.blocker.index()] {
                Value::False => return Some(watch.clause),
                value if value >= satisfied => {}
                _ if self.levels.is_empty() => self.assign_at_root(watch.blocker, watch.clause),
                _ => self.assign(watch.blocker, Some(watch.clause)),
            }
            at += 1;
        }
        None
    }
}
