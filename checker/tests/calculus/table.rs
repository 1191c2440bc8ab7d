//! A certificate's names, formulas and bytes.

use stabcert_formats::certificate::{Certificate, Step};
use stabcert_formats::{Formula, FormulaId, Junction, Limits, Parameter, Symbol, Term};

use crate::builder::*;

/// A refutation of `false` that carries these names and entries.
fn with_table(names: &[&str], formulas: &[Formula]) -> Certificate {
    let names = names.iter().map(|name| name.to_string()).collect();
    let steps = [Step::Decompose(FormulaId::FALSE)];
    Certificate { names, formulas: formulas.into(), ..refutation("false", &steps) }
}

fn both(left: u32, right: u32) -> Formula {
    Formula::Junction(Junction::And, vec![FormulaId(left), FormulaId(right)])
}

const P: Formula = Formula::Atom(Symbol(0), None);

#[test]
fn an_entry_refers_only_to_earlier_ones() {
    let undefined = |id| format!("formula {id} is not defined before its use");
    assert_eq!(verdict(&with_table(&["P"], &[P, both(2, 3)])), "verified");
    assert_eq!(verdict(&with_table(&["P"], &[P, both(2, 5)])), undefined(5));
    assert_eq!(verdict(&with_table(&[], &[both(0, 4), both(0, 2)])), undefined(4));
    assert_eq!(verdict(&with_table(&[], &[both(0, u32::MAX)])), undefined(u32::MAX));
}

#[test]
fn an_entry_uses_only_listed_names() {
    let indexed = Formula::Atom(Symbol(0), Some(Parameter(1).into()));
    assert_eq!(verdict(&with_table(&[], &[P])), "there is no name 0");
    assert_eq!(verdict(&with_table(&["P"], std::slice::from_ref(&indexed))), "there is no name 1");
    assert_eq!(verdict(&with_table(&["P", "n"], &[indexed])), "verified");
}

#[test]
fn an_entry_is_new_and_in_normal_form() {
    let flawed = [
        P,
        Formula::Junction(Junction::And, vec![]),
        Formula::Junction(Junction::Or, vec![FormulaId(2)]),
        Formula::Comparison(1.into()),
        Formula::Comparison(Term::from(Parameter(0)).times(-1).unwrap()),
    ];
    for entry in flawed {
        let reason = "formula entry 2 is repeated or not normalised";
        assert_eq!(verdict(&with_table(&["P"], &[P, entry])), reason);
    }
}

#[test]
fn names_are_distinct_and_legible() {
    assert_eq!(verdict(&with_table(&["P", "φ'_1"], &[])), "verified");
    for name in ["P", "", "a b", "\u{1b}[2J", "\nVERIFIED"] {
        assert_eq!(verdict(&with_table(&["P", name], &[])), "name 1 is repeated, or is not a name");
    }
}

#[test]
fn a_step_cannot_name_a_formula_that_only_the_statement_has() {
    let mut bare = refutation("P | ~P", &[Step::Clash(FormulaId(2))]);
    (bare.names, bare.formulas) = (vec![], vec![]);
    assert_eq!(verdict(&bare), "step 0: formula 2 is not defined before its use");
    (bare.names, bare.formulas) = (vec!["P".into()], vec![P]);
    assert_eq!(verdict(&bare), "verified");
}

#[test]
fn the_statement_must_be_readable() {
    let message = verdict(&refutation("false /\\", &[decompose("false")]));
    assert!(message.starts_with("the certificate's statement is unreadable: 1:9: "), "{message}");
}

#[test]
fn trailing_bytes_are_rejected() {
    let bytes = [with_table(&[], &[]).encode(), vec![0]].concat();
    let rejection = stabcheck::check(&bytes, None, Limits::default()).unwrap_err();
    assert_eq!(rejection.to_string(), "trailing bytes follow the certificate");
}
