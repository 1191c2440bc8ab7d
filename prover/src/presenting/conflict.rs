//! Minimal unsatisfiable cores: which top-level conjuncts are in conflict.

use std::time::Instant;

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Conjunct, Diagnostic, Set};

use super::answer::{Answer, prove};
use crate::deciding::options::Options;
use crate::deciding::problem::Problem;
use crate::languages::frontend;

/// Conjuncts that cannot hold together, but can if any one of them is left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Core {
    /// The conjuncts, in the order of the source. For validity they are assumptions.
    pub conjuncts: Vec<CoreConjunct>,
    /// How many conjuncts there were to choose from.
    pub total: usize,
    /// Whether each was shown to be needed. A search that runs out of time leaves some in doubt.
    pub minimal: bool,
    /// The refutation of these conjuncts alone.
    pub answer: Answer,
}

/// A conjunct as it stands in the source.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct CoreConjunct {
    /// The line that it starts on, from 1.
    pub line: usize,
    /// Its text.
    pub text: String,
    /// The included file that it is in, by its path from the problem's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
}

/// Shrinks a problem that `refutation` refutes, by trying to leave out ever smaller runs of its
/// conjuncts. The options are those that gave the refutation; their time limit is for all tries.
pub fn minimal_core(problem: &Problem, options: &Options, refutation: Answer) -> Core {
    let start = Instant::now();
    let [claim, _] = problem.claims(options);
    let mut kept = candidates(problem, claim);
    let mut core =
        Core { conjuncts: Vec::new(), total: kept.len(), minimal: true, answer: refutation };
    let mut run = kept.len();
    while run > 0 {
        run = run.div_ceil(2);
        let mut at = 0;
        while at < kept.len() {
            let rest = [&kept[..at], &kept[kept.len().min(at + run)..]].concat();
            let timeout = options.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
            match attempt(problem, claim, &rest, &options.clone().least(false).timeout(timeout)) {
                Some(answer) if answer.claim == claim => (kept, core.answer) = (rest, answer),
                other => {
                    core.minimal &= other.is_some() || run > 1;
                    at += run;
                }
            }
            if timeout.is_some_and(|left| left.is_zero()) {
                (core.minimal, run, at) = (false, 1, kept.len());
            }
        }
        run -= usize::from(run == 1);
    }
    let source = problem.source();
    let place = |Conjunct { span, .. }| {
        let Diagnostic { line, file, .. } = source.diagnostic(span.start, "");
        CoreConjunct { line, text: source.quote(&span).into(), file: file.map(String::from) }
    };
    Core { conjuncts: kept.into_iter().map(place).collect(), ..core }
}

/// Of conjuncts that are equal, only the last is a candidate.
fn candidates(problem: &Problem, claim: Claim) -> Vec<Conjunct> {
    let mut found = frontend(problem.language()).conjuncts(&problem.task, claim);
    let mut seen = Set::default();
    found.reverse();
    found.retain(|conjunct| seen.insert(conjunct.formula));
    found.reverse();
    found
}

fn attempt(
    problem: &Problem,
    claim: Claim,
    kept: &[Conjunct],
    options: &Options,
) -> Option<Answer> {
    let (task, language) = (&problem.task, frontend(problem.language()));
    let source = task.limits.with_stack(|| language.restrict(task, claim, kept)).ok()?.ok()?;
    prove(&Problem::new(source, task.limits).ok()?, options).ok()
}
