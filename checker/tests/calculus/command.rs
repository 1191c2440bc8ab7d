//! The `stabcheck` command.

use std::io::Write;
use std::process::{Command, Stdio};

use stabcert_formats::certificate::Claim;

use crate::builder::{certificate, model};

/// The exit code and standard output of a run in the folder of the version-1 certificates.
fn run(arguments: &str, input: &[u8]) -> (i32, String) {
    let mut child = Command::new(env!("CARGO_BIN_EXE_stabcheck"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/v1"))
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[track_caller]
fn refuses(arguments: &str, input: &[u8], reason: &str) {
    let (code, output) = run(arguments, input);
    assert!(output.starts_with("REJECTED\n") && output.contains(reason), "{output}");
    assert_eq!(code, 1);
}

const CHAIN: &str = r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n";
const PROOF: &[u8] = include_bytes!("../v1/loop.cert");

fn report() -> String {
    let (certificate, problem) = (blake3::hash(PROOF), blake3::hash(CHAIN.as_bytes()));
    format!("VERIFIED UNSATISFIABLE\ncertificate {certificate}\nproblem     {problem}\n")
}

#[test]
fn the_statement_is_shown_unless_a_file_is_given() {
    assert_eq!(run("loop.cert", b""), (0, format!("{}language    stab\n\n{CHAIN}\n", report())));
    assert!(run("valid.cert", b"").1.ends_with("\nlanguage    ltlf\n\nG p -> p\n"));
    assert_eq!(run("loop.cert loop.stab", b""), (0, report()));
}

#[test]
fn either_file_may_be_standard_input() {
    assert_eq!(run("- loop.stab", PROOF), (0, report()));
    assert_eq!(
        run("loop.cert - --format stab", format!("\u{FEFF}{CHAIN}\r\n").as_bytes()),
        (0, report())
    );
}

#[test]
fn a_language_that_was_guessed_is_shown() {
    assert_eq!(run("loop.cert -", CHAIN.as_bytes()), (0, report() + "language    stab\n"));
}

#[test]
fn letters_that_could_pass_for_others_are_listed() {
    let twins = certificate("P /\\ ~\u{420}", Claim::Satisfiable, model(&[], &["P"], &[]));
    let (code, output) = run("-", &twins.encode());
    assert!(code == 0 && output.contains("\nletter      U+0420 \u{420}\n\n"), "{output}");
}

#[test]
fn the_first_line_names_the_claim() {
    for (name, claim) in [("model", "SATISFIABLE"), ("valid", "VALID"), ("invalid", "INVALID")] {
        let (code, output) = run(&format!("{name}.cert"), b"");
        assert_eq!((code, output.lines().next()), (0, Some(&*format!("VERIFIED {claim}"))));
    }
}

#[test]
fn a_core_is_accepted_on_request_and_shown() {
    let larger = format!(r"Q /\ {CHAIN} | n >= 7");
    refuses("loop.cert -", larger.as_bytes(), "add --core");
    assert_eq!(run("loop.cert - --core", larger.as_bytes()), run("loop.cert", b""));
    refuses("loop.cert - --core", b"P_0", "does not refute a part");
}

#[test]
fn the_language_comes_from_the_flag_or_else_the_extension() {
    assert_eq!(run("valid.cert valid.ltlf", b"").0, 0);
    assert_eq!(run("valid.cert valid.ltlf --format ltlf", b"").0, 0);
    assert_eq!(run("loop.cert loop.stab --format stab", b"").0, 0);
    refuses("valid.cert valid.ltlf --format stab", b"", "differ in language");
    refuses("loop.cert valid.ltlf", b"", "differ in language");
}

#[test]
fn a_rejection_says_where() {
    refuses("loop.cert -", b"P_0\n/\\ (Q", "-:2:4: this `(` is never closed");
    refuses("absent.cert", b"", "absent.cert: ");
    refuses("loop.cert absent.stab", b"", "absent.stab: ");
    refuses("loop.stab loop.cert", b"", "not a certificate");
    refuses("-", &[b"STABCERT\x03\0\0\0", &PROOF[12..]].concat(), "version 3 is from a later");
}

#[test]
fn wrong_usage_exits_with_two() {
    for arguments in
        ["", "a b c", "a --core", "a --format ltlf", "a b --format x", "a --max-work x"]
    {
        assert_eq!(run(arguments, b""), (2, String::new()), "{arguments}");
    }
}

#[test]
fn each_limit_has_its_flag() {
    for flag in ["--max-file-size", "--max-depth", "--max-expansion", "--max-memory", "--max-work"]
    {
        refuses(&format!("loop.cert loop.stab {flag} 0"), b"", &format!("raise it with {flag}"));
        assert_eq!(run(&format!("loop.cert loop.stab {flag} 5000"), b""), (0, report()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_verdict_that_cannot_be_written_is_a_failure_unless_the_reader_has_left() {
    let status = |output: Stdio| {
        let proof = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/v1/loop.cert");
        Command::new(env!("CARGO_BIN_EXE_stabcheck")).arg(proof).stdout(output).status().unwrap()
    };
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    assert_eq!(status(full.into()).code(), Some(1));
    let (_, closed) = std::io::pipe().unwrap();
    assert_eq!(status(closed.into()).code(), Some(0));
}
