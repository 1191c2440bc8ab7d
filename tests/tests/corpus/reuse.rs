//! `prove --corpus`.

use crate::*;

fn prove(desk: &Desk, words: &str) -> Value {
    desk.json(&format!("prove {words} --corpus c"), 0)
}

#[test]
fn the_same_problem_and_claim_is_proved_once() {
    let desk = Desk::new();
    desk.write("a.stab", CHAIN);
    desk.write("b.stab", format!("// the same\n{}", CHAIN.replace('i', "k")));
    let (first, second) = (prove(&desk, "a.stab"), prove(&desk, "b.stab --tag t -o b.cert"));
    assert_eq!((&first["reused"], &second["reused"]), (&json!(false), &json!(true)));
    assert_eq!(
        desk.read("b.cert"),
        desk.read(&stored("c", first["certificate"].as_str().unwrap()))
    );
    assert_eq!(
        desk.json("corpus --dir c list --tag t", 0)[0]["names"],
        json!(["a.stab", "b.stab"])
    );
    let other = prove(&desk, "a.stab --valid");
    assert_eq!((&other["claim"], &other["reused"]), (&json!("invalid"), &json!(false)));
}

#[test]
fn a_model_is_least_only_if_it_was_found_so() {
    let desk = Desk::new();
    desk.write("a.stab", BROKEN_CHAIN);
    let reused = ["", "", "--least", "--least"]
        .map(|flag| prove(&desk, &format!("a.stab {flag}"))["reused"] == true);
    assert_eq!(reused, [false, true, false, true]);
}

#[test]
fn a_damaged_certificate_is_proved_again_and_repaired() {
    let desk = Desk::new();
    desk.write("a.stab", CHAIN);
    desk.write(stored("c", prove(&desk, "a.stab")["certificate"].as_str().unwrap()), "rot");
    let again = desk.run("prove a.stab --corpus c");
    assert!(again.err.starts_with("warning: ") && again.err.contains("damaged"), "{again:?}");
    assert!(again.exits(0).ends_with("stored in the corpus\n"));
    desk.root("c");
}

#[test]
fn a_false_index_cannot_change_a_verdict() {
    let desk = Desk::new();
    desk.write("a.stab", CHAIN);
    desk.write("b.stab", BROKEN_CHAIN);
    let proof = prove(&desk, "a.stab")["certificate"].take();
    let problem = Problem::parse(BROKEN_CHAIN).unwrap().id().unwrap().to_hex();
    desk.write(format!("c/index/{}/{problem}.by.{}", &problem[..3], proof.as_str().unwrap()), "");
    let answer = desk.run("prove b.stab --corpus c");
    assert!(answer.err.starts_with("warning: "), "{answer:?}");
    assert!(answer.exits(0).starts_with("SATISFIABLE"));
}

#[test]
fn a_core_is_stored_beside_the_whole_refutation() {
    let desk = Desk::new();
    desk.write("a.stab", r"P /\ Q /\ ~P");
    let core = prove(&desk, "a.stab --core")["certificate"].take();
    assert_eq!(desk.json("corpus --dir c list --tag core", 0)[0]["id"], core);
    let whole = prove(&desk, "a.stab");
    assert!(whole["reused"] == true && whole["certificate"] != core);
}
