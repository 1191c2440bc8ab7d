//! Designs whose reason is a relation between words, or the equality of two long parities.

mod netlist;

use std::fs;
use std::path::Path;

use netlist::{Bit, FALSE, Netlist, TRUE, Word, constant, shuffle};
use serde_json::Value;
use stabcert_tests::{Run, project, stabcert, stabcheck};

/// The prover's answer, after the checker has verified its certificate against the file.
fn decide(path: &Path) -> Value {
    let scratch = tempfile::tempdir().unwrap();
    let (certificate, mut prove) = (scratch.path().join("proof.cert"), stabcert());
    let finished = prove
        .arg("prove")
        .arg(path)
        .arg("-o")
        .arg(&certificate)
        .args(["--json", "--timeout=120"])
        .run();
    assert!(certificate.exists(), "{path:?}: {finished:?}");
    stabcheck().arg(&certificate).arg(path).run().exits(0);
    serde_json::from_str(&finished.out).unwrap()
}

/// The answer for a design that returns its bad states.
fn answer(design: impl Fn(&mut Netlist) -> Bit) -> Value {
    let (scratch, mut netlist) = (tempfile::tempdir().unwrap(), Netlist::new(1));
    let (path, bad) = (scratch.path().join("design.aag"), design(&mut netlist));
    fs::write(&path, netlist.aiger(bad)).unwrap();
    decide(&path)
}

/// The number of lemmas in the proof that a design is safe.
#[track_caller]
fn is_safe(design: impl Fn(&mut Netlist) -> Bit) -> u64 {
    let answer = answer(design);
    assert_eq!(answer["status"], "unsat", "{answer}");
    answer["stats"]["lemmas"].as_u64().unwrap()
}

fn width_of(value: u64) -> usize {
    value.ilog2() as usize + 1
}

/// Two accumulators that share out the inputs add up to a third that takes them all.
fn tally(net: &mut Netlist, width: usize, step: usize) -> Bit {
    let [a, b, all] = [(); 3].map(|()| net.register(0, width));
    let (amount, first) = (net.inputs(step), net.input());
    for (register, enabled) in [(&a, first), (&b, first ^ 1), (&all, TRUE)] {
        let next = net.add(register, &amount);
        net.load(register, enabled, &next);
    }
    let sum = net.add(&a, &b);
    net.equal(&sum, &all) ^ 1
}

/// The pointers meet exactly when it is empty or full. It takes itself for full at `limit`.
fn fifo(net: &mut Netlist, depth: u64, limit: u64) -> Bit {
    let [head, tail] = [(); 2].map(|()| net.register(0, width_of(depth - 1)));
    let fill = net.register(0, width_of(limit));
    let [empty, full] = [0, limit].map(|value| net.is(&fill, value));
    let [push, pop] = [full, empty].map(|blocked| net.request(blocked));
    net.count(&fill, push, pop);
    for (pointer, moves) in [(&head, push), (&tail, pop)] {
        let (wraps, next) = (net.is(pointer, depth - 1), net.add(pointer, &[TRUE]));
        let next = net.choose(wraps, &constant(0, next.len()), &next);
        net.load(pointer, moves, &next);
    }
    let (meet, extreme) = (net.equal(&head, &tail), net.or(empty, full));
    net.xor(meet, extreme)
}

/// Two running parities of the inputs, of which the second is in a random order and skips some.
fn parities(net: &mut Netlist, rows: usize, skipped: usize) -> Bit {
    let (mut inputs, enabled) = (net.inputs(rows), net.input());
    let sums = [0, skipped].map(|skipped| {
        let register = net.register(0, 1);
        let next = net.parity(&[&register, &inputs[skipped..]].concat());
        net.load(&register, enabled, &[next]);
        shuffle(&mut inputs, &mut net.random);
        register[0]
    });
    net.parity(&sums)
}

#[test]
fn the_schemata_have_their_expected_answers() {
    let entries = Vec::from_iter(fs::read_dir(project("tests/problems/registers")).unwrap());
    assert!(!entries.is_empty());
    for path in entries.into_iter().map(|entry| entry.unwrap().path()) {
        let expected = format!("// expect: {}", decide(&path)["status"].as_str().unwrap());
        assert!(fs::read_to_string(&path).unwrap().contains(&expected), "{path:?}");
    }
}

