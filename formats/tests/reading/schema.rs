//! What each construct of the schema language means.

use stabcert_formats::Language::Schema;
use stabcert_formats::certificate::Claim;

use crate::{canonical, id, read, warnings};

/// Asserts that each text on the left has the canonical statement on the right.
#[track_caller]
fn reads_as(table: &[(&str, &str)]) {
    for (text, statement) in table {
        assert_eq!(canonical(text), *statement, "{text}");
    }
}

#[test]
fn connectives_bind_from_negation_to_equivalence() {
    let table = [
        (r"~A /\ B \/ C (+) D -> E <-> F", r"(((((~A) /\ B) \/ C) (+) D) -> E) <-> F"),
        (r"A <-> B -> C (+) D \/ E /\ ~F", r"A <-> (B -> (C (+) (D \/ (E /\ (~F)))))"),
        ("A -> B -> C", "A -> (B -> C)"),
        ("A <-> B <-> C", "(A <-> B) <-> C"),
        ("A (+) B (+) C", "(A (+) B) (+) C"),
        (r"/\i=1..n P_i \/ Q", r"(/\i=1..n P_i) \/ Q"),
        (r"~\/i=1..n ~P_i /\ Q", r"(~(\/i=1..n (~P_i))) /\ Q"),
        (r"~n >= 1 /\ Q", r"(~(n >= 1)) /\ Q"),
    ];
    for (bare, bracketed) in table {
        assert_eq!(id(Schema, bare), id(Schema, bracketed), "{bare}");
    }
    assert_ne!(id(Schema, "A -> B -> C"), id(Schema, "(A -> B) -> C"));
}

#[test]
fn an_index_takes_as_much_as_it_can() {
    reads_as(&[
        ("P_n + 1", "P_n+1"),
        ("P_(n + 1)", "P_n+1"),
        ("P _ { 1 + n }", "P_n+1"),
        ("P_-n + 2*m - 3 + 3n", "P_2m+2n-3"),
        ("P_n - n", "P_0"),
        ("P_0n+007", "P_7"),
        ("P_n-1->P_n", "P_n-1 -> P_n"),
        (r"/\i=1..5 P", r"/\i=1..5 P"),
        (r"/\i=1..5n P", r"/\i=1..5n P"),
        (r"P/\/\i=1..n(Q_i(+)P)", r"P /\ /\i=1..n (Q_i (+) P)"),
    ]);
}

#[test]
fn comparisons_become_inequalities() {
    reads_as(&[
        ("n > 2", "n >= 3"),
        ("n <= 2", "n < 3"),
        ("2 < n", "n >= 3"),
        ("-n >= -2", "n < 3"),
        ("n<-1", "n < -1"),
        ("n = m", r"(m < n+1) /\ (m >= n)"),
        ("n != 0", r"~((n >= 0) /\ (n < 1))"),
        ("n + 1 > n", "true"),
        ("2 < 1", "false"),
        (r"/\i=1..n \/j=i..2i j > i", r"/\i=1..n \/j=i..2i (i < j)"),
    ]);
}

#[test]
fn names_are_letters_digits_and_primes_of_any_script() {
    reads_as(&[
        (r"φ1'_ν /\ 真 /\ lets /\ In", r"φ1'_ν /\ 真 /\ lets /\ In"),
        (r"TRUE /\ fAlse /\ p /\ P /\ P_0", r"true /\ false /\ p /\ P /\ P_0"),
        (r"n_n /\ n", r"n_n /\ n"),
    ]);
}

#[test]
fn unicode_signs_are_their_ascii_spellings() {
    reads_as(&[
        ("¬A ∧ B ∨ C ⊕ ⊤ → ⊥ ↔ D", r"~A /\ B \/ C (+) true -> false <-> D"),
        ("⋀i=1..n ⋁j=−1..i (P_i−j ⇒ Q ⇔ R)", r"/\i=1..n \/j=-1..i (P_i-j -> Q <-> R)"),
        ("n ≤ 1 ∧ n ≥ 1 ∧ 1 ≠ 1", r"(n < 2) /\ (n >= 1) /\ ~(true /\ true)"),
    ]);
}

#[test]
fn an_inner_counter_hides_an_outer_one_in_its_body_only() {
    reads_as(&[(r"/\x=1..n (\/x=0..x P_x /\ Q_x)", r"/\i=1..n (\/j=0..i P_j /\ Q_i)")]);
}

