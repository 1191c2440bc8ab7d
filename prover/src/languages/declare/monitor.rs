//! A rule as a small automaton, and what its state says about the events to come.

use stabcert_formats::declare::Reach::{Alternate, Chain, Eventual};
use stabcert_formats::declare::Rule::{self, *};

/// A count, or whether something is owed or has been seen. The first state is 0.
pub(super) type State = u16;

const SAW_ACTIVATION: State = 1;
const SAW_TARGET: State = 2;

#[derive(Clone, Copy)]
pub(super) struct Monitor {
    pub rule: Rule,
    /// The tests that pick the activations and the targets.
    pub tests: [usize; 2],
}

impl Monitor {
    pub fn new(rule: Rule, [a, b]: [usize; 2]) -> Self {
        match rule {
            NotPreceded(reach) => Self { rule: NotFollowed(reach), tests: [b, a] },
            _ => Self { rule, tests: [a, b] },
        }
    }

    /// The state after an event, unless that breaks the rule for good.
    #[inline]
    pub fn step(self, state: State, passes: &[bool]) -> Option<State> {
        let (a, b, set) = (passes[self.tests[0]], passes[self.tests[1]], state != 0);
        let sightings =
            || state | (SAW_ACTIVATION * State::from(a)) | (SAW_TARGET * State::from(b));
        let flag = |is_fine: bool, next: bool| is_fine.then_some(State::from(next));
        match self.rule {
            AtLeast(count) => Some(count.min(state + State::from(a))),
            Fewer(count) => Some(state + State::from(a)).filter(|&found| found < count),
            First => flag(set || a, true),
            Last => flag(true, a),
            Either => flag(true, set || a || b),
            Together => Some(if sightings() == SAW_ACTIVATION {
                SAW_ACTIVATION
            } else {
                sightings() & SAW_TARGET
            }),
            Apart => Some(sightings()).filter(|&seen| seen != SAW_ACTIVATION | SAW_TARGET),
            Followed(Eventual) => flag(true, (set || a) && !b),
            Followed(Alternate) => flag(!(set && a), (set || a) && !b),
            Followed(Chain) => flag(!set || b, a),
            Preceded(Eventual) => flag(!a || set || b, set || b),
            Preceded(Alternate) => flag(!a || set || b, (set || b) && !a),
            Preceded(Chain) => flag(!a || set, b),
            NotFollowed(Chain) => flag(!(set && b), a),
            _ => flag(!((set || a) && b), set || a),
        }
    }

    /// Whether the trace may end here.
    pub fn accepts(self, state: State) -> bool {
        match self.rule {
            AtLeast(count) => state == count,
            First | Last | Either => state != 0,
            Together | Followed(_) => state != 1,
            _ => true,
        }
    }

    /// Rules that hold whenever this one is broken.
    pub fn symptoms(self) -> Vec<Self> {
        let [a, b] = self.tests;
        let rules = match self.rule {
            AtLeast(count) => vec![(Fewer(count), a)],
            Fewer(count) => vec![(AtLeast(count), a)],
            First | Last => Vec::new(),
            Either => vec![(Fewer(1), a), (Fewer(1), b)],
            Together => vec![(AtLeast(1), a), (Fewer(1), b)],
            Followed(_) | Preceded(_) => vec![(AtLeast(1), a)],
            _ => vec![(AtLeast(1), a), (AtLeast(1), b)],
        };
        rules.into_iter().map(|(rule, test)| Self { rule, tests: [test; 2] }).collect()
    }
}

/// What the rest of a trace must and must not hold, by the number of the test.
#[derive(Default)]
pub(super) struct Outlook {
    pub needed: Vec<bool>,
    banned: Vec<bool>,
    /// Clauses of two literals. Each is a test, and whether some event to come passes it.
    clauses: Vec<[(usize, bool); 2]>,
}

impl Outlook {
    /// About how many events are still to come, unless no trace can end well.
    pub fn assess(
        &mut self,
        tests: usize,
        monitors: &[Monitor],
        states: &[State],
    ) -> Option<usize> {
        for marks in [&mut self.needed, &mut self.banned] {
            marks.clear();
            marks.resize(tests, false);
        }
        self.clauses.clear();
        let mut repeats = 0;
        for (&Monitor { rule, tests: [a, b] }, &state) in monitors.iter().zip(states) {
            match (rule, state) {
                (AtLeast(count), found) if found < count => {
                    self.needed[a] = true;
                    repeats += usize::from(count - found - 1);
                }
                (Fewer(count), found) if found + 1 >= count => self.banned[a] = true,
                (First | Last, 0) => self.needed[a] = true,
                (Either, 0) => self.clauses.push([(a, true), (b, true)]),
                (Together | Followed(_), 1) => self.needed[b] = true,
                (Together | Followed(_) | Preceded(_), 0) => {
                    self.clauses.push([(a, false), (b, true)])
                }
                (Apart, 0) => self.clauses.push([(a, false), (b, false)]),
                (Apart | NotFollowed(Eventual), SAW_ACTIVATION) => self.banned[b] = true,
                (Apart, SAW_TARGET) => self.banned[a] = true,
                _ => {}
            }
        }
        self.propagate();
        if self.needed.iter().zip(&self.banned).any(|(&needed, &banned)| needed && banned) {
            return None;
        }
        Some(repeats + self.needed.iter().filter(|&&it| it).count() + self.open_choices().count())
    }

    /// The pairs of tests of which one must yet be passed.
    pub fn open_choices(&self) -> impl Iterator<Item = [usize; 2]> {
        self.clauses.iter().filter(|[a, b]| a.1 && b.1).map(|clause| clause.map(|it| it.0))
    }

    /// Draws the consequences, and keeps only the clauses that are still open.
    fn propagate(&mut self) {
        let (mut marks, mut has_grown) = ([&mut self.banned, &mut self.needed], true);
        while std::mem::take(&mut has_grown) {
            self.clauses.retain(|&[one, other]| {
                let is = |(test, value): (usize, bool)| marks[usize::from(value)][test];
                let (test, value) = match () {
                    _ if is(one) || is(other) => return false,
                    _ if is((one.0, !one.1)) => other,
                    _ if is((other.0, !other.1)) => one,
                    _ => return true,
                };
                (marks[usize::from(value)][test], has_grown) = (true, true);
                false
            });
        }
    }
}
