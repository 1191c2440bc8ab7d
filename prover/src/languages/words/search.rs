//! The order in which a goal about words is attacked.

use std::borrow::Cow;
use std::collections::BTreeSet;

use stabcert_formats::Set;
use stabcert_formats::certificate::Evidence;
use stabcert_formats::words::Op;

use super::blast::blast;
use super::evidence;
use super::goal::{Goal, Sizes, Witness, words};
use super::refine::{Refined, Refinement};
use super::simulate::simulate;
use super::spell::for_user;
use crate::deciding::monitor::Monitor;
use crate::deciding::options::Options;
use crate::deciding::search::{Found, settle};
use crate::deciding::task::Task;
use crate::solving::meter::{Meter, Outcome, Stop};

/// How many of the smallest sizes are simulated before anything else is tried.
const FIRST_SIZES: usize = 6;
/// The widths that are simulated when a proof does not come at once.
const LARGE_WIDTHS: [i64; 14] = [7, 8, 9, 10, 12, 16, 17, 24, 32, 33, 64, 65, 129, 257];
/// Lemmas are first picked at this width, where few claims hold by accident.
const TYPICAL_WIDTH: i64 = 6;
/// Up to this width a circuit is cheaper than more lemmas.
const ALWAYS_SPELT_OUT: i64 = 3;
/// Up to this width a circuit stands in where no lemma helps.
const WIDEST_SPELT_OUT: i64 = 7;
/// How often a model of the schema may turn out to be none on the words.
const MOST_ATTEMPTS: usize = 24;
/// How many sizes the SAT solver is asked about, when there is no proof.
const MOST_SIZES: usize = 130;
/// The ticks for the engines before large widths are simulated.
const BRIEF_PROOF: u64 = 3_000_000;
/// The ticks for picking lemmas at one size, and for the last search for a model.
const PATIENCE: u64 = 100_000_000;

struct Search<'a> {
    task: &'a Task,
    options: &'a Options,
    goal: Goal<'a>,
    /// Whether a model can be checked, which a universal quantifier prevents.
    takes_models: bool,
    has_simulated_widely: bool,
}

enum Answer {
    Proof(Found),
    Model(Witness, &'static str),
}

pub(super) fn search(task: &Task, options: &Options, meter: &mut Meter) -> Outcome<Found> {
    let [proved, modelled] = task.claims(options);
    if !task.statement.meaning.carries(proved) {
        return Err(Stop::GaveUp("--valid is not for SMT-LIB; assert that the claim fails".into()));
    }
    let words = words(&task.statement);
    let goal = Goal::new(words, task.statement.goal.wish, task.limits)?;
    let takes_models = !words.statement.is_universal();
    let mut search = Search { task, options, goal, takes_models, has_simulated_widely: false };
    match search.run(meter)? {
        Answer::Proof(found) => Ok(found),
        Answer::Model(mut witness, method) => {
            if options.least {
                witness = search.least(witness, meter)?;
            }
            Ok(Found { part: evidence::part(task, &witness, modelled), methods: vec![method] })
        }
    }
}

/// Runs a job for at most so many ticks. A limit on its size also just ends it.
fn briefly<T>(
    ticks: u64,
    meter: &mut Meter,
    job: impl FnOnce(&mut Meter) -> Outcome<T>,
) -> Outcome<Option<T>> {
    let (outer, before) = (meter.checkpoint(), meter.spent());
    let checkpoint = |spent: u64| match outer(before + spent)?.saturating_sub(before) {
        due if spent < ticks => Ok(due.min(ticks)),
        _ => Err(Stop::Outrun),
    };
    let mut own = Meter::new(&checkpoint);
    let result = job(&mut own);
    meter.spend(own.spent() as usize)?;
    match result {
        Err(Stop::Outrun | Stop::Limit(_)) => Ok(None),
        other => other.map(Some),
    }
}

impl<'a> Search<'a> {
    fn run(&mut self, meter: &mut Meter) -> Outcome<Answer> {
        let blame = self.blame();
        blame.iter().for_each(|blame| self.options.monitor.note_obstacle(blame.clone()));
        let first = Vec::from_iter(self.goal.smallest().take(FIRST_SIZES));
        // Where normal forms prove an equation only up to some width, it may well fail at the next.
        let hints =
            self.goal.agreements.iter().filter_map(|it| self.goal.near(it.1.checked_add(1)?));
        if let Some(answer) = self.simulate(first.into_iter().chain(hints.take(8)), 1, meter)? {
            return Ok(answer);
        }
        if let Some(answer) = self.prove(meter)? {
            return Ok(answer);
        }
        if let Some(answer) = self.simulate_widely(meter)? {
            return Ok(answer);
        }
        if let Some(witness) = briefly(PATIENCE, meter, |meter| self.hunt(meter))?.flatten() {
            return Ok(Answer::Model(witness, "bit-blasting"));
        }
        Err(self.resign(blame))
    }

