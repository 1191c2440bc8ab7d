//! `export --to coq`, and what Coq makes of its files.

use std::fs;
use std::process::Command;

use quickcheck::Gen;
use stabcert_tests::random::{long_run, number, pick};
use stabcert_tests::{Finished, Run, project, stabcert, stabcheck_coq};

use crate::{certificate, certificate_of, files};

fn export(certificate: &[u8], flags: &[&str]) -> Finished {
    stabcert().args(["export", "-", "--to", "coq"]).args(flags).feed(certificate)
}

fn exported(name: &str, text: &str) -> String {
    export(&certificate_of(&["prove"], name, text), &[]).exits(0)
}

/// Compiles files in their order.
fn confirm(modules: &[(&str, &str)]) -> Finished {
    drop(stabcheck_coq());
    let (scratch, mut confirm) =
        (tempfile::tempdir().unwrap(), Command::new(project("checker/coq/confirm")));
    for (name, text) in modules {
        let path = scratch.path().join(name).with_extension("v");
        fs::write(&path, text).unwrap();
        confirm.arg(path);
    }
    confirm.run()
}

#[track_caller]
fn all_confirmed(file: &str) {
    let confirmed = confirm(&[("claims", file)]).exits(0);
    assert_eq!(confirmed.lines().count(), file.matches("\nTheorem ").count(), "{confirmed}");
}

#[test]
fn the_last_theorem_is_the_claim_in_the_users_names() {
    let file = exported("a.stab", r"In_0 /\ /\i=1..n (In_i-1 -> In_i) /\ ~In_n");
    let (_, theorem) = file.rsplit_once("\nTheorem ").unwrap();
    assert!(theorem.starts_with("claim :\n  forall (n : nat) (In : Z -> bool),\n"), "{theorem}");
    let file = exported("a.bv", "fun + y = (fun ^ y) + 2 * (fun & y)");
    let statement = "forall (n : nat) (fun' y : Z),
  (fun' + y) mod 2 ^ Z.of_nat n = (Z.lxor fun' y + 2 * Z.land fun' y) mod 2 ^ Z.of_nat n.";
    assert!(file.contains(statement), "{file}");
}

#[test]
fn one_claim_can_be_chosen_and_a_translation_is_owned_up_to() {
    let rules = certificate(&["prove"], &project("examples/peepholes.bv")).unwrap();
    let file = export(&rules, &["--claim", "rule2"]).exits(0);
    assert_eq!(file.matches("\nTheorem ").count(), 1);
    assert!(file.contains("is not proved. *)\nTheorem rule2 :"), "{file}");
    let refusal = export(&rules, &["--claim", "rule9"]);
    assert!(refusal.err.contains("no claim called `rule9`"), "{refusal:?}");
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn coq_confirms_every_rule_and_every_language() {
    for path in files("checker/tests/v1", &["cert"]) {
        all_confirmed(&export(&fs::read(path).unwrap(), &[]).exits(0));
    }
    for name in ["adder-bug.stab", "airlock.ltlf", "clinic.decl", "peepholes.bv", "abs.smt2"] {
        let bytes = certificate(&["prove"], &project("examples").join(name)).unwrap();
        all_confirmed(&export(&bytes, &[]).exits(0));
    }
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn coq_refuses_another_theorem() {
    let file = exported("a.stab", r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n");
    assert!(file.contains("1 <= i <="));
    let refusal = confirm(&[("wrong", &file.replace("1 <= i <=", "2 <= i <="))]);
    assert_eq!(refusal.exits(1), "");
    let assumed = "Axiom magic : False.\nTheorem anything : 0 = 1.\nProof. destruct magic. Qed.\n";
    assert!(confirm(&[("assumed", assumed)]).err.contains("rests on an axiom"));
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn the_manual_uses_the_adders_theorem() {
    let page = fs::read_to_string(project("docs/coq.md")).unwrap();
    let blocks =
        Vec::from_iter(page.split("```coq\n").skip(1).map(|it| it.split("```").next().unwrap()));
    let adder =
        export(&certificate(&["prove"], &project("examples/adder.stab")).unwrap(), &[]).exits(0);
    assert!(
        blocks.iter().any(|block| block.starts_with("Theorem same_sum") && adder.contains(block))
    );
    let own = blocks.iter().find(|block| block.contains("Require Import adder.")).unwrap();
    let confirmed = confirm(&[("adder", &adder), ("mine", own)]).exits(0);
    assert!(confirmed.contains("CONFIRMED mine."), "{confirmed}");
}

fn word(random: &mut Gen, depth: u32) -> String {
    if depth == 0 {
        return pick(random, &["x", "y", "x", "y", "0", "1", "5"]).into();
    }
    let a = word(random, depth - 1);
    match number(random, 0..=9) {
        0 => format!("{}({a})", pick(random, &["~", "-"])),
        1 => format!("({a} {} {})", pick(random, &["<<", ">>"]), number(random, 0..=4)),
        2 => format!("({} * {a})", number(random, -3..=3)),
        _ => format!(
            "({a} {} {})",
            pick(random, &["&", "|", "^", "+", "-"]),
            word(random, depth - 1)
        ),
    }
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn regular_identities_are_stated_over_integers() {
    let mut lines = Vec::from(
        [
            "x < y -> x + 1 != 0",
            "(x >> 3) << 3 = x & (~0 << 3)",
            "(x = y <-> x - y = 0) && !(x > x) || x >= 5",
            "(x & y) * (x | y) + (x & ~y) * (~x & y) = x * y",
            "7 * (x | ~y) - 7 * ~(x ^ y) + 11 * ~(x & z) = 7 * (x & ~y) - 11 * (x & z) - 11",
            "4294967297 * (x | y) - (x & y) = x ^ y",
            "1 + 1 = 2",
        ]
        .map(String::from),
    );
    let random = &mut Gen::from_size_and_seed(100, 7);
    for _ in 0..long_run().unwrap_or(12) {
        let (a, b) = (word(random, 2), word(random, 1));
        lines.extend([format!("{a} <= ({a} | {b})"), format!("{a} = {b}")]);
    }
    let file = exported("rules.bv", &lines.join("\n"));
    assert_eq!(file.matches(".over_integers. Qed.").count(), lines.len());
    all_confirmed(&file);
}
