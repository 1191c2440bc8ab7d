//! An incremental CDCL solver, made for many small queries and for proofs with hints.
//!
//! It is cheap to create and to clone, counts its work in ticks, and can be given a clause for the
//! length of one query. `docs/performance.md` compares it with CaDiCaL.

mod analyze;
mod clauses;
mod focus;
mod log;
mod queue;
mod search;
#[cfg(feature = "compare-cadical")]
mod yardstick;

use std::ops::Not;

use clauses::{ClauseRef, Clauses};
use focus::Focus;
pub(crate) use log::{Log, Source};
use queue::Queue;

use crate::solving::meter::{Meter, Outcome};
use crate::solving::random::Random;

/// Variable `v` is literal `2v`, and its negation `2v + 1`. Circuits number their gates alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub u32);

impl Lit {
    /// Variable 0 of every circuit.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// What the literal becomes when each variable is replaced by its image.
    pub fn under(self, images: &[Self]) -> Self {
        images[self.variable()].negated_if(self.is_negated())
    }

    /// The literal's value in 64 assignments at once, given those of each variable.
    #[inline]
    pub fn word(self, values: &[u64]) -> u64 {
        values[self.variable()] ^ u64::from(self.is_negated()).wrapping_neg()
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Value {
    False,
    Open,
    /// Open, and out of focus: above the root, its clauses count as satisfied.
    Aside,
    True,
}

#[derive(Clone, Copy, Default)]
struct Assignment {
    level: u32,
    reason: Option<ClauseRef>,
}

#[derive(Clone, Default)]
pub(crate) struct Solver {
    clauses: Clauses,
    /// By literal.
    values: Vec<Value>,
    assignments: Vec<Assignment>,
    phases: Vec<bool>,
    queue: Queue,
    focus: Option<Focus>,
    /// Variables that are decided before those in the queue.
    order: Vec<usize>,
    trail: Vec<Lit>,
    /// Where each decision level starts on the trail.
    levels: Vec<usize>,
    propagated: usize,
    inconsistent: bool,
    /// The assumptions that the last refutation needed.
    core: Vec<Lit>,
    /// Switches on the clause of one query, and all that is learnt from it.
    activation: Option<Lit>,
    temporary: Vec<ClauseRef>,
    analysis: analyze::Scratch,
    restarts: search::Restarts,
    log: Option<Log>,
    ticks: usize,
    buffer: Vec<Lit>,
    #[cfg(feature = "compare-cadical")]
    history: yardstick::History,
}

impl Solver {
    /// A solver that records how it derives each clause.
    pub fn logging() -> Self {
        Self { log: Some(Log::default()), ..Self::default() }
    }

    /// After the only assumption has failed: visits the tags of the clauses that refute it, except
    /// perhaps those that an earlier call has visited.
    pub fn trace(&mut self, assumption: Lit, visit: impl FnMut(u32)) {
        if let Some(log) = &mut self.log {
            self.ticks += log.trace((!self.inconsistent).then_some(assumption), visit);
        }
    }

    /// Counts the work since the last query.
    pub fn pay(&mut self, meter: &mut Meter) -> Outcome<()> {
        meter.spend(std::mem::take(&mut self.ticks))
    }

    pub fn into_log(self) -> Log {
        self.log.unwrap_or_default()
    }

    pub fn variables(&self) -> usize {
        self.assignments.len()
    }

    pub fn fresh(&mut self) -> Lit {
        self.function_of(std::iter::empty())
    }

    /// A new variable, which is going to be defined in terms of these.
    pub fn function_of(&mut self, operands: impl Iterator<Item = Lit>) -> Lit {
        self.values.extend([if self.focus.is_some() { Value::Aside } else { Value::Open }; 2]);
        if let Some(focus) = &mut self.focus {
            focus.grow(operands);
        }
        self.assignments.push(Assignment::default());
        self.phases.push(false);
        self.clauses.grow();
        self.queue.grow();
        self.analysis.grow();
        self.ticks += 20;
        Lit::of(self.variables() - 1)
    }

    /// Decides these variables first, always in this order. A search in a fixed order gains nothing
    /// from a restart and needs each of its lemmas again, so it does not restart or forget.
    pub fn keep_to(&mut self, order: &[usize]) {
        self.order = order.into();
    }

    /// Makes the next model a random one, as far as it is free.
    pub fn shuffle(&mut self, random: &mut Random) {
        self.backtrack(0);
        for phases in self.phases.chunks_mut(64) {
            let word = random.word();
            (0..).zip(phases).for_each(|(bit, phase)| *phase = word >> bit & 1 == 1);
        }
        self.ticks += self.phases.len() / 8;
    }

    /// Whether a literal is true in the model just found or, after a change, at the root.
    pub fn is_true(&self, literal: Lit) -> bool {
        self.values[literal.index()] == Value::True
    }

    /// Whether a literal follows by propagation from the clauses alone.
    pub fn is_fixed(&self, literal: Lit) -> bool {
        self.is_true(literal) && self.assignments[literal.variable()].level == 0
    }

    /// The assumptions that the last refutation needed, sorted.
    pub fn core(&self) -> &[Lit] {
        &self.core
    }

    /// Adds a unit that a proof may use without a hint. Its variable must have no value yet.
    pub fn add_premise(&mut self, literal: Lit, tag: u32) {
        #[cfg(feature = "compare-cadical")]
        self.history.add(&[literal]);
        self.assign(literal, None);
        if let Some(log) = &mut self.log {
            log.set_unit(literal, Source::Given(tag));
        }
    }

    pub fn add_clause(&mut self, literals: &[Lit]) {
        self.add_tagged(literals, 0);
        self.pin(literals);
    }

    /// Adds a clause that the log knows as `tag`. It is not pinned, so unless it defines a gate or
    /// follows from the others, a focusing solver may pass it over.
    pub fn add_tagged(&mut self, literals: &[Lit], tag: u32) {
        #[cfg(feature = "compare-cadical")]
        self.history.add(literals);
        self.backtrack(0);
        self.insert(literals, Source::Given(tag));
    }

    /// Simplifies and stores a clause at the root.
    fn insert(&mut self, literals: &[Lit], source: Source) -> Option<ClauseRef> {
        self.ticks += 6 + literals.len();
        if self.inconsistent || literals.iter().any(|&literal| self.is_true(literal)) {
            return None;
        }
        let mut clause = std::mem::take(&mut self.buffer);
        clause.clear();
        clause.extend(literals.iter().filter(|&&literal| !self.is_true(!literal)));
        clause.sort_unstable();
        clause.dedup();
        let (open, mut stored) = (clause.len(), None);
        if !clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            if self.log.is_some() {
                // The proof must know which units the clause leans on.
                clause.extend(literals.iter().filter(|&&literal| self.is_true(!literal)));
            }
            let reference = self.clauses.store(&clause, source);
            match open {
                0 => self.refute(reference),
                1 => self.assign_at_root(clause[0], reference),
                _ => stored = Some(self.clauses.watch(reference)),
            }
        }
        self.buffer = clause;
        stored
    }

    fn assign(&mut self, literal: Lit, reason: Option<ClauseRef>) {
        self.values[literal.index()] = Value::True;
        self.values[(!literal).index()] = Value::False;
        self.assignments[literal.variable()] =
            Assignment { level: self.levels.len() as u32, reason };
        self.trail.push(literal);
    }

    fn assign_at_root(&mut self, literal: Lit, reason: ClauseRef) {
        self.assign(literal, Some(reason));
        if let Some(log) = &mut self.log {
            log.propagate(
                Some(literal),
                self.clauses.source(reason),
                self.clauses.literals(reason),
            );
        }
    }

    /// Notes that a clause is false at the root.
    fn refute(&mut self, conflict: ClauseRef) {
        self.inconsistent = true;
        if let Some(log) = &mut self.log {
            log.propagate(None, self.clauses.source(conflict), self.clauses.literals(conflict));
        }
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        for literal in self.trail.drain(start..) {
            self.values[literal.index()] = Value::Open;
            self.values[(!literal).index()] = Value::Open;
            self.phases[literal.variable()] = !literal.is_negated();
            self.queue.release(literal.variable());
        }
        self.focus.iter_mut().for_each(Focus::rewind);
        self.levels.truncate(level);
        self.propagated = start;
    }
}

#[cfg(test)]
mod tests;
