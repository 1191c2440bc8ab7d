//! The two commands, and the files that they touch.

use std::fs;
use std::path::Path;

use stabcert_tests::{Finished, Run, stabcert};
use tempfile::TempDir;

use crate::{assert_has, file_names, pinned};

const FORMS: [&str; 5] = ["text", "json", "dot", "html", "obligations"];

/// A folder that holds a certificate as `proof.cert`.
fn folder_with(certificate: &[u8]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("proof.cert"), certificate).unwrap();
    folder
}

fn run(folder: &Path, arguments: &str) -> Finished {
    stabcert().current_dir(folder).args(arguments.split(' ')).run()
}

#[track_caller]
fn assert_fails(finished: Finished, message: &str) {
    assert_has(&finished.err, message);
    assert_eq!(finished.exits(1), "");
}

#[test]
fn a_file_gets_what_standard_output_would() {
    let folder = folder_with(&pinned("loop.cert"));
    for form in &FORMS[..4] {
        let piped = stabcert().args(["export", "-", "--to", form]).feed(pinned("loop.cert"));
        run(folder.path(), &format!("export proof.cert --to {form} -o out")).exits(0);
        assert_eq!(fs::read_to_string(folder.path().join("out")).unwrap(), piped.exits(0));
    }
}

#[test]
fn import_restores_the_file() {
    let folder = folder_with(&pinned("tracks.cert"));
    run(folder.path(), "export proof.cert --to json -o proof.json").exits(0);
    run(folder.path(), "import proof.json -o again.cert").exits(0);
    assert_eq!(fs::read(folder.path().join("again.cert")).unwrap(), pinned("tracks.cert"));
    assert_fails(run(folder.path(), "import proof.json -o proof.json"), "this is the input");
}

#[test]
fn bad_json_is_located_and_nothing_is_written() {
    let folder = folder_with(b"{\n  \"version\": one\n}");
    assert_fails(run(folder.path(), "import proof.cert -o out"), "proof.cert:2:14: expected value");
    assert_eq!(file_names(folder.path().into()), ["proof.cert"]);
}

#[test]
fn a_rejected_certificate_is_not_exported() {
    let json =
        crate::checked(&pinned("loop.cert")).json().replace(r#""amount":1"#, r#""amount":0"#);
    let folder = folder_with(&stabcert::export::import(json.as_bytes()).unwrap());
    for form in FORMS {
        let finished = run(folder.path(), &format!("export proof.cert --to {form} -o out"));
        assert_fails(finished, "proof.cert: rejected: step ");
    }
    assert_eq!(file_names(folder.path().into()), ["proof.cert"]);
}

#[test]
fn the_input_is_never_replaced() {
    let folder = folder_with(&pinned("loop.cert"));
    for form in FORMS {
        let finished =
            run(folder.path(), &format!("export proof.cert --to {form} -o ./proof.cert"));
        assert_fails(finished, "this is the input");
    }
    assert_eq!(fs::read(folder.path().join("proof.cert")).unwrap(), pinned("loop.cert"));
}

#[test]
fn obligations_need_a_new_or_empty_folder() {
    let folder = folder_with(&pinned("resolution.cert"));
    let export = |rest| run(folder.path(), &format!("export proof.cert --to obligations{rest}"));
    export("").exits(2);
    export(" -o -").exits(2);
    assert_fails(export(" -o ."), "the folder is not empty");
    assert_eq!(file_names(folder.path().into()), ["proof.cert"]);

    fs::create_dir(folder.path().join("empty")).unwrap();
    export(" -o empty").exits(0);
    export(" -o new/").exits(0);
    let names = file_names(folder.path().join("new"));
    assert!(names.len() > 1 && names[0] == "manifest.json", "{names:?}");
    assert_eq!(names, file_names(folder.path().join("empty")));
}
