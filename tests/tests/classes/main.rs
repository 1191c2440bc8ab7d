//! What is decided past the paper's classes: the two fragments, fractions, and huge constants.

mod random;

use std::fs;
use std::ops::Range;
use std::time::Duration;

use serde_json::Value;
use stabcert::{Claim, Model, Options, Problem};
use stabcert_tests::brute::{holds, satisfiable};
use stabcert_tests::peers::{Peer, verdict};
use stabcert_tests::random::long_run;
use stabcert_tests::schema::Schema;
use stabcert_tests::{Run, stabcert};

use random::{Builder, PARAMETERS};

/// Brute force looks at the instances whose parameters sum to less than this.
const SMALL: i64 = 5;

fn seeds(usual: u64) -> Range<u64> {
    0..long_run().unwrap_or(usual)
}

/// The model in an answer that the checker has accepted.
fn model(text: &str, options: Options) -> Option<Model> {
    let options = options.timeout(long_run().map(|_| Duration::from_secs(20)));
    let answer = stabcert::prove(&Problem::parse(text).unwrap(), &options);
    answer.unwrap_or_else(|why| panic!("{text}: {why}")).model
}

/// Whether there is a model, once brute force has agreed with the least one.
fn has_model(schema: &Schema) -> bool {
    let text = schema.to_string();
    assert!(Problem::parse(&text).unwrap().fragment().is_none_or(|found| found.is_ok()), "{text}");
    let least = model(&text, Options::default().least(true));
    assert!(least.as_ref().is_none_or(|model| holds(schema, model)), "not a model of {text}");
    let sum = least.as_ref().map_or(SMALL, |model| model.parameters().map(|p| p.1).sum());
    for number in 0..SMALL.pow(3) {
        let values = [number % SMALL, number / SMALL % SMALL, number / SMALL / SMALL];
        if values.iter().sum::<i64>() < sum.min(SMALL) {
            let at = Vec::from_iter(PARAMETERS.into_iter().zip(values));
            assert_ne!(satisfiable(schema, &at), Some(true), "{text} has a model at {at:?}");
        }
    }
    least.is_some()
}

fn both_verdicts_are_common(verdicts: impl Iterator<Item = bool>) {
    let (sat, unsat): (Vec<_>, Vec<_>) = verdicts.partition(|&verdict| verdict);
    assert!(5 * sat.len() > unsat.len() && 5 * unsat.len() > sat.len());
}

#[test]
fn monadic_schemata_are_decided() {
    both_verdicts_are_common(seeds(150).map(|seed| has_model(&Builder::new(seed, 1).schema())));
}

#[test]
fn strided_schemata_are_decided() {
    let speed = |seed: u64| [2, 3, 4, 6][seed as usize % 4];
    both_verdicts_are_common(
        seeds(100).map(|seed| has_model(&Builder::new(seed, speed(seed)).schema())),
    );
}

#[test]
fn two_spellings_of_an_iteration_agree() {
    for seed in seeds(40) {
        let text = Builder::twins(seed, [1, 1, 1, 2][seed as usize % 4]).to_string();
        assert_eq!(model(&text, Options::default()), None, "{text}");
    }
}

#[test]
#[ignore = "needs mona"]
fn mona_agrees_on_monadic_schemata() {
    let scratch = tempfile::tempdir().unwrap();
    let file = scratch.path().join("problem.mona");
    both_verdicts_are_common(seeds(500).map(|seed| {
        let text = Builder::new(seed + (1 << 32), 1).schema().to_string();
        fs::write(&file, stabcert().args(["translate", "-", "--to", "mona"]).feed(&text).exits(0))
            .unwrap();
        let ours = model(&text, Options::default()).is_some();
        assert_eq!(verdict(&Peer::Mona.command(&file).run().out), Some(ours), "{text}");
        ours
    }));
}

fn verdicts(cases: &[(&str, Claim)]) {
    for &(text, claim) in cases {
        let answer = stabcert::prove(&Problem::parse(text).unwrap(), &Options::default());
        assert_eq!(answer.map(|answer| answer.claim), Ok(claim), "{text}");
    }
}

