//! Dialects and models from the command line: certificates, cores and batches.

use serde_json::{Value, json};
use stabcert_formats::{Budget, Dossier, Limits};

use crate::Desk;

fn lines(list: &Value) -> Vec<u64> {
    list.as_array().unwrap().iter().map(|it| it["line"].as_u64().unwrap()).collect()
}

#[test]
fn a_certificate_holds_for_another_dialect_only_if_the_file_means_the_same() {
    let desk = Desk::with(&[("f.ltlf", "G X a"), ("strong.ltlf", "G wX a")]);
    assert_eq!(desk.json("prove f.ltlf --dialect spot -o c")["status"], "sat");
    let report = desk.check("c").exits(0);
    assert!(report.contains("\ndialect     spot\nread as     G (weak-next a)\n"), "{report}");
    for same in ["f.ltlf --dialect spot", "f.ltlf --dialect lydia", "strong.ltlf"] {
        desk.check(&format!("c {same}")).exits(0);
    }
    for other in ["f.ltlf", "f.ltlf --dialect black", "f.ltlf --dialect ltlf2dfa"] {
        desk.check(&format!("c {other}")).exits(1);
    }
    assert_eq!(desk.cert("prove f.ltlf --dialect nusmv").code, Some(2));
}

#[test]
fn a_core_names_lines_and_keeps_the_dialect_that_the_text_showed() {
    let desk =
        Desk::with(&[("f.ltlf", "X[!] b\nc & !(X a)\n\nG a\n"), ("past.txt", "H a\nF b\nO !a")]);
    assert_eq!(lines(&desk.json("prove f.ltlf --core -o c")["core"]["conjuncts"]), [2, 4]);
    desk.check("c f.ltlf --core").exits(0);
    assert_eq!(
        lines(&desk.json("prove past.txt --dialect ltlf2dfa --core -o c")["core"]["conjuncts"]),
        [1, 3]
    );
    desk.check("c past.txt --dialect ltlf2dfa --core").exits(0);
}

#[test]
fn a_model_has_the_users_names() {
    let desk = Desk::with(&[("f.ltlf", r#""door's open" & F[0:1000!] "é""#)]);
    let model = &desk.json("prove f.ltlf --least")["model"];
    assert_eq!(model["true"], json!({ "door's open": [[0, 0]], "é": [[0, 0]] }));
}

#[test]
fn a_batch_passes_the_dialect_on_and_finds_models() {
    let desk = Desk::with(&[("f.ltlf", "G X a"), ("m.decl", "Init[a]")]);
    assert!(desk.cert("batch . --dialect spot --expect sat").exits(0).contains("m.decl"));
    desk.cert("batch . --expect sat").exits(4);
}

const TIMED: &str = "Existence[a]\nResponse[a, b] | | |1,2,h\n";

#[test]
fn an_undecided_condition_blocks_only_an_answer_that_turns_on_it() {
    let desk = Desk::with(&[("m.decl", TIMED)]);
    let unknown = desk.cert("prove m.decl").exits(3);
    assert!(unknown.contains("line 2: Response[a, b] | | |1,2,h (it is about time)"), "{unknown}");
    desk.cert("activities m.decl").exits(3);
    for (text, status) in
        [(format!("{TIMED}Absence[b]"), "unsat"), (TIMED.replace("ce[a]", "ce[b]"), "sat")]
    {
        desk.write("n.decl", text);
        assert_eq!(desk.json("prove n.decl -o c")["status"], status);
        desk.check("c n.decl").exits(0);
        desk.check("c m.decl").exits(1);
    }
}

#[test]
fn evidence_for_a_weaker_or_a_stronger_schema_does_not_carry_the_wrong_way() {
    // Each forgery reads as the very schema that the honest certificate is about.
    let table = [
        ("Existence[a]\nResponse[a, b]", TIMED, None),
        (
            "Existence[a]\nNot Response[a, a]",
            "Existence[a]\nNot Response[a, a] | |same x",
            Some("strengthen"),
        ),
        ("Existence[a]", "Existence[a]\nAbsence[a]", Some("only Existence[a]")),
        ("Existence[a]", "Existence[a]", Some("regardless")),
    ];
    for (honest, forged, request) in table {
        let desk = Desk::with(&[("m.decl", honest)]);
        desk.cert("prove m.decl --engine induction -o c").exits(0);
        let bytes = std::fs::read(desk.0.path().join("c")).unwrap();
        let mut dossier = Dossier::decode(&bytes, &mut Budget::new(Limits::default())).unwrap();
        dossier.source.text = forged.into();
        dossier.parts[0].requests.extend(request.map(String::from));
        let verdict = stabcheck::check(&dossier.encode(), None, Limits::default());
        assert!(matches!(verdict.unwrap_err().reason, stabcheck::Reason::NotCarried), "{forged}");
    }
}

#[test]
fn findings_and_cores_are_confirmed_against_the_users_file() {
    let model = "activity a\nactivity b\nInit[a]\nChain Precedence[a, b]\nPrecedence[a, b]\nNot Response[a, b]\n";
    let desk = Desk::with(&[("m.decl", model), ("mended.decl", &model.replace("Not ", ""))]);
    let report = desk.json("activities m.decl --redundant -o out");
    assert_eq!((&report["dead"], &report["live"]), (&json!(["b"]), &json!(["a"])));
    assert_eq!(lines(&report["redundant"]), [4, 5]);
    desk.check("out/dead-2.cert m.decl --claim dead:b").exits(0);
    desk.check("out/redundant-5.cert m.decl --claim redundant:5").exits(0);
    for wrong in ["m.decl", "m.decl --claim dead:a", "mended.decl --claim dead:b"] {
        desk.check(&format!("out/dead-2.cert {wrong}")).exits(1);
    }
    desk.write("n.decl", format!("{model}Existence[c]\nResponse[c, b]"));
    assert!(
        lines(&desk.json("prove n.decl --core -o c")["core"]["conjuncts"]).ends_with(&[6, 7, 8])
    );
    desk.check("c n.decl --core").exits(0);
    desk.check("c m.decl --core").exits(1);
}
