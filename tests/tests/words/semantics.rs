//! The reader against direct evaluation, and against z3.

use std::process::Command;

use quickcheck::{Arbitrary, Gen};
use stabcert::{Claim, Options, Problem};
use stabcert_formats::certificate::Model;
use stabcert_formats::words::{Op, Ring, Valuation, Words};
use stabcert_formats::{Budget, Limits};
use stabcert_tests::Run;
use stabcert_tests::random::{check, number, pick};

use crate::sample::Sample;
use crate::{prove, read};

/// Whether the bare schema has a model, and whether it leaves a term free.
fn schema_has_model(script: &str, requests: &[&str]) -> (bool, bool) {
    let (problem, pool) =
        read(script, requests).unwrap_or_else(|error| panic!("{script}\n{error}"));
    let schema = Problem::parse(&problem.statement(&pool).unwrap()).unwrap();
    let words = problem.details::<Words>().unwrap();
    let is_spelt = |id| !requests.is_empty() && words.statement.graph[id].operands.len() == 2;
    let has_sums = words.masks.keys().any(|size| !matches!(size.monomials(), [(_, 1)]));
    let is_loose = has_sums || !words.opaque.iter().all(|&id| is_spelt(id));
    (stabcert::prove(&schema, &Options::default()).unwrap().claim == Claim::Satisfiable, is_loose)
}

#[test]
fn a_schema_keeps_the_true_value_and_a_regular_one_no_other() {
    fn property(sample: Sample, spells_out: bool) -> bool {
        let requests: &[&str] = if spells_out { &["spell-out; 12"] } else { &[] };
        let [right, wrong] = [0, 1].map(|flip| sample.script(0, sample.term.value ^ flip, true));
        let (has_model, is_loose) = schema_has_model(&right, requests);
        has_model && (is_loose || !schema_has_model(&wrong, requests).0)
    }
    check(1, 30, property as fn(_, _) -> _);
}

#[test]
fn fixed_widths_are_translated_exactly() {
    fn property(sample: Sample) -> bool {
        let has_model =
            |flip| schema_has_model(&sample.script(1, sample.term.value ^ flip, true), &[]).0;
        has_model(0) && !has_model(1)
    }
    check(2, 300, property as fn(_) -> _);
}

#[test]
fn a_model_is_found_and_judged_as_integers_would_have_it() {
    fn property(sample: Sample) -> bool {
        let claim = |flip| prove(&sample.script(0, sample.term.value ^ flip, true)).claim;
        let wrong = read(&sample.script(1, sample.term.value ^ 1, true), &[]).unwrap().0;
        let judged = wrong.meaning.judge(
            Claim::Satisfiable,
            &Model::default(),
            &mut Budget::new(Limits::default()),
        );
        claim(0) == Claim::Satisfiable && judged == Ok(Some(false))
    }
    check(3, 100, property as fn(_) -> _);
}

/// A sum of small terms over `x` and `y`, so that many parts of it are equal.
#[derive(Clone, Debug)]
struct Soup(String);

fn term(random: &mut Gen, depth: u32) -> String {
    match number(random, 0..=if depth == 0 { 0 } else { 7 }) {
        0 => pick(random, &["x", "y", "x", "y", "0", "1", "2"]).into(),
        1 => format!("{}{}", pick(random, &["~", "-"]), term(random, depth - 1)),
        _ => {
            let sign =
                pick(random, &["+", "-", "&", "|", "^", "+", "-", "&", "*", "<<", ">>", "%"]);
            format!("({} {sign} {})", term(random, depth - 1), term(random, depth - 1))
        }
    }
}

impl Arbitrary for Soup {
    fn arbitrary(random: &mut Gen) -> Self {
        Self(Vec::from_iter((0..40).map(|_| term(random, 3))).join(" ^ ") + " = x + y")
    }
}

#[test]
fn words_with_one_normal_form_are_equal() {
    fn property(Soup(text): Soup, seed: u64, width: u8) -> bool {
        let (problem, mut budget) = (read(&text, &[]).unwrap().0, Budget::new(Limits::default()));
        let statement = &problem.details::<Words>().unwrap().statement;
        let (graph, width) = (&statement.graph, 1 + i64::from(width % 8));
        let (mut ring, mut valuation) = (Ring::default(), Valuation::new(vec![width]));
        for (number, unknown) in (0..).zip(&statement.unknowns) {
            let bits = (0..width).map(|at| seed >> (8 * number + at) & 1 == 1);
            valuation.bits.insert(unknown.node, bits.collect());
        }
        let mut classes = stabcert_formats::Map::default();
        let nodes = graph.cone([statement.claims[0].0], |_, operands| operands);
        nodes.into_iter().filter(|&id| graph[id].op != Op::Equal).all(|id| {
            let bits = valuation.evaluate(graph, id, &mut budget).unwrap().to_vec();
            let class = ring.class(graph, id, &mut budget).unwrap();
            *classes.entry(class).or_insert(bits.clone()) == bits
        })
    }
    check(4, 60, property as fn(_, _, _) -> _);
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_at_small_widths() {
    fn property(sample: Sample, value: u8) -> bool {
        let z3 = |script: &str| {
            Command::new("z3").arg("-in").feed(format!("{script}\n(check-sat)")).exits(0) == "sat\n"
        };
        let free = sample.script(1, value.into(), false);
        z3(&sample.script(1, sample.term.value, true))
            && z3(&free) == (prove(&free).claim == Claim::Satisfiable)
    }
    check(5, 200, property as fn(_, _) -> _);
}
