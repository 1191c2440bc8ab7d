//! Learning from a conflict: the first unique implication point, minimised.

use super::clauses::ClauseRef;
use super::{Assignment, Lit, Solver, Source};

/// How deep minimisation follows reasons.
const DEEPEST: u32 = 100;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    /// In the clause, or resolved away on the conflict's level.
    Seen,
    /// Follows from the clause's other literals.
    Implied,
    NotImplied,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    marks: Vec<Mark>,
    marked: Vec<usize>,
    clause: Vec<Lit>,
}

impl Scratch {
    pub fn grow(&mut self) {
        self.marks.push(Mark::None);
    }

    fn mark(&mut self, variable: usize, mark: Mark) {
        self.marks[variable] = mark;
        self.marked.push(variable);
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|variable| self.marks[variable] = Mark::None);
    }
}

impl Solver {
    fn level(&self, literal: Lit) -> u32 {
        self.assignments[literal.variable()].level
    }

    /// Learns a clause, jumps back to where it is unit, and asserts it.
    pub(super) fn learn(&mut self, conflict: ClauseRef) {
        if self.levels.is_empty() {
            return self.refute(conflict);
        }
        let mut clause = std::mem::take(&mut self.analysis.clause);
        self.resolve(conflict, &mut clause);
        let queue = &mut self.queue;
        self.analysis.marked.sort_unstable_by_key(|&variable| queue.stamp(variable));
        self.analysis.marked.iter().for_each(|&variable| queue.bump(variable));
        self.minimize(&mut clause);
        self.ticks += 20 + 4 * self.analysis.marked.len();
        self.analysis.clear();

        clause[1..].sort_unstable_by_key(|&literal| std::cmp::Reverse(self.level(literal)));
        let glue = clause.chunk_by(|&a, &b| self.level(a) == self.level(b)).count() as u32;
        self.restarts.record(glue);
        let source = self.log_derivation(&clause, conflict);
        self.backtrack(clause.get(1).map_or(0, |&second| self.level(second) as usize));
        let stored = self.clauses.store(&clause, source);
        self.assign(clause[0], Some(stored));
        if clause.len() > 1 {
            self.clauses.watch(stored);
            self.clauses.set_glue(stored, glue);
            let temporary = self.activation.is_some_and(|on| clause.contains(&!on));
            if temporary { &mut self.temporary } else { &mut self.clauses.learnt }.push(stored);
        } else if let Some(log) = &mut self.log {
            log.set_unit(clause[0], source);
        }
        self.analysis.clause = clause;
    }

    /// Resolves until one literal of the current level is left, and puts that first.
    fn resolve(&mut self, mut reason: ClauseRef, clause: &mut Vec<Lit>) {
        let (level, mut pending, mut at) = (self.levels.len() as u32, 0, self.trail.len());
        clause.clear();
        clause.push(Lit::TRUE);
        loop {
            self.clauses.mark_used(reason);
            for &literal in self.clauses.literals(reason) {
                let own = self.assignments[literal.variable()].level;
                if own > 0 && self.analysis.marks[literal.variable()] == Mark::None {
                    self.analysis.mark(literal.variable(), Mark::Seen);
                    if own == level { pending += 1 } else { clause.push(literal) }
                }
            }
            at -= 1;
            while self.analysis.marks[self.trail[at].variable()] == Mark::None {
                at -= 1;
            }
            pending -= 1;
            match self.assignments[self.trail[at].variable()].reason {
                Some(next) if pending > 0 => reason = next,
                _ => return clause[0] = !self.trail[at],
            }
        }
    }

    fn minimize(&mut self, clause: &mut Vec<Lit>) {
        let levels = clause.iter().fold(0, |set, &literal| set | 1 << (self.level(literal) % 64));
        let first = clause[0];
        clause
            .retain(|&literal| literal == first || !self.is_implied(literal.variable(), levels, 0));
    }

    /// Whether a variable's value follows from the clause's other literals.
    fn is_implied(&mut self, variable: usize, levels: u64, depth: u32) -> bool {
        let assignment = self.assignments[variable];
        match self.analysis.marks[variable] {
            _ if assignment.level == 0 => return true,
            Mark::Seen if depth > 0 => return true,
            Mark::Implied => return true,
            Mark::NotImplied => return false,
            _ => {}
        }
        let hopeful = depth < DEEPEST && levels >> (assignment.level % 64) & 1 == 1;
        let Some(reason) = assignment.reason.filter(|_| hopeful) else { return false };
        let implied = (0..self.clauses.literals(reason).len()).all(|position| {
            let other = self.clauses.literals(reason)[position].variable();
            other == variable || self.is_implied(other, levels, depth + 1)
        });
        if implied || depth > 0 {
            self.analysis.mark(variable, if implied { Mark::Implied } else { Mark::NotImplied });
        }
        implied
    }

    /// Records the reasons between the clause and the conflict, each after those that it needs.
    fn log_derivation(&mut self, clause: &[Lit], conflict: ClauseRef) -> Source {
        let Some(log) = &mut self.log else { return Source::Given(0) };
        clause.iter().for_each(|literal| self.analysis.mark(literal.variable(), Mark::Seen));
        let mut stack = vec![(conflict, 0)];
        while let Some((reason, position)) = stack.pop() {
            let Some(literal) = self.clauses.literals(reason).get(position) else {
                log.hint(self.clauses.source(reason));
                continue;
            };
            stack.push((reason, position + 1));
            if self.analysis.marks[literal.variable()] == Mark::None {
                self.analysis.mark(literal.variable(), Mark::Seen);
                match self.assignments[literal.variable()] {
                    Assignment { level: 1.., reason: Some(reason) } => stack.push((reason, 0)),
                    _ => log.lean_on(*literal),
                }
            }
        }
        self.analysis.clear();
        log.derive(clause)
    }

    /// Collects the assumptions that make `failed` false, and `failed`.
    pub(super) fn find_core(&mut self, failed: Lit) {
        self.core.push(failed);
        self.analysis.mark(failed.variable(), Mark::Seen);
        let start = self.levels.first().copied().unwrap_or(self.trail.len());
        for &literal in self.trail[start..].iter().rev() {
            if self.analysis.marks[literal.variable()] != Mark::None {
                match self.assignments[literal.variable()].reason {
                    None => self.core.push(literal),
                    Some(reason) => (self.clauses.literals(reason).iter())
                        .for_each(|other| self.analysis.mark(other.variable(), Mark::Seen)),
                }
            }
        }
        self.ticks += (self.trail.len() - start) / 2;
        self.core.sort_unstable();
        self.analysis.clear();
    }
}
