//! Steps from text. All that a test mentions goes into one pool, which becomes the table of its
//! certificates. A prefix such as `i j:` names the free counters of a text, outermost first.

use std::cell::RefCell;
use std::io::Write;
use std::process::{Command, Stdio};

use stabcert_formats::certificate::{Certificate, Claim, Evidence, Link, Model, Premise};
use stabcert_formats::certificate::{Rewrite, Shift, Step, Sum, Witness};
use stabcert_formats::{Formula, FormulaId, Language, Limits, Parameter, Pool, Reader};
use stabcert_formats::{Symbol, Term};
use stabcheck::{Event, Reason};

thread_local! {
    pub static POOL: RefCell<Pool> = RefCell::new(Pool::new(Limits::default()));
}

/// A number that no test's table reaches.
pub const UNDEFINED: u32 = 1_000_000;
pub const NO_FORMULA: &str = "formula 1000000 is not defined before its use";
pub const NO_NAME: &str = "there is no name 1000000";

fn split_counters(text: &str) -> (&str, &str) {
    text.split_once(':').unwrap_or(("", text))
}

pub fn formula(text: &str) -> FormulaId {
    let (counters, text) = split_counters(text);
    let binders = String::from_iter(counters.split_whitespace().map(|i| format!(r"/\{i}=0..0 ")));
    POOL.with_borrow_mut(|pool| {
        let read = Reader::new(pool).read(Language::Schema, &format!("{binders}({text})"));
        let whole = read.unwrap_or_else(|error| panic!("{error}")).formula;
        counters.split_whitespace().fold(whole, |outer, _| pool[outer].operands()[0])
    })
}

pub fn formulas(texts: &[&str]) -> Vec<FormulaId> {
    texts.iter().map(|text| formula(text)).collect()
}

pub fn term(text: &str) -> Term {
    let (counters, text) = split_counters(text);
    let atom = formula(&format!("{counters}: P_({text})"));
    POOL.with_borrow(|pool| pool[atom].terms().next().unwrap().clone())
}

pub fn undefined_term() -> Term {
    Parameter(UNDEFINED).into()
}

pub fn symbol(name: &str) -> Symbol {
    Symbol(POOL.with_borrow_mut(|pool| pool.name(name)).unwrap())
}

pub fn parameter(name: &str) -> Parameter {
    Parameter(symbol(name).0)
}

/// `goal` is the negated goal, `#0` the first sum, a name a parameter, and the rest a comparison.
fn premise(text: &str) -> Premise {
    match text.strip_prefix('#') {
        Some(number) => Premise::Sum(number.parse().unwrap()),
        None if text == "goal" => Premise::NegatedGoal,
        None if text.chars().all(char::is_lowercase) => Premise::Parameter(parameter(text)),
        None => Premise::Comparison(formula(text)),
    }
}

pub fn sum(parts: &[(i64, &str)], divisor: i64) -> Sum {
    Sum { parts: parts.iter().map(|&(factor, text)| (factor, premise(text))).collect(), divisor }
}

/// Adds up the negated goal and each premise.
pub fn by(premises: &[&str]) -> Witness {
    let parts = Vec::from_iter(premises.iter().chain(&["goal"]).map(|&text| (1, text)));
    Witness(vec![sum(&parts, 1)])
}

pub fn decompose(text: &str) -> Step {
    Step::Decompose(formula(text))
}

pub fn clash(text: &str) -> Step {
    Step::Clash(formula(text))
}

pub fn closure(positive: &str, negative: &str) -> Step {
    Step::Closure(formula(positive), formula(negative))
}

pub fn arithmetic(premises: &[&str]) -> Step {
    Step::Arithmetic(by(premises))
}

pub fn cut(text: &str) -> Step {
    Step::Cut(formula(text))
}

pub fn keep(texts: &[&str]) -> Step {
    Step::Drop(formulas(texts))
}

pub fn shift(name: &str, amount: i64, premises: &[&str]) -> Shift {
    Shift { parameter: parameter(name), amount, witness: by(premises) }
}

pub fn link(companion: u32, implied: &[&[&str]]) -> Link {
    Link { companion, implied: implied.iter().map(|premises| by(premises)).collect() }
}