#[test]
fn twice_the_width_takes_less_than_four_times_the_lemmas() {
    let [narrow, wide] = [16, 32].map(|width| is_safe(|net| tally(net, width, 1)));
    assert!(wide < 4 * narrow, "{narrow} and {wide}");
    let [narrow, wide] = [64, 128].map(|rows| is_safe(|net| parities(net, rows, 0)));
    assert!(wide < 4 * narrow, "{narrow} and {wide}");
}

#[test]
fn accumulators_add_up() {
    is_safe(|net| tally(net, 20, 4));
}

#[test]
fn the_depth_of_a_fifo_need_not_be_a_power_of_two() {
    is_safe(|net| fifo(net, 1024, 1024));
    is_safe(|net| fifo(net, 600, 600));
}

#[test]
fn pointers_with_a_wrap_bit_keep_their_distance() {
    is_safe(|net| {
        let [head, tail] = [(); 2].map(|()| net.register(0, 12));
        let (meet, lapped) = (net.equal(&head[..11], &tail[..11]), net.xor(head[11], tail[11]));
        let [push, pop] = [lapped, lapped ^ 1].map(|side| {
            let blocked = net.and(meet, side);
            net.request(blocked)
        });
        net.count(&head, push, FALSE);
        net.count(&tail, pop, FALSE);
        let distance = net.subtract(&head, &tail);
        net.is(&distance, 2100)
    });
}

#[test]
fn credits_in_a_pipeline_count_too() {
    is_safe(|net| {
        let (credits, held, link) =
            (net.register(3000, 12), net.register(0, 12), net.register(0, 3));
        let [send, free] = [&credits, &held].map(|register| {
            let none = net.is(register, 0);
            net.request(none)
        });
        net.load(&link, TRUE, &[send, link[0], link[1]]);
        net.count(&credits, free, send);
        net.count(&held, link[2], free);
        let full = net.is(&held, 3000);
        net.and(full, link[2])
    });
}

#[test]
fn counters_add_up_until_they_saturate() {
    is_safe(|net| {
        let [a, b, all] = [(); 3].map(|()| net.register(0, 12));
        let first = net.input();
        for (register, event) in [(&a, first), (&b, first ^ 1), (&all, TRUE)] {
            let saturated = net.is(register, 4000);
            let counts = net.and(event, saturated ^ 1);
            net.count(register, counts, FALSE);
        }
        let sum = net.add(&a, &b);
        let (adds_up, saturated) = (net.equal(&sum, &all), net.is(&all, 4000));
        net.or(adds_up, saturated) ^ 1
    });
}

#[test]
fn a_crc_by_the_word_is_the_crc_by_the_bit() {
    const POLYNOMIAL: u64 = 0x04c1_1db7;
    /// Shifts the data in, with any notion of exclusive or.
    fn shifted<T: Copy>(
        state: &[T],
        data: &[T],
        zero: T,
        mut xor: impl FnMut(T, T) -> T,
    ) -> Vec<T> {
        data.iter().fold(state.to_vec(), |state, &bit| {
            let feedback = xor(state[31], bit);
            let moved = [zero].into_iter().chain(state).take(32).enumerate();
            moved
                .map(|(at, x)| if POLYNOMIAL >> at & 1 == 1 { xor(x, feedback) } else { x })
                .collect()
        })
    }
    is_safe(|net| {
        let ([serial, parallel], data) = ([(); 2].map(|()| net.register(!0, 32)), net.inputs(32));
        let next = shifted(&serial, &data, FALSE, |a, b| net.xor(a, b));
        net.load(&serial, TRUE, &next);
        let (terms, sets) =
            ([&parallel[..], &data].concat(), Vec::from_iter((0..64).map(|at| 1u64 << at)));
        let row = |set: u64| {
            net.parity(&Word::from_iter(
                (0..64).filter(|at| set >> at & 1 == 1).map(|at| terms[at]),
            ))
        };
        let next = Word::from_iter(
            shifted(&sets[..32], &sets[32..], 0, |a, b| a ^ b).into_iter().map(row),
        );
        net.load(&parallel, TRUE, &next);
        net.equal(&serial, &parallel) ^ 1
    });
}

#[test]
fn a_relation_that_nearly_holds_hides_no_bug() {
    assert_eq!(answer(|net| fifo(net, 32, 33))["status"], "sat");
    assert_eq!(answer(|net| parities(net, 64, 1))["status"], "sat");
}
