//! Instantiate and normalize.

use stabcert_formats::Parameter;
use stabcert_formats::certificate::Step;

use crate::builder::*;

fn instantiate(value: i64, at_least: &[&str], at_most: &[&str]) -> Step {
    Step::Instantiate(parameter("n"), value, by(at_least), by(at_most))
}

#[test]
fn instantiation_needs_both_bounds() {
    let steps =
        |low, high| [decompose(r"P_n /\ ~P_2"), instantiate(2, &[low], &[high]), clash("P_2")];
    rejected(r"P_n /\ ~P_2 | n <= 2", &steps("n", "n <= 2"), 1, &ends_in("1"));
    rejected(r"P_n /\ ~P_2 | n >= 2", &steps("n >= 2", "n"), 1, &ends_in("2n-3"));
    let both = [&[decompose("n = 2")], &steps("n >= 2", "n <= 2")[..]].concat();
    accepted(r"P_n /\ ~P_2 | n = 2", &both);
}

#[test]
fn instantiation_reaches_indices_bounds_and_comparisons_of_one_parameter() {
    let statement = r"/\i=n..m+n (P_i+n /\ i >= n) | n <= 0";
    yields(statement, &[instantiate(0, &["n"], &["n <= 0"])], &[&[r"/\i=0..m (P_i /\ i >= 0)"]]);
}

#[test]
fn normalizing_branches_on_even_and_odd() {
    let children: [&[&str]; 2] = [&["P_2n+m", "2n >= 3"], &["P_2n+m+1", "2n >= 2"]];
    yields("P_n+m | n >= 3", &[Step::Normalize(parameter("n"))], &children);
    let steps = [Step::Normalize(parameter("n")), clash("P_2n")];
    rejected("P_n | ~P_n", &steps, 2, "the proof ends with a branch still open");
}

#[test]
fn no_formula_of_the_node_escapes_a_substitution() {
    // Had only `P_n` been rewritten, it would clash with the old `~P_2n`.
    let steps = [Step::Normalize(parameter("n")), clash("P_2n")];
    rejected("P_n | ~P_2n", &steps, 1, "`~P_2n` is not in the node");
    let steps = [instantiate(0, &["n"], &["n <= 0"]), keep(&["P_n"])];
    rejected("P_n | n <= 0", &steps, 1, "`P_n` is not in the node");
}

#[test]
fn the_parameter_is_in_the_table() {
    let unknown = Parameter(UNDEFINED);
    rejected("P", &[Step::Normalize(unknown)], 0, NO_NAME);
    rejected("P", &[Step::Instantiate(unknown, 0, by(&[]), by(&[]))], 0, NO_NAME);
}
