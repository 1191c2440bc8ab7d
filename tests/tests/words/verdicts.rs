//! Claims with known answers.

use stabcert::{Claim, Options};

use crate::{problem, prove};

const WORDS: &str = "(declare-const k Int) (declare-const m Int) (declare-const x (_ BitVec k))
    (declare-const y (_ BitVec k))";

fn least_width(text: &str) -> i64 {
    let answer = stabcert::prove(&problem(text), &Options::default().least(true)).unwrap();
    answer.model.unwrap_or_else(|| panic!("{text} holds")).parameter("n").unwrap()
}

#[test]
fn true_rules_are_proved() {
    for rule in [
        "x + y, (x ^ y) + 2*(x & y)",
        "x & x - 1 == x - (x & -x)",
        "x <= y -> x + (y - x >> 1) <= y",
        "x >> n - 1 = 0 <-> x <= ~0 >> 1",
        "x * 0x10000000000000001 & 1 = x & 1",
        "x * -3 & 1 = x & 1",
        "(x + y) * (x - y) = x * x - y * y",
        "x * (y + 1) & 1 = x & ~y & 1",
        "s < n -> (x * c) << s = x * (c << s)",
        "(y + (x >> s)) << s = (y << s) + x & ~0 << s",
        "s < n && t < n -> x >> s >> t = x >> s + t",
        "s < n -> x / (1 << s) = x >> s",
        "x / y * y = x - x % y",
        "x % y % y = x % y",
        "x >> x = 0",
    ] {
        assert_eq!(prove(rule).claim, Claim::Valid, "{rule}");
    }
}

#[test]
fn operators_bind_as_in_c() {
    for rule in [
        "a | b ^ c & d << e + f * -g = (a | (b ^ (c & (d << (e + (f * (-g)))))))",
        "a - b - c >> d << e = ((((a - b) - c) >> d) << e)",
        "a / b * c % d = (((a / b) * c) % d)",
        "a != a -> a != a -> a != a",
        "a = a || a = a && a != a",
    ] {
        assert_eq!(prove(rule).claim, Claim::Valid, "{rule}");
    }
}

#[test]
fn false_rules_fail_at_their_least_width() {
    for (rule, width) in [
        ("x << 2 = 4 * x", 1),
        ("x + y = x ^ y", 2),
        ("x * x * x * x = x & 1", 5),
        ("4294967297 * (x | y) - (x & y) = x ^ y", 33),
        ("x * y * 18446744073709551616 = 0", 65),
        ("x & 0x10000000000 = 0", 41),
        ("n != 200", 200),
    ] {
        assert_eq!(least_width(rule), width, "{rule}");
    }
}

#[test]
fn scripts_are_decided() {
    for (assertions, has_model) in [
        (
            "(assert (> m k)) (assert (distinct x (pextract (- k 1) 0 (psign_extend (- m k) x))))",
            false,
        ),
        ("(assert (> m k)) (assert (bvslt (pzero_extend (- m k) x) (_ bv0 m)))", false),
        ("(assert (>= m k)) (assert (bvslt (pzero_extend (- m k) x) (_ bv0 m)))", true),
        ("(assert (distinct x (pextract (- (* 2 k) 1) k (concat x y))))", false),
        ("(assert (distinct (bvslt x (_ bv0 k)) (= #b1 (pextract (- k 1) (- k 1) x))))", false),
        ("(assert (< m (- 5))) (assert (bvult x y))", true),
        ("(assert (> k 300)) (assert (bvult x y))", true),
        ("(assert (< k 1))", false),
        ("(assert (= k 0))", false),
        ("(assert (= m (+ k 1))) (assert (= (pzero_extend 1 x) (bvnot (_ bv0 m))))", false),
        ("(assert (= k 32)) (assert (distinct (bvmul x y) (bvmul y x)))", false),
        ("(assert (= k 16)) (assert (= (bvmul x x) #x3039))", true),
        (
            "(declare-const z (_ BitVec 3)) (assert (distinct ((_ rotate_left 1) z) ((_ rotate_right 5) z)))",
            false,
        ),
        ("(assert (distinct ((_ repeat 2) (bvcomp x x)) ((_ rotate_left 1) #b11)))", false),
        ("(assert (distinct ((_ rotate_left 1) #b1001) #b0011))", false),
        ("(assert (exists ((z (_ BitVec k))) (and (bvult x z) (bvult z y))))", true),
        ("(assert (not (forall ((z (_ BitVec k))) (bvule (bvand x z) z))))", false),
        ("(assert (let ((x y) (y x)) (bvult x y))) (assert (bvult x y))", false),
        ("(define-fun f ((y (_ BitVec k))) Bool (= x y)) (assert (let ((x y)) (not (f x))))", true),
        ("(assert (! (bvult x y) :named less)) (assert (not less))", false),
        (
            "(define-fun repeat ((j Int) (z Bool)) Bool z) (assert (= ((_ repeat 2) #b1) #b11))",
            true,
        ),
        (
            "(define-fun rotate_left ((j Int) (z (_ BitVec 4))) (_ BitVec 4) z)
             (assert (distinct ((_ rotate_left 1) #x1) #x2))",
            false,
        ),
        ("(define-sort Unused () (_ BitVec (- k 1))) (assert (< k 2))", true),
        ("(define-sort S () (_ BitVec (- k 1))) (declare-const z S) (assert (< k 2))", false),
        ("(define-sort S () Int) (declare-const j S) (assert (< 4 j k))", true),
        ("(declare-const |p| Bool) (assert (! (=> p p false) :named a)) (assert p)", false),
    ] {
        let claim = prove(&format!("{WORDS} {assertions}")).claim;
        assert_eq!(claim == Claim::Satisfiable, has_model, "{assertions}");
    }
}

#[test]
fn widths_are_inferred() {
    let words = "(set-logic PBV) (declare-fun a () PBitVec) (declare-fun b () PBitVec)
        (declare-fun c () PBitVec) (assert (= c (pconcat a b)))";
    let low = "(pextract c (- (pbvsize b) 1) 0)";
    assert_eq!(prove(&format!("{words} (assert (pbvult {low} b))")).claim, Claim::Unsatisfiable);
    let model = prove(&format!("{words} (assert (> (pbvsize a) 2))")).model.unwrap();
    let words = &serde_json::json!(model)["words"];
    let [a, b, c] = ["a", "b", "c"].map(|name| words[name].as_str().unwrap());
    assert!(a.len() > 2 && format!("{a}{b}") == c, "{words}");
}

#[test]
fn a_certificate_has_the_same_bytes_each_time() {
    let rule = "s < n -> (x ^ y) >> s = x >> s ^ y >> s";
    assert_eq!(prove(rule).certificate, prove(rule).certificate);
}
