//! What the text says.

use stabcert::Engine;
use stabcert::export::Detail;
use stabcert_formats::certificate::Evidence;

use crate::{assert_has, certificates, checked, example, schema, written};

fn text(certificate: &[u8]) -> String {
    checked(certificate).text(Detail::Folded).unwrap()
}

#[test]
fn the_summary_states_the_hypothesis_and_its_shift() {
    let text = text(&example("chain.stab", Engine::Stab));
    let (summary, tableau) = text.split_once("\nTableau\n").unwrap();
    assert_has(summary, "No interpretation makes this statement true, for any n ≥ 0:");
    assert_has(summary, "never all hold:\n\n    P_0\n    /\\i=1..n (P_i-1 -> P_i)\n    ~P_n\n");
    assert_has(summary, "Used with n-1 for n at step ");
    assert_has(tableau, "loop: hypothesis 1 (step 1) with n-1 for n");
}

#[test]
fn an_invariant_is_abbreviated_in_the_tableau() {
    let text = text(&example("adder-schema.stab", Engine::Induction));
    assert_has(&text, "where [H1] is short for the first ");
    assert_has(&text, "cut: ~[H1 with n-1 for n]");
}

#[test]
fn rewrites_are_shown_before_and_after_and_fresh_symbols_explained() {
    let text = text(&example("palindrome.stab", Engine::Stab));
    let (summary, rewrites) = text.split_once("\nRewrites\n").unwrap();
    assert_has(summary, "where this case has put 2n+1 for n");
    assert_has(summary, "_u stands for W_2n-u");
    assert_has(
        rewrites,
        r"τ7: split a range after n-1
    before  \/i=0..2n W_i
    after   \/i=0..n-1 W_i \/ \/i=n..2n W_i
    where   this case has put 2n for n",
    );
}

#[test]
fn a_witness_is_a_sum_with_its_rounding() {
    let comparison = |constant| {
        let term = format!(r#"{{"constant": {constant}, "monomials": [[{{"parameter": 0}}, 2]]}}"#);
        format!(r#"{{"comparison": {term}}}"#)
    };
    let export = written(
        r"2n >= 1 /\ 2n < 2",
        &["n"],
        &format!(r#"{}, {}, {{"junction": ["and", [2, 5]]}}"#, comparison(-1), comparison(-2)),
        r#"{"decompose": 6}, {"arithmetic": [
            {"parts": [[1, {"comparison": 2}]], "divisor": 2},
            {"parts": [[2, {"sum": 0}], [1, {"comparison": 5}]], "divisor": 1}]}"#,
    );
    let witness = "
     witness of a contradiction:
         1 ×   2n-1 >= 0   the node has 2n >= 1
           =   2n-1 >= 0   to divide and round down
       ÷ 2 =    n-1 >= 0   sum 0
         2 ×    n-1 >= 0   sum 0
       + 1 ×  -2n+1 >= 0   the node has 2n < 2
           =     -1 >= 0   which is false
";
    assert_has(&export.text(Detail::Folded).unwrap(), witness);
}

#[test]
fn the_full_text_has_the_hashes_and_every_step_in_order() {
    for (name, certificate) in certificates() {
        let verified = stabcheck::check(&certificate, None, Default::default()).unwrap();
        let (claim, problem) = (verified.certificate.claim, verified.problem_id().unwrap());
        let text = checked(&certificate).text(Detail::Full).unwrap();
        let head =
            format!("VERIFIED {claim}\ncertificate {}\nproblem     {problem}\n", verified.id);
        assert!(text.starts_with(&head), "{name}: {text}");
        if let Evidence::Proof(steps) = verified.certificate.evidence {
            let lines = text.split_once("\nTableau\n").unwrap().1.lines();
            let numbers = lines
                .filter(|line| line.contains(": "))
                .filter_map(|line| line.split_whitespace().next()?.parse::<usize>().ok());
            assert!(numbers.eq(0..steps.len()), "{name}: {text}");
        }
    }
}

#[test]
fn propositional_stretches_are_folded_unless_asked_for() {
    let export = checked(&example("adder-schema.stab", Engine::Stab));
    let [folded, full] = [Detail::Folded, Detail::Full].map(|detail| export.text(detail).unwrap());
    assert_has(&folded, "propositional: ");
    assert!(!full.contains("propositional: ") && !full.contains('…'));
    assert_eq!(folded.matches("loop: ").count(), full.matches("loop: ").count());
}

#[test]
fn a_model_is_shown() {
    let text = schema(r"P_0 /\ ~P_n", Engine::Auto).text(Detail::Folded).unwrap();
    assert_has(&text, "Some interpretation makes this statement true:");
    assert_has(&text, "    n = 1\n       0 1\n    P  1 0\n");
}

#[test]
fn a_deep_formula_does_not_exhaust_the_stack() {
    let deep = format!(r"{}Q{} /\ P /\ ~P", "(R -> ".repeat(20_000), ")".repeat(20_000));
    let export = schema(&deep, Engine::Induction);
    assert_has(&export.text(Detail::Full).unwrap(), "R -> (R -> Q)");
    assert_has(&export.html().unwrap(), "R -&gt; (R -&gt; Q)");
}
