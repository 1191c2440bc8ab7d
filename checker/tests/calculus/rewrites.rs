//! The rewrites that introduce no symbol.

use stabcert_formats::certificate::Rewrite::{self, *};
use stabcert_formats::certificate::{Step, Unfolding};
use stabcert_formats::{FormulaId, Term};

use crate::builder::*;

const ALL: &str = r"/\i=1..n P_i";

/// Asserts the result of rewriting a whole formula, on both polarities.
#[track_caller]
fn becomes(target: &str, how: Rewrite, result: &str) {
    let steps = [rewrite(target, how)];
    yields(target, &steps, &[&[result]]);
    yields(&format!("~({target})"), &steps, &[&[&format!("~({result})")]]);
}

#[test]
fn tau1_splits_on_a_pivot_of_either_sign() {
    let target = r"/\i=1..n (P_i \/ ~P_0)";
    let [high, low] = [r"P_0 /\ /\i=1..n (P_i \/ false)", r"~P_0 /\ /\i=1..n (P_i \/ true)"];
    becomes(target, Tau1(formula("P_0")), &format!(r"{high} \/ {low}"));
    becomes(target, Tau1(formula("~P_0")), &format!(r"{low} \/ {high}"));
}

#[test]
fn tau1_does_not_take_an_inner_counter_for_the_pivots() {
    // Inside, `P_j` has the number that `P_i` has outside.
    let step = rewrite(r"i: \/j=1..n (P_i /\ ~P_j)", Tau1(formula("i: P_i")));
    let result = r"/\i=1..n (P_i /\ \/j=1..n (true /\ ~P_j) \/ ~P_i /\ \/j=1..n (false /\ ~P_j))";
    yields(r"/\i=1..n \/j=1..n (P_i /\ ~P_j)", &[step], &[&[result]]);
}

#[test]
fn tau1_does_not_lift_a_counter_out_of_its_iteration() {
    let reason =
        r"`P_i /\ /\j=1..n P_j \/ ~P_i /\ /\j=1..n P_j` has a counter outside its iteration";
    rejected(ALL, &[rewrite(ALL, Tau1(formula("i: P_i")))], 0, reason);
}

#[test]
fn a_negated_target_keeps_its_sign() {
    let step = rewrite("~A", Tau1(formula("A")));
    yields("~A", &[step], &[&[r"A /\ false \/ ~A /\ true"]]);
}

#[test]
fn tau5_shifts_and_tau8_mirrors_the_range() {
    becomes(ALL, Tau5(term("m+1")), r"/\i=-m..n-m-1 P_i+m+1");
    becomes(r"\/i=1..n P_2i", Tau8(term("n+3")), r"\/i=3..n+2 P_2n+6-2i");
}

#[test]
fn reindexing_captures_no_counter() {
    let nested = r"/\i=1..n \/j=0..i /\k=0..j P_i+2j+4k";
    let inner = r"i: \/j=0..i /\k=0..j P_i+2j+4k";
    let shifted = r"/\i=1..n \/j=-i..0 /\k=0..j+i P_3i+2j+4k";
    yields(nested, &[rewrite(inner, Tau5(term("i: i")))], &[&[shifted]]);
    let reason = r"`/\j=-i+1..n-i P_i+j` has a counter outside its iteration";
    rejected(ALL, &[rewrite(ALL, Tau5(term("i: i")))], 0, reason);
}

#[test]
fn tau6_removes_a_constant_or_empty_range() {
    becomes(r"\/i=2..3 P_i", Tau6(Unfolding::All), r"P_2 \/ P_3");
    becomes(r"\/i=1..-n P_i", Tau6(Unfolding::Empty(by(&["n"]))), "false");
    let step = rewrite(r"\/i=0..-n P_i", Tau6(Unfolding::Empty(by(&["n"]))));
    rejected(r"\/i=0..-n P_i", &[step], 0, &ends_in("0"));
}

