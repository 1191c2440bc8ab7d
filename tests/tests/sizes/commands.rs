//! `stabcert sizes`, and what the other commands make of its certificates.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use stabcert_tests::{Finished, Run, binary};
use tempfile::TempDir;

use crate::{TOGGLE, contains};

/// A scratch folder with a problem in `p.stab`.
struct Folder(TempDir);

impl Folder {
    fn with(text: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::write(folder.0.path().join("p.stab"), text).unwrap();
        folder
    }

    fn run(&self, line: &str) -> Finished {
        let (program, arguments) = line.split_once(' ').unwrap();
        Command::new(binary(program)).args(arguments.split(' ')).current_dir(&self.0).run()
    }

    fn json(&self, line: &str, code: i32) -> Value {
        serde_json::from_str(&self.run(line).exits(code)).unwrap()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn both_programs_state_the_set() {
    let folder = Folder::with(TOGGLE);
    let object = folder.json("stabcert sizes p.stab -o p.cert --json", 0);
    let fields = ["status", "parameter", "below", "from", "period", "residues"];
    assert_eq!(json!(fields.map(|it| &object[it])), json!(["decided", "n", [1, 3], 6, 2, [1]]));
    let report = folder.run("stabcheck p.cert p.stab").exits(0);
    assert!(report.starts_with("VERIFIED SIZES\nn in [1, 3], or n >= 6 and n mod 2 in [1]\n"));
    contains(&report, "there is a model at exactly these n");

    folder.run("stabcert sizes p.stab --valid -o p.cert").exits(0);
    contains(&folder.run("stabcheck p.cert").exits(0), "there is a counterexample at exactly");
}

#[test]
fn at_shows_a_model_of_any_member() {
    let folder = Folder::with(TOGGLE);
    contains(&folder.run("stabcert sizes p.stab --at 3").exits(0), "P  1 0 1 0");
    contains(&folder.run("stabcert sizes p.stab --at 5").exits(0), "there is no model at n = 5");
    let object = folder.json("stabcert sizes p.stab --at 10001 --json", 0);
    assert_eq!(object["model"]["parameters"]["n"], 10001);
    let huge = folder.run("stabcert sizes p.stab --at 1000000000001");
    contains(&huge.err, "--at: cannot show the model");
    contains(&huge.exits(1), "n is odd");
}

#[test]
fn a_question_without_one_size_is_refused() {
    let two_parameters = Folder::with(r"P_m /\ ~P_n").run("stabcert sizes p.stab");
    contains(&two_parameters.err, "`m` and `n` are both parameters");
    two_parameters.exits(1);

    let folder = Folder::with("input a\nclaim one: a_n \\/ n > 2\nexample two: a_n\n");
    contains(&folder.run("stabcert sizes p.stab").err, "choose one with --claim");
    let chosen = folder.run("stabcert sizes p.stab --claim one -o p.cert").exits(0);
    assert_eq!(chosen, "one: holds exactly when n >= 3\n");
    contains(&folder.run("stabcheck p.cert p.stab --claim one").exits(0), "`one` has a counter");
}

#[test]
fn a_set_with_no_period_is_unknown() {
    let powers_of_two = r"P_1 /\ P_n /\ /\i=0..n (~P_2i+3 /\ (P_i <-> P_2i))";
    let object = Folder::with(powers_of_two).json("stabcert sizes p.stab --timeout 0.3 --json", 3);
    assert_eq!(object["status"], "unknown");
}

#[test]
fn a_corpus_keeps_sets_apart_from_verdicts() {
    let folder = Folder::with(TOGGLE);
    let set = folder.json("stabcert sizes p.stab --corpus c --json", 0);
    let id = set["certificate"].as_str().unwrap();
    contains(&folder.run(&format!("stabcert corpus --dir c show {id}")).exits(0), "n is odd");
    assert_eq!(folder.json("stabcert prove p.stab --corpus c --json", 0)["reused"], false);
    assert_eq!(folder.json("stabcert sizes p.stab --corpus c --json", 0), set);
    let other = folder.json("stabcert sizes p.stab --corpus c --json --valid", 0);
    assert_eq!(other["counterexamples"], true);
    let listed = folder.json("stabcert corpus --dir c list --problem p.stab --tag sizes --json", 0);
    assert_eq!(listed.as_array().unwrap().len(), 2);
    folder.run("stabcert corpus --dir c verify").exits(0);
}

#[test]
fn every_export_has_both_directions() {
    let folder = Folder::with(&format!("// </pre><script>\n{TOGGLE}"));
    folder.run("stabcert sizes p.stab -o p.cert").exits(0);
    for form in ["text", "html", "dot"] {
        let export = folder.run(&format!("stabcert export p.cert --to {form}")).exits(0);
        contains(&export, "No other n is in the set");
        contains(&export, "The lasso for n = ");
        assert!(form == "text" || !export.contains("<script>"));
    }
    folder.run("stabcert export p.cert --to json -o p.json").exits(0);
    folder.run("stabcert import p.json -o again.cert").exits(0);
    assert_eq!(folder.read("again.cert"), folder.read("p.cert"));

    folder.run("stabcert export p.cert --to obligations -o d").exits(0);
    let manifest: Value = serde_json::from_slice(&folder.read("d/manifest.json")).unwrap();
    let proofs = manifest["proofs"].as_array().unwrap();
    assert_eq!(proofs.len(), 2);
    for obligations in proofs.iter().map(|proof| proof["obligations"].as_array().unwrap()) {
        let file = obligations.iter().find_map(|it| it["dimacs"].as_str()).unwrap();
        assert!(!folder.read(&format!("d/{file}")).is_empty());
    }
}

#[test]
fn the_empty_set_is_exported_with_its_refutation() {
    let folder = Folder::with(r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n");
    folder.run("stabcert sizes p.stab -o p.cert").exits(0);
    let text = folder.run("stabcert export p.cert --to text").exits(0);
    assert!(text.starts_with("VERIFIED SIZES\n"));
    contains(&text, "VERIFIED UNSATISFIABLE");
}

#[test]
fn each_claim_of_a_certificate_of_sizes_is_exported_as_itself() {
    let folder = Folder::with("input a\nlemma trivial: true\nclaim last: a_n");
    folder.run("stabcert sizes p.stab --claim last -o p.cert").exits(0);
    let text =
        |flags: &str| folder.run(&format!("stabcert export p.cert --to text{flags}")).exits(0);
    assert_eq!(text(" --claim last"), text(""));
    assert!(!text("").contains("Some run makes") && text("").lines().all(|line| line.len() <= 120));
    assert!(text(" --claim trivial").starts_with("VERIFIED VALID\n"));
}
