//! Searches each goal of a problem in turn, and shares the time among them.

use std::time::{Duration, Instant};

use stabcert_formats::Goal;

use crate::deciding::options::Options;
use crate::deciding::problem::Problem;
use crate::deciding::search::Found;
use crate::languages::frontend;
use crate::solving::meter::{Meter, Outcome, Stop};

/// How many ticks pass between two looks at the clock.
const POLL: u64 = 200_000;
/// With several goals, this share of the time limit is left for checking those that are settled.
const FOR_CHECKING: f64 = 0.1;

/// The outcome for each goal. Run this on a deep stack.
///
/// Under a time limit a hard goal must not starve the others: each first gets an even share of
/// what is left, and those that run out of it then share the rest.
pub(super) fn search_all(problem: &Problem, options: &Options) -> Vec<Outcome<Found>> {
    let (start, goals) = (Instant::now(), &problem.goals);
    if let [only] = &goals[..] {
        return vec![search(problem, only, options, options.timeout)];
    }
    let total = options.timeout.map(|limit| limit.mul_f64(1.0 - FOR_CHECKING));
    let mut outcomes = Vec::from_iter(goals.iter().map(|_| Err(Stop::Cancelled)));
    let mut waiting = Vec::from_iter(0..goals.len());
    for _ in 0..if total.is_some() { 2 } else { 1 } {
        for (done, &number) in waiting.iter().enumerate() {
            let left = total.map(|total| total.saturating_sub(start.elapsed()));
            let share = left.map(|left| left.div_f64((waiting.len() - done) as f64));
            let outcome = match unmet_need(goals, &outcomes, &goals[number]) {
                Some(name) => Err(Stop::GaveUp(format!("it builds on `{name}`"))),
                None => search(problem, &goals[number], options, share),
            };
            outcomes[number] = outcome;
        }
        waiting.retain(|&number| match outcomes[number] {
            Err(Stop::Timeout(_)) => true,
            _ => outcomes[number].is_err() && !goals[number].needs.is_empty(),
        });
    }
    outcomes
}

/// The first goal that `goal` needs, and that is not shown to hold.
fn unmet_need<'a>(
    goals: &[Goal],
    outcomes: &[Outcome<Found>],
    goal: &'a Goal,
) -> Option<&'a String> {
    let holds = |name: &String| {
        goals.iter().zip(outcomes).any(|(goal, outcome)| {
            let fulfils = |found: &Found| !goal.wish.is_denied_by(found.part.claim);
            goal.name == *name && outcome.as_ref().is_ok_and(fulfils)
        })
    };
    goal.needs.iter().find(|name| !holds(name))
}

fn search(
    problem: &Problem,
    goal: &Goal,
    options: &Options,
    time: Option<Duration>,
) -> Outcome<Found> {
    let (start, monitor) = (Instant::now(), &options.monitor);
    monitor.start();
    let default_time = || monitor.obstacle().map(|_| Options::UNDECIDABLE_TIMEOUT);
    let checkpoint = |spent: u64| match time.or_else(default_time) {
        _ if monitor.is_cancelled() => Err(Stop::Cancelled),
        Some(time) if start.elapsed() >= time => {
            Err(Stop::Timeout(options.timeout.unwrap_or(time)))
        }
        _ => Ok(spent + POLL),
    };
    let task = problem.task_of(goal)?;
    let mut meter = Meter::new(&checkpoint).with_jobs(options.jobs);
    frontend(problem.language()).search(&task, options, &mut meter)
}
