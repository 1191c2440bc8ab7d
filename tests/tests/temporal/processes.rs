//! DECLARE against a direct reading of each template, on all short traces.

use quickcheck::Gen;
use serde_json::{Value, json};
use stabcert::{Claim, Engine, Finding, Language, Limits, Options, Problem, Review};
use stabcert_tests::random::{long_run, number, pick};

use crate::{Desk, samples};

const HEAD: &str = "activity a\nactivity b\nactivity c\nbind a: x\nx: integer between 0 and 1\n";
const TEMPLATES: &str = "Existence Existence2 Absence Absence3 Exactly2 Init End Choice ExclusiveChoice \
    RespondedExistence CoExistence Response AlternateResponse ChainResponse Precedence \
    AlternatePrecedence ChainPrecedence Succession AlternateSuccession ChainSuccession \
    NotRespondedExistence NotCoExistence NotResponse NotPrecedence NotSuccession NotChainResponse \
    NotChainPrecedence NotChainSuccession";

/// The events are `a` and `A`, which is `a` with `x = 1`, then `b`, `c`, and `.` for any other.
type Trace = String;

/// A template, and the events that each of its two places stands for.
#[derive(Clone, Copy, Debug)]
struct Constraint(&'static str, [&'static str; 2]);

impl Constraint {
    fn random(random: &mut Gen) -> Self {
        let template = pick(random, &Vec::from_iter(TEMPLATES.split(' ')));
        let events: &[_] = if template.ends_with("Choice") {
            &["aA", "b", "c"]
        } else {
            &["aA", "a", "A", "b", "b", "c", "c"]
        };
        Self(template, [pick(random, events), pick(random, events)])
    }

    fn text(self) -> String {
        let Self(template, [a, b]) = self;
        let name = |events: &str| events[..1].to_lowercase();
        let condition = |role: &str, events| match events {
            "a" => format!("{role}.x < 1"),
            "A" => format!("{role}.x in (1, 2)"),
            _ => String::new(),
        };
        if TEMPLATES.split(' ').take(7).any(|unary| unary == template) {
            return format!("{template}[{}] |{} |\n", name(a), condition("A", a));
        }
        let [activation, target] = if template.ends_with("Precedence") { [b, a] } else { [a, b] };
        let conditions = format!("|{} |{} |", condition("A", activation), condition("T", target));
        format!("{template}[{}, {}] {conditions}\n", name(a), name(b))
    }

    fn holds(self, trace: &str) -> bool {
        let Self(template, [first, second]) = self;
        let (a, b) = (|c| first.contains(c), |c| second.contains(c));
        let (count, has_b) = (trace.matches(a).count(), trace.contains(b));
        let mut rests = trace.match_indices(a).map(|(at, _)| &trace[at..]);
        let (kind, response) = (&template[..template.len().saturating_sub(10)], |kind: &str| {
            TEMPLATES.split(' ').find(|it| it.strip_prefix(kind) == Some("Response")).unwrap()
        });
        let forwards = || Self(response(kind), [first, second]).holds(trace);
        let backwards =
            || Self(response(kind), [second, first]).holds(&String::from_iter(trace.chars().rev()));
        match template {
            "Existence" => count >= 1,
            "Existence2" => count >= 2,
            "Absence" => count == 0,
            "Absence3" => count < 3,
            "Exactly2" => count == 2,
            "Init" => trace.starts_with(a),
            "End" => trace.ends_with(a),
            "Choice" => count > 0 || has_b,
            "ExclusiveChoice" => (count > 0) != has_b,
            "RespondedExistence" => count == 0 || has_b,
            "CoExistence" => (count > 0) == has_b,
            "NotRespondedExistence" | "NotCoExistence" => count == 0 || !has_b,
            "Response" => rests.all(|rest| rest.contains(b)),
            "AlternateResponse" => {
                rests.all(|it| it[..it[1..].find(a).map_or(it.len(), |k| k + 1)].contains(b))
            }
            "ChainResponse" => rests.all(|rest| rest[1..].starts_with(b)),
            "NotResponse" => !rests.any(|rest| rest.contains(b)),
            "NotChainResponse" => !rests.any(|rest| rest[1..].starts_with(b)),
            _ if template.ends_with("Precedence") => backwards(),
            _ => forwards() && backwards(),
        }
    }
}

/// All traces of up to four events.
fn traces() -> Vec<Trace> {
    let mut all = vec![String::new()];
    for shorter in 0..1 + 5 + 25 + 125 {
        all.extend(["a", "A", "b", "c", "."].map(|event| all[shorter].clone() + event));
    }
    all.split_off(1)
}

fn problem(text: &str) -> Problem {
    Problem::read(Language::Declare, text.as_bytes(), Limits::default()).unwrap()
}

fn text(constraints: &[Constraint]) -> String {
    constraints.iter().fold(HEAD.into(), |text, constraint| text + &constraint.text())
}

