//! The prover against a direct reading of LTLf, on all short traces over `a` and `b`.

use std::fmt;

use quickcheck::{Arbitrary, Gen};
use stabcert::{Claim, Engine, Language, Limits, Model, Options, Problem};
use stabcert_tests::random::{check, number, pick};

const UNARY: [&str; 9] = ["!", "X", "wX", "F", "G", "Y", "Z", "O", "H"];
const BINARY: [&str; 10] = ["U", "R", "W", "M", "S", "T", "&", "|", "->", "<->"];

/// A name, a constant or an operator, with its operands.
#[derive(Clone)]
pub struct Ltl(pub &'static str, pub Vec<Ltl>);

/// At each position, bit 0 is `a` and bit 1 is `b`.
pub type Trace = Vec<u8>;

impl fmt::Debug for Ltl {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.1[..] {
            [] => out.write_str(self.0),
            [only] => write!(out, "{} {only:?}", self.0),
            operands => write!(out, "({:?} {} {:?})", operands[0], self.0, operands[1]),
        }
    }
}

impl Ltl {
    fn random(random: &mut Gen, depth: u32) -> Self {
        let arity = if depth == 0 { 0 } else { pick(random, &[0, 1, 1, 1, 2, 2, 2]) };
        let words = [&["a", "b", "a", "b", "a", "b", "true", "false"][..], &UNARY, &BINARY][arity];
        Self(pick(random, words), (0..arity).map(|_| Self::random(random, depth - 1)).collect())
    }

    pub fn holds(&self, trace: &[u8], i: usize) -> bool {
        let (p, q) = (|k| self.1[0].holds(trace, k), |k| self.1[1].holds(trace, k));
        let (end, mut future, mut past) = (trace.len(), i..trace.len(), 0..=i);
        match self.0 {
            "a" => trace[i] & 1 != 0,
            "b" => trace[i] & 2 != 0,
            "!" => !p(i),
            "&" => p(i) && q(i),
            "|" => p(i) || q(i),
            "->" => !p(i) || q(i),
            "<->" => p(i) == q(i),
            "X" => i + 1 < end && p(i + 1),
            "wX" => i + 1 == end || p(i + 1),
            "Y" => i > 0 && p(i - 1),
            "Z" => i == 0 || p(i - 1),
            "F" => future.any(p),
            "G" => future.all(p),
            "O" => past.any(p),
            "H" => past.all(p),
            "U" => future.any(|k| q(k) && (i..k).all(p)),
            "W" => future.all(|k| p(k) || (i..=k).any(q)),
            "R" => future.all(|k| q(k) || (i..k).any(p)),
            "M" => future.any(|k| p(k) && (i..=k).all(q)),
            "S" => past.any(|k| q(k) && (k + 1..=i).all(p)),
            "T" => past.all(|k| q(k) || (k + 1..=i).any(p)),
            "^" => p(i) != q(i),
            "last" => i + 1 == end,
            "start" => i == 0,
            "X[2]" => i + 2 >= end || p(i + 2),
            "X[2!]" => i + 2 < end && p(i + 2),
            "F[1:2]" => (i + 1..=i + 2).any(|k| k >= end || p(k)),
            "F[0..2!]" => (i..=i + 2).any(|k| k < end && p(k)),
            "G[0,2]" => (i..=i + 2).all(|k| k >= end || p(k)),
            "G[1:2!]" => (i + 1..=i + 2).all(|k| k < end && p(k)),
            "F[1:]" => i + 1 == end || future.skip(1).any(p),
            "G[1:$!]" => i + 1 < end && future.skip(1).all(p),
            constant => constant == "true",
        }
    }
}

impl Arbitrary for Ltl {
    fn arbitrary(random: &mut Gen) -> Self {
        let conjuncts = Vec::from_iter((0..number(random, 1..=4)).map(|_| Self::random(random, 3)));
        conjuncts.into_iter().reduce(|all, one| Self("&", vec![all, one])).unwrap()
    }
}

/// All traces of up to `most` positions, shortest first.
pub fn traces(most: u32) -> impl Iterator<Item = Trace> {
    let of_length = |length| {
        (0..4u32.pow(length))
            .map(move |code| (0..length).map(|k| (code >> (2 * k) & 3) as u8).collect())
    };
    (1..=most).flat_map(of_length)
}

pub fn trace(model: &Model) -> Trace {
    let bit = |name, i| u8::from(model.value(name, i) == Some(true));
    (0..=model.parameter("n").unwrap()).map(|i| bit("a", i) | bit("b", i) << 1).collect()
}

fn prove(text: &str, options: Options) -> stabcert::Answer {
    stabcert::prove(
        &Problem::read(Language::Ltlf, text.as_bytes(), Limits::default()).unwrap(),
        &options,
    )
    .unwrap()
}

#[test]
fn models_and_counterexamples_are_shortest_traces() {
    fn property(formula: Ltl, valid: bool, tableau: bool) -> bool {
        let engine = if tableau { Engine::Stab } else { Engine::Auto };
        let model = prove(
            &format!("{formula:?}"),
            Options::default().valid(valid).least(true).engine(engine),
        )
        .model;
        let (found, fits) =
            (model.as_ref().map(trace), |trace: &Trace| formula.holds(trace, 0) != valid);
        assert!(found.as_ref().is_none_or(fits));
        traces(5).find(fits).map(|shortest| shortest.len())
            == found.map(|trace| trace.len()).filter(|&length| length <= 5)
    }
    check(30, 400, property as fn(_, _, _) -> _);
}

/// A formula that holds on this trace alone.
fn exactly(trace: &[u8]) -> String {
    let literal = |name, value: u8| format!("{}{name}", if value == 0 { "!" } else { "" });
    let step = |rest, state: &u8| {
        format!("X ({} & {} & {rest})", literal("a", state & 1), literal("b", state & 2))
    };
    trace.iter().rev().fold("!X true".into(), step)[2..].into()
}

#[test]
fn every_operator_has_its_value_at_every_position_of_every_short_trace() {
    let [a, b] = ["a", "b"].map(|name| Ltl(name, Vec::new()));
    let unary = UNARY.map(|word| Ltl(word, vec![a.clone()]));
    for formula in unary.into_iter().chain(BINARY.map(|word| Ltl(word, vec![a.clone(), b.clone()])))
    {
        let expected = |trace: Trace| {
            let at = |i| {
                format!(
                    "{}{}{formula:?}",
                    "X ".repeat(i),
                    if formula.holds(&trace, i) { "" } else { "!" }
                )
            };
            format!(
                "({} -> ({}))",
                exactly(&trace),
                Vec::from_iter((0..trace.len()).map(at)).join(" & ")
            )
        };
        let table = Vec::from_iter(traces(3).map(expected)).join(" & ");
        assert_eq!(
            prove(&table, Options::default().valid(true)).claim,
            Claim::Valid,
            "{formula:?}"
        );
    }
    assert_eq!(trace(&prove(&exactly(&[2, 1, 3]), Options::default()).model.unwrap()), [2, 1, 3]);
}