#[test]
fn comparisons_with_a_fraction_of_the_parameter() {
    let chain = r"P_0 /\ /\i=0..n (5i + 5 <= 2n /\ P_i -> P_i+1)";
    verdicts(&[
        (&format!(r"{chain} /\ \/i=0..n (5i <= 2n /\ ~P_i)"), Claim::Unsatisfiable),
        (&format!(r"{chain} /\ \/i=0..n (5i <= 2n + 1 /\ ~P_i) | n >= 9"), Claim::Satisfiable),
        (r"/\i=0..n (3i <= n -> P_i) /\ ~P_4 | n >= 12", Claim::Unsatisfiable),
        (r"/\i=0..n (3i > n -> P_i) /\ ~P_n-2 | n >= 4", Claim::Unsatisfiable),
    ]);
}

#[test]
fn symbols_that_are_read_over_two_lengths_or_in_two_directions() {
    verdicts(&[
        (r"P_0 /\ /\i=0..6n (P_i -> P_i+1) /\ \/i=0..n ~P_3i", Claim::Unsatisfiable),
        (r"P_0 /\ /\i=0..m+n (P_i -> P_i+1) /\ ~P_m+n", Claim::Unsatisfiable),
        (r"/\i=0..m P_i /\ \/i=0..n ~P_n-i | n <= m", Claim::Unsatisfiable),
    ]);
}

#[test]
fn a_deep_tableau_beside_the_sweep_has_the_stack_that_it_needs() {
    let text = r"/\i=0..n \/j=1..n-i (j <= i /\ Q_n) /\ (\/i=1..n Q_n \/ P)";
    let finished = stabcert().args(["prove", "-", "--timeout=3"]).feed(text);
    assert!(matches!(finished.code, Some(0 | 3)), "{finished:?}");
}

#[test]
fn huge_constants_are_not_spelt_out() {
    verdicts(&[
        (r"/\i=1..1000000000 P_i", Claim::Satisfiable),
        (r"/\i=1..1000000000 (P_i (+) i > 777777) /\ \/i=0..999999999 Q_2i", Claim::Satisfiable),
        (r"P_0 /\ /\i=0..n (P_i -> P_i+1) | n >= 1000000000", Claim::Satisfiable),
        (r"/\i=1..n (P_i (+) P_n-i+100000) | n >= 3", Claim::Satisfiable),
        (r"/\i=1..1000000000 P_i /\ ~P_5000", Claim::Unsatisfiable),
        (r"/\i=1..1000000000 P_i /\ ~P_n | 1 <= n, n <= 1000000000", Claim::Unsatisfiable),
        (r"/\i=0..n P_i /\ ~P_n-1000000000 | n >= 1000000000", Claim::Unsatisfiable),
        (r"/\i=0..n+1000000000 P_i /\ \/i=0..n ~P_n-i+1000000000", Claim::Unsatisfiable),
        (
            r"/\i=0..n (P_i /\ (P_i <-> P_n-i+1000000000)) /\ \/i=0..n ~P_n-i+1000000000",
            Claim::Unsatisfiable,
        ),
        (
            r"P_0 /\ /\i=0..n (P_i -> P_i+1) /\ ~P_m /\ Q_n | m + 1000000000 <= n",
            Claim::Unsatisfiable,
        ),
    ]);
    let model = model(r"/\i=1..1000000000 P_i /\ ~P_0", Options::default()).unwrap();
    assert_eq!(model.ranges("P", true), [1..=1_000_000_000]);
}

#[test]
fn classify_and_the_json_name_the_fragment() {
    for (text, line, field) in [
        (r"/\i=m..n \/j=i..k P_j", "monadic, and so decided", Some("monadic")),
        (r"/\i=0..n P_8i /\ /\i=0..8n P_i", "strided, and so decided", Some("strided")),
        (
            r"/\i=0..n (P_i -> P_2i)",
            "neither monadic nor strided: `P_2i` reads its symbol at a second speed",
            None,
        ),
    ] {
        let printed = stabcert().args(["classify", "-"]).feed(text).exits(0);
        assert_eq!((printed.lines().next(), printed.lines().last()), (Some("general"), Some(line)));
        let answer = stabcert().args(["prove", "-", "--json"]).feed(text).exits(0);
        let answer: Value = serde_json::from_str(&answer).unwrap();
        assert_eq!(
            (answer["class"].as_str(), answer["fragment"].as_str()),
            (Some("general"), field)
        );
    }
}
