//! Every law holds, by an evaluation that shares only the parser with the checker.

use std::fs;

use quickcheck::{Arbitrary, Gen};
use stabcert_formats::words::{LAWS, NodeId, Op, Sort, Statement, Words};
use stabcert_tests::project;
use stabcert_tests::random::{number, pick};

use crate::read;

fn statement(text: &str) -> Statement {
    read(text, &[]).unwrap().0.details::<Words>().unwrap().statement.clone()
}

fn holds(Statement { graph, claims, .. }: &Statement, width: u32, unknowns: &[u128]) -> bool {
    let mut values = Vec::<u128>::new();
    for node in (0..=claims[0].0.0).map(|id| &graph[NodeId(id)]) {
        let [x, y] = [0, 1].map(|at| node.operands.get(at).map_or(0, |id| values[id.0]));
        let value = match node.op {
            Op::Unknown(number) => unknowns[number],
            Op::Number(value) => value as u128,
            Op::SizeValue(_) => width.into(),
            Op::Not => !x,
            Op::And => x & y,
            Op::Or => x | y,
            Op::Xor => x ^ y,
            Op::Equal => (x == y).into(),
            Op::Less => (x < y).into(),
            Op::Add => x.wrapping_add(y),
            Op::Subtract => x.wrapping_sub(y),
            Op::Multiply => x.wrapping_mul(y),
            Op::Divide => x.checked_div(y).unwrap_or(u128::MAX),
            Op::Remainder => x.checked_rem(y).unwrap_or(x),
            Op::Left | Op::Right if y >= width.into() => 0,
            Op::Left => x << y,
            Op::Right => x >> y,
            ref other => panic!("a law has no {other:?}"),
        };
        values.push(value & if node.sort == Sort::BOOL { 1 } else { u128::MAX >> (128 - width) });
    }
    values.last() == Some(&1)
}

/// A counterexample among all words of the widths at which they have at most 16 bits together.
fn small_counterexample(text: &str) -> Option<(u32, Vec<u128>)> {
    let statement = statement(text);
    let count = statement.unknowns.len() as u32;
    (1..=(16 / count).min(10)).find_map(|width| {
        let split = |all: u128| Vec::from_iter((0..count).map(|at| all >> (at * width)));
        let mut all = (0..1 << (width * count)).map(split);
        all.find(|words| !holds(&statement, width, words)).map(|words| (width, words))
    })
}

#[test]
fn every_law_holds_for_all_small_words() {
    for (name, _, text) in LAWS {
        assert_eq!(small_counterexample(text), None, "{name}");
    }
    assert_eq!(small_counterexample("x << s << t = x << s + t").map(|it| it.0), Some(1));
}

#[test]
fn every_law_holds_for_random_large_words() {
    let random = &mut Gen::from_size_and_seed(100, 6);
    for (name, _, text) in LAWS {
        let statement = statement(text);
        for _ in 0..2000 {
            let (width, mut words) = (number(random, 5..=128), vec![0]);
            for _ in &statement.unknowns {
                let (any, place) = (u128::arbitrary(random), number(random, 0..=width - 1));
                let earlier = pick(random, &words);
                let near =
                    pick(random, &[any, any >> (127 - place), 1 << place, place as u128, earlier]);
                words.push(pick(random, &[near, near, !near, near.wrapping_add(1)]));
            }
            assert!(holds(&statement, width as u32, &words[1..]), "{name} at {width}: {words:?}");
        }
    }
}

#[test]
fn a_law_lists_its_variables_and_stands_in_the_manual() {
    let manual = fs::read_to_string(project("docs/words.md")).unwrap();
    let lines = Vec::from_iter(
        manual.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")),
    );
    for (name, variables, text) in LAWS {
        let mut listed = Vec::from_iter(variables.split(' '));
        let mut used = Vec::from_iter(statement(text).unknowns.into_iter().map(|it| it.name));
        listed.sort_unstable();
        used.sort_unstable();
        assert_eq!(listed, used, "{name}");
        assert!(lines.contains(&format!("{name} {variables} {text}")), "{name}");
    }
}