#[test]
fn a_counter_is_not_assumed_non_negative() {
    // True, since `i` is -1. With `i >= 0` the inner range would be empty.
    let statement = r"\/i=-1..-1 \/j=1..-i true";
    let empty = |premise| rewrite(r"i: \/j=1..-i true", Tau6(Unfolding::Empty(by(&[premise]))));
    rejected(statement, &[empty("i: i >= 0")], 0, "`i >= 0` is not in the node");
    // A parameter called `i` is another variable.
    rejected(statement, &[empty("i")], 0, &ends_in("i-i-1"));
}

#[test]
fn a_counters_bounds_are_not_used_where_its_body_is_shared() {
    // The inner iteration is empty under the first binder only.
    let statement = r"/\i=0..0 ~\/j=1..i true /\ /\i=1..1 \/j=1..i true";
    let empty = |premises| rewrite(r"i: \/j=1..i true", Tau6(Unfolding::Empty(by(premises))));
    rejected(statement, &[empty(&["i: i <= 0"])], 0, "`i < 1` is not in the node");
    rejected(statement, &[empty(&[])], 0, &ends_in("i-1"));
    rejected(statement, &[cut("i: i <= 0")], 0, "`i < 1` has a counter outside its iteration");
}

#[test]
fn tau7_splits_only_inside_the_range() {
    let split = |at, above, below| Tau7(term(at), by(above), by(below));
    becomes(ALL, split("0", &[], &["n"]), r"/\i=1..0 P_i /\ /\i=1..n P_i");
    becomes(r"\/i=1..2n P_i", split("n", &["n"], &["n"]), r"\/i=1..n P_i \/ \/i=n+1..2n P_i");
    // Either would add a rank that the assumption denies.
    let below_start = rewrite(ALL, split("-1", &[], &["n"]));
    rejected(r"/\i=1..n P_i | ~P_0", &[below_start], 0, &ends_in("0"));
    let past_end = rewrite(ALL, split("n+1", &["n"], &[]));
    rejected(r"/\i=1..n P_i | ~P_n+1", &[past_end], 0, &ends_in("0"));
}

#[test]
fn tau10_unrolls_both_ends_of_a_range_that_is_long_enough() {
    let align = |premise| rewrite(ALL, Tau10(term("3"), term("n-2"), by(&[premise])));
    let result = r"P_1 /\ P_2 /\ /\i=3..n-2 P_i /\ P_n-1 /\ P_n";
    yields(r"/\i=1..n P_i | n >= 4", &[align("n >= 4")], &[&[result, "n >= 4"]]);
    rejected(r"/\i=1..n P_i | n >= 3", &[align("n >= 3")], 0, &ends_in("0"));
}

#[test]
fn tau10_only_narrows_and_only_by_constants() {
    let align = |from, to, premises| [rewrite(ALL, Tau10(term(from), term(to), by(premises)))];
    rejected(ALL, &align("0", "n", &["n"]), 0, "`-1` is not a number of ranks");
    rejected(ALL, &align("1", "n+1", &["n"]), 0, "`-1` is not a number of ranks");
    rejected(ALL, &align("1", "0", &[]), 0, "`n` is not a constant");
    rejected(ALL, &align("n", "n", &[]), 0, "`n-1` is not a constant");
}

#[test]
fn count_turns_a_comparison_into_an_iteration() {
    becomes("n >= 2", Count, r"\/k=0..n-2 true");
    yields(r"/\i=1..n i < 3", &[rewrite("i: i < 3", Count)], &[&[r"/\i=1..n \/k=0..2-i true"]]);
    rejected("P", &[rewrite("P", Count)], 0, "`P` is not a comparison");
}

#[test]
fn separate_cuts_a_range_where_a_comparison_turns() {
    let [before, after] = ["(false -> P_i)", "(true -> P_i)"];
    let result = format!(
        r"1 >= m /\ /\i=1..n {after} \/ n < m /\ /\i=1..n {before}
          \/ (1 < m /\ n >= m) /\ (/\i=1..m-1 {before} /\ /\i=m..n {after})"
    );
    becomes(r"/\i=1..n (i >= m -> P_i)", Separate(formula("i: i >= m")), &result);
}

