//! The engines against each other and against brute force, on random schemata.

use std::num::NonZeroUsize;
use std::time::Duration;

use quickcheck::TestResult;
use stabcert::{Answer, Claim, Class, Engine, Language, Limits, Options, Problem};
use stabcert_tests::brute::{holds, least_model, satisfiable};
use stabcert_tests::families::FAMILIES;
use stabcert_tests::random::{BOUND_LINEAR, EXTENDED, FLAT, GENERAL, Random, check, long_run};
use stabcert_tests::schema::Schema;

/// Brute force looks at the instances up to this `n`.
const SMALL: i64 = 5;

/// An answer that the checker has accepted. A long run also holds each problem to five seconds.
fn prove(text: &str, options: Options) -> Answer {
    let options = options.timeout(long_run().map(|_| Duration::from_secs(5)));
    stabcert::prove(&Problem::parse(text).unwrap(), &options).unwrap_or_else(|why| panic!("{why}"))
}

/// The least `n` with a model, once brute force has agreed.
fn least(schema: &Schema, engine: Engine) -> Option<i64> {
    let model = prove(&schema.to_string(), Options::default().engine(engine).least(true)).model;
    assert!(model.as_ref().is_none_or(|model| holds(schema, model)), "not a model");
    let least = model.map(|model| model.parameter("n").unwrap_or(0));
    assert_eq!(
        least_model(schema, least.map_or(SMALL, |n| SMALL.min(n - 1))),
        None,
        "a model was missed"
    );
    least
}

#[test]
fn both_engines_find_the_least_model_of_a_flat_schema() {
    check(
        1,
        400,
        (|Random(schema)| least(&schema, Engine::Induction) == least(&schema, Engine::Stab))
            as fn(Random<FLAT>) -> bool,
    );
}

#[test]
fn bound_linear_schemata_are_decided() {
    fn property(Random(schema): Random<BOUND_LINEAR>) -> bool {
        assert!(Problem::parse(&schema.to_string()).unwrap().class() <= Class::BoundLinear);
        least(&schema, Engine::Auto).is_some()
            == prove(&schema.to_string(), Options::default()).model.is_some()
    }
    check(2, 400, property as fn(_) -> _);
}

#[test]
fn the_tableau_agrees_on_bound_linear_schemata() {
    check(
        3,
        100,
        (|Random(schema)| least(&schema, Engine::Auto) == least(&schema, Engine::Stab))
            as fn(Random<BOUND_LINEAR>) -> bool,
    );
}

#[test]
fn comparisons_in_bodies_and_counters_in_lower_bounds_are_decided() {
    fn property(Random(schema): Random<EXTENDED>) -> TestResult {
        // A few of these combine their counters in a way that no rewrite removes.
        if Problem::parse(&schema.to_string()).unwrap().regularize(false).is_err() {
            return TestResult::discard();
        }
        least(&schema, Engine::Auto);
        TestResult::passed()
    }
    check(4, 200, property as fn(_) -> _);
}

#[test]
fn a_verdict_outside_the_class_is_right_for_the_small_instances() {
    fn property(Random(schema): Random<GENERAL>) -> bool {
        let options = Options::default().least(true).timeout(Some(Duration::from_millis(100)));
        let below = match stabcert::prove(&Problem::parse(&schema.to_string()).unwrap(), &options) {
            Ok(Answer { model: Some(model), .. }) => {
                assert!(holds(&schema, &model));
                model.parameters().map(|(_, value)| value).sum()
            }
            Ok(_) => SMALL,
            Err(unknown) => {
                assert!(unknown.reason.starts_with("no answer in"), "{unknown}");
                unknown.ruled_out as i64
            }
        };
        let sums = 0..below.min(SMALL);
        sums.flat_map(|sum| (0..=sum).map(move |n| [("n", n), ("m", sum - n)]))
            .all(|at| satisfiable(&schema, &at) != Some(true))
    }
    check(5, 100, property as fn(_) -> _);
}

#[test]
fn a_regularized_schema_is_regular_and_has_the_same_verdict() {
    fn property(Random(schema): Random<BOUND_LINEAR>) -> bool {
        let text = schema.to_string();
        let regular = Problem::parse(&text).unwrap().regularize(false).unwrap();
        assert!(Problem::parse(&regular).unwrap().class() <= Class::Regular, "{regular}");
        prove(&regular, Options::default()).claim == prove(&text, Options::default()).claim
    }
    check(6, 100, property as fn(_) -> _);
}

#[test]
fn a_start_that_contradicts_itself_has_no_run() {
    let schema = r"/\i=0..n+1 (~(i+1 < 2)) /\ /\i=0..n (P_i-2) /\ (P_n \/ ~P_-1)";
    assert!(prove(schema, Options::default()).model.is_none());
}

#[test]
fn the_certificate_does_not_depend_on_the_number_of_cores() {
    for family in FAMILIES {
        let schema = (family.schema)(family.sizes[0].min(8));
        let [one, two, many] = [1, 2, 16]
            .map(|jobs| prove(&schema, Options::default().jobs(NonZeroUsize::new(jobs))).id);
        assert_eq!([two, many], [one; 2], "{}", family.name);
    }
}

#[test]
fn a_small_contradiction_in_a_large_specification_is_found_by_abstraction() {
    let rule = |j| format!("(F a{j} -> G (b{j} U X a{})) & ", (7 * j + 1) % 2000);
    let rules = String::from_iter((0..2000).map(rule));
    let formula = format!("G ({rules} (p -> X q) & (q -> X r) & (r -> F s)) & X X p & G !s");
    let problem = Problem::read(Language::Ltlf, formula.as_bytes(), Limits::default()).unwrap();
    let answer = stabcert::prove(&problem, &Options::default()).unwrap();
    assert_eq!(
        (answer.claim, &answer.stats.methods[..]),
        (Claim::Unsatisfiable, &["abstraction"][..])
    );
}