pub fn rewrite(target: &str, how: Rewrite) -> Step {
    Step::Rewrite(formula(target), how)
}

pub fn certificate(statement: &str, claim: Claim, evidence: Evidence) -> Certificate {
    let entry = |pool: &Pool, number| Formula::clone(&pool[FormulaId(2 * number as u32)]);
    POOL.with_borrow(|pool| Certificate {
        language: Language::Schema,
        statement: statement.into(),
        claim,
        names: pool.names().iter().map(|name| name.to_string()).collect(),
        formulas: (1..pool.size()).map(|number| entry(pool, number)).collect(),
        evidence,
    })
}

pub fn refutation(statement: &str, steps: &[Step]) -> Certificate {
    certificate(statement, Claim::Unsatisfiable, Evidence::Proof(steps.into()))
}

/// Runs are sorted by the numbers of their symbols, which are given out in order of mention.
pub fn model(parameters: &[(&str, i64)], plain: &[&str], runs: &[(&str, i64, i64)]) -> Evidence {
    Evidence::Model(Model {
        parameters: parameters.iter().map(|&(name, value)| (parameter(name), value)).collect(),
        plain: plain.iter().map(|name| symbol(name)).collect(),
        runs: runs.iter().map(|&(name, first, last)| (symbol(name), first, last)).collect(),
    })
}

/// `verified`, or the message of the rejection.
pub fn verdict_within(certificate: &Certificate, limits: Limits) -> String {
    let outcome = stabcheck::check(&certificate.encode(), None, limits);
    // Limits are no part of the calculus.
    let is_limit = outcome.as_ref().is_err_and(|it| matches!(it.reason, Reason::Limit(_)));
    if limits == Limits::default() && !is_limit {
        second_opinion(certificate, outcome.is_ok());
    }
    outcome.map_or_else(|rejection| rejection.to_string(), |_| "verified".into())
}

/// If `STABCHECK_PEER` names another checker, asserts that it gives the same answer.
fn second_opinion(certificate: &Certificate, is_verified: bool) {
    let Some(peer) = std::env::var_os("STABCHECK_PEER") else { return };
    let mut peer = Command::new(peer);
    let mut peer = peer.arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    peer.stdin.take().unwrap().write_all(&certificate.encode()).unwrap();
    let answer = peer.wait_with_output().unwrap();
    assert_eq!(answer.status.code(), Some((!is_verified).into()), "{answer:?}");
}

pub fn verdict(certificate: &Certificate) -> String {
    verdict_within(certificate, Limits::default())
}

#[track_caller]
pub fn accepted(statement: &str, steps: &[Step]) {
    assert_eq!(verdict(&refutation(statement, steps)), "verified");
}

#[track_caller]
pub fn rejected(statement: &str, steps: &[Step], step: usize, reason: &str) {
    assert_eq!(verdict(&refutation(statement, steps)), format!("step {step}: {reason}"));
}

/// The message for a witness whose last sum is `last`.
pub fn ends_in(last: &str) -> String {
    format!("the witness ends in `{last} >= 0`: no contradiction")
}

/// Asserts that all steps are accepted, and that the last one lists exactly these children. The
/// `true` of an absent assumption is left out on both sides.
#[track_caller]
pub fn yields(statement: &str, steps: &[Step], children: &[&[&str]]) {
    let listed = |pool: &Pool, ids: &[FormulaId]| {
        let mut ids = Vec::from_iter(ids.iter().filter(|&&id| id != FormulaId::TRUE));
        ids.sort();
        Vec::from_iter(ids.into_iter().map(|&id| (pool.show(id), id)))
    };
    let wanted = Vec::from_iter(children.iter().map(|texts| formulas(texts)));
    let wanted =
        POOL.with_borrow(|pool| Vec::from_iter(wanted.iter().map(|ids| listed(pool, ids))));
    let mut found = Vec::new();
    let mut record = |event: Event| {
        found = event.children.iter().map(|child| listed(event.pool, child.formulas())).collect();
    };
    let bytes = refutation(statement, steps).encode();
    let rejection = stabcheck::observe(&bytes, None, Limits::default(), &mut record).unwrap_err();
    assert_eq!(rejection.reason, Reason::OpenBranch, "{rejection}");
    assert_eq!(found, wanted);
}
