//! Witnesses.

use stabcert_formats::certificate::{Premise, Step, Sum, Witness};
use stabcert_formats::{FormulaId, Parameter};

use crate::builder::*;

fn leaf(sums: &[Sum]) -> [Step; 1] {
    [Step::Arithmetic(Witness(sums.into()))]
}

#[test]
fn the_last_sum_is_a_negative_constant() {
    accepted("n >= 3 | n <= 2", &[arithmetic(&["n >= 3", "n <= 2"])]);
    rejected("n >= 3 | n <= 3", &[arithmetic(&["n >= 3", "n <= 3"])], 0, &ends_in("0"));
    rejected("n >= 3 | n <= 4", &[arithmetic(&["n >= 3", "n <= 4"])], 0, &ends_in("1"));
    rejected("n >= 3", &[arithmetic(&["n >= 3"])], 0, &ends_in("n-3"));
}

#[test]
fn an_empty_witness_shows_nothing() {
    rejected("P", &leaf(&[]), 0, &ends_in("0"));
    rejected("P", &leaf(&[sum(&[], 1)]), 0, &ends_in("0"));
    rejected("P", &leaf(&[sum(&[(5, "goal")], 1)]), 0, &ends_in("0"));
}

#[test]
fn a_parameter_is_at_least_zero_and_no_more_is_known() {
    accepted("n < 0", &[arithmetic(&["n < 0", "n"])]);
    rejected("n < 1", &[arithmetic(&["n < 1", "n"])], 0, &ends_in("0"));
}

#[test]
fn multipliers_are_positive() {
    let (low, high) = ("n >= 1", "n >= 2");
    accepted("2n <= 1 | n >= 1", &leaf(&[sum(&[(1, "2n <= 1"), (2, low)], 1)]));
    let negative = leaf(&[sum(&[(1, high), (-1, low)], 1)]);
    rejected("n >= 1 | n >= 2", &negative, 0, "the multiplier -1 is not positive");
    let zero = leaf(&[sum(&[(0, high), (0, low)], 1)]);
    rejected("n >= 1 | n >= 2", &zero, 0, "the multiplier 0 is not positive");
}

#[test]
fn division_rounds_the_constant_down() {
    let halves = |low, high| {
        leaf(&[sum(&[(1, low)], 2), sum(&[(1, high)], 2), sum(&[(1, "#0"), (1, "#1")], 1)])
    };
    accepted("2n >= 3 | 2n <= 3", &halves("2n >= 3", "2n <= 3"));
    rejected("2n >= 3 | 2n <= 4", &halves("2n >= 3", "2n <= 4"), 0, &ends_in("0"));
    rejected("2n >= 2 | 2n <= 3", &halves("2n >= 2", "2n <= 3"), 0, &ends_in("0"));
}

#[test]
fn a_divisor_is_positive_and_divides_every_coefficient() {
    let reason = |divisor| format!("{divisor} is not a positive divisor of each coefficient");
    // Rounding the coefficient too would leave `-1 >= 0`.
    rejected("n >= 1", &leaf(&[sum(&[(1, "n >= 1")], 2)]), 0, &reason(2));
    for divisor in [0, -1, i64::MIN] {
        let steps = leaf(&[sum(&[(1, "n >= 0"), (1, "n <= 1")], divisor)]);
        rejected("n >= 0 | n <= 1", &steps, 0, &reason(divisor));
    }
}

#[test]
fn a_product_does_not_wrap_around() {
    let overflow = "integer overflow: keep numbers within ±2^62";
    let steps = |factor| leaf(&[sum(&[(1, "n <= 2"), (1, "n")], 1), sum(&[(factor, "#0")], 1)]);
    // Modulo 2^64, 2 * (2^63 - 1) is -2.
    rejected("n <= 2", &steps(i64::MAX), 0, overflow);
    rejected("n <= 2", &steps(1 << 62), 0, overflow);
    rejected("n <= 2", &steps(1 << 61), 0, &ends_in("4611686018427387904"));
    // Modulo 2^64, this coefficient vanishes.
    let steps = leaf(&[sum(&[(1 << 62, "4n >= 1")], 1)]);
    rejected("4n >= 1", &steps, 0, overflow);
}

#[test]
fn a_premise_is_a_comparison_of_the_node() {
    rejected("P", &[arithmetic(&["n < 0", "n"])], 0, "`n < 0` is not in the node");
    rejected("n >= 0", &[arithmetic(&["n < 0", "n"])], 0, "`n < 0` is not in the node");
    rejected("P_n", &[arithmetic(&["P_n"])], 0, "`P_n` is not a comparison");
    let inside = arithmetic(&["i: i < 0", "i: i >= 0"]);
    rejected(r"\/i=-1..0 i < 0", &[inside], 0, "`i < 0` is not in the node");
}

#[test]
fn a_premise_is_defined_before_its_use() {
    let reason = |number| format!("sum {number} is not derived before its use");
    rejected("P", &leaf(&[sum(&[(1, "#0")], 1)]), 0, &reason(0));
    rejected("P", &leaf(&[sum(&[(1, "#1")], 1), sum(&[(1, "#0")], 1)]), 0, &reason(1));
    let only = |premise| leaf(&[Sum { parts: vec![(1, premise)], divisor: 1 }]);
    rejected("P", &only(Premise::Parameter(Parameter(UNDEFINED))), 0, NO_NAME);
    rejected("P", &only(Premise::Comparison(FormulaId(UNDEFINED))), 0, NO_FORMULA);
}
