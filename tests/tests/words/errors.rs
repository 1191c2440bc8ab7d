//! Bad input gets its place and its cause.

use stabcert::{Language, Limits, Problem};

use crate::{problem, source};

#[track_caller]
fn fails(text: &str, place: &str, cause: &str) {
    let error = Problem::new(source(text), Limits::default()).expect_err(text).to_string();
    let first = error.lines().next().unwrap();
    assert!(first.starts_with(place) && first.contains(cause), "{text:.200}\n{first}");
}

#[test]
fn in_identities() {
    fails("# nothing\n", "1:1:", "claims nothing");
    fails("x = x\nx + y", "2:1:", "write `left = right`");
    fails("x = (y + 1", "1:5:", "never closed");
    fails("x = y +", "1:8:", "the line ends");
    fails("x = x // 2", "1:8:", "expected a word, found `/`");
    fails("x = 010", "1:5:", "is no number");
    fails("x = 2y", "1:5:", "is no number");
    fails("x = y = z", "1:7:", "takes words");
    fails("x & y < z", "1:3:", "add brackets");
    fails("x && y = z", "1:3:", "takes claims");
    fails("x = y # \u{202E}", "1:9:", "bidirectional");
    fails(&"(".repeat(200_000), "1:", "--max-depth");
}

#[test]
fn in_scripts() {
    let words = "(declare-const k Int) (declare-const m Int) (declare-const x (_ BitVec k))\n";
    for (command, column, cause) in [
        ("(assert (= x (bvadd x (_ bv1 m))))", 15, "the widths differ"),
        ("(assert (= #b1 #b10))", 10, "the widths differ"),
        ("(assert (bvult x true))", 10, "expected a bit-vector"),
        ("(assert (bvand true true))", 10, "expected a bit-vector"),
        ("(assert (bvuaddo true true))", 10, "expected a bit-vector"),
        ("(assert (bvuaddo x (_ bv1 m)))", 10, "the widths differ"),
        ("(assert x)", 9, "expected a `Bool`"),
        ("(assert (= x z))", 14, "not declared"),
        ("(assert (bvfoo x x))", 10, "no such operator"),
        ("(assert (= x (bvsub x x x)))", 15, "other arguments"),
        ("(assert (bvnego x x))", 10, "other arguments"),
        ("(assert (= #b1 (pextract k k x)))", 17, "out of range"),
        ("(assert (= (* k k) 4))", 13, "numerals"),
        ("(declare-const y (_ BitVec 0))", 18, "at least 1"),
        ("(define-sort Bool () Int)", 14, "a new name"),
        ("(assert (exists ((j Int)) (> j k)))", 21, "cannot be quantified"),
        ("(assert (! true))", 10, "write `not`"),
        ("(assert (! true false))", 10, "write `not`"),
        ("(assert (! true :named x))", 24, "already"),
        (r"(set-info :source |a\|) (assert false) (set-info :source \||)", 19, "backslash"),
        ("(declare-const x Bool)", 16, "already"),
        ("(declare-fun f (Bool) Bool)", 16, "define-fun"),
        ("(define-fun f () Bool f) (assert f)", 23, "not declared"),
        ("(define-fun f ((a Bool)) Bool a) (assert (f x))", 43, "expected a `Bool`"),
        ("(define-fun f ((a Int)) Bool true) (assert (f true))", 45, "expected an `Int`"),
        ("(define-fun f ((a (_ BitVec m))) Bool true) (assert (f x))", 54, "the widths differ"),
        ("(define-fun f ((a PBitVec)) Bool true) (assert (f true))", 49, "expected a bit-vector"),
        ("(define-fun f () Bool x) (assert (= f x))", 23, "expected a `Bool`"),
        ("(assert (exists ((y PBitVec)) (= y y)))", 21, "nothing fixes this width"),
        ("(check-sat) (assert false)", 14, "one query"),
        ("(push 1)", 2, "not read"),
        ("(assert (= x x)", 1, "never closed"),
        (")", 1, "closes nothing"),
    ] {
        fails(&format!("{words}{command}"), &format!("2:{column}:"), cause);
    }
}

#[test]
fn empty_or_past_the_limits() {
    let empty = Problem::read(Language::Smtlib, b"; nothing", Limits::default()).unwrap_err();
    assert!(empty.to_string().contains("claims nothing"), "{empty}");
    for nest in ["(not ", "(let ((a true)) "] {
        let deep = format!("(assert {}true{})", nest.repeat(100_000), ")".repeat(100_000));
        fails(&deep, "1:", "--max-depth");
    }
    fails("(declare-const x (_ BitVec 4000000000000)) (assert (= x (bvneg x)))", "1:", "--max-");
    let mut doubling = String::from("(set-logic ALL) (define-fun f0 ((a Bool)) Bool a)");
    for level in 1..60 {
        doubling += &format!("(define-fun f{level} ((a Bool)) Bool (f{0} (f{0} a)))", level - 1);
    }
    let limits = Limits { expansion: 10_000, ..Limits::default() };
    let error =
        Problem::new(source(&format!("{doubling} (assert (f59 true))")), limits).unwrap_err();
    assert!(error.to_string().contains("--max-expansion"), "{error}");
}

#[test]
fn each_name_for_a_long_sort_is_paid_for() {
    let each = |count, text: fn(u32) -> String| String::from_iter((0..count).map(text));
    let script = format!(
        "{} (define-sort Long () (_ BitVec (+ {}))) {}",
        each(256, |j| format!("(declare-const k{j} Int)")),
        each(256, |j| format!("k{j} ")),
        each(5000, |j| format!("(define-sort S{j} () Long)")),
    );
    let limits = Limits { memory_mib: 16, ..Limits::default() };
    let error = Problem::new(source(&script), limits).unwrap_err();
    assert!(error.to_string().contains("--max-memory"), "{error}");
}

#[test]
fn a_word_for_an_integer_argument_is_a_warning() {
    let problem =
        problem("(set-logic ALL)\n(define-fun f ((s Int)) Bool (= s #b1)) (assert (f #b0))");
    let [warning] = problem.warnings() else { panic!("{:?}", problem.warnings()) };
    assert_eq!((warning.line, warning.column), (2, 19));
}
