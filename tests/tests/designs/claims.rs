//! Several claims in one file, and the one certificate that covers them.

use serde_json::{Value, json};
use stabcert::{Claim, Limits, Problem};
use stabcert_formats::{Budget, Dossier, Named};
use stabcheck::{Event, Reason, Target};

use crate::{Folder, contains, prove};

const LATCH: &str = r"// A latch that stays set.
input set
q_0 := false; q_t+1 := q_t \/ set_t
lemma stays: /\t=0..n (q_t -> q_t+1)
claim later: q_n -> q_n+2
example rises: q_n
";
const FALSE: &str = "claim never: ~q_n\n";

fn dossier(text: &str) -> Dossier {
    Dossier::decode(&prove(text).certificate, &mut Budget::new(Limits::default())).unwrap()
}

fn verdict(dossier: &Dossier, file: Option<&str>) -> Result<Claim, Reason> {
    let problem = file.map(|text| Problem::parse(text).unwrap());
    let target: Option<Target> = problem.as_ref().map(Problem::target);
    let verified =
        stabcheck::verify(&dossier.encode(), target, Limits::default(), &mut |_: Event| {});
    verified.map(|it| it.verdict).map_err(|rejection| rejection.reason)
}

fn edited(text: &str, edit: impl FnOnce(&mut Dossier)) -> Result<Claim, Reason> {
    let mut dossier = dossier(text);
    edit(&mut dossier);
    verdict(&dossier, None)
}

#[test]
fn to_say_that_all_hold_takes_every_claim() {
    assert_eq!(edited(LATCH, |_| {}), Ok(Claim::Valid));
    assert_eq!(edited(LATCH, |it| drop(it.parts.pop())), Err(Reason::Unsettled("rises".into())));
    assert_eq!(edited(LATCH, |it| it.parts.clear()), Err(Reason::Unsettled("stays".into())));
    assert_eq!(edited(LATCH, |it| it.source.text += FALSE), Err(Reason::Unsettled("never".into())));
    let twice = |it: &mut Dossier| it.parts.insert(0, it.parts[0].clone());
    assert_eq!(edited(LATCH, twice), Err(Reason::NoSuchGoal("stays".into())));
}

#[test]
fn one_failure_is_enough_and_is_checked() {
    let text = format!("{LATCH}{FALSE}");
    assert_eq!(edited(&text, |it| drop(it.parts.drain(1..3))), Ok(Claim::Invalid));
    let moved = |it: &mut Dossier| it.parts[1].evidence = it.parts[3].evidence.clone();
    assert_eq!(edited(&text, moved), Err(Reason::WrongEvidence));
    assert_eq!(prove("input a\nexample none: a_n /\\ ~a_n").claim, Claim::Invalid);
}

#[test]
fn a_part_must_answer_the_question_of_its_goal() {
    let satisfiable =
        |it: &mut Dossier| it.source.text = it.source.text.replace("example", "claim");
    assert_eq!(edited(LATCH, satisfiable), Err(Reason::OtherQuestion("rises".into())));
    let request = |it: &mut Dossier| it.parts[0].requests.push("anything".into());
    assert!(matches!(edited(LATCH, request), Err(Reason::Statement(_))));
    let stowaway = |it: &mut Dossier| it.source.includes.push(Named::new("x.stab", ""));
    assert!(matches!(edited(LATCH, stowaway), Err(Reason::Statement(_))));
}

#[test]
fn a_lemma_is_proved_before_it_is_used() {
    assert_eq!(
        edited(LATCH, |it| drop(it.parts.remove(0))),
        Err(Reason::Unsettled("stays".into()))
    );
    let text = "input a\nlemma wrong: a_n\nclaim follows: a_n\nexample free: ~a_n";
    let answer = prove(text);
    let outcomes = Vec::from_iter(answer.verdicts.iter().map(|it| it.holds));
    assert_eq!((answer.claim, outcomes), (Claim::Invalid, vec![Some(false), None, Some(true)]));
    assert_eq!(answer.model.unwrap().value("a", 0), Some(false));
    // With the lemma gone, `--claim` cannot select the claim that rests on it.
    let alone = |it: &mut Dossier| {
        (it.source.goals, it.parts) = (vec!["later".into()], vec![it.parts[1].clone()])
    };
    assert_eq!(edited(LATCH, alone), Err(Reason::Unsettled("stays".into())));
}

#[test]
fn a_lemma_that_is_not_inductive_is_strengthened() {
    let text = r"wire x, y
        x_0 := false; x_t+1 := y_t
        y_0 := false; y_t+1 := x_t
        claim low: /\t=0..n ~x_t
        claim builds using low: ~x_n";
    assert_eq!(prove(text).claim, Claim::Valid);
}

