//! With the feature `compare-cadical`: every solver's queries are put to CaDiCaL as well.
//!
//! A solver that is dropped replays its history on a new solver of each kind, checks that the
//! answers agree, and prints `QUERIES OWN_SECONDS CADICAL_SECONDS` on standard error. The original
//! run is not timed, because it also waits for its turn in a race.

use std::sync::Mutex;
use std::time::Instant;

use cadical_sys::{CaDiCal, Status};
use stabcert_formats::Map;

use super::{Lit, Solver};
use crate::solving::meter::Meter;

#[derive(Clone)]
enum Call {
    Add(Vec<Lit>),
    Solve { clause: Vec<Lit>, assumptions: Vec<Lit>, answer: bool },
}

#[derive(Clone, Default)]
pub(super) struct History {
    calls: Vec<Call>,
    is_replay: bool,
}

impl History {
    pub fn add(&mut self, clause: &[Lit]) {
        if !self.is_replay {
            self.calls.push(Call::Add(clause.into()));
        }
    }

    pub fn solve(&mut self, clause: &[Lit], assumptions: &[Lit], answer: bool) {
        if !self.is_replay {
            self.calls.push(Call::Solve {
                clause: clause.into(),
                assumptions: assumptions.into(),
                answer,
            });
        }
    }
}

fn replay_on_own(calls: &[Call]) {
    let (mut solver, mut variables) = (Solver::default(), Map::default());
    solver.history.is_replay = true;
    let mut rename = |solver: &mut Solver, literals: &[Lit]| {
        let image = |x: &Lit| {
            variables
                .entry(x.variable())
                .or_insert_with(|| solver.fresh())
                .negated_if(x.is_negated())
        };
        Vec::from_iter(literals.iter().map(image))
    };
    for call in calls {
        match call {
            Call::Add(clause) => {
                let clause = rename(&mut solver, clause);
                solver.add_clause(&clause);
            }
            Call::Solve { clause, assumptions, answer } => {
                let [clause, assumptions] =
                    [clause, assumptions].map(|all| rename(&mut solver, all));
                assert_eq!(
                    solver.solve_with(&clause, &assumptions, &mut Meter::unlimited()),
                    Ok(*answer)
                );
            }
        }
    }
}

fn replay_on_cadical(calls: &[Call]) {
    let dimacs = |x: &Lit| (x.variable() as i32 + 1) * if x.is_negated() { -1 } else { 1 };
    let mut cadical = CaDiCal::new();
    cadical.set("quiet", 1);
    for call in calls {
        match call {
            Call::Add(clause) => clause.iter().map(dimacs).chain([0]).for_each(|x| cadical.add(x)),
            Call::Solve { clause, assumptions, answer } => {
                if !clause.is_empty() {
                    clause.iter().map(dimacs).chain([0]).for_each(|x| cadical.constrain(x));
                }
                assumptions.iter().map(dimacs).for_each(|x| cadical.assume(x));
                assert_eq!(cadical.solve() == Status::SATISFIABLE, *answer);
            }
        }
    }
}

impl Drop for History {
    fn drop(&mut self) {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let is_query = |call: &Call| matches!(call, Call::Solve { .. });
        let Some(last) = self.calls.iter().rposition(is_query) else { return };
        let (_turn, calls) = (ONE_AT_A_TIME.lock(), &self.calls[..=last]);
        let [own, cadical] = [replay_on_own, replay_on_cadical].map(|replay| {
            let start = Instant::now();
            replay(calls);
            start.elapsed().as_secs_f64()
        });
        eprintln!("{} {own} {cadical}", calls.iter().filter(|call| is_query(call)).count());
    }
}
