//! Designs, from the text to the checked certificate.

mod claims;
mod errors;
mod examples;
mod expansion;
mod highlighting;
mod includes;
mod library;
mod slips;

use std::fs;
use std::process::Command;

use stabcert::{Answer, Options, Problem};
use stabcert_tests::{Finished, Run, binary};
use tempfile::TempDir;

/// The answer for a design, with least models.
fn prove(text: &str) -> Answer {
    let problem = Problem::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    stabcert::prove(&problem, &Options::default().least(true))
        .unwrap_or_else(|e| panic!("{text}\n{e}"))
}

/// A scratch folder with some files.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Runs `stabcert …` or `stabcheck …` there.
    fn run(&self, line: &str) -> Finished {
        let (program, arguments) = line.split_once(' ').unwrap();
        Command::new(binary(program)).args(arguments.split(' ')).current_dir(&self.0).run()
    }
}

#[track_caller]
fn contains(text: &str, part: &str) {
    assert!(text.contains(part), "no\n{part}\nin\n{text}");
}
