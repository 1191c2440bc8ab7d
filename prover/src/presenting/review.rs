//! What a DECLARE model has that it does not need: dead activities and redundant constraints.

use std::sync::Arc;
use std::time::Instant;

use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::declare::{Constraint, DEAD, Declared, Process, REDUNDANT, REGARDLESS};
use stabcert_formats::{Budget, Dossier, Language, Part, Set, Source};
use stabcheck::Event;

use super::conflict::CoreConjunct;
use crate::deciding::options::Options;
use crate::deciding::problem::{Problem, Unsupported};
use crate::deciding::search::Found;
use crate::deciding::task::Task;
use crate::languages::declare::decide::{Selection, declared, essential, search};
use crate::solving::meter::{Meter, Outcome, Stop};

/// How many ticks pass between two looks at the clock.
const POLL: u64 = 200_000;
/// How many of the latest explanations are tried on the next activity.
const REMEMBERED: usize = 4;

/// Asks of each part of a DECLARE model whether the rest makes it pointless.
#[derive(Debug)]
pub struct Review<'a> {
    problem: &'a Problem,
    options: Options,
    /// The activities in the traces found so far.
    live: Set<usize>,
    /// The constraints that killed the latest dead activities.
    hints: Vec<Selection>,
    /// Once it has been looked for, the refutation of the whole model if it has one.
    conflict: Option<Option<(Part, Selection)>>,
}

/// The answer for one activity or one constraint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// A checked trace has the activity, or breaks only this constraint.
    Needed,
    /// The activity is dead, or the constraint follows from the others.
    #[non_exhaustive]
    Proved {
        /// The name of the claim, as `--claim` takes it.
        claim: String,
        /// Constraints that are enough for that, and none of which can be left out. For an activity of
        /// an inconsistent model, they are a conflict.
        because: Vec<CoreConjunct>,
        /// A certificate for the claim on the whole model, which the checker has accepted.
        certificate: Vec<u8>,
    },
    /// There is no answer, for this reason.
    Unknown(String),
}

impl<'a> Review<'a> {
    /// The time limit of the options is for each question.
    pub fn new(problem: &'a Problem, options: &Options) -> Result<Self, Unsupported> {
        if problem.language() != Language::Declare {
            return Err(Unsupported(
                "this is not a DECLARE model; name it .decl, or give --format decl".into(),
            ));
        }
        Ok(Self {
            problem,
            options: options.clone(),
            live: Set::default(),
            hints: Vec::new(),
            conflict: None,
        })
    }

