//! Proving from start to end: search, write the certificate, and check it.

use std::fmt;
use std::time::Instant;

use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::{Dossier, Exceeded, Id, Map, Source};
use stabcheck::{Event, Observer, Reason, Rejection, Settled, Target, Verified};

use super::goals::search_all;
use super::size_set::SizeSet;
use super::stats::{Stats, Tally};
use super::verdict::Verdict;
use crate::deciding::monitor::Monitor;
use crate::deciding::options::Options;
use crate::deciding::problem::Problem;
use crate::languages::frontend;
use crate::models::Model;
use crate::solving::meter::Stop;

/// A verdict, with a certificate that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict.
    pub claim: Claim,
    /// The bytes of the certificate. The same problem and options always give the same bytes.
    pub certificate: Vec<u8>,
    /// The BLAKE3 of those bytes.
    pub id: Id,
    /// The model, for [`Claim::Satisfiable`] and [`Claim::Invalid`].
    pub model: Option<Model>,
    /// What the proof consists of, and what it cost.
    pub stats: Stats,
    /// The verdict on each named claim, which [`claim`](Self::claim) sums up.
    pub verdicts: Vec<Verdict>,
    /// The set of sizes, if the certificate settles that too.
    pub sizes: Option<SizeSet>,
}

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unknown {
    /// What ended the search.
    pub reason: String,
    /// The construct that puts the problem outside what can be decided, if one does.
    pub obstacle: Option<String>,
    /// The search found no model whose parameters sum to less than this. No certificate backs it.
    pub ruled_out: u64,
    /// The verdict on each named claim. None fails, and some are not settled.
    pub verdicts: Vec<Verdict>,
}

impl Unknown {
    /// The state of a search that was ended from outside, for this reason.
    pub fn new(reason: impl fmt::Display, monitor: &Monitor) -> Self {
        Self {
            reason: reason.to_string(),
            obstacle: monitor.obstacle(),
            ruled_out: monitor.ruled_out(),
            verdicts: Vec::new(),
        }
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.reason)?;
        if let Some(obstacle) = &self.obstacle {
            write!(out, "\nthe problem is outside the decidable class: {obstacle}")?;
        }
        if self.ruled_out > 0 {
            write!(
                out,
                "\nthere is no model whose parameters sum to {} or less",
                self.ruled_out - 1
            )?;
        }
        Ok(())
    }
}

impl std::error::Error for Unknown {}

/// Decides a problem for all values of its parameters.
pub fn prove(problem: &Problem, options: &Options) -> Result<Answer, Unknown> {
    let (start, monitor) = (Instant::now(), &options.monitor);
    let outcomes = problem.task.limits.with_stack(|| search_all(problem, options));
    let outcomes = outcomes.map_err(|limit| Unknown::new(limit, monitor))?;
    let searched = Instant::now();
    let mut verdicts = Verdict::open(problem.source(), &problem.goals);
    let (mut parts, mut methods, mut fails) = (Vec::new(), Vec::new(), false);
    for (verdict, outcome) in verdicts.iter_mut().zip(outcomes) {
        match outcome {
            Ok(mut found) => {
                fails |= verdict.wish.is_denied_by(found.part.claim);
                parts.push(found.part);
                found.methods.retain(|method| !methods.contains(method));
                methods.extend(found.methods);
            }
            Err(stop) => verdict.reason = Some(stop.to_string()),
        }
    }
    if parts.is_empty() {
        return Err(unsettled(verdicts, monitor));
    }
    // Without a verdict on the whole, those on the parts are still checked before they are shown.
    let (mut source, is_partial) =
        (problem.source().clone(), !fails && parts.len() < verdicts.len());
    if is_partial {
        source.goals = parts.iter().map(|part| part.goal.clone()).collect();
    }
    monitor.enter("writing");
    let dossier = Dossier::new(source, parts);
    let (certificate, written) = (dossier.encode(), Instant::now());
    let Dossier { source, .. } = dossier;
    monitor.enter("checking");
    let mut answer = present(problem, &source, certificate, verdicts)
        .map_err(|rejection| Unknown::new(excuse(rejection), monitor))?;
    if is_partial {
        return Err(unsettled(answer.verdicts, monitor));
    }
    answer.stats.methods = methods;
    answer.stats.seconds.search = (searched - start).as_secs_f64();
    answer.stats.seconds.write = (written - searched).as_secs_f64();
    Ok(answer)
}