#[test]
fn a_macro_takes_terms_and_symbols() {
    reads_as(&[
        ("let F := P in F /\\ F()", r"P /\ P"),
        ("let F() := P in F", "P"),
        ("let F(A, x) := A_2x-1 -> A in F(P, n+1)", "P_2n+1 -> P"),
        ("let F(x) := P_-x in let G(x, y) := F(x-y) in G(m, n)", "P_n-m"),
        ("let F(A) := A_0 in let G(B) := F(B) in G(Q)", "Q_0"),
        (r"let F(x) := x_x in F(n)", "n_n"),
        (r"let F := A \/ B in ~F /\ C", r"~(A \/ B) /\ C"),
        ("let F := P_n in let G(n) := F in G(3)", "P_n"),
        ("let F := P in F_1", "F_1"),
        ("let F := P in let G(F) := F in G(Q)", "Q"),
    ]);
}

#[test]
fn a_macro_sees_only_earlier_macros() {
    reads_as(&[(r"let F := G in let G := P in F /\ G", r"G /\ P")]);
}

#[test]
fn expansion_captures_no_counter() {
    reads_as(&[
        (r"let F(x) := \/i=0..x P_i+2x in /\i=1..n F(i)", r"/\i=1..n \/j=0..i P_2i+j"),
        (
            r"let F(x) := P_x in /\i=1..n (F(i) /\ \/j=1..n (F(i) /\ F(j)))",
            r"/\i=1..n (P_i /\ \/j=1..n (P_i /\ P_j))",
        ),
        (r"let F(i) := \/i=0..i P_i in F(n)", r"\/i=0..n P_i"),
    ]);
}

#[test]
fn assumptions_follow_a_bar() {
    reads_as(&[("P | n >= 1, Q", "P\n| (n >= 1) /\\ Q"), ("P | true", "P")]);
    let (_, problem) = read(Schema, "P | Q");
    let (formula, assumption) = (problem.formula, problem.assumption);
    assert_eq!(problem.root(Claim::Unsatisfiable), [formula, assumption]);
    assert_eq!(problem.root(Claim::Satisfiable), [formula, assumption]);
    assert_eq!(problem.root(Claim::Valid), [!formula, assumption]);
    assert_eq!(problem.root(Claim::Invalid), [!formula, assumption]);
}

#[test]
fn conjuncts_keep_their_place_in_the_text() {
    let text = r"let F := A /\ B in F /\ (C /\ ~(D /\ E)) /\ (G \/ H) | n >= 1, /\i=1..n P_i";
    let (_, problem) = read(Schema, text);
    let written = Vec::from_iter(problem.conjuncts.iter().map(|c| &text[c.span.clone()]));
    assert_eq!(written, ["F", "C", r"~(D /\ E)", r"G \/ H", "n >= 1", r"/\i=1..n P_i"]);
}

#[test]
fn one_of_several_parameters_that_is_only_an_index_gets_a_warning() {
    let advice = "occurs only in indices; `_` starts an index, so it cannot be part of a name";
    let found = warnings(Schema, "/\\i=1..n P_i\n/\\ is_ready");
    assert_eq!(found, [format!("2:7: warning: the parameter `ready` {advice}")]);
    for text in ["is_ready", r"P_m /\ P_n | m < n", r"/\i=1..n P_i /\ P_m-m"] {
        assert_eq!(warnings(Schema, text), [""; 0], "{text}");
    }
}

#[test]
fn a_macro_that_is_passed_as_a_symbol_gets_a_warning() {
    let text = r"let Bad := P /\ ~P in let Both(x, y) := x /\ y in Both(Bad, Q)";
    let message =
        "1:56: warning: `Bad` is a symbol here, not the macro; an argument is never a formula";
    assert_eq!(warnings(Schema, text), [message]);
    assert!(warnings(Schema, "let S := P in let F(A) := A_1 in F(S)").is_empty());
}

#[test]
fn a_name_may_look_like_a_number_but_not_like_nothing() {
    assert_eq!(canonical("Ⅷ"), "Ⅷ");
    assert!(crate::error(Schema, "P /\\ ~P\u{1160}").message.starts_with("unexpected character"));
}

#[test]
fn a_comparison_that_looks_like_a_connective_gets_a_warning() {
    assert!(
        warnings(Schema, "P <- Q")[0].starts_with("1:3: warning: `<-` is read as `<` and a minus")
    );
    assert!(
        warnings(Schema, r"P /\ P != Q")[0].starts_with("1:6: warning: `P` is a parameter here")
    );
    assert!(warnings(Schema, r"P /\ n <-1").is_empty());
}

#[test]
fn a_warning_does_not_copy_a_long_name() {
    let name = "a".repeat(10_000);
    let found = warnings(Schema, &format!("let {name} := P in let F(x) := x in F({name})"));
    assert!(found.len() == 1 && found[0].len() < 400, "{found:?}");
}