#[test]
fn separate_sees_an_outer_counter_from_outside_the_iteration() {
    let step = rewrite(r"i: \/j=0..n j > i", Separate(formula("i j: j > i")));
    let result = r"/\i=0..n (0 > i /\ \/j=0..n true \/ n <= i /\ \/j=0..n false
                   \/ (0 <= i /\ n > i) /\ (\/j=0..i false \/ \/j=i+1..n true))";
    yields(r"/\i=0..n \/j=0..n j > i", &[step], &[&[result]]);
}

#[test]
fn divide_rounds_down_on_either_sign() {
    becomes("2n >= 3", Divide(2), "n >= 2");
    becomes("2n < 3", Divide(2), "n < 2");
    becomes("3n + 1 >= 6m", Divide(3), "n >= 2m");
}

#[test]
fn divide_needs_a_positive_divisor_of_every_coefficient() {
    for (text, divisor) in [("2n >= 3", 0), ("2n >= 3", -2), ("2n >= 3", 3), ("2n >= m", 2)] {
        let reason = stabcheck::Reason::BadDivisor(divisor).to_string();
        rejected(text, &[rewrite(text, Divide(divisor))], 0, &reason);
    }
    rejected("P", &[rewrite("P", Divide(1))], 0, "`P` is not a comparison");
}

#[test]
fn simplify_follows_the_truth_tables() {
    let table = [
        (r"P /\ true /\ Q", r"P /\ Q"),
        (r"P /\ false", "false"),
        (r"P \/ false \/ Q", r"P \/ Q"),
        (r"~(P \/ true)", "false"),
        ("true -> P", "P"),
        ("false -> P", "true"),
        ("P -> true", "true"),
        ("P -> false", "~P"),
        ("true <-> P", "P"),
        ("P <-> false", "~P"),
        ("P (+) true", "~P"),
        ("false (+) P", "P"),
        (r"(P -> Q /\ true) (+) ~(n > 1 \/ false)", "(P -> Q) (+) n <= 1"),
        (r"/\i=1..n (P_i \/ true)", "true"),
        (r"\/i=1..n (P_i /\ false)", "false"),
    ];
    table.into_iter().for_each(|(before, after)| becomes(before, Simplify, after));
}

#[test]
fn simplify_keeps_an_iteration_whose_range_decides_it() {
    becomes(r"/\i=1..n (P_i /\ false)", Simplify, r"/\i=1..n false");
    becomes(r"\/i=1..n (P_i \/ true)", Simplify, r"\/i=1..n true");
}

#[test]
fn separate_needs_a_lower_bound_with_coefficient_one() {
    for text in ["2i >= 3", "i < 3", "n >= 3"] {
        let step = rewrite(ALL, Separate(formula(&format!("i: {text}"))));
        rejected(ALL, &[step], 0, &format!("`{text}` is not a lower bound on the counter"));
    }
    rejected(ALL, &[rewrite(ALL, Separate(formula("P")))], 0, "`P` is not a comparison");
}

#[test]
fn range_rewrites_need_an_iteration_without_a_sign() {
    let rewrites = [
        Tau5(1.into()),
        Tau6(Unfolding::All),
        Tau7(0.into(), by(&[]), by(&["n"])),
        Tau8(1.into()),
        Tau10(1.into(), term("n"), by(&["n"])),
        Separate(formula("i: i >= 1")),
    ];
    for how in rewrites {
        for target in ["P", r"~/\i=1..n P_i"] {
            let reason = format!("`{target}` is not an iteration");
            rejected(target, &[rewrite(target, how.clone())], 0, &reason);
        }
    }
}

#[test]
fn arguments_are_in_the_table() {
    let (unknown, zero) = (FormulaId(UNDEFINED), || Term::from(0));
    rejected(ALL, &[Step::Rewrite(unknown, Count)], 0, NO_FORMULA);
    for how in [Tau1(unknown), Separate(unknown)] {
        rejected(ALL, &[rewrite(ALL, how)], 0, NO_FORMULA);
    }
    let rewrites = [
        Tau5(undefined_term()),
        Tau7(undefined_term(), by(&[]), by(&[])),
        Tau8(undefined_term()),
        Tau10(undefined_term(), zero(), by(&[])),
        Tau10(zero(), undefined_term(), by(&[])),
    ];
    for how in rewrites {
        rejected(ALL, &[rewrite(ALL, how)], 0, NO_NAME);
    }
}
