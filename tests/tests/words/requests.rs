//! What the checker refuses: requests that are not sound, and models that are none.

use stabcert::{Claim, Limits};
use stabcert_formats::certificate::Evidence;
use stabcert_formats::{Budget, Dossier, Part};
use stabcheck::{Event, Target};

use crate::{prove, read, source};

/// Whether the certificate of one text, after a change, is accepted for another or for its own.
fn accepted(text: &str, target: &str, change: impl FnOnce(&mut Dossier)) -> bool {
    let limits = Limits::default();
    let mut dossier = Dossier::decode(&prove(text).certificate, &mut Budget::new(limits)).unwrap();
    change(&mut dossier);
    let target = source(target);
    stabcheck::verify(&dossier.encode(), Some(Target::new(&target)), limits, &mut |_: Event| {})
        .is_ok()
}

#[test]
fn only_sound_requests_are_granted() {
    // `x` is t0, `y` is t1, their product t2, and the equation t3.
    let granted = |request| read("x * y = x", &[request]).is_ok();
    for request in
        ["ring; t0; t2; t1 * t0", "cancel; t0; t2 - t2; 0", "mul-low; t0; t0; n", "spell-out; 3"]
    {
        assert!(granted(request), "{request}");
    }
    for request in [
        "ring; t0; t2; t0",
        "cancel; t0; t2; t0",
        "ring; t0; t0 << 2; 4 * t0",
        "ring; t0; t0 * 4294967296; 0",
        "ring; t0; t0 >> 1 << 1; t0",
        "ring; t0; t0 & 1; t0",
        "ring; t3; t3; t3",
        "mul-low; t0; t0",
        "mul-low; t0; t0; t3",
        "mul-low; t0; t0; t99",
        "mul-low; t0; t0; t0 = t1",
        "no-such-law; t0; t0",
        "spell-out; -1",
        "",
    ] {
        assert!(!granted(request), "{request}");
    }
}

#[test]
fn the_words_of_a_request_have_one_width() {
    let script =
        "(declare-const k Int) (declare-const x (_ BitVec k)) (declare-const y (_ BitVec 8))";
    // t0 says that `k` is at least 1.
    assert!(read(script, &["mul-low; t1; t1; t1"]).is_ok());
    assert!(read(script, &["mul-low; t1; t1; t2"]).is_err());
    assert!(read(script, &["ring; t2; 256 * t2; 0"]).is_ok());
    assert!(read(script, &["ring; t2; 128 * t2; 0"]).is_err());
}

#[test]
fn a_proof_needs_its_requests_and_its_own_claim() {
    let law = "x >> s <= x";
    assert!(accepted(law, "  x>>s <= x # the same", |_| {}));
    assert!(!accepted(law, law, |dossier| dossier.parts[0].requests.clear()));
    let wrong = "x << s <= x";
    assert!(!accepted(law, wrong, |_| {}));
    assert!(!accepted(law, wrong, |dossier| dossier.source.text = wrong.into()));
}

#[test]
fn a_model_is_judged_on_the_words() {
    // The two have the same schema, in which the product is a free row.
    let (wrong, right) = ("x * y = y * y", "x * y = y * x");
    assert!(accepted(wrong, wrong, |_| {}));
    assert!(!accepted(wrong, right, |_| {}));
    assert!(!accepted(wrong, right, |dossier| dossier.source.text = right.into()));
    for width in [0, 1 << 40] {
        assert!(!accepted(wrong, wrong, |dossier| {
            let Evidence::Model(model) = &mut dossier.parts[0].evidence else { panic!("no model") };
            model.parameters[0].1 = width;
        }));
    }
}

#[test]
fn one_witness_does_not_show_a_universal_claim() {
    let script = |kind| {
        format!("(declare-const k Int) (assert ({kind} ((x (_ BitVec k))) (= x (_ bv0 k))))")
    };
    let (some, all) = (script("exists"), script("forall"));
    assert!(accepted(&some, &some, |_| {}));
    assert!(!accepted(&some, &all, |dossier| dossier.source.text.clone_from(&all)));
}

#[test]
fn a_script_is_not_called_valid() {
    // Its equation is solved, which leaves nothing but `true`.
    let script = "(declare-const k Int) (assert (= k 3))";
    assert!(!accepted("(assert false)", script, |dossier| {
        let [Part { claim, .. }] = &mut dossier.parts[..] else { panic!("several parts") };
        (*claim, dossier.source.text) = (Claim::Valid, script.into());
    }));
}
