//! `stabcheck-coq` and `stabcheck` give the same answers.

use std::fs;

use quickcheck::Gen;
use stabcert::Limits;
use stabcert_formats::certificate::Evidence;
use stabcert_formats::{Budget, Dossier};
use stabcert_tests::random::{long_run, number, pick};
use stabcert_tests::tamper::edited;
use stabcert_tests::{Run, project, stabcheck, stabcheck_coq};

use crate::{certificate, certificate_of, files};

/// Asserts that both checkers have the same first line and exit code, and says whether they accept.
#[track_caller]
fn agree(bytes: &[u8], about: impl std::fmt::Debug) -> bool {
    let [ours, theirs] = [stabcheck(), stabcheck_coq()].map(|mut it| it.arg("-").feed(bytes));
    let answers = [&ours, &theirs].map(|it| (it.code, it.out.lines().next()));
    assert_eq!(answers[0], answers[1], "{about:?}\n{ours:?}\n{theirs:?}");
    ours.code == Some(0)
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn on_the_certificates_of_each_version() {
    for path in ["checker/tests/v1", "checker/tests/v2"].iter().flat_map(|it| files(it, &["cert"]))
    {
        assert!(agree(&fs::read(&path).unwrap(), &path));
    }
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn on_all_problems_with_both_engines() {
    let decided =
        "figure4 regular bound-linear as-typed beyond parameters ranges strides registers";
    let mut accepted = 0;
    for path in decided.split(' ').flat_map(|it| files(&format!("tests/problems/{it}"), &["stab"]))
    {
        for engine in ["auto", "stab"] {
            let Some(bytes) = certificate(&["prove", "--timeout=1", "--engine", engine], &path)
            else {
                continue;
            };
            assert!(agree(&bytes, (&path, engine)));
            accepted += 1;
        }
    }
    assert!(accepted > 250, "{accepted}");
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn on_every_language() {
    for path in files("examples", &["stab", "ltlf", "decl", "bv", "smt2"]) {
        assert!(agree(&certificate(&["prove"], &path).unwrap(), &path));
    }
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn on_a_model_with_a_billion_ranks() {
    assert!(agree(&certificate_of(&["prove"], "a.stab", r"/\i=1..1000000000 P_i /\ ~P_0"), ()));
}

const SIZES: [(&str, &str); 4] = [
    ("even.stab", r"P_0 /\ /\i=1..n (P_i <-> ~P_i-1) /\ P_n"),
    ("none.stab", r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n"),
    ("odd.ltlf", "a & G (a <-> X !a | last & a) & F (last & a)"),
    ("narrow.bv", "9 * (x | y) - (x & y) = x ^ y"),
];

#[test]
#[ignore = "needs Coq and OCaml"]
fn on_sets_of_sizes() {
    for (name, text) in SIZES {
        assert!(agree(&certificate_of(&["sizes"], name, text), text));
    }
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn on_edited_certificates_of_version_2() {
    let mut all = Vec::from_iter(SIZES.map(|(name, text)| certificate_of(&["sizes"], name, text)));
    all.extend(certificate(&["prove"], &project("examples/adder.stab")));
    all.push(certificate_of(&["prove"], "two.bv", "x + x = 2 * x\nx * y = x + y"));
    let (random, mut accepted) = (&mut Gen::from_size_and_seed(100, 18), 0);
    let rounds = long_run().unwrap_or(1500);
    for round in 0..rounds {
        let original = Dossier::decode(&pick(random, &all), &mut Budget::new(Limits::default()));
        let tree = edited(
            random,
            &serde_json::to_value(original.unwrap()).unwrap(),
            1 + round as usize % 2,
        );
        if let Ok(dossier) = serde_json::from_value::<Dossier>(tree) {
            accepted += u64::from(agree(&dossier.encode(), &dossier));
        }
    }
    assert!((rounds / 100..rounds / 2).contains(&accepted), "{accepted}");
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn on_a_census_of_a_schema_that_is_not_exact() {
    let bytes = certificate_of(&["sizes"], "a.bv", "x = y");
    let mut dossier = Dossier::decode(&bytes, &mut Budget::new(Limits::default())).unwrap();
    // The product is a free row, so the schema is the same.
    dossier.source.text = "x = x * x".into();
    let names = dossier.parts[0].names.iter_mut();
    names.filter(|name| *name == "w'1").for_each(|name| *name = "r'0".into());
    let model = serde_json::json!({ "parameters": [[0, 2]], "plain": [], "runs": [[1, 1, 1]] });
    dossier.parts[0].evidence = Evidence::Model(serde_json::from_value(model).unwrap());
    assert!(!agree(&dossier.encode(), ()));
}

/// This fuzzes the decoder and the reader of schemata, which are not proved.
#[test]
#[ignore = "needs Coq and OCaml"]
fn on_damaged_bytes() {
    let originals =
        files("checker/tests/v1", &["cert"]).into_iter().map(|it| fs::read(it).unwrap());
    let (originals, random) = (Vec::from_iter(originals), &mut Gen::from_size_and_seed(100, 81));
    let (rounds, mut accepted) = (long_run().unwrap_or(3000), 0);
    for _ in 0..rounds {
        let mut bytes = pick(random, &originals);
        // The statement is near the start.
        let end = pick(random, &[bytes.len(), bytes.len().min(120)]);
        let at = number(random, 0..=end as i64 - 1) as usize;
        match number(random, 0..=5) {
            0 => bytes.truncate(at),
            1 => drop(bytes.remove(at)),
            2 => bytes[at] = number(random, 0..=255) as u8,
            3 => bytes[at] ^= 1 << number(random, 0..=7),
            _ => bytes[at] = pick(random, br"()~_+-*=<>/\|.:; 019inP"),
        }
        accepted += u64::from(agree(&bytes, String::from_utf8_lossy(&bytes)));
    }
    assert!((1..rounds / 2).contains(&accepted), "{accepted}");
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn it_prints_the_schema_and_who_has_read_it() {
    let report = |bytes| stabcheck_coq().arg("-").feed(bytes).exits(0);
    let plain = report(certificate_of(&["prove"], "a.stab", r"P_n /\ ~P_n // so"));
    assert!(plain.contains("read by this program") && plain.ends_with("P_n /\\ ~P_n\n"), "{plain}");
    let temporal = report(certificate_of(&["prove"], "a.ltlf", "G a & F !a"));
    assert!(temporal.contains("translated by stabcert") && temporal.contains("a_i"), "{temporal}");
}
