//! Decides a model: by a walk if it has a trace, and else by an engine on a few of its constraints.

use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::declare::{Declared, Instance, ONLY, STRENGTHEN};
use stabcert_formats::{Part, Set};

use super::letters::Alphabet;
use super::monitor::Monitor;
use super::walk::Walk;
use crate::deciding::options::{Engine, Options};
use crate::deciding::search::{Found, settle};
use crate::deciding::task::Task;
use crate::solving::meter::{Meter, Outcome, Stop};

/// How many of the conditions that are not decided a message names.
const MOST_NAMED: usize = 5;
/// In how many orders activities are left out, before an engine gets the whole model.
const TURNS: usize = 4;

/// Some constraints of a model, by number and in order.
pub(crate) type Selection = Vec<usize>;

pub(crate) fn declared(task: &Task) -> &Declared {
    task.statement.details().expect("the task is a DECLARE model")
}

/// Finds evidence that carries over to the model, under one reading of its conditions or the other.
/// A refutation comes with its constraints. Those of `hints` are tried before the whole model.
pub(crate) fn search(
    task: &Task,
    hints: &[Selection],
    options: &Options,
    meter: &mut Meter,
) -> Outcome<(Found, Selection)> {
    let lenient = Decider::new(task).decide(hints, options, meter)?;
    if task.statement.meaning.carries(lenient.0.part.claim) {
        return Ok(lenient);
    }
    let task = &with_requests(task, [STRENGTHEN.into()])?;
    let strict = Decider::new(task).decide(&[], options, meter)?;
    if task.statement.meaning.carries(strict.0.part.claim) {
        return Ok(strict);
    }
    let Declared { process, undecided, .. } = declared(task);
    let (blamed, rest): (Vec<_>, Vec<_>) =
        undecided.iter().partition(|it| strict.1.contains(&it.0));
    let blamed = if blamed.is_empty() { rest } else { blamed };
    let mut reason = "the answer turns on a condition that is not decided".to_string();
    for (number, why) in blamed.iter().take(MOST_NAMED) {
        let constraint = &process.constraints[*number];
        reason += &format!("\nline {}: {} ({why})", constraint.line, constraint.spelling);
    }
    reason.extend(
        (blamed.len() > MOST_NAMED).then(|| format!("\nand {} more", blamed.len() - MOST_NAMED)),
    );
    Err(Stop::GaveUp(reason))
}

/// Shrinks the constraints of a refutation until each is needed.
pub(crate) fn essential(
    task: &Task,
    kept: Selection,
    options: &Options,
    meter: &mut Meter,
) -> Outcome<Selection> {
    let decider = Decider::new(task);
    shrink(kept, |rest| {
        Ok(decider.walk(rest, meter)?.is_none() && decider.refute(rest, options, meter)?.is_some())
    })
}

fn with_requests(task: &Task, more: impl IntoIterator<Item = String>) -> Outcome<Task> {
    let requests = task.requests.iter().cloned().chain(more).collect();
    Task::read(&task.source, &task.statement.goal, requests, task.limits).map_err(Stop::bug)
}

struct Decider<'a> {
    task: &'a Task,
    declared: &'a Declared,
    alphabet: Alphabet,
}

impl<'a> Decider<'a> {
    fn new(task: &'a Task) -> Self {
        Self { task, declared: declared(task), alphabet: Alphabet::new(&task.pool, declared(task)) }
    }

    /// Decides the schema of the task.
    fn decide(
        &self,
        hints: &[Selection],
        options: &Options,
        meter: &mut Meter,
    ) -> Outcome<(Found, Selection)> {
        let mut all = Vec::from_iter(self.declared.asserted.iter().map(|it| it.0));
        all.dedup();
        if options.engine != Engine::Auto || self.task.claims(options)[0] == Claim::Valid {
            return Ok((settle(self.task, options, meter)?, all));
        }
        for hint in hints {
            if self.walk(hint, meter)?.is_none()
                && let Some(found) = self.refute(hint, options, meter)?
            {
                return Ok((found, hint.clone()));
            }
        }
        match self.walk(&all, meter)? {
            Some(_) if options.least => {}
            Some((walk, mut trace)) => {
                walk.trim(&mut trace, meter)?;
                return Ok((self.satisfied_by(&trace), Vec::new()));
            }
            None => {
                // A walk can fail on constraints that have a trace. Another order finds others.
                for turn in 0..TURNS {
                    let suspects = self.suspects(&all, turn, meter)?;
                    if let Some(found) = self.refute(&suspects, options, meter)? {
                        return Ok((found, suspects));
                    }
                }
            }
        }
        Ok((settle(self.task, options, meter)?, all))
    }

