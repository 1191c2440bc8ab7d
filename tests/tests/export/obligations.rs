//! Other tools agree with the obligations, and disagree with falsified ones.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::Value;
use stabcert::export::Export;
use stabcert::{Engine, Limits};
use stabcert_formats::certificate::Step;
use stabcert_tests::Run;

use crate::{certificates, checked, example, lrat, schema, written};

type Files = BTreeMap<String, String>;

fn files(export: &Export) -> Files {
    export.obligations().unwrap().into_iter().collect()
}

fn ending<'a>(files: &'a Files, extension: &str) -> impl Iterator<Item = (&'a str, &'a String)> {
    files.iter().filter_map(move |(name, text)| Some((name.strip_suffix(extension)?, text)))
}

/// Checks each LRAT file, and counts them.
fn check_lrat(files: &Files) -> usize {
    let check = |(stem, dimacs): (_, &String)| lrat::check(dimacs, &files[&format!("{stem}.lrat")]);
    ending(files, ".cnf").map(check).collect::<Result<Vec<()>, _>>().unwrap().len()
}

fn cadical(dimacs: &str) -> Option<i32> {
    Command::new("cadical").arg("-q").feed(dimacs).code
}

fn z3(script: &str) -> String {
    Command::new("z3").arg("-in").feed(script).exits(0)
}

#[test]
fn the_manifest_ties_a_file_to_each_resolution_step_and_witness() {
    for (name, certificate) in certificates() {
        let (mut expected, mut other_steps) = (Vec::new(), 0);
        stabcheck::observe(&certificate, None, Limits::default(), &mut |event| {
            if !event.shown {
                return;
            }
            let number = event.number as u64;
            match event.step {
                Step::Resolution(_) => expected.extend([(number, "dimacs"), (number, "lrat")]),
                Step::Arithmetic(_) => {}
                _ => other_steps += 1,
            }
            expected.extend(event.witnesses.iter().map(|_| (number, "smtlib")));
        })
        .unwrap();

        let mut files = files(&checked(&certificate));
        let manifest: Value = files.remove("manifest.json").unwrap().parse().unwrap();
        let mut listed = Vec::new();
        for obligation in manifest["obligations"].as_array().unwrap() {
            for kind in ["dimacs", "lrat", "smtlib"] {
                let file = obligation[kind].as_str().map(|file| files.remove(file).unwrap());
                listed.extend(file.map(|_| (obligation["step"].as_u64().unwrap(), kind)));
            }
        }
        assert_eq!((listed, files.len()), (expected, 0), "{name}");
        let counts = manifest["other_steps"].as_object().unwrap().values();
        assert_eq!(counts.filter_map(Value::as_u64).sum::<u64>(), other_steps, "{name}");
        assert!(manifest["not_covered"][0].is_string());
    }
}

#[test]
fn the_lrat_is_strict() {
    let counts = certificates().into_iter().map(|(_, bytes)| check_lrat(&files(&checked(&bytes))));
    assert!(counts.sum::<usize>() > 10);
}

#[test]
fn the_checkers_liberties_do_not_reach_the_lrat() {
    let formulas = r#"{"atom": [0, null]}, {"junction": ["and", [2, 2, 3]]}"#;
    let [p, again, not_p] = [0, 1, 2].map(|number| format!(r#"{{"definition": [4, {number}]}}"#));
    let lemma = |clause, hints| format!(r#"{{"clause": [{clause}], "hints": [{hints}]}}"#);
    let last = lemma("", format!("{p}, {not_p}"));
    let proofs = [
        // A satisfied hint, and a hint after the conflict.
        lemma("", format!("{p}, {again}, {not_p}, {p}")),
        // A tautology, which then serves as a hint.
        lemma("2, 3", p.clone()) + "," + &lemma("", format!(r#"{p}, {{"lemma": 0}}, {not_p}"#)),
        // A repeated literal.
        lemma("2, 2", p.clone()) + "," + &last,
        // Unit lemmas that contradict each other, and lemmas after the empty one.
        [lemma("2", p.clone()), lemma("3", not_p.clone()), last.clone(), last.clone()].join(","),
    ];
    for lemmas in proofs {
        let export =
            written(r"P /\ P /\ ~P", &["P"], formulas, &format!(r#"{{"resolution": [{lemmas}]}}"#));
        assert_eq!(check_lrat(&files(&export)), 1, "{lemmas}");
    }
}

#[test]
#[ignore = "needs cadical"]
fn cadical_refutes_every_dimacs_file() {
    let mut refuted = 0;
    for (name, certificate) in certificates() {
        for (stem, dimacs) in ending(&files(&checked(&certificate)), ".cnf") {
            assert_eq!(cadical(dimacs), Some(20), "{name}, {stem}");
            refuted += 1;
        }
    }
    assert!(refuted > 10);
}

#[test]
#[ignore = "needs z3"]
fn z3_refutes_every_script() {
    let awkward_names = schema(r"div > φ' /\ φ' > div", Engine::Stab);
    let exports = certificates().into_iter().map(|(_, certificate)| checked(&certificate));
    let all = Vec::from_iter(exports.chain([awkward_names]).map(|export| files(&export)));
    let scripts =
        Vec::from_iter(all.iter().flat_map(|files| ending(files, ".smt2")).map(|f| &**f.1));
    assert!(scripts.len() > 10);
    assert_eq!(z3(&scripts.join("(reset)\n")), "unsat\n".repeat(scripts.len()));
}

#[test]
#[ignore = "needs cadical and z3"]
fn falsified_obligations_fail() {
    let files = files(&checked(&example("adder-schema.stab", Engine::Induction)));

    // The formulas of the node are the unit clauses. Without them only definitions are left.
    let (stem, dimacs) = ending(&files, ".cnf").last().unwrap();
    let weaken = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [_, "0"] => "1 -1 0\n".to_string(),
        _ => format!("{line}\n"),
    };
    let falsified = String::from_iter(dimacs.lines().map(weaken));
    assert_eq!(cadical(&falsified), Some(10));
    assert!(lrat::check(&falsified, &files[&format!("{stem}.lrat")]).is_err());

    // The loop has n >= 1, from which n >= 2 does not follow.
    let (_, script) = ending(&files, ".smt2").last().unwrap();
    assert_eq!(z3(&script.replace("(- 1)) 0)))", "(- 2)) 0)))")), "sat\n");
}