#[test]
fn a_certificate_is_about_its_own_file() {
    let own = dossier(LATCH);
    assert_eq!(
        verdict(&own, Some(&LATCH.replace("; ", "\n\n").replace("stays set", "…"))),
        Ok(Claim::Valid)
    );
    assert_eq!(verdict(&own, Some(&format!("{LATCH}{FALSE}"))), Err(Reason::OtherGoals));
    assert_eq!(verdict(&own, Some(&LATCH.replace("lemma", "claim"))), Err(Reason::OtherGoals));
    assert_eq!(verdict(&own, Some(&LATCH.replace("example", "claim"))), Err(Reason::OtherGoals));
    assert_eq!(verdict(&own, Some(&LATCH.replace("q_n+2", "q_n+3"))), Err(Reason::OtherProblem));
    assert_eq!(verdict(&own, Some("P")), Err(Reason::OtherLanguage));
}

#[test]
fn a_version_holds_only_what_needs_it() {
    let (mut design, mut schema) = (prove(LATCH).certificate, prove("P /\\ ~P").certificate);
    assert_eq!((design[8], schema[8]), (2, 1));
    let dossier = Dossier::decode(&schema, &mut Budget::new(Limits::default())).unwrap();
    assert_eq!(dossier.source.text, "P /\\ ~P");
    (design[8], schema[12]) = (1, 2);
    assert!(
        [design, schema]
            .iter()
            .all(|bytes| stabcert::check(bytes, None, Limits::default()).is_err())
    );
}

#[test]
fn each_claim_gets_a_line_and_a_field() {
    let folder = Folder::with(&[("d.stab", &format!("{LATCH}{FALSE}"))]);
    let text = folder.run("stabcert prove d.stab --least --show q -o c --expect valid").exits(4);
    assert!(
        text.starts_with("INVALID\nd.stab:4: stays: VALID\nd.stab:5: later: VALID\n"),
        "{text}"
    );
    assert!(
        text.ends_with("d.stab:7: never: INVALID\n    n = 1\n       0 1\n    q  0 1\n"),
        "{text}"
    );
    let object: Value =
        serde_json::from_str(&folder.run("stabcert prove d.stab --json").exits(0)).unwrap();
    let holds =
        Value::from_iter(object["claims"].as_array().unwrap().iter().map(|it| it["holds"].clone()));
    assert_eq!((&object["status"], holds), (&json!("sat"), json!([true, true, true, false])));
    let report = folder.run("stabcheck c").exits(0);
    assert!(
        report.starts_with("VERIFIED INVALID\n")
            && report.ends_with(&format!("\n\n{LATCH}{FALSE}"))
    );
    contains(&report, "claim       never: INVALID");
    contains(&folder.run("stabcert prove d.stab --show p").err, "no signal `p`");
}

#[test]
fn a_chosen_claim_does_not_pass_for_the_file() {
    let folder = Folder::with(&[("d.stab", &format!("{LATCH}{FALSE}"))]);
    let text = folder.run("stabcert prove d.stab --claim later -o c").exits(0);
    assert_eq!(text, "VALID\nd.stab:4: stays: VALID\nd.stab:5: later: VALID\n");
    contains(&folder.run("stabcheck c d.stab --claim later").exits(0), "only these claims");
    contains(&folder.run("stabcheck c d.stab").exits(1), "--claim");
    contains(&folder.run("stabcert prove d.stab --claim soon").err, "no claim called `soon`");
}

#[test]
fn batch_corpus_and_export_take_several_claims() {
    let folder = Folder::with(&[("good.stab", LATCH), ("bad.stab", &format!("{LATCH}{FALSE}"))]);
    let xml = folder.run("stabcert batch . --junit - --corpus .proofs").exits(0);
    contains(&xml, r#"tests="7" failures="1""#);
    contains(&xml, r#"classname="./bad.stab" name="never""#);
    contains(
        &folder.run("stabcert corpus --dir .proofs list --problem bad.stab").exits(0),
        "INVALID",
    );
    contains(&folder.run("stabcert prove good.stab --corpus .proofs -o c").exits(0), "reused");
    contains(&folder.run("stabcert export c --to text").exits(0), "A latch that stays set");
    folder.run("stabcert export c --to json -o c.json").exits(0);
    folder.run("stabcert import c.json -o again").exits(0);
    assert_eq!(folder.run("stabcheck again").exits(0), folder.run("stabcheck c").exits(0));
}

#[test]
fn a_core_lists_the_assumptions_that_are_needed() {
    let text = "include std\ninput a, b\nassume Parity(b)_n\nassume /\\t=0..n a_t\nassume n >= 1\nclaim c: a_n-1";
    let folder = Folder::with(&[("d.stab", text)]);
    let core = folder.run("stabcert prove d.stab --core -o c").exits(0);
    assert!(
        core.ends_with("1 of 2 assumptions are needed:\nd.stab:4: assume /\\t=0..n a_t\n"),
        "{core}"
    );
    contains(&folder.run("stabcheck c d.stab --core").exits(0), "waive  Parity");
}

#[test]
fn a_certificate_with_a_library_of_its_own_says_so() {
    let mut dossier = dossier("include std\ninput a\nclaim c: Equal(a, a)_n");
    dossier.source.includes[0].text += "// changed";
    let folder = Folder::with(&[]);
    std::fs::write(folder.0.path().join("c"), dossier.encode()).unwrap();
    contains(&folder.run("stabcheck c").exits(0), "NOT the library");
}