    /// The model, which numbers its activities and constraints.
    pub fn process(&self) -> &'a Process {
        &declared(&self.problem.task).process
    }

    /// Whether an activity occurs in no conforming trace.
    pub fn activity(&mut self, number: usize) -> Finding {
        if self.conflict.is_none() {
            self.conflict = Some(self.timed(Self::find_conflict).ok().flatten());
        }
        if self.live.contains(&number) {
            return Finding::Needed;
        }
        let claim = format!("{DEAD}{}", self.process().activities[number]);
        let outcome = self.timed(|review, meter| {
            if let Some(Some((refutation, used))) = review.conflict.clone() {
                return review.present(claim, refutation, &used);
            }
            let (finding, used) = review.settle(claim, &review.hints.clone(), meter)?;
            if matches!(finding, Finding::Proved { .. }) && !review.hints.contains(&used) {
                review.hints.insert(0, used);
                review.hints.truncate(REMEMBERED);
            }
            Ok(finding)
        });
        outcome.unwrap_or_else(|stop| Finding::Unknown(stop.to_string()))
    }

    /// Whether a constraint follows from all the others.
    pub fn constraint(&mut self, number: usize) -> Finding {
        let constraints = &self.process().constraints;
        let activities =
            |number: usize| constraints[number].demands[0].events.each_ref().map(|it| it.activity);
        let is_akin = |&other: &usize| {
            other != number && activities(other).iter().all(|it| activities(number).contains(it))
        };
        let akin = (0..constraints.len()).filter(is_akin).collect();
        let claim = format!("{REDUNDANT}{}", constraints[number].line);
        let outcome = self.timed(|review, meter| review.settle(claim, &[akin], meter));
        outcome.map_or_else(|stop| Finding::Unknown(stop.to_string()), |(finding, _)| finding)
    }

    /// Runs a job on a deep stack, under the time limit.
    fn timed<T: Send>(
        &mut self,
        job: impl FnOnce(&mut Self, &mut Meter) -> Outcome<T> + Send,
    ) -> Outcome<T> {
        let (start, Options { timeout, monitor, .. }) = (Instant::now(), self.options.clone());
        let checkpoint = |spent: u64| match timeout {
            _ if monitor.is_cancelled() => Err(Stop::Cancelled),
            Some(limit) if start.elapsed() >= limit => Err(Stop::Timeout(limit)),
            _ => Ok(spent + POLL),
        };
        let limits = self.problem.task.limits;
        limits.with_stack(|| job(self, &mut Meter::new(&checkpoint)))?
    }

    /// The refutation of an inconsistent model, which kills every activity at once.
    fn find_conflict(&mut self, meter: &mut Meter) -> Outcome<Option<(Part, Selection)>> {
        let task = &self.problem.task;
        let (Found { mut part, .. }, used) = search(task, &[], &self.options, meter)?;
        if part.claim != Claim::Unsatisfiable {
            return Ok(None);
        }
        part.requests.push(REGARDLESS.into());
        Ok(Some((part, essential(task, used, &self.options, meter)?)))
    }

    fn source_asking(&self, claim: &str) -> Source {
        let mut source = self.problem.source().clone();
        source.goals = vec![claim.into()];
        source
    }

    fn settle(
        &mut self,
        claim: String,
        hints: &[Selection],
        meter: &mut Meter,
    ) -> Outcome<(Finding, Selection)> {
        let (source, limits) = (Arc::new(self.source_asking(&claim)), self.problem.task.limits);
        let goals = source.list_goals(&mut Budget::new(limits)).map_err(Stop::bug)?;
        let task = Task::read(&source, &goals[0], Vec::new(), limits).map_err(Stop::bug)?;
        let (Found { part, .. }, mut used) = search(&task, hints, &self.options, meter)?;
        if part.claim == Claim::Unsatisfiable {
            used = essential(&task, used, &self.options, meter)?;
        }
        Ok((self.present(claim, part, &used)?, used))
    }

    /// Has the checker confirm the evidence for a claim.
    fn present(&mut self, claim: String, mut part: Part, used: &[usize]) -> Outcome<Finding> {
        part.goal.clone_from(&claim);
        let certificate = Dossier::new(self.source_asking(&claim), vec![part]).encode();
        let verified =
            stabcheck::verify(&certificate, None, self.problem.task.limits, &mut |_: Event| {});
        let verified = verified.map_err(|rejection| Stop::from(rejection.reason))?;
        let Evidence::Model(trace) = &verified.certificate.evidence else {
            let quote = |&number: &usize| {
                let Constraint { line, ref span, .. } = self.process().constraints[number];
                CoreConjunct { line, text: self.problem.source().quote(span).into(), file: None }
            };
            return Ok(Finding::Proved {
                claim,
                because: used.iter().map(quote).collect(),
                certificate,
            });
        };
        if let Some(read) =
            verified.problem.details::<Declared>().filter(|_| claim.starts_with(DEAD))
        {
            let last = trace.parameters.first().map_or(0, |n| n.1);
            let occurs =
                |symbol| trace.runs_of(symbol).iter().any(|run| run.1 <= last && run.2 >= 0);
            self.live
                .extend(read.symbols.activities.iter().filter(|it| occurs(*it.1)).map(|it| *it.0));
        }
        Ok(Finding::Needed)
    }
}