    /// The first term that keeps the goal from being decided.
    fn blame(&self) -> Option<String> {
        let (Goal { words, graph, claims, .. }, statement) =
            (&self.goal, &self.goal.words.statement);
        if !self.takes_models {
            return Some(
                "a quantifier must hold for all words, so no witness can replace it".into(),
            );
        }
        let needed = Set::from_iter(self.goal.opaque_under(claims.iter().copied()));
        let matters =
            words.opaque.iter().filter(|&&id| needed.contains(&id) || !graph.is_opaque(id));
        // A width that is used as a word is seldom the cause.
        let &culprit = matters.min_by_key(|&&id| graph[id].operands.is_empty())?;
        let fault = match graph[culprit].op {
            Op::Multiply => "multiplies two words",
            Op::Divide | Op::Remainder => "divides",
            Op::Left | Op::Right => "shifts by a word",
            Op::SizeValue(_) => "is an integer that is used as a word",
            _ => "moves bits by one of several open widths",
        };
        Some(format!("`{}` {fault}", for_user(statement, culprit)))
    }

    fn resign(&self, blame: Option<String>) -> Stop {
        let reason = "no law gives a proof, and no counterexample was found";
        let ruled_out = self.options.monitor.ruled_out();
        // For a goal among others, the monitor's findings are not shown.
        Stop::GaveUp(match blame.filter(|_| !self.task.statement.goal.name.is_empty()) {
            Some(blame) if ruled_out > 1 => {
                format!("{blame}; it holds up to width {}", ruled_out - 1)
            }
            Some(blame) => format!("{blame}; {reason}"),
            None => reason.into(),
        })
    }

    fn simulate(
        &self,
        all: impl Iterator<Item = Sizes>,
        rounds: u64,
        meter: &mut Meter,
    ) -> Outcome<Option<Answer>> {
        for sizes in all.filter(|_| self.takes_models) {
            if let Some(witness) = simulate(&self.goal, &sizes, rounds, meter)? {
                return Ok(Some(Answer::Model(witness, "simulation")));
            }
        }
        Ok(None)
    }

    fn simulate_widely(&mut self, meter: &mut Meter) -> Outcome<Option<Answer>> {
        if std::mem::replace(&mut self.has_simulated_widely, true) {
            return Ok(None);
        }
        let widths = BTreeSet::from_iter(self.goal.telling_widths().chain(LARGE_WIDTHS));
        self.simulate(widths.into_iter().filter_map(|width| self.goal.near(width)), 8, meter)
    }

