//! With the feature `compare-cadical`: every solver's queries are put to CaDiCaL as well.
//!
//! A solver that is dropped replays its history, checks that the answers agree, and prints
//! `queries OWN_SECONDS CADICAL_SECONDS` on standard error. Only the time in queries counts.

use std::time::{Duration, Instant};

use cadical_sys::{CaDiCal, Status};

use super::Lit;

#[derive(Clone)]
enum Call {
    Add(Vec<Lit>),
    Solve { clause: Vec<Lit>, assumptions: Vec<Lit>, answer: bool, time: Duration },
}

#[derive(Clone, Default)]
pub(super) struct History(Vec<Call>);

impl History {
    pub fn add(&mut self, clause: &[Lit]) {
        self.0.push(Call::Add(clause.into()));
    }

    pub fn solve(&mut self, clause: &[Lit], assumptions: &[Lit], answer: bool, time: Duration) {
        self.0.push(Call::Solve {
            clause: clause.into(),
            assumptions: assumptions.into(),
            answer,
            time,
        });
    }
}

fn dimacs(literals: &[Lit]) -> impl Iterator<Item = i32> {
    literals.iter().map(|x| (x.variable() as i32 + 1) * if x.is_negated() { -1 } else { 1 })
}

impl Drop for History {
    fn drop(&mut self) {
        let (mut cadical, mut queries) = (CaDiCal::new(), 0);
        let (mut ours, mut theirs) = (Duration::ZERO, Duration::ZERO);
        cadical.set("quiet".into(), 1);
        for call in &self.0 {
            match call {
                Call::Add(clause) => dimacs(clause).chain([0]).for_each(|x| cadical.add(x)),
                Call::Solve { clause, assumptions, answer, time } => {
                    let start = Instant::now();
                    if !clause.is_empty() {
                        dimacs(clause).chain([0]).for_each(|x| cadical.constrain(x));
                    }
                    dimacs(assumptions).for_each(|x| cadical.assume(x));
                    assert_eq!(cadical.solve() == Status::SATISFIABLE, *answer);
                    (queries, ours, theirs) = (queries + 1, ours + *time, theirs + start.elapsed());
                }
            }
        }
        eprintln!("{queries} {} {}", ours.as_secs_f64(), theirs.as_secs_f64());
    }
}
