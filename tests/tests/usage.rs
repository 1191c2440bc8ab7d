//! `prove` and `classify` from the command line: output, exit codes, limits and files.

#![cfg_attr(not(unix), allow(unused_imports))]

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use stabcert_tests::families::FAMILIES;
use stabcert_tests::{Finished, Run, binary, project, stabcert, stabcheck};

const CHAIN: &str = r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n";
/// Unsatisfiable, but beyond every rule.
const OPEN: &str = r"P_1 /\ /\i=1..n (P_i -> P_2i /\ P_2i+1) /\ ~P_n /\ n >= 1";

fn prove(schema: &str, flags: &[&str]) -> Finished {
    stabcert().args(["prove", "-"]).args(flags).feed(schema)
}

fn json(schema: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&prove(schema, &[flags, &["--json"]].concat()).out).unwrap()
}

#[test]
fn verdicts_and_exit_codes() {
    for (schema, flags, first_line, code) in [
        (CHAIN, &[][..], "UNSATISFIABLE", 0),
        ("P_n", &[], "SATISFIABLE", 0),
        ("P_n | P_n /\\ Q", &["--valid"], "VALID", 0),
        ("P_n | Q", &["--valid"], "INVALID", 0),
        (CHAIN, &["--expect", "unsat"], "UNSATISFIABLE", 0),
        (CHAIN, &["--expect", "sat"], "UNSATISFIABLE", 4),
        (CHAIN, &["--sat-exit-codes"], "UNSATISFIABLE", 20),
        ("P_n", &["--sat-exit-codes"], "SATISFIABLE", 10),
        (OPEN, &["--timeout", "0.1"], "UNKNOWN", 3),
        (OPEN, &["--timeout", "0.1", "--sat-exit-codes"], "UNKNOWN", 0),
        (OPEN, &["--memory", "1"], "UNKNOWN", 3),
        ("P_n /\\", &[], "", 1),
        (CHAIN, &["--timeout", "-1"], "", 2),
        (CHAIN, &["--engine", "other"], "", 2),
    ] {
        let out = prove(schema, flags).exits(code);
        assert_eq!(out.lines().next().unwrap_or_default(), first_line, "{schema} {flags:?}");
    }
}

#[test]
fn a_small_model_is_a_table_with_its_unconstrained_places_marked() {
    let out =
        prove(r"K /\ ~Q_n /\ P_-1 /\ /\i=0..n (P_i (+) P_i-1) | n >= 1", &["--least"]).exits(0);
    assert_eq!(
        out,
        "SATISFIABLE\nn = 1\nK = true\n   -1  0  1\nP   1  0  1\nQ   .  .  0\n(. is unconstrained)\n"
    );
}

#[test]
fn a_large_model_is_shown_as_ranges() {
    let schema = r"/\i=-5..n P_i /\ ~P_n+1 /\ ~P_-7 /\ K /\ ~L | n = 5000";
    assert!(prove(schema, &[]).exits(0).contains("\nP: true at -5..5000; false at -7, 5001\n"));
    let model = &json(schema, &[])["model"];
    assert_eq!((&model["parameters"], &model["plain"]), (&json!({"n": 5000}), &json!(["K"])));
    assert_eq!(
        (&model["true"], &model["instantiated"]),
        (&json!({"P": [[-5, 5000]]}), &json!({"P": [[-7, -7], [-5, 5001]]}))
    );
}

#[test]
fn a_trace_has_only_the_formulas_own_names() {
    let model =
        &json("!go & X (go & is_ready) & G (go -> Y !is_ready)", &["--format", "ltlf", "--least"])
            ["model"];
    assert_eq!(
        (&model["parameters"], &model["true"]),
        (&json!({"n": 1}), &json!({"go": [[1, 1]], "is_ready": [[1, 1]]}))
    );
}

#[test]
fn least_means_the_original_parameter() {
    // The tracks are folded over `n / 2`, and the least model is in the second, odd branch.
    let schema = r"/\i=0..n (P_i <-> P_n-i) /\ /\i=1..n (P_i-1 -> P_i) | n >= 41";
    for engine in ["induction", "stab"] {
        assert_eq!(json(schema, &["--least", "--engine", engine])["model"]["parameters"]["n"], 41);
    }
}

#[test]
fn unknown_names_the_construct_and_what_is_ruled_out() {
    let out = prove(OPEN, &["--timeout", "0.5"]).exits(3);
    assert!(
        out.contains("`P_2i` reads its symbol at a second speed")
            && out.contains("no model whose parameters sum to"),
        "{out}"
    );
}

