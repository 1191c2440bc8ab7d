//! Designs in several files.

use crate::{Folder, contains};

const TOP: &str = "include \"lib/gates.stab\"\ninclude \"lib/../lib/one.stab\"\ninput a\nclaim c: Same(a)_n <-> a_n";
const GATES: &str =
    "include \"one.stab\" // beside this file\nblock Same(x) -> y { y := x /\\ ONE[0] }";

fn project() -> Folder {
    Folder::with(&[
        ("src/top.stab", TOP),
        ("src/lib/gates.stab", GATES),
        ("src/lib/one.stab", "\u{FEFF}const ONE = 1\r\n"),
    ])
}

#[test]
fn the_certificate_holds_every_included_text() {
    let folder = project();
    folder.run("stabcert prove src/top.stab -o c --expect valid").exits(0);
    folder.run("stabcheck c src/top.stab").exits(0);
    folder.write("src/lib/one.stab", "const ONE = 0");
    contains(&folder.run("stabcheck c src/top.stab").exits(1), "another problem");
    contains(&folder.run("stabcheck c").exits(0), "// included as \"lib/one.stab\"\nconst ONE = 1");
}

#[test]
fn a_batch_follows_changes_in_included_files_and_does_not_prove_them() {
    let folder = project();
    contains(&folder.run("stabcert batch src --journal j").exits(0), "1 problem: 0 sat, 1 unsat");
    folder.write("src/lib/one.stab", "const ONE = 0");
    contains(&folder.run("stabcert batch src --journal j").exits(0), "1 problem: 1 sat, 0 unsat");
}

#[test]
fn a_fault_names_the_included_file() {
    let table = [
        ("const ONE = ", "one.stab:1:12: expected a formula"),
        ("include \"gates.stab\"", "one.stab:1:10: a file includes itself: `lib/gates.stab`"),
        (
            "include \"two.stab\"",
            "one.stab:1:10: cannot include `lib/two.stab`: there is no such file",
        ),
        ("include \"/two.stab\"", "give the relative path of a `.stab` file"),
        ("include \"two.stab", "never closed"),
        ("claim d: true", "one.stab:1:1: an included file cannot make claims"),
    ];
    let folder = project();
    for (text, message) in table {
        folder.write("src/lib/one.stab", text);
        contains(&folder.run("stabcert prove src/top.stab").err, message);
    }
}

#[test]
fn includes_have_limits() {
    let folder = Folder::with(&[("top.stab", "include \"f0.stab\"\nclaim c: true")]);
    (0..250)
        .for_each(|k| folder.write(&format!("f{k}.stab"), &format!("include \"f{}.stab\"", k + 1)));
    contains(&folder.run("stabcert prove top.stab").err, "at most 200 files");
    let long = format!("//{}\n", "x".repeat(600_000));
    folder.write("f0.stab", &format!("{long}include \"f1.stab\""));
    folder.write("f1.stab", &long);
    contains(&folder.run("stabcert prove top.stab --max-file-size 1").err, "--max-file-size");
}

#[test]
fn an_included_file_is_named_shown_and_never_replaced() {
    let included = "input a\nconst K = 3\n\nassume a_0";
    let folder = Folder::with(&[
        ("a.stab", included),
        ("d.stab", "include \"a.stab\"\nclaim c: a_0 /\\ K = 7"),
    ]);
    contains(
        &folder.run("stabcert prove d.stab --set K=7 --core").exits(0),
        "a.stab:4: assume a_0",
    );
    contains(&folder.run("stabcert prove d.stab -o a.stab").err, "a.stab: this is the input");
    for command in ["sizes", "regularize", "translate --to mona"] {
        let refusal = folder.run(&format!("stabcert {command} d.stab -o a.stab"));
        contains(&refusal.err, "a.stab: this is the input");
    }
    let explained = folder.run("stabcert prove d.stab --set K=7 -o d.cert --explain").exits(0);
    contains(&explained, "Set to       K = 7");
    let text = folder.run("stabcert export d.cert --to text").exits(0);
    contains(&text, "// --set K=7");
    contains(&text, "// included as \"a.stab\"\n    input a");
}
