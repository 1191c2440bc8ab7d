//! The two readers, the printer and the codec.

mod codec;
mod declare;
mod encodings;
mod errors;
mod limits;
mod ltlf;
mod printer;
mod round_trip;
mod schema;
mod terms;

use stabcert_formats::{Diagnostic, Id, Language, Limits, Pool, Problem, Reader};

fn read_within(
    limits: Limits,
    language: Language,
    text: &str,
) -> Result<(Pool, Problem), Diagnostic> {
    let mut pool = Pool::new(limits);
    let problem = Reader::new(&mut pool).read(language, text)?;
    Ok((pool, problem))
}

#[track_caller]
fn read(language: Language, text: &str) -> (Pool, Problem) {
    read_within(Limits::default(), language, text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn error(language: Language, text: &str) -> Diagnostic {
    read_within(Limits::default(), language, text).map(|_| text).unwrap_err()
}

#[track_caller]
fn id(language: Language, text: &str) -> Id {
    let (pool, problem) = read(language, text);
    problem.id(&pool).unwrap()
}

/// The canonical statement of a schema.
#[track_caller]
fn canonical(text: &str) -> String {
    let (pool, problem) = read(Language::Schema, text);
    problem.statement(&pool).unwrap()
}

/// The warnings about a text, each as `LINE:COLUMN: message`.
#[track_caller]
fn warnings(language: Language, text: &str) -> Vec<String> {
    read(language, text).1.warnings.iter().map(headline).collect()
}

fn headline(diagnostic: &Diagnostic) -> String {
    format!("{}:{}: {}", diagnostic.line, diagnostic.column, diagnostic.message)
}