#[test]
fn a_model_too_large_to_write_down_is_refused() {
    assert!(prove(r"/\i=1..n P_i | n >= 1000000000000000", &[]).exits(3).contains("--max-memory"));
}

#[test]
fn stats_count_rules_leaves_and_rewrites() {
    let stats = &json(CHAIN, &["--engine", "stab"])["stats"];
    assert_eq!(
        [&stats["looping_leaves"], &stats["companions"], &stats["unfolding_depth"]],
        [1, 1, 1]
    );
    let out = prove(&CHAIN.replace("..n", "..3n").replace("P_n", "P_3n"), &["--stats"]).exits(0);
    for row in ["τ7 2", "τ9 1", "looping leaves 1"] {
        assert!(
            out.lines().any(|line| line.split_whitespace().eq(row.split(' '))),
            "{row} in {out}"
        );
    }
}

#[test]
fn classify_names_the_class_and_the_obstacle() {
    for (schema, expected) in [
        (r"A \/ P_1", "propositional\n"),
        (CHAIN, "regular\nnot propositional: `/\\i=1..n (P_i-1 -> P_i)` depends on a parameter\n"),
        (
            r"/\i=1..2n P_i",
            "bound-linear\nnot regular: `/\\i=1..2n P_i` does not range over `a..n+b`\n",
        ),
        (OPEN, "general\nnot bound-linear: `P_2i` multiplies a counter\n"),
    ] {
        let place =
            if expected.contains("not") { "in the conjunct that starts on line 2\n" } else { "" };
        let found = stabcert().args(["classify", "-"]).feed(format!("Q /\\\n({schema})")).exits(0);
        let beyond = "neither monadic nor strided: `P_2i` reads its symbol at a second speed\n";
        let beyond = if schema == OPEN { beyond } else { "" };
        assert_eq!(found, format!("{expected}{place}{beyond}"));
    }
}

