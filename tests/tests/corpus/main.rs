//! `corpus`, `prove --corpus` and `batch`, as a user runs them from a Unix shell.

#![cfg(unix)]

mod batch;
mod commands;
mod crashes;
mod reports;
mod reuse;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use stabcert::{Options, Problem};
use stabcert_tests::{Finished, Run, binary, project};

const CHAIN: &str = r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n";
const BROKEN_CHAIN: &str = r"P_0 /\ /\i=2..n (P_i-1 -> P_i) /\ ~P_n";
/// Unsatisfiable, but outside what the prover can decide.
const ENDLESS: &str = r"P_1 /\ /\i=1..n (P_i -> P_2i /\ P_2i+1) /\ ~P_n /\ n >= 1";

/// A temporary folder to run commands in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Writes the certificate of a schema, and returns its id.
    fn certify(&self, name: &str, schema: &str) -> String {
        let answer =
            stabcert::prove(&Problem::parse(schema).unwrap(), &Options::default()).unwrap();
        self.write(name, answer.certificate);
        answer.id.to_string()
    }

    /// `stabcert` with these words.
    fn command(&self, words: &str) -> Command {
        let mut command = stabcert_tests::stabcert();
        command.current_dir(&self.0).args(words.split_whitespace());
        command
    }

    fn run(&self, words: &str) -> Finished {
        self.command(words).run()
    }

    #[track_caller]
    fn json(&self, words: &str, code: i32) -> Value {
        serde_json::from_str(&self.command(words).arg("--json").run().exits(code)).unwrap()
    }

    /// Standard error of a command that must exit with 1.
    #[track_caller]
    fn refusal(&self, words: &str) -> String {
        let finished = self.run(words);
        assert_eq!(finished.code, Some(1), "{finished:?}");
        finished.err
    }

    /// Runs a script that stops at the first failure, with `stabcert` on its path.
    fn shell(&self, script: &str) -> Finished {
        let folder = binary("stabcert").with_file_name("");
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        Command::new("sh").args(["-ec", script]).current_dir(&self.0).env("PATH", path).run()
    }

    /// The root of a corpus, which must verify.
    #[track_caller]
    fn root(&self, corpus: &str) -> Value {
        self.json(&format!("corpus --dir {corpus} verify"), 0)["root"].take()
    }
}

fn stored(corpus: &str, id: &str) -> String {
    format!("{corpus}/certificates/{}/{id}.cert", &id[..3])
}

/// The first word of each line.
fn ids(lines: &str) -> BTreeSet<String> {
    lines.lines().map(|line| line.split(' ').next().unwrap().into()).collect()
}

/// One field of each row of a batch.
fn column(report: &Value, field: &str) -> Value {
    report["results"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}
