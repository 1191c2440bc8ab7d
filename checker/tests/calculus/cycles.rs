//! Loops and reuse.

use stabcert_formats::certificate::{Shift, Step};
use stabcert_formats::{FormulaId, Parameter};

use crate::builder::*;

pub const CHAIN: &str = r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n";
const STEPS: &str = r"/\i=1..n (P_i-1 -> P_i)";

/// The refutation of [`CHAIN`], with its companion at step 1 and `back` as step 8.
pub fn chain(back: Step) -> Vec<Step> {
    vec![
        decompose(CHAIN),
        keep(&["P_0", STEPS, "~P_n"]),
        decompose(STEPS),
        closure("P_0", "~P_n"),
        decompose("0 != n"),
        arithmetic(&["n >= 1", "n < 1"]),
        arithmetic(&["n < 0", "n"]),
        decompose("P_n-1 -> P_n"),
        back,
        clash("P_n"),
    ]
}

pub fn descend(companion: u32) -> Step {
    Step::Loop(link(companion, &[]), vec![shift("n", 1, &["n >= 1"])])
}

#[test]
fn a_loop_closes_an_induction() {
    accepted(CHAIN, &chain(descend(1)));
}

#[test]
fn a_loop_shifts_some_parameter_by_a_positive_amount() {
    let steps = |shifts| [keep(&["P"]), Step::Loop(link(0, &[]), shifts)];
    rejected("P", &steps(vec![]), 1, "a loop must shift some parameter");
    rejected("P", &steps(vec![shift("n", 0, &["n"])]), 1, "the shift 0 is not positive");
    rejected("P", &steps(vec![shift("n", -1, &["n"])]), 1, "the shift -1 is not positive");
}

#[test]
fn one_parameter_may_not_rise_while_another_falls() {
    let shifts = vec![shift("n", 1, &["n >= 1"]), shift("m", -1, &["m"])];
    rejected(CHAIN, &chain(Step::Loop(link(1, &[]), shifts)), 8, "the shift -1 is not positive");
}

#[test]
fn a_shift_stays_at_or_above_zero() {
    let back = Step::Loop(link(0, &[&["n <= 5"]]), vec![shift("n", 1, &["n"])]);
    rejected("n <= 5", &[keep(&["n <= 5"]), back], 1, &ends_in("0"));
    let back = Step::Loop(link(1, &[]), vec![shift("n", 2, &["n >= 1"])]);
    rejected(CHAIN, &chain(back), 8, &ends_in("0"));
}

#[test]
fn a_parameter_that_the_node_does_not_mention_cannot_descend() {
    let back = Step::Loop(link(0, &[]), vec![shift("m", 1, &["m"])]);
    rejected("P_n", &[keep(&["P_n"]), back], 1, &ends_in("0"));
    // A cut can mention it, but leaves the base case to prove.
    let back = Step::Loop(link(0, &[]), vec![shift("m", 1, &["m >= 1"])]);
    let steps = [keep(&["P_n"]), cut("m >= 1"), back];
    rejected("P_n", &steps, 3, "the proof ends with a branch still open");
}

#[test]
fn a_shift_names_each_parameter_once() {
    let twice = vec![shift("n", 1, &["n >= 1"]); 2];
    let reason = "the parameter `n` is listed twice";
    rejected(CHAIN, &chain(Step::Loop(link(1, &[]), twice)), 8, reason);
    let unknown = Shift { parameter: Parameter(UNDEFINED), amount: 1, witness: by(&[]) };
    rejected(CHAIN, &chain(Step::Loop(link(1, &[]), vec![unknown])), 8, NO_NAME);
}

#[test]
fn the_leaf_holds_the_shifted_companion() {
    let steps = [keep(&["P_n"]), cut("n >= 1"), descend(0)];
    rejected("P_n", &steps, 2, "`P_n-1` is not in the node");
    let back = Step::Loop(link(0, &[&["n >= 1"]]), vec![shift("n", 1, &["n >= 1"])]);
    rejected("P_n", &[keep(&["P_n"]), cut("n >= 1"), back], 2, "`P_n-1` is not in the node");
}

#[test]
fn all_parameters_are_shifted_at_once() {
    let shifts = vec![shift("n", 1, &["n >= 1"]), shift("m", 2, &["m >= 2"])];
    let steps = [keep(&["P_m+n"]), cut("n >= 1"), cut("m >= 2"), Step::Loop(link(0, &[]), shifts)];
    rejected("P_m+n", &steps, 3, "`P_m+n-3` is not in the node");
}

#[test]
fn a_missing_comparison_of_the_companion_needs_a_witness() {
    let back = |implied| Step::Loop(link(0, implied), vec![shift("n", 1, &["n >= 1"])]);
    rejected("n >= 1", &[keep(&["n >= 1"]), back(&[])], 1, "`n >= 2` is not in the node");
    rejected("n >= 1", &[keep(&["n >= 1"]), back(&[&["n >= 1"]])], 1, &ends_in("0"));
    let steps = [keep(&["n < 0"]), cut("n >= 1"), back(&[&["n < 0"]]), arithmetic(&["n < 0", "n"])];
    accepted("n < 0", &steps);
}

#[test]
fn no_witness_is_left_over() {
    let back = Step::Loop(link(1, &[&["n"]]), vec![shift("n", 1, &["n >= 1"])]);
    rejected(CHAIN, &chain(back), 8, "there are more witnesses than missing comparisons");
}

#[test]
fn a_companion_is_a_drop_step() {
    for step in [0, 8, 10, u32::MAX] {
        let reason = format!("there is no companion at step {step}");
        rejected(CHAIN, &chain(descend(step)), 8, &reason);
    }
    let steps = [cut("P"), clash("P"), Step::Reuse(link(1, &[]))];
    rejected("~P", &steps, 2, "there is no companion at step 1");
}

#[test]
fn a_later_companion_is_still_replayed() {
    let steps = [cut("n >= 1"), descend(2), keep(&["P", "~P"]), clash("P")];
    accepted("P | ~P", &steps);
    let steps = [cut("n >= 1"), descend(2), keep(&[])];
    rejected("P", &steps, 3, "the proof ends with a branch still open");
    let steps = [descend(1), keep(&[])];
    rejected("n >= 1", &steps, 1, "the proof is finished, but more steps follow");
    let steps = [descend(1), Step::Drop(vec![FormulaId(UNDEFINED)])];
    rejected("n >= 1", &steps, 0, NO_FORMULA);
}

#[test]
fn reuse_closes_a_leaf_that_holds_a_finished_companion() {
    let steps = [cut("Q"), keep(&["P", "~P"]), clash("P"), Step::Reuse(link(1, &[]))];
    accepted("P | ~P", &steps);
    let steps = [cut("P"), keep(&["P", "~P"]), clash("P"), Step::Reuse(link(1, &[]))];
    rejected("~P", &steps, 3, "`P` is not in the node");
}

#[test]
fn reuse_cannot_form_a_cycle() {
    let reuse = |companion| Step::Reuse(link(companion, &[]));
    let unfinished = |step| format!("the subproof of step {step} is not finished");
    rejected("P", &[keep(&["P"]), reuse(0)], 1, &unfinished(0));
    rejected("P", &[reuse(0)], 0, &unfinished(0));
    let siblings = [cut("Q"), keep(&["P"]), reuse(3), keep(&["P"]), reuse(1)];
    rejected("P", &siblings, 2, &unfinished(3));
    // The companion's first branch is closed, but its second is this one.
    let ancestor = [keep(&["P"]), cut("false"), decompose("false"), reuse(0)];
    rejected("P", &ancestor, 3, &unfinished(0));
}
