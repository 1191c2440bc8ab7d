//! Temporal formulas in every dialect, DECLARE models, and logs.

mod commands;
mod dialects;
mod formulas;
mod logs;
mod processes;

use std::fs;
use std::process::Command;

use serde_json::Value;
use stabcert_tests::{Finished, Run, project, stabcert, stabcheck};
use tempfile::TempDir;

/// A folder to run the two programs in.
struct Desk(TempDir);

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn run(&self, mut program: Command, arguments: &str) -> Finished {
        program.current_dir(&self.0).args(arguments.split(' ')).run()
    }

    fn cert(&self, arguments: &str) -> Finished {
        self.run(stabcert(), arguments)
    }

    fn check(&self, arguments: &str) -> Finished {
        self.run(stabcheck(), arguments)
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.cert(&format!("{arguments} --json")).exits(0)).unwrap()
    }
}

/// The text of each sample in a folder, and its row of the index.
fn samples(folder: &str) -> Vec<(String, Vec<String>)> {
    let read =
        |name: &str| fs::read_to_string(project("tests/temporal").join(folder).join(name)).unwrap();
    let index = read("index.tsv");
    let rows = index.lines().skip(1).map(|row| Vec::from_iter(row.split('\t').map(String::from)));
    rows.map(|row| (read(&row[0]), row)).collect()
}