#[test]
fn a_core_is_minimal_has_source_lines_and_is_certified() {
    let (scratch, file) = (tempfile::tempdir().unwrap(), project("examples/airlock.ltlf"));
    let certificate = scratch.path().join("core.cert");
    let out = stabcert()
        .arg("prove")
        .arg(&file)
        .args(["--core", "--json", "-o"])
        .arg(&certificate)
        .run()
        .exits(0);
    let conjuncts = serde_json::from_str::<Value>(&out).unwrap()["core"]["conjuncts"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(
        Vec::from_iter(conjuncts.iter().map(|conjunct| &conjunct["line"])),
        [6, 8, 12, 14, 16, 20]
    );
    for left_out in &conjuncts {
        let rest = Vec::from_iter(
            conjuncts.iter().filter(|c| *c != left_out).map(|c| c["text"].as_str().unwrap()),
        );
        prove(&rest.join(" & "), &["--format", "ltlf", "--expect", "sat"]).exits(0);
    }
    assert!(
        stabcheck()
            .arg("--core")
            .args([&certificate, &file])
            .run()
            .exits(0)
            .starts_with("VERIFIED UNSAT")
    );
    assert!(stabcheck().args([&certificate, &file]).run().exits(1).starts_with("REJECTED"));
}

#[test]
fn a_core_of_a_schema_reaches_into_brackets_and_assumptions() {
    let out = prove("(Q /\\ P_n)\n/\\ R\n| ~P_0,\nn = 0, S", &["--core"]).exits(0);
    assert_eq!(
        out,
        "UNSATISFIABLE\n3 of 6 conjuncts conflict:\n<stdin>:1: P_n\n<stdin>:3: ~P_0\n<stdin>:4: n = 0\n"
    );
    let out = prove("A /\\ B | C, A, B", &["--core", "--valid"]).exits(0);
    assert_eq!(out, "VALID\n2 of 3 assumptions are needed:\n<stdin>:1: A\n<stdin>:1: B\n");
}

#[test]
fn the_same_input_gives_the_same_bytes_whichever_method_wins() {
    for family in &FAMILIES {
        let answers = [(); 3].map(|()| json(&(family.schema)(6), &[]));
        assert_eq!(
            answers[0]["status"],
            if family.satisfiable { "sat" } else { "unsat" },
            "{}",
            family.name
        );
        assert!(
            answers.iter().all(|answer| answer["certificate"] == answers[0]["certificate"]),
            "{}",
            family.name
        );
    }
}

#[cfg(unix)]
#[test]
fn no_failure_damages_an_existing_file_or_leaves_a_new_one() {
    let scratch = tempfile::tempdir().unwrap();
    let (kept, open) = (scratch.path().join("kept"), scratch.path().join("open.stab"));
    fs::write(&kept, CHAIN).and(fs::write(&open, OPEN)).unwrap();
    let output = kept.to_str().unwrap();
    prove(OPEN, &["-o", output, "--timeout", "0.1"]).exits(3);
    prove("(", &["-o", output]).exits(1);
    stabcert().args(["prove", output, "-o", output]).run().exits(1);

    // A limit on the size of files stands in for a full disk.
    let script = r#"trap '' XFSZ; ulimit -f 0; exec "$0" prove - -o "$1""#;
    Command::new("sh")
        .args(["-c", script])
        .arg(binary("stabcert"))
        .arg(output)
        .feed(CHAIN)
        .exits(1);

    let mut running = stabcert()
        .arg("prove")
        .arg(&open)
        .args(["-o", output])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    Command::new("sh").args(["-c", &format!("kill -TERM {}", running.id())]).run().exits(0);
    assert_eq!(running.wait().unwrap().code(), None);

    assert_eq!(fs::read_to_string(&kept).unwrap(), CHAIN);
    assert_eq!(fs::read_dir(&scratch).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_never_takes_the_place_of_another_file() {
    let scratch = tempfile::tempdir().unwrap();
    let shell = |script: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).arg(binary("stabcert")).current_dir(&scratch).run()
    };
    fs::write(scratch.path().join("chain"), CHAIN).unwrap();
    assert!(shell(r#""$0" prove - -o chain < chain"#).err.contains("this is the input"));
    let locked = r#"echo old > locked; chmod a-w locked; "$0" prove chain -o locked; cat locked"#;
    assert_eq!(shell(locked).out, "old\n");
    shell(r#"ln -s absent link; "$0" prove chain -o link && test -L link -a -s absent"#).exits(0);
    let log =
        r#"echo old > log; "$0" translate chain --to mona -o /dev/stdout >> log; head -1 log"#;
    assert_eq!(shell(log).out, "old\n");
    let twice = r#"mkdir d; "$0" prove chain -o d/c && echo P | "$0" prove - -o d/c; ! cmp -s d/c absent && ls -A d"#;
    assert!(shell(twice).exits(0).ends_with("P = true\nc\n"));
}

#[test]
fn large_but_ordinary_input_is_decided() {
    let wide = Vec::from_iter((0..100_000).map(|k| format!("P{k}"))).join(r" /\ ");
    let deep = format!("{}P_n{}", r"(Q \/ ~".repeat(5000), ")".repeat(5000));
    let doubling = String::from_iter(
        (1..=60).map(|k| format!("let F{k}(i) := F{0}(i) /\\ (Q_i \\/ F{0}(i)) in\n", k - 1)),
    );
    for schema in [
        format!("{wide} /\\ ~P7"),
        format!("{deep} /\\ ~Q /\\ ~P_n"),
        format!("let F0(i) := P_i in\n{doubling}/\\i=0..n F60(i) /\\ ~P_0"),
    ] {
        for engine in ["induction", "stab"] {
            assert_eq!(prove(&schema, &["--engine", engine]).exits(0), "UNSATISFIABLE\n");
        }
    }
}

#[test]
fn the_checker_depends_on_no_prover_and_no_solver() {
    let mut tree = Command::new(env!("CARGO"));
    tree.current_dir(project("")).args([
        "tree",
        "--offline",
        "-p",
        "stabcheck",
        "-e",
        "normal",
        "--depth",
        "1",
        "--prefix",
        "none",
    ]);
    let out = tree.run().exits(0);
    let names = Vec::from_iter(out.lines().filter_map(|line| line.split(' ').next()));
    assert_eq!(names, ["stabcheck", "blake3", "clap", "stabcert-formats"]);
}

#[test]
fn completions_cover_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = stabcert().args(["completions", shell]).run().exits(0);
        assert!(script.contains("regularize") && script.contains("sat-exit-codes"), "{shell}");
    }
}

#[test]
fn a_huge_gap_between_constants_is_left_to_the_tableau() {
    let chain = r"/\i=1..n (P_i -> P_i+1000000000) /\ P_1 /\ ~P_n";
    assert!(prove(chain, &[]).exits(0).starts_with("SATISFIABLE\n"));
    let refusal = prove(chain, &["--engine", "induction"]).exits(3);
    assert!(refusal.contains("raise it with --max-memory"), "{refusal}");
    let low = r"/\i=-1000000000..n P_i /\ ~P_n";
    assert_eq!(prove(low, &[]).exits(0), "UNSATISFIABLE\n");
}
