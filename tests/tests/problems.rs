//! The problems with known answers, through both binaries and both engines.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use stabcert_formats::decode_text;
use stabcert_tests::{Run, project, stabcert, stabcheck};

/// Each file of a folder, with the words of its `// expect:` line.
fn problems(folder: &str) -> Vec<(PathBuf, Vec<String>)> {
    let expectation = |entry: std::io::Result<fs::DirEntry>| {
        let path = entry.unwrap().path();
        let text = decode_text(&fs::read(&path).unwrap());
        let line = text.lines().find_map(|line| line.strip_prefix("// expect: ")).unwrap();
        (path, line.split(' ').map(String::from).collect())
    };
    let found = Vec::from_iter(
        fs::read_dir(project("tests/problems").join(folder)).unwrap().map(expectation),
    );
    assert!(!found.is_empty());
    found
}

fn decides(path: &Path, expected: &[String], engine: &str) {
    let scratch = tempfile::tempdir().unwrap();
    let (certificate, mut prove) = (scratch.path().join("proof.cert"), stabcert());
    prove
        .arg("prove")
        .arg(path)
        .arg("-o")
        .arg(&certificate)
        .args(["--json", "--least", "--engine", engine]);
    let open = expected[0] == "unsat-or-unknown";
    let finished = prove.args(open.then_some("--timeout=0.2")).run();
    let answer: Value =
        serde_json::from_str(&finished.out).unwrap_or_else(|_| panic!("{path:?}: {finished:?}"));
    let status = answer["status"].as_str().unwrap();
    assert!(
        expected[0].split("-or-").any(|allowed| allowed == status),
        "{path:?}, {engine}: {answer}"
    );
    for (name, value) in expected[1..].iter().map(|word| word.split_once('=').unwrap()) {
        assert_eq!(
            answer["model"]["parameters"][name].as_i64().unwrap_or(0).to_string(),
            value,
            "{path:?}"
        );
    }
    if status != "unknown" {
        let report = stabcheck().arg(&certificate).arg(path).run().exits(0);
        let id = answer["certificate"].as_str().unwrap();
        assert!(
            report.starts_with(&format!(
                "VERIFIED {}ISFIABLE\ncertificate {id}\n",
                status.to_uppercase()
            )),
            "{report}"
        );
    }
}

fn all_decided(folder: &str) {
    for (path, expected) in problems(folder) {
        ["induction", "stab"].into_iter().for_each(|engine| decides(&path, &expected, engine));
    }
}

#[test]
fn the_rows_of_the_papers_figure_4() {
    all_decided("figure4");
}

#[test]
fn regular() {
    all_decided("regular");
}

#[test]
fn bound_linear() {
    all_decided("bound-linear");
}

#[test]
fn beyond_the_class() {
    all_decided("beyond");
}

#[test]
fn several_parameters_inner_ranges_and_strides() {
    for (path, expected) in ["parameters", "ranges", "strides"].into_iter().flat_map(problems) {
        decides(&path, &expected, "auto");
    }
}

#[test]
fn as_typed() {
    all_decided("as-typed");
}

#[test]
fn malformed_input_is_reported_at_its_line() {
    for (path, expected) in problems("malformed") {
        let finished = stabcert().arg("prove").arg(&path).run();
        assert!(
            finished.err.starts_with(&format!("{}:{}:", path.display(), expected[3])),
            "{finished:?}"
        );
        assert_eq!(finished.exits(1), "");
    }
}

#[test]
fn regularize_prints_a_regular_schema_that_prove_reads_back() {
    for (path, expected) in problems("bound-linear") {
        let regular = stabcert().args(["regularize", "--steps"]).arg(&path).run().exits(0);
        let class = stabcert().args(["classify", "-"]).feed(&regular).exits(0);
        assert!(
            class.starts_with("regular\n") || class.starts_with("propositional\n"),
            "{path:?}: {class}"
        );
        stabcert().args(["prove", "-", "--expect", &expected[0]]).feed(&regular).exits(0);
    }
}
