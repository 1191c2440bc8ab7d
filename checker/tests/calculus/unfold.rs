//! The unfold step.

use stabcert_formats::FormulaId;
use stabcert_formats::certificate::{Step, Unfolding};

use crate::builder::*;

const ALL: &str = r"/\i=1..n P_i";
const SOME: &str = r"\/i=1..n P_i";

pub fn unfold(target: &str, how: Unfolding) -> Step {
    Step::Unfold(formula(target), how)
}

#[test]
fn the_last_rank_needs_its_guard() {
    let last = |target, premise| [unfold(target, Unfolding::Last(by(&[premise])))];
    yields("n >= 1", &last(ALL, "n >= 1"), &[&[r"/\i=1..n P_i <-> /\i=1..n-1 P_i /\ P_n"]]);
    yields("n >= 1", &last(SOME, "n >= 1"), &[&[r"\/i=1..n P_i <-> \/i=1..n-1 P_i \/ P_n"]]);
    rejected(r"/\i=1..n P_i | ~P_n", &last(ALL, "n"), 0, &ends_in("0"));
}

#[test]
fn an_empty_range_needs_its_guard() {
    let empty = |target, premise| [unfold(target, Unfolding::Empty(by(&[premise])))];
    yields("n < 1", &empty(ALL, "n < 1"), &[&[r"/\i=1..n P_i <-> true"]]);
    yields("n < 1", &empty(SOME, "n < 1"), &[&[r"\/i=1..n P_i <-> false"]]);
    rejected(r"\/i=1..n P_i | n <= 1", &empty(SOME, "n <= 1"), 0, &ends_in("0"));
}

#[test]
fn only_a_constant_length_is_unrolled() {
    let table = [
        (r"/\i=n-1..n+1 P_i", r"P_n-1 /\ P_n /\ P_n+1"),
        (r"\/i=n..n P_i", "P_n"),
        (r"\/i=n..n-1 P_i", "false"),
        (r"/\i=5..1 P_i", "true"),
    ];
    for (target, ranks) in table {
        yields("Q", &[unfold(target, Unfolding::All)], &[&[&format!("{target} <-> {ranks}")]]);
    }
    rejected(SOME, &[unfold(SOME, Unfolding::All)], 0, "`n` is not a constant");
}

#[test]
fn the_target_is_a_closed_iteration_without_a_sign() {
    let all = |target| [unfold(target, Unfolding::All)];
    rejected("P", &all("P"), 0, "`P` is not an iteration");
    rejected("P", &all(r"~/\i=1..1 P_i"), 0, r"`~/\i=1..1 P_i` is not an iteration");
    let reason = r"`/\j=i..i P_j <-> P_i` has a counter outside its iteration";
    rejected("P", &all(r"i: /\j=i..i P_j"), 0, reason);
    rejected("P", &[Step::Unfold(FormulaId(UNDEFINED), Unfolding::All)], 0, NO_FORMULA);
}