    /// Asks the SAT solver about the sizes in turn.
    fn hunt(&self, meter: &mut Meter) -> Outcome<Option<Witness>> {
        let goal = &self.goal;
        for sizes in goal.ascending().take(MOST_SIZES).filter(|_| self.takes_models) {
            if let Some(variable) = goal.words.variable {
                self.options.monitor.rule_out(sizes[variable.0 as usize] as u64);
            }
            if goal.admits(&sizes)
                && let Some(witness) = blast(goal, &sizes, meter)?
            {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }

    /// A model whose sizes have the least sum.
    fn least(&self, witness: Witness, meter: &mut Meter) -> Outcome<Witness> {
        let (goal, bound) = (&self.goal, witness.sizes.iter().sum());
        for sizes in goal.ascending().take_while(|sizes| sizes.iter().sum::<i64>() < bound) {
            meter.spend(100)?;
            if goal.admits(&sizes)
                && let Some(smaller) = blast(goal, &sizes, meter)?
            {
                return Ok(smaller);
            }
        }
        Ok(witness)
    }

    /// Gives the engines the schema with more and more lemmas, until it has no false model.
    fn prove(&mut self, meter: &mut Meter) -> Outcome<Option<Answer>> {
        let mut refinement = Refinement::default();
        let has_opaque = !self.goal.opaque_under(self.goal.claims.iter().copied()).is_empty();
        // The sizes at which the schema has a model, or may have one.
        let mut doubtful = Vec::new();
        if self.goal.words.used.is_empty() {
            refinement.keep_equations(&mut self.goal)?;
        } else if has_opaque {
            doubtful.extend(self.goal.smallest().take(4));
            doubtful.extend(self.goal.near(TYPICAL_WIDTH));
        }
        let mut last_requests = None;
        for _ in 0..MOST_ATTEMPTS {
            while let Some(sizes) = doubtful.pop() {
                match self.exclude(&mut refinement, &sizes, meter)? {
                    Refined::Refuted => {}
                    Refined::Model(witness) if self.takes_models => {
                        return Ok(Some(Answer::Model(witness, "bit-blasting")));
                    }
                    Refined::Model(_) | Refined::Stuck => return Ok(None),
                }
            }
            let requests = refinement.requests(&self.goal);
            if last_requests.replace(requests.clone()).as_ref() == Some(&requests) {
                break;
            }
            let task = self.with(requests)?;
            let options = self.options.clone().least(false).monitor(Monitor::default());
            let found = match briefly(BRIEF_PROOF, meter, |meter| settle(&task, &options, meter))? {
                Some(found) => found,
                None => match self.simulate_widely(meter)? {
                    Some(answer) => return Ok(Some(answer)),
                    None => settle(&task, &options, meter)?,
                },
            };
            let Evidence::Model(model) = &found.part.evidence else {
                return Ok(Some(Answer::Proof(found)));
            };
            let Some(witness) = evidence::witness(&task, model)? else {
                break;
            };
            if self.goal.is_model(&witness)? {
                return Ok(self.takes_models.then(|| {
                    Answer::Model(witness, found.methods.first().unwrap_or(&"induction"))
                }));
            }
            doubtful.push(witness.sizes);
        }
        Ok(None)
    }

    /// Removes the schema's false models at these sizes, by lemmas or by circuits.
    fn exclude(
        &mut self,
        refinement: &mut Refinement,
        sizes: &Sizes,
        meter: &mut Meter,
    ) -> Outcome<Refined> {
        let (goal, valuation) = (&mut self.goal, Witness::new(sizes.clone()));
        let opaque = goal.opaque_under(goal.claims.iter().copied()).into_iter();
        let width =
            opaque.filter_map(|id| valuation.width(&goal.graph, id).ok()).max().unwrap_or(0) as i64;
        if width <= ALWAYS_SPELT_OUT {
            if refinement.suffices(goal, sizes, meter)? {
                return Ok(Refined::Refuted);
            }
            refinement.spelt_out = refinement.spelt_out.max(width);
        }
        loop {
            match briefly(PATIENCE, meter, |meter| refinement.refine(goal, sizes, meter))? {
                None | Some(Refined::Stuck)
                    if (refinement.spelt_out + 1..=WIDEST_SPELT_OUT).contains(&width) =>
                {
                    refinement.spelt_out = width;
                }
                refined => return Ok(refined.unwrap_or(Refined::Stuck)),
            }
        }
    }

    fn with(&self, requests: Vec<String>) -> Outcome<Cow<'a, Task>> {
        let Task { source, statement, limits, .. } = self.task;
        if requests.is_empty() {
            return Ok(Cow::Borrowed(self.task));
        }
        let task = Task::read(source, &statement.goal, requests, *limits);
        task.map(Cow::Owned).map_err(|error| Stop::GaveUp(error.message))
    }
}
