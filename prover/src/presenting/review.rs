//! What a DECLARE model has that it does not need: dead activities and redundant constraints.

use std::sync::Arc;
use std::time::Instant;

use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::declare::{DEAD, Declared, Process, REDUNDANT};
use stabcert_formats::{Budget, Dossier, Language, Set, Source};
use stabcheck::{Event, Target};

use super::conflict::CoreConjunct;
use crate::deciding::options::Options;
use crate::deciding::problem::{Problem, Unsupported};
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
        /// Constraints that are enough for that, and none of which can be left out.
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
        Ok(Self { problem, options: options.clone(), live: Set::default(), hints: Vec::new() })
    }

    /// The model, which numbers its activities and constraints.
    pub fn process(&self) -> &'a Process {
        &declared(&self.problem.task).process
    }

    /// Whether an activity occurs in no conforming trace.
    pub fn activity(&mut self, number: usize) -> Finding {
        if self.live.contains(&number) {
            return Finding::Needed;
        }
        let (finding, because) =
            self.ask(format!("{DEAD}{}", self.process().activities[number]), &self.hints.clone());
        if matches!(finding, Finding::Proved { .. }) && !self.hints.contains(&because) {
            self.hints.insert(0, because);
            self.hints.truncate(REMEMBERED);
        }
        finding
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
        self.ask(format!("{REDUNDANT}{}", constraints[number].line), &[akin]).0
    }

    fn ask(&mut self, claim: String, hints: &[Selection]) -> (Finding, Selection) {
        let (start, Options { timeout, monitor, .. }) = (Instant::now(), self.options.clone());
        let checkpoint = |spent: u64| match timeout {
            _ if monitor.is_cancelled() => Err(Stop::Cancelled),
            Some(limit) if start.elapsed() >= limit => Err(Stop::Timeout(limit)),
            _ => Ok(spent + POLL),
        };
        let limits = self.problem.task.limits;
        let outcome = limits.with_stack(|| self.settle(claim, hints, &mut Meter::new(&checkpoint)));
        let outcome = outcome.map_err(Stop::from).and_then(|outcome| outcome);
        outcome.unwrap_or_else(|stop| (Finding::Unknown(stop.to_string()), Vec::new()))
    }

    fn settle(
        &mut self,
        claim: String,
        hints: &[Selection],
        meter: &mut Meter,
    ) -> Outcome<(Finding, Selection)> {
        let (mut source, limits) = (self.problem.source().clone(), self.problem.task.limits);
        source.goals = vec![claim.clone()];
        let goals = source.list_goals(&mut Budget::new(limits)).map_err(Stop::bug)?;
        let task =
            Task::read(&Arc::new(source), &goals[0], Vec::new(), limits).map_err(Stop::bug)?;
        let (found, used) = search(&task, hints, &self.options, meter)?;
        let certificate = Dossier::new(Source::clone(&task.source), vec![found.part]).encode();
        let target = Some(Target::new(&task.source));
        let verified = stabcheck::verify(&certificate, target, limits, &mut |_: Event| {})
            .map_err(|rejection| Stop::from(rejection.reason))?;
        if verified.verdict == Claim::Unsatisfiable {
            let used = essential(&task, used, &self.options, meter)?;
            let quote = |&number: &usize| {
                let constraint = &self.process().constraints[number];
                CoreConjunct {
                    line: constraint.line,
                    text: task.source.quote(&constraint.span).into(),
                }
            };
            let because = used.iter().map(quote).collect();
            return Ok((Finding::Proved { claim, because, certificate }, used));
        }
        if let Evidence::Model(trace) = &verified.certificate.evidence
            && let Some(read) = verified.problem.details::<Declared>()
            && claim.starts_with(DEAD)
        {
            let last = trace.parameters.first().map_or(0, |n| n.1);
            let occurs =
                |symbol| trace.runs_of(symbol).iter().any(|run| run.1 <= last && run.2 >= 0);
            self.live
                .extend(read.symbols.activities.iter().filter(|it| occurs(*it.1)).map(|it| *it.0));
        }
        Ok((Finding::Needed, Vec::new()))
    }
}
