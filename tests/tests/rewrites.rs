//! Each τ step that the prover takes keeps the satisfiable instances, and only those.

use std::collections::BTreeMap;

use quickcheck::{Arbitrary, Gen};
use stabcert::{Engine, Limits, Options, Problem};
use stabcert_formats::certificate::Step;
use stabcert_tests::brute::satisfiable;
use stabcert_tests::random::{EXTENDED, Random};
use stabcert_tests::schema::Schema;
use stabcheck::Event;

/// An assumption that no rewrite looks at. It gives a satisfiable schema a proof with its τ steps.
const ABSURD: &str = r"Z /\ ~Z";
const RULES: [&str; 17] = [
    "τ1",
    "τ2",
    "τ3",
    "τ3′",
    "τ4",
    "τ4′",
    "τ5",
    "τ6",
    "τ7",
    "τ8",
    "τ9",
    "τ10",
    "count",
    "simplify",
    "divide",
    "separate",
    "normalize",
];

/// Compares the node with its children at small `n`. Returns the verdicts that brute force reached.
fn compare(event: Event) -> Vec<bool> {
    let schema = |formulas: &[_]| {
        Schema::of(event.pool, formulas.iter().copied().filter(|&f| event.pool.show(f) != ABSURD))
    };
    let (before, ways) =
        (schema(&Vec::from_iter(event.node.iter().copied())), event.children.len() as i64);
    let verdict = |n: i64| {
        // Normalisation has one child for even `n`, and one for odd.
        let after = schema(event.children[(n % ways) as usize].formulas());
        let (old, new) =
            (satisfiable(&before, &[("n", n)])?, satisfiable(&after, &[("n", n / ways)])?);
        assert_eq!(old, new, "{:?} at n = {n} on {before}", event.step);
        Some(old)
    };
    (0..=6).filter_map(verdict).collect()
}

#[test]
fn every_rule_occurs_in_a_verified_certificate_and_preserves_satisfiability() {
    let random = &mut Gen::from_size_and_seed(100, 10);
    // For each rule, how many instances were unsatisfiable and satisfiable.
    let mut seen = BTreeMap::from(RULES.map(|rule| (rule, [0, 0])));
    for _ in 0..2000 {
        let text = format!("{} | {ABSURD}", Random::<EXTENDED>::arbitrary(random).0);
        let problem = Problem::parse(&text).unwrap();
        let answer = stabcert::prove(&problem, &Options::default().engine(Engine::Stab));
        let answer = answer.unwrap_or_else(|why| panic!("{text}: {why}"));
        let observer = &mut |event: Event| {
            let counts = seen.get_mut(stabcert::rule_name(event.pool, event.step));
            if let Some(counts) = counts.filter(|counts| counts[0].min(counts[1]) < 30) {
                assert!(matches!(
                    event.step,
                    Step::Rewrite(..) | Step::Tau9(_) | Step::Normalize(_)
                ));
                compare(event).into_iter().for_each(|verdict| counts[usize::from(verdict)] += 1);
            }
        };
        stabcheck::observe(
            &answer.certificate,
            Some(problem.subject()),
            Limits::default(),
            observer,
        )
        .unwrap();
        if seen.values().flatten().all(|&count| count >= 30) {
            return;
        }
    }
    panic!("some rule was seen too seldom: {seen:?}");
}

#[test]
fn a_regular_schema_gets_no_rewrite() {
    let problem = Problem::parse(include_str!("../../examples/adder-schema.stab")).unwrap();
    for engine in [Engine::Stab, Engine::Induction] {
        let stats = stabcert::prove(&problem, &Options::default().engine(engine)).unwrap().stats;
        assert!(stats.rules.keys().all(|rule| !RULES.contains(rule)), "{stats}");
    }
}

#[test]
fn normalisation_runs_only_when_tracks_cannot_be_folded() {
    let normalises = |text| {
        stabcert::prove(&Problem::parse(text).unwrap(), &Options::default())
            .unwrap()
            .stats
            .rules
            .contains_key("normalize")
    };
    assert!(!normalises(r"P_0 /\ /\i=1..3n (P_i-1 -> P_i) /\ ~P_3n"));
    assert!(normalises(include_str!("../../examples/palindrome.stab")));
}
