//! Hinted unit propagation.

use stabcert_formats::FormulaId;
use stabcert_formats::certificate::{Hint, Lemma, Step};
use stabcheck::rules::defining_clause;

use crate::builder::*;

pub fn definition(text: &str, number: u32) -> Hint {
    Hint::Definition(formula(text), number)
}

pub fn lemma(clause: &[&str], hints: &[Hint]) -> Lemma {
    Lemma { clause: formulas(clause), hints: hints.into() }
}

fn leaf(lemmas: &[Lemma]) -> [Step; 1] {
    [Step::Resolution(lemmas.into())]
}

/// The lemmas that refute `A <-> B | A (+) B`.
fn parity() -> Vec<Lemma> {
    vec![
        lemma(&["A"], &[definition("A <-> B", 2), definition("A (+) B", 0)]),
        lemma(&[], &[definition("A <-> B", 3), definition("A (+) B", 1)]),
    ]
}

#[test]
fn the_defining_clauses_have_fixed_numbers() {
    let table: [(&str, &[&str]); 6] = [
        (r"A /\ B", &["A ~G", "B ~G", "~A ~B G"]),
        (r"A \/ B", &["~A G", "~B G", "A B ~G"]),
        ("A -> B", &["A G", "~B G", "~A B ~G"]),
        ("A <-> B", &["A B G", "~A ~B G", "A ~B ~G", "~A B ~G"]),
        ("A (+) B", &["A B ~G", "~A ~B ~G", "A ~B G", "~A B G"]),
        ("true", &["G"]),
    ];
    for (gate, clauses) in table {
        let literal = |text: &str| formula(&text.replace('G', &format!("({gate})")));
        let wanted = clauses.iter().map(|clause| Vec::from_iter(clause.split(' ').map(literal)));
        for entry in [formula(gate), !formula(gate)] {
            let found = (0..6).filter_map(|number| {
                let mut clause = vec![FormulaId::FALSE];
                POOL.with_borrow(|pool| defining_clause(pool, entry, number, &mut clause))?;
                Some(clause)
            });
            assert_eq!(Vec::from_iter(found), Vec::from_iter(wanted.clone()), "{gate}");
        }
    }
}

#[test]
fn a_unit_lemma_stays_assumed() {
    accepted("A <-> B | A (+) B", &leaf(&parity()));
}

#[test]
fn a_longer_lemma_serves_as_a_hint_and_is_not_assumed() {
    let either = lemma(&["B", "A"], &[definition(r"A \/ B", 2)]);
    let neither = [definition(r"~A /\ ~B", 0), definition(r"~A /\ ~B", 1), Hint::Lemma(0)];
    accepted(r"A \/ B | ~A /\ ~B", &leaf(&[either.clone(), lemma(&[], &neither)]));
    let steps = leaf(&[either, lemma(&[], &[definition(r"~B /\ C", 0), Hint::Lemma(0)])]);
    rejected(r"A \/ B | ~B /\ C", &steps, 0, "the hints of lemma 1 reach no conflict");
}

#[test]
fn a_hint_is_unit() {
    let hints = [definition(r"A \/ B", 2), definition(r"~A /\ C", 0)];
    let reason = "a hint of lemma 0 is not unit";
    rejected(r"A \/ B | ~A /\ C", &leaf(&[lemma(&[], &hints)]), 0, reason);
    let hints = [definition(r"A \/ A", 2), definition(r"~A /\ C", 0)];
    accepted(r"A \/ A | ~A /\ C", &leaf(&[lemma(&[], &hints)]));
}

#[test]
fn a_hint_does_not_refer_to_its_own_lemma_or_a_later_one() {
    let reason = "a hint of lemma 0 names no earlier clause";
    rejected("P", &leaf(&[lemma(&[], &[Hint::Lemma(0)])]), 0, reason);
    let circle = [lemma(&[], &[Hint::Lemma(1)]), lemma(&[], &[Hint::Lemma(0)])];
    rejected("P", &leaf(&circle), 0, reason);
}

#[test]
fn a_hint_after_the_conflict_need_not_be_unit_but_must_exist() {
    let steps = |spare| leaf(&[lemma(&[], &[definition("true", 0), spare])]);
    accepted("false", &steps(definition(r"A \/ B", 2)));
    rejected("false", &steps(Hint::Lemma(7)), 0, "a hint of lemma 0 names no earlier clause");
}

#[test]
fn atoms_comparisons_and_iterations_have_no_defining_clauses() {
    for (text, number) in [("P", 0), ("n >= 1", 0), (r"/\i=1..n P_i", 0), (r"A /\ B", 3)] {
        let steps = leaf(&[lemma(&[], &[definition(text, number)])]);
        rejected(text, &steps, 0, "a hint of lemma 0 names no earlier clause");
    }
}

#[test]
fn every_lemma_reaches_a_conflict() {
    let reason = "the hints of lemma 0 reach no conflict";
    rejected("P", &leaf(&[lemma(&[], &[])]), 0, reason);
    rejected("P", &leaf(&[lemma(&["~P"], &[]), lemma(&[], &[Hint::Lemma(0)])]), 0, reason);
    rejected(r"A /\ B", &leaf(&[lemma(&[], &[definition(r"A /\ B", 0)])]), 0, reason);
}

#[test]
fn the_last_lemma_is_empty() {
    let reason = "the last lemma is not the empty clause";
    rejected("P", &leaf(&[]), 0, reason);
    rejected(r"A /\ B", &leaf(&[lemma(&["A"], &[definition(r"A /\ B", 0)])]), 0, reason);
}

#[test]
fn different_atoms_are_different_variables() {
    let steps = |both| leaf(&[lemma(&[], &[definition(both, 0), definition(both, 1)])]);
    accepted(r"P_n /\ ~P_n", &steps(r"P_n /\ ~P_n"));
    for both in [r"P_n /\ ~P_m", r"P /\ ~P_0", r"/\i=1..n P_i /\ ~\/i=1..n P_i"] {
        rejected(both, &steps(both), 0, "the hints of lemma 0 reach no conflict");
    }
}

#[test]
fn assumptions_end_with_their_lemma_and_their_step() {
    // Lemma 0 assumes `~A`, which would contradict the hint of lemma 1.
    let unit = definition(r"A /\ B", 0);
    let steps = leaf(&[lemma(&["A"], &[unit]), lemma(&[], &[unit])]);
    rejected(r"A /\ B", &steps, 0, "the hints of lemma 1 reach no conflict");
    let [close] = leaf(&[lemma(&[], &[unit])]);
    let steps = [cut("~A"), close.clone(), close];
    rejected(r"A /\ B", &steps, 2, "the hints of lemma 0 reach no conflict");
}

#[test]
fn literals_and_gates_are_in_the_table() {
    let unknown = FormulaId(UNDEFINED);
    rejected("P", &leaf(&[lemma(&[], &[Hint::Definition(unknown, 0)])]), 0, NO_FORMULA);
    let steps = leaf(&[Lemma { clause: vec![unknown], hints: vec![] }, lemma(&[], &[])]);
    rejected("P", &steps, 0, NO_FORMULA);
}
