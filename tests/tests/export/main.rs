//! `stabcert export` and `import`. The tests that need outside tools are ignored by default.

#[cfg(unix)]
mod browser;
mod command;
mod graph;
mod json;
mod lrat;
mod obligations;
mod opening;
#[cfg(unix)]
mod page;
mod text;

use std::fs;
use std::path::PathBuf;

use stabcert::export::{Export, import};
use stabcert::{Engine, Language, Limits, Options, Problem};
use stabcert_tests::project;

fn prove(language: Language, text: &[u8], engine: Engine) -> Vec<u8> {
    let problem = Problem::read(language, text, Limits::default()).unwrap();
    stabcert::prove(&problem, &Options::default().engine(engine).least(true)).unwrap().certificate
}

fn schema(text: &str, engine: Engine) -> Export {
    checked(&prove(Language::Schema, text.as_bytes(), engine))
}

fn example(name: &str, engine: Engine) -> Vec<u8> {
    let path = project("examples").join(name);
    prove(Language::of_path(&path).unwrap(), &fs::read(path).unwrap(), engine)
}

/// A certificate that the checker's tests keep unchanged. Together they use every rule.
fn pinned(name: &str) -> Vec<u8> {
    fs::read(project("checker/tests/v1").join(name)).unwrap()
}

/// A refutation whose formulas and steps are given as JSON.
fn written(statement: &str, names: &[&str], formulas: &str, steps: &str) -> Export {
    let json = format!(
        r#"{{"version": 1, "certificate": {{
            "language": "schema", "statement": {statement:?}, "claim": "unsatisfiable",
            "names": {names:?}, "formulas": [{formulas}], "evidence": {{"proof": [{steps}]}}
        }}}}"#
    );
    checked(&import(json.as_bytes()).unwrap())
}

fn checked(certificate: &[u8]) -> Export {
    Export::new(certificate, Limits::default()).unwrap()
}

fn file_names(folder: PathBuf) -> Vec<String> {
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    let mut names = Vec::from_iter(fs::read_dir(folder).unwrap().map(Result::unwrap).map(name));
    names.sort();
    names
}

/// The pinned certificates, and one for each example, by name.
fn certificates() -> Vec<(String, Vec<u8>)> {
    let with = |extensions: &'static [&str]| {
        move |name: &String| extensions.iter().any(|e| name.ends_with(e))
    };
    let pins = file_names(project("checker/tests/v1")).into_iter().filter(with(&[".cert"]));
    let examples = file_names(project("examples")).into_iter().filter(with(&[".stab", ".ltlf"]));
    let pins = pins.map(|name| (name.clone(), pinned(&name)));
    pins.chain(examples.map(|name| (name.clone(), example(&name, Engine::Auto)))).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "missing:\n{part}\nfrom:\n{text}");
}
