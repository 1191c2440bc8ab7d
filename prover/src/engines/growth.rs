//! Ten times the size must cost at most 25 times the ticks, on nodes that once cost its square.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Language, Limits, Pool, Reader};

use super::{induction, stab};
use crate::proof::Proof;
use crate::solving::meter::Meter;

#[derive(Clone, Copy)]
enum Engine {
    Induction { least: bool },
    Stab,
}

/// Whether there is a model, and the ticks and formulas that it takes to say so.
fn cost(language: Language, text: &str, engine: Engine) -> (bool, [u64; 2]) {
    let (mut pool, mut meter) = (Pool::new(Limits::default()), Meter::unlimited());
    let node = Reader::new(&mut pool).read(language, text).unwrap().root(Claim::Satisfiable);
    let n = pool.parameters(node)[0];
    let proof = &mut Proof::new(&mut pool, &mut meter);
    let solution = match engine {
        Engine::Stab => stab::decide(proof, &node),
        Engine::Induction { least } => {
            let settings = induction::Settings { least, ruled_out: &|_| {}, winner: &|_| {} };
            induction::decide(proof, node.into(), n, 0, settings)
        }
    };
    (solution.unwrap().is_some(), [meter.spent(), pool.size() as u64])
}

fn grows_gently(
    language: Language,
    engine: Engine,
    has_model: bool,
    text: impl Fn(usize) -> String,
) {
    let [small, large] = [200, 2000].map(|size| cost(language, &text(size), engine));
    assert_eq!([small.0, large.0], [has_model; 2]);
    assert!(large.1.iter().zip(small.1).all(|(&l, s)| l <= 25 * s), "{small:?} and {large:?}");
}

fn each(size: usize, conjunct: impl Fn(usize) -> String) -> String {
    (0..size).map(conjunct).collect()
}

#[test]
fn many_constant_indices_against_one_that_moves() {
    let row = |size| each(size, |j| format!(r"P_{j} /\ ")) + "~P_n";
    for least in [false, true] {
        let engine = Engine::Induction { least };
        grows_gently(Language::Schema, engine, true, row);
        grows_gently(Language::Schema, engine, false, |size| {
            format!(r"{} /\ n < {size}", row(size))
        });
    }
}

#[test]
fn many_moving_indices() {
    let row = |size| each(size, |j| format!(r"P_n+{j} /\ "));
    grows_gently(Language::Schema, Engine::Stab, true, |size| row(size) + "~P_0");
    let engine = Engine::Induction { least: true };
    grows_gently(Language::Schema, engine, true, |size| format!("{}~P_{}", row(size), size - 1));
}

#[test]
fn a_chain_of_constant_indices() {
    grows_gently(Language::Schema, Engine::Induction { least: false }, true, |size| {
        each(size, |j| format!(r"(P_{j} -> P_{}) /\ ", j + 1)) + r"P_0 /\ ~P_n"
    });
}

#[test]
fn a_chain_of_responses() {
    grows_gently(Language::Ltlf, Engine::Induction { least: false }, false, |size| {
        each(size, |j| format!("G(a{j} -> F a{}) & ", j + 1)) + &format!("F a0 & G !a{size}")
    });
}
