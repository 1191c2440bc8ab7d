//! Minimal unsatisfiable cores: which top-level conjuncts are in conflict.

use std::time::Instant;

use stabcert_formats::{Conjunct, FormulaId, Language, Set};

use crate::deciding::options::Options;
use crate::deciding::problem::Problem;
use crate::presenting::answer::Answer;
use crate::presenting::answer::Unknown;
use crate::presenting::answer::prove;
use crate::solving::meter::Stop;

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
}

/// Shrinks a problem that `refutation` refutes, by trying to leave out ever smaller runs of its
/// conjuncts. The options are those that gave the refutation; their time limit is for all tries.
pub fn minimal_core(problem: &Problem, options: &Options, refutation: Answer) -> Core {
    let start = Instant::now();
    let mut kept = candidates(problem, options.valid);
    let mut core =
        Core { conjuncts: Vec::new(), total: kept.len(), minimal: true, answer: refutation };
    let mut run = kept.len();
    while run > 0 {
        run = run.div_ceil(2);
        let mut at = 0;
        while at < kept.len() {
            let rest = [&kept[..at], &kept[kept.len().min(at + run)..]].concat();
            let timeout = options.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
            match attempt(problem, &rest, &options.clone().least(false).timeout(timeout)) {
                Ok(answer) if answer.model.is_none() => (kept, core.answer) = (rest, answer),
                other => {
                    core.minimal &= other.is_ok() || run > 1;
                    at += run;
                }
            }
            if timeout.is_some_and(|left| left.is_zero()) {
                (core.minimal, run, at) = (false, 1, kept.len());
            }
        }
        run -= usize::from(run == 1);
    }
    let place = |conjunct: &Conjunct| CoreConjunct {
        line: problem.line_of(conjunct),
        text: problem.text[conjunct.span.clone()].into(),
    };
    Core { conjuncts: kept.into_iter().map(place).collect(), ..core }
}

/// Under `valid` the formula is negated as a whole, so only the assumptions are conjuncts.
fn candidates(problem: &Problem, valid: bool) -> Vec<&Conjunct> {
    let Problem { pool, statement, .. } = problem;
    let assumed = Set::from_iter(pool.conjuncts([statement.assumption]));
    let is_assumed = |conjunct: &Conjunct| {
        statement.language == Language::Schema
            && pool.conjuncts([conjunct.formula]).iter().all(|part| assumed.contains(part))
    };
    let mut seen = Set::default();
    let mut found = Vec::from_iter(
        statement
            .conjuncts
            .iter()
            .rev()
            .filter(|c| (!valid || is_assumed(c)) && seen.insert(c.formula)),
    );
    found.reverse();
    found
}

fn attempt(
    problem: &Problem,
    conjuncts: &[&Conjunct],
    options: &Options,
) -> Result<Answer, Unknown> {
    let unknown = |reason: &dyn std::fmt::Display| Unknown::new(reason, &options.monitor);
    let text = if problem.language() == Language::Ltlf {
        let parts = Vec::from_iter(
            conjuncts.iter().map(|c| format!("({})", &problem.text[c.span.clone()])),
        );
        if parts.is_empty() { "true".into() } else { parts.join(" & ") }
    } else {
        let print = || {
            let mut pool = problem.pool.clone();
            let all =
                pool.and(Vec::from_iter(conjuncts.iter().map(|conjunct| conjunct.formula)))?;
            match options.valid {
                true => pool.show_statement(problem.statement.formula, all),
                false => pool.show_statement(all, FormulaId::TRUE),
            }
        };
        problem
            .limits
            .with_stack(print)
            .and_then(|text| text)
            .map_err(|limit| unknown(&Stop::Limit(limit)))?
    };
    let part = Problem::read(problem.language(), text.as_bytes(), problem.limits)
        .map_err(|error| unknown(&error))?;
    prove(&part, options)
}