fn unsettled(mut verdicts: Vec<Verdict>, monitor: &Monitor) -> Unknown {
    let reasons = Vec::from_iter(verdicts.iter().filter_map(|verdict| verdict.reason.as_ref()));
    let unknown = match verdicts.len() {
        1 => Unknown::new(reasons[0], monitor),
        // The monitor knows only of the last search.
        all => Unknown::new(
            format_args!("{} of {all} claims are not settled", reasons.len()),
            &Monitor::default(),
        ),
    };
    verdicts.retain(|verdict| !verdict.name.is_empty());
    Unknown { verdicts, ..unknown }
}

/// Why the checker refuses a certificate that the search has just made.
pub(super) fn excuse(rejection: Rejection) -> String {
    match rejection.reason {
        Reason::Limit(_) | Reason::Decode(_) | Reason::Statement(_) => {
            format!("the certificate cannot be checked: {rejection}")
        }
        _ => Stop::bug(rejection).to_string(),
    }
}

/// Checks a certificate against a problem, and presents it as [`prove`] would have.
pub fn confirm(problem: &Problem, certificate: Vec<u8>) -> Result<Answer, Rejection> {
    let verdicts = Verdict::open(problem.source(), &problem.goals);
    present(problem, problem.source(), certificate, verdicts)
}

fn present(
    problem: &Problem,
    source: &Source,
    certificate: Vec<u8>,
    mut verdicts: Vec<Verdict>,
) -> Result<Answer, Rejection> {
    let (start, limits, mut notes) = (Instant::now(), problem.task.limits, Notes::default());
    if certificate.len().div_ceil(1 << 20) as u64 > limits.file_mib {
        return Err(Exceeded::File(limits.file_mib).into());
    }
    let verified = stabcheck::verify(&certificate, Some(Target::new(source)), limits, &mut notes)?;
    let mut stats = notes.tally.finish(certificate.len());
    stats.seconds.read = problem.reading_time.as_secs_f64();
    stats.seconds.check = start.elapsed().as_secs_f64();
    verdicts.retain(|verdict| !verdict.name.is_empty());
    for verdict in &mut verdicts {
        if let Some((claim, model)) = notes.goals.remove(&verdict.name) {
            (verdict.claim, verdict.model) = (Some(claim), model);
            verdict.holds = Some(!verdict.wish.is_denied_by(claim));
        }
    }
    let model = match verdicts.iter().find(|verdict| verdict.holds == Some(false)) {
        Some(failure) => failure.model.clone(),
        None => notes.goals.remove("").and_then(|(_, model)| model),
    };
    let (claim, sizes) = (verified.verdict, SizeSet::of(&verified));
    Ok(Answer { claim, id: verified.id, model, certificate, stats, verdicts, sizes })
}

/// What is kept of the checker's work.
#[derive(Default)]
struct Notes {
    tally: Tally,
    goals: Map<String, (Claim, Option<Model>)>,
}

impl Observer for Notes {
    fn step(&mut self, event: Event) {
        self.tally.count(event);
    }

    fn settled(&mut self, goal: Settled) {
        self.goals.insert(goal.problem.goal.name.clone(), (goal.claim, model_of(goal)));
    }
}

fn model_of(goal: Settled) -> Option<Model> {
    let Evidence::Model(evidence) = goal.evidence else { return None };
    Some(frontend(goal.source.language).model(goal, evidence))
}

impl Model {
    /// The model that a certificate holds, if it holds one.
    pub fn of(verified: &Verified) -> Option<Self> {
        verified.pool.budget.limits.with_stack(|| model_of(verified.shown())).ok()?
    }
}
