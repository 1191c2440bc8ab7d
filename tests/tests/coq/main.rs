//! The checker that is proved in Coq, and the export to Coq. Nearly all of it needs Coq and OCaml.

mod agreement;
mod export;

use std::fs;
use std::path::{Path, PathBuf};

use stabcert_tests::{Run, project, stabcert};

/// The files in a folder of the project that have one of these extensions.
fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let all = fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut found = Vec::from_iter(
        all.filter(|path| extensions.iter().any(|it| path.extension() == Some(it.as_ref()))),
    );
    assert!(!found.is_empty(), "{folder}");
    found.sort();
    found
}

/// The certificate that a command of the prover writes for a file, if it has an answer.
fn certificate(command: &[&str], file: &Path) -> Option<Vec<u8>> {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("it.cert");
    stabcert().args(command).arg(file).arg("-o").arg(&path).run();
    fs::read(path).ok()
}

fn certificate_of(command: &[&str], name: &str, text: &str) -> Vec<u8> {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join(name), text).unwrap();
    certificate(command, &scratch.path().join(name)).unwrap_or_else(|| panic!("{text}"))
}
