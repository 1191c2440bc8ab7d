//! The widths at which a claim about bit-vectors holds.

use stabcert::{Language, Options};

use crate::approximations::assert_refused;
use crate::{read, sentence, sizes};

#[test]
fn the_size_of_an_identity_is_its_width() {
    for (identity, words) in [
        ("x + x = x << 1", "holds for every n"),
        ("x + 8 = x", "holds for n = 1..3, and for no other n"),
        ("x + 1 = x", "holds for no n"),
    ] {
        assert_eq!(sentence(Language::Identities, identity), words);
    }
}

#[test]
fn a_script_names_its_width() {
    let script = "(declare-const k Int) (declare-const x (_ BitVec k))
        (assert (= (bvxor x (bvshl x (_ bv1 k))) (bvnot (_ bv0 k))))
        (assert (bvslt x (_ bv0 k)))";
    let problem = read(Language::Smtlib, script);
    let answer = sizes(&problem, &Options::default());
    assert_eq!(answer.sizes.as_ref().unwrap().to_string(), "has a model exactly when k is odd");
    let model = stabcert::model_at(&problem, &answer, 21).unwrap().unwrap();
    assert_eq!(serde_json::json!(model)["words"]["x"], "101010101010101010101");
}

#[test]
fn a_product_is_not_regular() {
    assert_refused(Language::Identities, "x * y = x & y");
}

#[test]
fn a_refutation_needs_no_exact_schema() {
    assert_eq!(sentence(Language::Identities, "x * y = y * x"), "holds for every n");
}

#[test]
fn a_width_that_an_equation_fixes_is_not_any_size() {
    let script = "(declare-const k Int) (declare-const x (_ BitVec k)) (assert (= k 3))";
    assert_refused(Language::Smtlib, script);
}