    /// Looks for a trace of some constraints, which also does what the goal asks.
    fn walk(&self, kept: &[usize], meter: &mut Meter) -> Outcome<Option<(Walk<'_>, Vec<usize>)>> {
        let monitor =
            |it: &Instance| Monitor::new(it.rule, it.events.map(|test| self.alphabet.tests[&test]));
        let asserted = self.declared.asserted.iter().filter(|it| kept.binary_search(&it.0).is_ok());
        let monitors = Vec::from_iter(asserted.map(|it| monitor(&it.1)));
        let denied = Vec::from_iter(self.declared.denied.iter().map(|it| Some(monitor(it))));
        for denied in if denied.is_empty() { vec![None] } else { denied } {
            let mut walk = Walk::new(&self.alphabet, monitors.clone(), denied);
            if let Some(trace) = walk.search(meter)? {
                return Ok(Some((walk, trace)));
            }
        }
        Ok(None)
    }

    /// A few constraints for which the walk still fails. Leaving out activities comes first, since
    /// that makes each later walk much cheaper.
    fn suspects(&self, all: &[usize], turn: usize, meter: &mut Meter) -> Outcome<Selection> {
        let process = &self.declared.process;
        let among = |activities: &[usize]| {
            let mut is_kept = vec![false; process.activities.len()];
            activities.iter().for_each(|&activity| is_kept[activity] = true);
            let is_among = |&number: &usize| {
                let events = &process.constraints[number].demands[0].events;
                events.iter().all(|it| is_kept[it.activity])
            };
            Vec::from_iter(all.iter().copied().filter(is_among))
        };
        let mut order = Vec::from_iter(0..process.activities.len());
        order.rotate_left(turn * process.activities.len() / TURNS);
        let mut fails = |kept: &[usize]| Ok(self.walk(kept, meter)?.is_none());
        let activities = shrink(order, |rest| fails(&among(rest)))?;
        shrink(among(&activities), fails)
    }

    /// A refutation of some constraints, with what the goal asks, unless they have a trace.
    fn refute(
        &self,
        kept: &[usize],
        options: &Options,
        meter: &mut Meter,
    ) -> Outcome<Option<Found>> {
        let (constraints, mut seen) = (&self.declared.process.constraints, Set::default());
        let spellings = kept.iter().map(|&number| &*constraints[number].spelling);
        // To keep no constraint at all takes a request that names none.
        let spellings =
            spellings.chain(kept.is_empty().then_some("")).filter(|it| seen.insert(*it));
        let task = with_requests(self.task, spellings.map(|spelling| format!("{ONLY}{spelling}")))?;
        let found = settle(&task, &options.clone().least(false), meter)?;
        Ok(Some(found).filter(|found| found.part.claim == Claim::Unsatisfiable))
    }

    fn satisfied_by(&self, trace: &[usize]) -> Found {
        let Task { pool, statement, requests, .. } = self.task;
        let evidence = Evidence::Model(self.alphabet.evidence(pool, statement, trace));
        let mut part = Part::new(&statement.goal.name, Claim::Satisfiable, evidence);
        part.names = pool.names().iter().map(|name| name.to_string()).collect();
        part.requests.clone_from(requests);
        Found { part, methods: vec!["guided walk"] }
    }
}

/// Leaves out ever smaller runs of items, as long as the rest `suffices`.
fn shrink(
    mut kept: Vec<usize>,
    mut suffices: impl FnMut(&[usize]) -> Outcome<bool>,
) -> Outcome<Vec<usize>> {
    let mut run = kept.len();
    while run > 0 {
        run = run.min(kept.len()).div_ceil(2).max(1);
        let mut at = 0;
        while at < kept.len() {
            let rest = [&kept[..at], &kept[kept.len().min(at + run)..]].concat();
            if suffices(&rest)? { kept = rest } else { at += run }
        }
        run -= usize::from(run == 1);
    }
    Ok(kept)
}
