//! The two programs on files of words.

use std::fs;

use serde_json::{Value, json};
use stabcert_tests::{Run, project, stabcert, stabcheck};

fn answer(text: &str, format: &str, code: i32) -> Value {
    let out = stabcert().args(["prove", "-", "--json", "--format", format]).feed(text).exits(code);
    serde_json::from_str(&out).unwrap()
}

#[test]
fn an_expression_needs_no_file() {
    let prove = |claim| stabcert().args(["prove", "--least", "-e", claim]).run();
    assert_eq!(prove("-x = ~x + 1").exits(0), "VALID\n");
    let out = prove("x != 0b1010 || 8 = 0").exits(0);
    assert!(out.contains("n          = 4\nx          = 0b1010  0xa  10  (-6)\n"), "{out}");
    assert!(prove("x +").err.contains("<expression>:1:4: expected a word"));
    stabcert().args(["prove", "-e", "x = x", "rules.bv"]).run().exits(2);
    stabcert().arg("prove").run().exits(2);
}

#[test]
fn the_checker_reads_the_file_again() {
    let scratch = tempfile::tempdir().unwrap();
    let [certificate, other] = ["abs.cert", "other.smt2"].map(|name| scratch.path().join(name));
    let file = project("examples/abs.smt2");
    stabcert().arg("prove").arg(&file).arg("-o").arg(&certificate).run().exits(0);
    let out = stabcheck().arg(&certificate).arg(&file).run().exits(0);
    assert!(out.starts_with("VERIFIED UNSATISFIABLE"), "{out}");
    fs::write(&other, fs::read_to_string(&file).unwrap().replace("bvashr", "bvlshr")).unwrap();
    stabcheck().arg(&certificate).arg(&other).run().exits(1);
}

#[test]
fn a_model_names_every_constant() {
    let script = "(declare-const k Int) (declare-const %x (_ BitVec k)) (declare-const b Bool)
        (declare-const c Bool) (assert (and b (not c) (= k 3) (= %x (_ bv6 k))))";
    let model = &answer(script, "smt2", 0)["model"];
    let fields = ["parameters", "words", "plain"].map(|field| &model[field]);
    assert_eq!(fields, [&json!({ "k": 3 }), &json!({ "%x": "110" }), &json!(["b"])]);
}

#[test]
fn each_of_many_lines_gets_a_verdict() {
    let line = |at: usize| format!("(x + {at}) * y = x * y + {} * y\r\n", at + at % 2);
    let answer = answer(&String::from_iter((0..2000).map(line)), "bv", 0);
    let claims = answer["claims"].as_array().unwrap();
    assert_eq!(claims.len(), 2000);
    for (at, claim) in claims.iter().enumerate() {
        assert_eq!([&claim["line"], &claim["holds"]], [&json!(at + 1), &json!(at % 2 == 0)]);
    }
}

#[test]
fn what_is_not_settled_names_its_cause() {
    // It holds, but by an induction on the width that no law stands for.
    let unknown = answer("~0 % 3 = 0 <-> n & 1 = 0 || n = 1", "bv", 3);
    assert_eq!(unknown["obstacle"], "`~0 % 3` divides");
    assert!(unknown["ruled_out_below"].as_u64().unwrap() > 1, "{unknown}");
    let script = "(declare-const k Int) (assert (forall ((x (_ BitVec k))) (= x (bvand x x))))";
    assert!(answer(script, "smt2", 3)["obstacle"].as_str().unwrap().contains("quantifier"));
}

#[test]
fn a_core_is_made_of_assertions() {
    let script =
        "(declare-const k Int) (declare-const x (_ BitVec k)) (declare-const y (_ BitVec k))
        (assert (bvult x y))
        (assert (> k 2))
        (assert (bvult y x))";
    let out = stabcert().args(["prove", "-", "--format", "smt2", "--core"]).feed(script).exits(0);
    assert!(out.contains("2 of 3 conjuncts") && !out.contains("(> k 2)"), "{out}");
}

#[test]
fn a_guard_on_the_width_that_wraps_gets_a_warning() {
    let warned = answer("x = x\nn >= 8 -> x << 2 = 4 * x", "bv", 0);
    assert_eq!(warned["warnings"][0]["line"], 2);
    assert!(warned["warnings"][0]["message"].as_str().unwrap().contains("`8 != 0`"), "{warned}");
    assert_eq!(answer("n >= 1 -> x + x = 2 * x", "bv", 0)["warnings"], json!([]));
}

#[test]
fn a_sort_can_have_a_name() {
    let script = "(declare-const k Int) (define-sort Word () (_ BitVec k)) (declare-const x Word)
        (define-fun twice ((k Word)) Word (bvadd k k)) (assert (= (twice x) (_ bv1 k)))";
    assert_eq!(answer(script, "smt2", 0)["status"], "unsat");
    let refusal =
        stabcert().args(["prove", "-", "--format", "smt2"]).feed("(define-sort Int () Bool)");
    assert!(refusal.err.starts_with("<stdin>:1:14: expected a new name"), "{refusal:?}");
}
