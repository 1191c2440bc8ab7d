//! Decompose, clash, closure, cut and drop, and the shape of the tree.

use stabcert_formats::certificate::Step;
use stabcert_formats::{FormulaId, Limits};
use stabcheck::rules::{Child, apply};

use crate::builder::*;

#[test]
fn each_connective_has_its_truth_table_on_both_polarities() {
    let table: [(&str, &[&[&str]]); 10] = [
        (r"A /\ B /\ C", &[&["A", "B", "C"]]),
        (r"~(A /\ B /\ C)", &[&["~A"], &["~B"], &["~C"]]),
        (r"A \/ B", &[&["A"], &["B"]]),
        (r"~(A \/ B)", &[&["~A", "~B"]]),
        ("A -> B", &[&["~A"], &["B"]]),
        ("~(A -> B)", &[&["A", "~B"]]),
        ("A <-> B", &[&["A", "B"], &["~A", "~B"]]),
        ("~(A <-> B)", &[&["A", "~B"], &["~A", "B"]]),
        ("A (+) B", &[&["A", "~B"], &["~A", "B"]]),
        ("~(A (+) B)", &[&["A", "B"], &["~A", "~B"]]),
    ];
    for (text, children) in table {
        yields(text, &[decompose(text)], children);
    }
}

#[test]
fn an_iteration_gives_up_its_last_rank_only_under_the_guard() {
    let table: [(&str, &[&[&str]]); 4] = [
        (r"/\i=1..n P_i", &[&["n < 1"], &["n >= 1", r"/\i=1..n-1 P_i", "P_n"]]),
        (r"~\/i=1..n P_i", &[&["n < 1"], &["n >= 1", r"~\/i=1..n-1 P_i", "~P_n"]]),
        (r"\/i=1..n P_i", &[&["n >= 1", r"\/i=1..n-1 P_i \/ P_n"]]),
        (r"~/\i=1..n P_i", &[&["n >= 1", r"~/\i=1..n-1 P_i \/ ~P_n"]]),
    ];
    for (text, children) in table {
        yields(text, &[decompose(text)], children);
    }
}

#[test]
fn a_rank_is_not_captured_by_an_inner_counter() {
    let nested = r"/\i=0..n \/j=0..i P_i+2j";
    let unfolded = ["n >= 0", r"/\i=0..n-1 \/j=0..i P_i+2j", r"\/j=0..n P_n+2j"];
    yields(nested, &[decompose(nested)], &[&["n < 0"], &unfolded]);
}

#[test]
fn false_has_no_children_and_true_has_one() {
    accepted("false", &[decompose("false")]);
    rejected("true", &[decompose("true")], 1, "the proof ends with a branch still open");
}

#[test]
fn only_a_compound_formula_of_the_node_is_decomposed() {
    rejected("P", &[decompose("false")], 0, "`false` is not in the node");
    rejected("P", &[decompose("P")], 0, "`P` is not a connective or an iteration");
    rejected("n >= 1", &[decompose("n >= 1")], 0, "`n >= 1` is not a connective or an iteration");
    rejected("P", &[Step::Decompose(FormulaId(UNDEFINED))], 0, NO_FORMULA);
}

#[test]
fn a_clash_needs_both_signs_of_one_formula() {
    accepted("P_n | ~P_n", &[clash("P_n")]);
    accepted("P_n | ~P_n", &[clash("~P_n")]);
    rejected("P_n", &[clash("P_n")], 0, "`~P_n` is not in the node");
    rejected("~P_n", &[clash("P_n")], 0, "`P_n` is not in the node");
}

#[test]
fn different_atoms_do_not_clash() {
    for (one, other) in [("P_n", "P_m"), ("P_n", "Q_n"), ("P", "P_0"), ("P_n", "P_n+1"), ("P", "p")]
    {
        let reason = format!("`~{one}` is not in the node");
        rejected(&format!("{one} | ~{other}"), &[clash(one)], 0, &reason);
    }
}

#[test]
fn closure_separates_the_indices_of_one_symbol() {
    yields("P_n | ~P_m+1", &[closure("P_n", "~P_m+1")], &[&["n != m+1"]]);
    let reason = "the two atoms are not of one symbol";
    rejected("P_n | ~Q_n", &[closure("P_n", "~Q_n")], 0, reason);
}

