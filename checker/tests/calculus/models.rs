//! Models, and the four claims.

use stabcert_formats::certificate::{Claim, Evidence, Model};
use stabcert_formats::{Language, Parameter, Symbol};

use crate::builder::*;

const FALSE: &str = "the statement is false in the model";

fn satisfiable(statement: &str, evidence: Evidence) -> String {
    verdict(&certificate(statement, Claim::Satisfiable, evidence))
}

/// Asserts that a model shows exactly one of a formula and its negation.
#[track_caller]
fn evaluates(text: &str, evidence: &Evidence, truth: bool) {
    for (claim, holds) in [(Claim::Satisfiable, truth), (Claim::Invalid, !truth)] {
        let found = verdict(&certificate(text, claim, evidence.clone()));
        assert_eq!(found, if holds { "verified" } else { FALSE }, "{claim}: {text}");
    }
}

#[test]
fn connectives_follow_their_truth_tables() {
    let table =
        [(r"/\", "0001"), (r"\/", "0111"), ("(+)", "0110"), ("<->", "1001"), ("->", "1101")];
    for (sign, column) in table {
        for (plain, truth) in [&[][..], &["B"], &["A"], &["A", "B"]].iter().zip(column.chars()) {
            evaluates(&format!("A {sign} B"), &model(&[], plain, &[]), truth == '1');
        }
    }
}

#[test]
fn runs_include_both_ends_and_nothing_else() {
    let evidence = model(&[], &["Q"], &[("Q", 5, 5), ("P", -2, -1), ("P", 1, 1), ("P", 2, 3)]);
    for index in -3..6 {
        evaluates(&format!("P_{index}"), &evidence, matches!(index, -2 | -1 | 1..=3));
    }
    for (text, truth) in [("P", false), ("Q", true), ("Q_0", false), ("Q_5", true), ("R_1", false)]
    {
        evaluates(text, &evidence, truth);
    }
}

#[test]
fn iterations_and_comparisons_see_the_right_variables() {
    let evidence = model(&[("n", 3), ("m", 0)], &[], &[("P", 1, 3)]);
    let table = [
        (r"/\i=1..n P_i", true),
        (r"/\i=0..n P_i", false),
        (r"/\i=1..n+1 P_i", false),
        (r"/\i=1..m false", true),
        (r"\/i=1..m true", false),
        (r"\/i=-5..1 P_i", true),
        (r"n >= 3 /\ n <= 3 /\ m < n", true),
        ("n > 3", false),
        (r"/\i=1..n \/j=i..i+1 /\k=7..7 i + 2j + k = 3i + 9", true),
        (r"/\i=1..n /\j=0..i-1 P_i-j", true),
        (r"/\i=1..n /\j=0..i P_i-j", false),
    ];
    for (text, truth) in table {
        evaluates(text, &evidence, truth);
    }
}

#[test]
fn a_shared_subformula_is_evaluated_anew_at_each_rank() {
    let evidence = model(&[], &[], &[("P", 1, 1)]);
    evaluates(r"/\i=1..1 P_i /\ /\i=2..2 P_i", &evidence, false);
    // The inner `P_j` is the same entry as the outer `P_i`.
    evaluates(r"/\i=1..1 (P_i /\ /\j=i+1..i+1 ~P_j /\ P_i)", &evidence, true);
}

#[test]
fn the_assumption_holds_under_either_claim() {
    let at =
        |n, claim| verdict(&certificate("n >= 5 | n >= 2", claim, model(&[("n", n)], &[], &[])));
    assert_eq!(at(2, Claim::Invalid), "verified");
    assert_eq!(at(1, Claim::Invalid), FALSE);
    assert_eq!(satisfiable("P | Q", model(&[], &["P"], &[])), FALSE);
}

#[test]
fn each_parameter_has_one_value_of_at_least_zero() {
    let given = |statement, values| satisfiable(statement, model(values, &[], &[]));
    assert_eq!(given("n < 1", &[("n", 0)]), "verified");
    assert_eq!(given("n < 0", &[("n", -1)]), "the parameter `n` is negative");
    assert_eq!(given("n < 1", &[]), "the parameter `n` has no value");
    assert_eq!(given("true | n < 1", &[]), "the parameter `n` has no value");
    assert_eq!(given("n < 1", &[("n", 1), ("n", 0)]), "the parameter `n` is listed twice");
}

#[test]
fn runs_are_sorted_disjoint_and_not_empty() {
    let flawed: [&[_]; 4] = [
        &[("P", 3, 4), ("P", 0, 1)],
        &[("P", 0, 2), ("P", 2, 3)],
        &[("P", 1, 0)],
        &[("P", 0, 0), ("Q", 0, 0), ("P", 1, 1)],
    ];
    for runs in flawed {
        let reason = "the model's runs are not sorted, disjoint and non-empty";
        assert_eq!(satisfiable("true", model(&[], &[], runs)), reason);
    }
}

#[test]
fn an_index_does_not_wrap_around() {
    // Modulo 2^64, the index is 0.
    let evidence = model(&[("n", 1 << 62)], &[], &[("P", 0, 0)]);
    assert_eq!(satisfiable("P_4n", evidence), "integer overflow: keep numbers within ±2^62");
}

#[test]
fn names_are_in_the_table() {
    let models = [
        Model { parameters: vec![(Parameter(UNDEFINED), 0)], ..Model::default() },
        Model { plain: vec![Symbol(UNDEFINED)], ..Model::default() },
        Model { runs: vec![(Symbol(UNDEFINED), 0, 0)], ..Model::default() },
    ];
    for model in models {
        assert_eq!(satisfiable("true", Evidence::Model(model)), NO_NAME);
    }
}

#[test]
fn evidence_is_of_the_kind_that_the_claim_needs() {
    let reason = "the claim needs a model and has a proof, or the other way round";
    for claim in [Claim::Unsatisfiable, Claim::Valid] {
        assert_eq!(verdict(&certificate("true", claim, model(&[], &[], &[]))), reason);
    }
    for claim in [Claim::Satisfiable, Claim::Invalid] {
        let proof = Evidence::Proof(vec![decompose("false")]);
        assert_eq!(verdict(&certificate("false", claim, proof)), reason);
    }
}

#[test]
fn a_proof_of_one_claim_is_not_a_proof_of_the_other() {
    let claimed = |statement, claim| {
        verdict(&certificate(statement, claim, Evidence::Proof(vec![clash("P")])))
    };
    assert_eq!(claimed("P | P", Claim::Valid), "verified");
    assert_eq!(claimed("P | P", Claim::Unsatisfiable), "step 0: `~P` is not in the node");
    assert_eq!(claimed("P | ~P", Claim::Valid), "step 0: `P` is not in the node");
}

#[test]
fn a_temporal_track_cannot_be_set_at_will() {
    let eventually = |runs| {
        let mut claim = certificate("F p", Claim::Satisfiable, model(&[("n", 1)], &[], runs));
        claim.language = Language::Ltlf;
        verdict(&claim)
    };
    assert_eq!(eventually(&[("p", 1, 1), ("t'1", 0, 1)]), "verified");
    assert_eq!(eventually(&[("t'1", 0, 1)]), FALSE);
    assert_eq!(eventually(&[("t'1", 0, 2)]), FALSE);
}
