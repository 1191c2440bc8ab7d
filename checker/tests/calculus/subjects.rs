//! Tying a certificate to the user's file.

use stabcert_formats::certificate::{Certificate, Claim, Evidence};
use stabcert_formats::{Language, Limits};
use stabcheck::Subject;

use crate::builder::*;
use crate::cycles::{CHAIN, chain, descend};

const OTHER: &str = "the certificate is about another problem (for a core, add --core)";
const NO_CORE: &str = "the certificate does not refute a part of this problem's conjuncts";
const LANGUAGE: &str = "the certificate and the file differ in language (see --format)";

fn against(certificate: &Certificate, subject: Subject) -> String {
    let outcome = stabcheck::check(&certificate.encode(), Some(subject), Limits::default());
    outcome.map_or_else(|rejection| rejection.to_string(), |_| "verified".into())
}

fn whole(certificate: &Certificate, text: &str) -> String {
    against(certificate, Subject { language: Some(certificate.language), text, core: false })
}

fn core(certificate: &Certificate, text: &str) -> String {
    against(certificate, Subject { language: Some(certificate.language), text, core: true })
}

/// A refutation of `statement`, which has the conjuncts `p` and `!p`.
fn temporal(statement: &str, at_zero: &str) -> Certificate {
    let steps = [decompose(at_zero), clash("p_0")];
    Certificate { language: Language::Ltlf, ..refutation(statement, &steps) }
}

#[test]
fn layout_macros_and_counter_names_do_not_matter() {
    let proof = refutation(CHAIN, &chain(descend(1)));
    let text = "let S(k) := P_{k-1} → P_k in // one step\n(P_0) ∧ ⋀x=1..n S(x) ∧ ¬P_n";
    assert_eq!(whole(&proof, text), "verified");
}

#[test]
fn a_valid_certificate_for_another_problem_is_rejected() {
    let proof = refutation(CHAIN, &chain(descend(1)));
    for (old, new) in [("1..n", "2..n"), ("~P_n", "~P_m"), ("P_0", "Q_0"), ("~P_n", "~P_n | Q")] {
        assert_eq!(whole(&proof, &CHAIN.replace(old, new)), OTHER, "{new}");
    }
    let example = certificate("P", Claim::Satisfiable, model(&[], &["P"], &[]));
    assert_eq!(whole(&example, "P | ~P"), OTHER);
    assert_eq!(whole(&refutation("P | ~P", &[clash("P")]), "P"), OTHER);
}

#[test]
fn temporal_formulas_are_compared_with_their_tracks() {
    let evidence = model(&[("n", 0)], &[], &[("p", 0, 0), ("t'1", 0, 0)]);
    let mut example = certificate("F p", Claim::Satisfiable, evidence);
    example.language = Language::Ltlf;
    assert_eq!(whole(&example, "F(p) // soon"), "verified");
    // On its own, each of these would also be the atom `t'1_0`.
    for text in ["F false", "F q", "O p"] {
        assert_eq!(whole(&example, text), OTHER, "{text}");
    }
}

#[test]
fn a_certificate_does_not_choose_the_files_language() {
    let read_as =
        |certificate, language, text| against(certificate, Subject { language, text, core: false });
    let schema = refutation("p | ~p", &[clash("p")]);
    let mut ltlf = certificate("p | ~p", Claim::Satisfiable, model(&[("n", 0)], &[], &[]));
    ltlf.language = Language::Ltlf;
    assert_eq!(read_as(&schema, None, "p | ~p"), "verified");
    assert_eq!(read_as(&schema, Some(Language::Ltlf), "p | ~p"), LANGUAGE);
    assert_eq!(read_as(&ltlf, Some(Language::Ltlf), "p | ~p"), "verified");
    assert_eq!(read_as(&ltlf, Some(Language::Schema), "p | ~p"), LANGUAGE);
    assert_eq!(read_as(&ltlf, None, "p | ~p"), LANGUAGE);
    assert_eq!(read_as(&ltlf, None, "p | !p"), "verified");
}

#[test]
fn an_unreadable_file_is_reported_with_its_place() {
    let message = whole(&refutation("false", &[decompose("false")]), "\n(P");
    assert!(message.starts_with("the problem file is unreadable: 2:1: "), "{message}");
}

#[test]
fn a_core_has_nothing_but_conjuncts_of_the_file() {
    let proof = refutation("P | ~P", &[clash("P")]);
    assert_eq!(core(&proof, r"Q /\ (~P /\ R) | S, P"), "verified");
    assert_eq!(whole(&proof, r"Q /\ (~P /\ R) | S, P"), OTHER);
    for text in [r"P /\ Q", r"~P /\ Q", r"P \/ ~P", r"P /\ ~(~P /\ Q)", r"P /\ /\i=1..n ~P"] {
        assert_eq!(core(&proof, text), NO_CORE, "{text}");
    }
}

#[test]
fn a_core_of_a_valid_problem_drops_assumptions_and_not_goals() {
    let proof = certificate("P | P", Claim::Valid, Evidence::Proof(vec![clash("P")]));
    assert_eq!(core(&proof, "P | Q, P"), "verified");
    assert_eq!(core(&proof, r"P /\ Q | P"), NO_CORE);
}

#[test]
fn a_model_of_a_part_is_no_core() {
    let example = certificate("P", Claim::Satisfiable, model(&[], &["P"], &[]));
    assert_eq!(core(&example, r"P /\ ~P"), NO_CORE);
    let example = certificate("P", Claim::Invalid, model(&[], &[], &[]));
    assert_eq!(core(&example, "P | P"), NO_CORE);
}

#[test]
fn a_temporal_core_may_leave_out_tracks() {
    let proof = temporal("p & !p & F q", r"p_0 /\ ~p_0 /\ t'1_0");
    assert_eq!(core(&proof, "G r & !p & F q & p"), "verified");
    assert_eq!(core(&proof, "F r & !p & p"), NO_CORE);
    assert_eq!(core(&proof, "F q & X !p & p"), NO_CORE);
}