#[test]
fn closure_needs_an_indexed_atom_and_a_negated_one_from_the_node() {
    let reason = "`P_n` is not the negation of an indexed atom";
    rejected("P_n", &[closure("P_n", "P_n")], 0, reason);
    rejected("~P_n", &[closure("~P_n", "~P_n")], 0, "`~P_n` is not an indexed atom");
    rejected("P | ~P_0", &[closure("P", "~P_0")], 0, "`P` is not an indexed atom");
    rejected("P_n", &[closure("P_n", "~P_n")], 0, "`~P_n` is not in the node");
    rejected("~P_n", &[closure("P_n", "~P_n")], 0, "`P_n` is not in the node");
}

#[test]
fn a_cut_is_on_a_closed_formula() {
    yields("P", &[cut("Q_n")], &[&["Q_n"], &["~Q_n"]]);
    rejected("P", &[cut("i: Q_i")], 0, "`Q_i` has a counter outside its iteration");
    let captured = cut(r"i: /\j=0..n Q_i+j");
    rejected("P", &[captured], 0, r"`/\j=0..n Q_i+j` has a counter outside its iteration");
    rejected("P", &[Step::Cut(FormulaId(UNDEFINED))], 0, NO_FORMULA);
}

#[test]
fn a_drop_adds_nothing_and_forgets_the_rest() {
    accepted("P | ~P", &[keep(&["P", "~P"]), clash("P")]);
    rejected("P", &[keep(&["P", "~P"]), clash("P")], 0, "`~P` is not in the node");
    rejected("P | ~P", &[keep(&["P"]), clash("P")], 1, "`~P` is not in the node");
}

#[test]
fn every_branch_must_be_closed() {
    let open = "the proof ends with a branch still open";
    accepted(r"P \/ P | ~P", &[decompose(r"P \/ P"), clash("P"), clash("P")]);
    rejected(r"P \/ Q | ~P", &[decompose(r"P \/ Q"), clash("P")], 2, open);
    rejected("P", &[], 0, open);
}

#[test]
fn no_step_follows_the_last_leaf() {
    rejected(
        "P | ~P",
        &[clash("P"), clash("P")],
        1,
        "the proof is finished, but more steps follow",
    );
}

#[test]
fn a_branch_does_not_see_its_siblings_formulas() {
    let steps = [decompose(r"P \/ Q"), clash("P"), clash("P")];
    rejected(r"P \/ Q | ~P", &steps, 2, "`P` is not in the node");
    let steps = [decompose(r"P \/ Q"), keep(&["P", "~P"]), clash("P"), clash("P")];
    rejected(r"P \/ Q | ~P", &steps, 3, "`P` is not in the node");
}

#[test]
fn a_branch_keeps_what_its_sibling_dropped_or_added_again() {
    accepted("P | ~P", &[cut("P"), keep(&["P", "~P"]), clash("P"), clash("P")]);
    accepted("P | ~P", &[cut("false"), keep(&["false"]), decompose("false"), clash("P")]);
}

#[test]
fn one_step_can_be_applied_outside_a_proof() {
    let (node, step, parts) = (formulas(&[r"A /\ B"]), decompose(r"A /\ B"), formulas(&["A", "B"]));
    let children = POOL.with_borrow_mut(|pool| apply(pool, &node, &step));
    assert_eq!(children, Ok(vec![Child::Extend(parts)]));
}

#[test]
fn an_observer_sees_each_step_with_its_own_witnesses() {
    let steps = [cut("A"), arithmetic(&["n < 0", "n"]), arithmetic(&["n < 0", "n"])];
    let (bytes, mut seen) = (refutation("n < 0", &steps).encode(), Vec::new());
    let outcome = stabcheck::observe(&bytes, None, Limits::default(), &mut |event| {
        seen.push((event.number, event.node.len(), event.children.len(), event.witnesses.len()));
    });
    assert!(outcome.is_ok());
    assert_eq!(seen, [(0, 2, 2, 0), (1, 3, 0, 1), (2, 3, 0, 1)]);
}
