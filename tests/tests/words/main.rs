//! Claims about words of every width.

mod commands;
mod errors;
mod laws;
mod overflow;
mod requests;
mod sample;
mod semantics;
mod verdicts;

use stabcert::{Answer, Language, Limits, Options, Problem, Source};
use stabcert_formats::{Budget, Diagnostic, Pool, Reader};

/// A text that starts with a command is SMT-LIB, and any other is an identity.
fn source(text: &str) -> Source {
    let is_script =
        ["(declare", "(assert", "(set"].iter().any(|it| text.trim_start().starts_with(it));
    Source::new(if is_script { Language::Smtlib } else { Language::Identities }, text)
}

fn problem(text: &str) -> Problem {
    Problem::new(source(text), Limits::default()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn prove(text: &str) -> Answer {
    let answer = stabcert::prove(&problem(text), &Options::default());
    answer.unwrap_or_else(|unknown| panic!("{text}\n{unknown}"))
}

/// The translation of the first goal, as the checker makes it.
fn read(text: &str, requests: &[&str]) -> Result<(stabcert_formats::Problem, Pool), Diagnostic> {
    let (source, mut pool) = (source(text), Pool::new(Limits::default()));
    let goals = source.list_goals(&mut Budget::new(Limits::default()))?;
    let requests = Vec::from_iter(requests.iter().map(|request| request.to_string()));
    let problem = Reader::new(&mut pool).read_goal(&source, &goals[0], &requests)?;
    Ok((problem, pool))
}