fn trace_of(model: &Value) -> Trace {
    let event = |(at, name): (usize, &Value)| match name.as_str() {
        _ if model["data"][at]["x"] == "1" => 'A',
        name => name.and_then(|name| name.chars().next()).unwrap_or('.'),
    };
    model["trace"].as_array().unwrap().iter().enumerate().map(event).collect()
}

#[test]
fn a_model_gets_a_conforming_trace_if_it_has_one() {
    let (mut random, traces) = (Gen::from_size_and_seed(100, 15), traces());
    for _ in 0..long_run().unwrap_or(150) {
        let count = number(&mut random, 1..=8);
        let constraints = Vec::from_iter((0..count).map(|_| Constraint::random(&mut random)));
        let (engine, valid) = pick(
            &mut random,
            &[(Engine::Auto, false), (Engine::Induction, false), (Engine::Auto, true)],
        );
        let fits = |trace: &Trace| constraints.iter().all(|it| it.holds(trace)) != valid;
        let options = Options::default().engine(engine).valid(valid);
        match stabcert::prove(&problem(&text(&constraints)), &options).unwrap().model {
            Some(model) => assert!(fits(&trace_of(&json!(model))), "{constraints:?}\n{model}"),
            None => assert_eq!(traces.iter().find(|it| fits(it)), None, "{constraints:?}"),
        }
    }
}

#[test]
fn the_reasons_for_a_finding_suffice_and_each_is_needed() {
    let (mut random, traces) = (Gen::from_size_and_seed(100, 16), traces());
    let first_line = 1 + HEAD.lines().count();
    for _ in 0..long_run().unwrap_or(25) {
        let all = Vec::from_iter((0..4).map(|_| Constraint::random(&mut random)));
        let whole = problem(&text(&all));
        let mut review = Review::new(&whole, &Options::default()).unwrap();
        let (asked, [dead, redundant]) = (all[0], [review.activity(1), review.constraint(0)]);
        for (finding, denied) in [(dead, Constraint("Absence", ["b"; 2])), (redundant, asked)] {
            let kept = match finding {
                Finding::Proved { because, .. } => {
                    Vec::from_iter(because.iter().map(|it| all[it.line - first_line]))
                }
                other => {
                    assert!(matches!(other, Finding::Needed), "{other:?}");
                    continue;
                }
            };
            assert!(
                traces
                    .iter()
                    .all(|trace| denied.holds(trace) || kept.iter().any(|it| !it.holds(trace))),
                "{all:?}"
            );
            let is_conflict = stabcert::prove(&problem(&text(&kept)), &Options::default())
                .unwrap()
                .model
                .is_none();
            for left_out in (0..kept.len()).filter(|_| !is_conflict) {
                let rest = [&[denied], &kept[..left_out], &kept[left_out + 1..]].concat();
                let finding =
                    Review::new(&problem(&text(&rest)), &Options::default()).unwrap().constraint(0);
                assert!(matches!(finding, Finding::Needed), "{all:?}");
            }
        }
    }
}

#[test]
fn conform_agrees_with_the_direct_reading() {
    let (mut random, traces) = (Gen::from_size_and_seed(100, 17), traces());
    let constraints = Vec::from_iter((0..150).map(|_| Constraint::random(&mut random)));
    let rows = traces.iter().enumerate().flat_map(|(case, trace)| {
        trace
            .chars()
            .map(move |it| format!("{case},{},{}\n", it.to_lowercase(), u8::from(it == 'A')))
    });
    let log = format!("case,activity,x\n{}", String::from_iter(rows));
    let report = Desk::with(&[("m.decl", &text(&constraints)), ("log.csv", &log)])
        .json("conform m.decl log.csv");
    for (case, trace) in traces.iter().enumerate() {
        let violations = report["cases"][case]["violations"].as_array().unwrap().iter();
        let broken =
            (1 + HEAD.lines().count() as u64..).zip(&constraints).filter(|it| !it.1.holds(trace));
        assert!(
            violations.map(|it| it["line"].as_u64().unwrap()).eq(broken.map(|it| it.0)),
            "{trace}"
        );
    }
}

#[test]
fn the_samples_have_their_verdicts_and_dead_activities() {
    for (text, row) in samples("declare") {
        let problem = problem(&text);
        let claim = stabcert::prove(&problem, &Options::default()).unwrap().claim;
        assert_eq!(claim == Claim::Satisfiable, row[1] == "sat", "{}", row[0]);
        if row[2] != "-" {
            let mut review = Review::new(&problem, &Options::default()).unwrap();
            let activities = review.process().activities.iter().enumerate();
            let dead = activities.filter(|it| !matches!(review.activity(it.0), Finding::Needed));
            assert_eq!(
                Vec::from_iter(dead.map(|it| it.1.as_str())).join(";"),
                row[2],
                "{}",
                row[0]
            );
        }
    }
}
