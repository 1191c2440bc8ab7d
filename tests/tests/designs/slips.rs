//! Claims that hold for the wrong reason draw a warning, and keep their verdict.

use std::fs;
use std::process::Command;

use serde_json::Value;
use stabcert::{Options, Problem};
use stabcert_tests::{Run, binary, project};

use crate::{Folder, contains, prove};

/// Each warning on a claim of validity, as `LINE:COLUMN: message`.
fn warnings(text: &str) -> String {
    let problem = Problem::parse(text).unwrap();
    let all =
        [problem.warnings(), &stabcert::slips(&problem, &Options::default().valid(true))].concat();
    String::from_iter(all.iter().map(|it| format!("{}:{}: {}\n", it.line, it.column, it.message)))
}

#[test]
fn each_slip_warns_and_its_mended_twin_does_not() {
    let files = Vec::from_iter(fs::read_dir(project("tests/slips")).unwrap());
    assert!(files.len() >= 12);
    for file in files {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        let answer =
            stabcert::prove(&Problem::parse(&text).unwrap(), &Options::default().valid(true));
        let article = if warnings(&text).is_empty() { "no" } else { "a" };
        let verdict = answer.unwrap().claim.to_string().to_lowercase();
        contains(&text, &format!("expect: {verdict} with {article} warning"));
    }
}

#[test]
fn a_warning_gives_the_place_and_the_cause() {
    let table = [
        ("Q | P_0, R, ~P_0, S", "1:13: warning: the assumptions up to this one have no model,"),
        (r"P_0 /\ /\i=1..n ~P_i-1 -> Q", "have no model from n = 1 on"),
        ("Q_n | n <= 70", "1:7: warning: this assumption has no model from n = 71 on"),
        (
            "input a\nassume a_3\nassume /\\t=0..n ~a_t\nclaim c: true",
            "3:1: warning: the assumptions up to this one have no model from n = 3 on",
        ),
        (
            "Q | /\\i=1..n (S_i <-> A_i /\\ B_i),\n /\\i=1..n (S_i <-> A_i \\/ B_i)",
            "is defined twice: here and at line 1, column 15",
        ),
        (r"Q | ~C_1, /\i=0..n (C_i+1 <-> A_i \/ C_i)", "`C_1` is defined twice"),
        (
            r"Q | /\i=1..n (C_i <-> A_i (+) C_i)",
            "is defined in terms of itself at line 1, column 15",
        ),
        (r"Q | /\i=1..n ((C_i <-> A_i /\ D_i) /\ (D_i <-> B_i \/ ~C_i))", "by way of"),
        (r"/\i=n..1 P_i", "1:3: warning: this range is empty from n = 2 on"),
        (r"/\i=8..1 P_i", "this range is empty;"),
        (
            "input a\nclaim c: /\\i=n..0 a_i",
            "2:12: warning: this range is empty for all but a few n",
        ),
        (
            r"Carry_0 /\ Carry_1 -> Cary_n",
            "1:23: warning: `Cary` occurs only here; is it meant to be `Carry`?",
        ),
        (r"Ready /\ Raedy -> Ready", "`Raedy` occurs only here"),
        (r"/\i=1..N P_i -> P_n /\ Q_n", "`N` occurs only here"),
    ];
    table.iter().for_each(|(text, message)| contains(&warnings(text), message));
}

#[test]
fn what_is_meant_draws_no_warning() {
    let table = [
        r"Q | /\i=1..n (S_i <-> A_i /\ B_i), /\i=1..n (S_i <-> B_i /\ A_i)",
        r"Q | /\i=1..n (S_i <-> A_i /\ B_i), /\i=1..n (S_i <-> T_i), ~S_1",
        r"Q | ~C_0, /\i=0..n (C_i+1 <-> A_i \/ C_i), ~C_n+1",
        r"Q | P_0, /\i=0..n (P_i+1 <-> ~P_i), P_n",
        r"Q | /\i=1..n (C_i <-> A_i \/ C_i /\ B_i)",
        r"Bit1 /\ Bit1 /\ Bit2 -> SumA /\ SumA /\ SumB /\ P /\ P /\ P'",
        r"/\i=1..0 P_i /\ /\i=1..n /\j=i..n P_j",
    ];
    table.iter().for_each(|text| assert_eq!(warnings(text), "", "{text}"));
}

#[test]
fn warnings_are_listed_denied_and_repeated_by_the_checker() {
    let folder = Folder::with(&[
        ("s.stab", "// slip\n/\\i=n..1 P_i | n >= 2, Q, ~Q"),
        ("arrow.stab", "\nP <- Q"),
    ]);
    let object: Value =
        serde_json::from_str(&folder.run("stabcert prove s.stab --valid --json -o c").exits(0))
            .unwrap();
    let lines =
        Vec::from_iter(object["warnings"].as_array().unwrap().iter().map(|it| it["line"].as_i64()));
    assert_eq!((object["claim"].as_str(), lines), (Some("valid"), vec![Some(2); 2]));
    contains(&folder.run("stabcheck c s.stab").err, "s.stab:2:3: warning: this range is empty");
    assert_eq!(folder.run("stabcert prove s.stab --valid --deny-warnings").exits(1), "");
    contains(&folder.run("stabcert batch s.stab --deny-warnings").exits(1), "1 error");

    let certificate = prove("P <- Q").certificate;
    fs::write(folder.0.path().join("c"), certificate).unwrap();
    contains(&folder.run("stabcheck c arrow.stab").err, "arrow.stab:2:3: warning: `<-`");
}

#[test]
fn what_the_checker_shows_is_what_it_read() {
    let folder = Folder::with(&[("s.stab", "// \u{1b}[8m\nא /\\ ~ב")]);
    contains(&folder.run("stabcert prove s.stab -o c").exits(0), "\u{200E}א\u{200E} = true");
    for line in ["stabcheck c", "stabcert export c --to text"] {
        let shown = folder.run(line).exits(0);
        contains(&shown, "\u{200E}א\u{200E} /\\ ~\u{200E}ב\u{200E}");
        contains(&shown, r"// \u{1b}[8m");
    }
    contains(&folder.run("stabcert export c --to html").exits(0), "unicode-bidi: bidi-override");
}

#[test]
fn the_core_of_a_temporal_implication_is_its_premises() {
    let folder = Folder::with(&[("f.ltlf", "(G (req -> F ack)\n& G idle\n& F req)\n-> F ack")]);
    let core = folder.run("stabcert prove f.ltlf --valid --core -o c").exits(0);
    assert_eq!(
        core,
        "VALID\n2 of 3 assumptions are needed:\nf.ltlf:1: G (req -> F ack)\nf.ltlf:3: F req\n"
    );
    folder.run("stabcheck c f.ltlf --core").exits(0);
    for other in [
        "(G (req -> F ack) & F req) -> G ack",
        "F req -> F ack",
        "F ack -> (G (req -> F ack) & F req)",
    ] {
        folder.write("f.ltlf", other);
        folder.run("stabcheck c f.ltlf --core").exits(1);
    }
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_regular_schema_is_marked_on_a_screen_and_plain_in_a_pipe() {
    let folder = Folder::with(&[("s.stab", "א /\\ ~ב")]);
    assert!(!folder.run("stabcert regularize s.stab").exits(0).contains('\u{200E}'));
    let mut terminal = Command::new("script");
    terminal.args(["-qec", "\"$PROVER\" regularize s.stab", "/dev/null"]);
    let shown = terminal.env("PROVER", binary("stabcert")).current_dir(&folder.0).run().exits(0);
    contains(&shown, "\u{200E}א\u{200E}");
}
