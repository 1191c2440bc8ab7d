//! The set of sizes, from the text to the checked certificate.

mod approximations;
mod commands;
mod conditions;
mod instances;
mod languages;
mod words;

use stabcert::{Answer, Language, Limits, Options, Problem};

/// Has a model at 1, 3, 7, 9, 11, …
const TOGGLE: &str = r"P_0 /\ /\i=1..n (P_i (+) P_i-1) /\ ~P_n /\ n != 5";

fn read(language: Language, text: &str) -> Problem {
    Problem::read(language, text.as_bytes(), Limits::default()).unwrap()
}

fn sizes(problem: &Problem, options: &Options) -> Answer {
    stabcert::sizes(problem, options).unwrap().unwrap_or_else(|why| panic!("{why}"))
}

/// The set in words.
fn sentence(language: Language, text: &str) -> String {
    sizes(&read(language, text), &Options::default()).sizes.unwrap().to_string()
}

#[track_caller]
fn contains(text: &str, part: &str) {
    assert!(text.contains(part), "no\n{part}\nin\n{text}");
}
