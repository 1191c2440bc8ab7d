//! Sets against instances that are solved one by one, by code that the product does not share.

use std::time::Duration;

use quickcheck::{Arbitrary, Gen, TestResult};
use stabcert::{Answer, Language, Options, Problem};
use stabcert_formats::sizes::Sizes;
use stabcert_tests::brute::{holds, satisfiable};
use stabcert_tests::random::{BOUND_LINEAR, FLAT, Random, check, number};
use stabcert_tests::schema::Schema;

use crate::{read, sizes};

/// No smaller period and no smaller threshold describe the set.
fn assert_shortest(set: &Sizes) {
    let (from, period) = (u64::from(set.from), u64::from(set.period));
    let repeats = |size: u64, step: u64| set.contains(size) == set.contains(size + step);
    assert!((1..period).all(|step| !(from..from + period).all(|size| repeats(size, step))));
    assert!(from == 0 || !repeats(from - 1, period));
}

fn assert_agreement(schema: &Schema, problem: &Problem, answer: &Answer) {
    let set = &answer.sizes.as_ref().unwrap().members;
    assert_shortest(set);
    for size in 0..=8 {
        let expected = satisfiable(schema, &[("n", size)]);
        assert!(expected.is_none_or(|it| it == set.contains(size as u64)), "at {size}: {set:?}");
    }
    for size in [2, 40, 41] {
        let model = stabcert::model_at(problem, answer, size).unwrap();
        assert_eq!(model.is_some(), set.contains(size));
        assert!(model.iter().all(|it| it.parameter("n").is_none_or(|n| n == size as i64)));
        assert!(model.iter().all(|model| holds(schema, model)), "no model at {size}");
    }
}

#[test]
fn flat_schemata_are_decided() {
    fn property(Random(schema): Random<FLAT>) {
        let problem = read(Language::Schema, &schema.to_string());
        assert_agreement(&schema, &problem, &sizes(&problem, &Options::default()));
    }
    check(1, 30, property as fn(_));
}

#[test]
fn an_answer_on_a_bound_linear_schema_is_right() {
    fn property(Random(schema): Random<BOUND_LINEAR>) -> TestResult {
        let problem = read(Language::Schema, &schema.to_string());
        let options = Options::default().timeout(Some(Duration::from_secs(5)));
        match stabcert::sizes(&problem, &options).unwrap() {
            Ok(answer) => assert_agreement(&schema, &problem, &answer),
            Err(why) if why.reason.contains("internal error") => panic!("{why}"),
            Err(_) => return TestResult::discard(),
        }
        TestResult::passed()
    }
    check(2, 10, property as fn(_) -> _);
}

/// The successors of each state. A run starts in the first and ends in the last.
#[derive(Clone, Debug)]
struct Automaton(Vec<Vec<usize>>);

impl Arbitrary for Automaton {
    fn arbitrary(random: &mut Gen) -> Self {
        let last = number(random, 1..=6);
        let mut successors = |state: i64| {
            let next = (number(random, 1..=8) > 1).then_some((state + 1) % (last + 1));
            let other = (number(random, 1..=3) == 1).then(|| number(random, 0..=last));
            next.into_iter().chain(other).map(|state| state as usize).collect()
        };
        Self((0..=last).map(&mut successors).collect())
    }
}

impl Automaton {
    fn schema(&self) -> String {
        let step = |(state, successors): (usize, &Vec<usize>)| {
            let options = successors.iter().map(|next| format!(r" \/ S{next}_i+1"));
            format!(r" /\ (~S{state}_i{})", String::from_iter(options))
        };
        let steps = String::from_iter(self.0.iter().enumerate().map(step));
        let ends =
            String::from_iter((0..self.0.len() - 1).map(|state| format!(r" /\ ~S{state}_n")));
        format!(r"S0_0 /\ /\i=0..n-1 (true{steps}){ends}")
    }
}

/// Random schemata seldom have a period, but the lengths of an automaton's runs often do.
#[test]
fn the_sizes_of_an_automaton_are_the_lengths_of_its_runs() {
    fn property(automaton: Automaton) {
        let answer = sizes(&read(Language::Schema, &automaton.schema()), &Options::default());
        let (set, mut states) = (answer.sizes.unwrap().members, vec![0]);
        assert_shortest(&set);
        for size in 0..200 {
            assert_eq!(set.contains(size), states.contains(&(automaton.0.len() - 1)), "at {size}");
            states = states.iter().flat_map(|&state| automaton.0[state].clone()).collect();
            states.sort_unstable();
            states.dedup();
        }
    }
    check(3, 25, property as fn(_));
}
