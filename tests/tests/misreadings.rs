//! Texts that could be read otherwise than they look, or could cost more than the limits allow.

use stabcert::{Claim, Language, Limits, Options, Problem, Source};

fn claim(language: Language, text: &str) -> Claim {
    let problem = Problem::read(language, text.as_bytes(), Limits::default()).unwrap();
    stabcert::prove(&problem, &Options::default()).unwrap().claim
}

#[test]
fn no_line_end_but_a_line_feed_reaches_a_reader_that_goes_by_lines() {
    let text = "activity a\nExistence[a]\n# one more rule\rAbsence[a]\n";
    let error = Problem::new(Source::new(Language::Declare, text), Limits::default()).unwrap_err();
    assert!(error.to_string().starts_with("3:16: a line must end"), "{error}");
    assert_eq!(claim(Language::Declare, text), Claim::Unsatisfiable);
}

#[test]
fn only_ltlf_has_a_dialect() {
    let mut source = Source::new(Language::Schema, "P");
    source.dialect = "spot".into();
    assert!(Problem::new(source, Limits::default()).unwrap_err().to_string().contains("dialects"));
}

#[test]
fn a_quoted_value_holds_no_comment() {
    let text = "activity a\nbind a: v, w\nv: integer between 0 and 9\nw: hall, yard\n\
                Existence[a] |A.w is not \"room # 3\" and A.v > 9 |";
    assert_eq!(claim(Language::Declare, text), Claim::Unsatisfiable);
}

#[test]
fn a_script_may_give_an_operator_its_own_meaning() {
    let text = "(declare-const k Int)\
                (define-fun int_to_pbv ((w Int) (v Int)) (_ BitVec w) (bvnot (_ bvv w)))\
                (assert (distinct (int_to_pbv k 0) (_ bv0 k)))";
    assert_eq!(claim(Language::Smtlib, text), Claim::Satisfiable);
}

#[test]
fn a_script_that_is_ill_sorted_at_its_only_size_draws_a_warning() {
    let text = b"(declare-const k Int)(assert (= k 4))(declare-const x (_ BitVec k))\
                 (assert (= ((_ extract 7 0) x) #x00))";
    let problem = Problem::read(Language::Smtlib, text, Limits::default()).unwrap();
    assert!(problem.warnings()[0].message.contains("ill-sorted"));
}

#[test]
fn long_names_and_repeated_texts_are_paid_for() {
    let name = "f".repeat(20_000);
    let doubling = |body: &str| {
        let level = |k| format!("(define-fun d{k} ((b Bool)) Bool (and (d{0} b) (d{0} b)))", k - 1);
        let levels = String::from_iter((1..13).map(level));
        format!("(define-fun d0 ((b Bool)) Bool {body}){levels}(assert (d12 true))")
    };
    let table = [
        (
            Language::Smtlib,
            format!("(define-fun {name} ((b Bool)) Bool b)") + &doubling(&format!("({name} b)")),
        ),
        (Language::Smtlib, doubling(&format!("(exists (({name} Bool)) b)"))),
        (Language::Identities, format!("{}x=x {name}", "x=x -> ".repeat(2000))),
        (
            Language::Schema,
            format!(
                "input {name}\nblock B(x) -> y {{ y := x }}\nclaim c: {}{name}{}_0",
                "B(".repeat(900),
                ")".repeat(900)
            ),
        ),
    ];
    for (language, text) in table {
        let limits = Limits { work: 20_000_000, memory_mib: 12, ..Limits::default() };
        let error = Problem::read(language, text.as_bytes(), limits).unwrap_err().to_string();
        assert!(error.contains("raise it with"), "{error:.200}");
    }
}
