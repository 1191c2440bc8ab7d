//! The engine `induction`: a flat schema as a transition system over `n`.
//!
//! [`system`] finds the state, [`machine`] turns it into a circuit that runs one way or the other,
//! and several methods race for a path or an invariant. [`certify`] makes an invariant into a
//! tableau with one loop, so the methods themselves need no proofs.

mod abstraction;
mod certify;
mod definitions;
mod equations;
mod equivalences;
mod ic3;
mod implications;
mod inner;
pub(crate) mod machine;
mod parities;
mod path;
mod peel;
mod reach;
pub(crate) mod registers;
mod simulate;
pub(crate) mod system;
#[cfg(test)]
mod tests;
mod unroll;

use std::sync::OnceLock;

use stabcert_formats::{FormulaId, Parameter};

use crate::proof::{Closed, Proof, Solution};
use crate::solving::circuit::Circuit;
use crate::solving::ground::solve_instance;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::race::{HEAD_START, Runner, race};
use crate::solving::sat::Lit;
use machine::Direction::{self, Backward, Forward};
use machine::Machine;
use system::System;

/// Comparisons that settle this much later than all else are first left undecided.
const FAR: i64 = 16;
/// So many small values of `n` are worth a try at the first large one.
const MANY_CASES: i64 = 100;
/// For each gate, the ticks in which IC3 settles an easy problem. The other lanes wait that long.
const SETUP: u64 = 15;
/// The stack of a method: only decision diagrams recurse, once for each variable.
const STACK: usize = 16 << 20;

/// A conjunction of literals over the latches, which are numbered from 0 like variables.
type Cube = Vec<Lit>;

/// A set of states that holds the machine's start, is closed under its steps, and misses its goal.
struct Invariant {
    /// Gate `1 + j` is the input for latch `j`.
    circuit: Circuit,
    conjuncts: Vec<Lit>,
    /// For a decision diagram, the inputs of the system's step in the order of its levels.
    order: Vec<Lit>,
}

impl Invariant {
    fn over(latches: usize) -> Self {
        let mut circuit = Circuit::default();
        (0..latches).for_each(|_| _ = circuit.input());
        Self { circuit, conjuncts: Vec::new(), order: Vec::new() }
    }

    fn latch(literal: Lit) -> Lit {
        Lit(literal.0 + 2)
    }
}

/// What a method finds out about a machine.
enum Finding {
    Invariant(Invariant),
    /// The first cube meets the start. From every state of a cube a step leads into the next, and
    /// every state of the last is in the goal.
    Path(Vec<Cube>),
    Run(Run),
}

/// A way into the goal from every start state in a cube, of which there is one.
struct Run {
    start: Cube,
    /// The inputs of the machine that are true in each step.
    steps: Vec<Vec<Lit>>,
}

/// How to search, and where to report on it.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub least: bool,
    /// Is told of each `n` below which there is no model.
    pub ruled_out: &'a (dyn Fn(i64) + Sync),
    /// Is told the name of the method that answered.
    pub winner: &'a (dyn Fn(&'static str) + Sync),
}

/// Decides a flat node whose least `n` is `from`.
pub(crate) fn decide(
    proof: &mut Proof,
    mut node: Vec<FormulaId>,
    n: Parameter,
    mut from: i64,
    settings: Settings,
) -> Closed {
    let shape = peel::shape(proof, &mut node, n)?;
    let (early, late) = (shape.regular_from.max(from), shape.settled_from);
    let attempts = if late > early + FAR { vec![early, late] } else { vec![early.max(late)] };
    for threshold in attempts {
        // Where the node spells out very many cases, a model beyond them saves going through each.
        if !settings.least
            && (from.saturating_add(MANY_CASES)..proof.pool.size() as i64).contains(&threshold)
        {
            if let Some(solution) = proof.exclude(&mut node, n, from..from + FAR)? {
                return Ok(Some(solution));
            }
            from += FAR;
            if let Some(solution) = instance(proof, &node, n, threshold)? {
                return Ok(Some(solution));
            }
        }
        if let Some(solution) = proof.exclude(&mut node, n, from..threshold)? {
            return Ok(Some(solution));
        }
        from = threshold;
        (settings.ruled_out)(from);
        // The system would hold this instance three times over.
        if from > FAR
            && let Some(solution) = instance(proof, &node, n, from)?
        {
            return Ok(Some(solution));
        }
        let system = System::new(proof.pool, &shape, from, proof.meter)?;
        let machines = Machines::new(&system);
        match search(&machines, settings, proof.meter)? {
            (direction, Finding::Invariant(invariant)) => {
                certify::certify(proof, node, &shape, &system, direction, &invariant)?;
                break;
            }
            (direction, Finding::Path(cubes)) if from >= late => {
                return path::along_path(&system, direction, &cubes, proof.meter).map(Some);
            }
            (direction, Finding::Run(run)) if from >= late => {
                let machine = (direction, machines.get(direction));
                return path::along_run(&system, machine, &run, proof.meter).map(Some);
            }
            _ => {}
        }
    }
    Ok(None)
}

fn instance(proof: &mut Proof, node: &[FormulaId], n: Parameter, value: i64) -> Closed {
    let atoms = solve_instance(proof.pool, node, &[(n, value)], proof.meter)?;
    Ok(atoms.map(|atoms| Solution { values: vec![(n, value)], atoms: Some(atoms) }))
}

type Method = fn(&Machine, Request, &mut Meter) -> Outcome<Finding>;

/// The methods, each with its direction and its price in the race.
const METHODS: [(&str, Direction, u64, Method); 12] = [
    ("IC3 upwards", Forward, 2, ic3::forwards),
    ("IC3 downwards", Backward, 3, ic3::backwards),
    ("unrolling", Forward, 2, unroll::search),
    ("decision diagrams", Forward, 2, reach::interleaved),
    ("decision diagrams", Forward, 2, reach::greedy),
    ("parity equations", Forward, 2, equations::search),
    ("equal latches", Forward, 2, equivalences::search),
    ("simulation", Forward, 8, simulate::search),
    ("abstraction", Forward, 1, abstraction::search),
    ("IC3 over inner gates", Forward, 8, inner::search),
    ("implications", Forward, 2, implications::search),
    ("relations between words", Forward, 4, registers::search),
];

/// The two machines of a system, each built when it is first needed.
struct Machines<'a> {
    system: &'a System,
    built: [OnceLock<Machine>; 2],
}

impl<'a> Machines<'a> {
    fn new(system: &'a System) -> Self {
        Self { system, built: Default::default() }
    }

    fn get(&self, direction: Direction) -> &Machine {
        self.built[direction as usize].get_or_init(|| Machine::new(self.system, direction))
    }
}

fn search(
    machines: &Machines,
    settings: Settings,
    meter: &mut Meter,
) -> Outcome<(Direction, Finding)> {
    let system = machines.system;
    let no_path_below = &|steps: usize| (settings.ruled_out)(system.threshold + steps as i64);
    let request = Request { shortest: settings.least, no_path_below };
    let lanes = METHODS.map(|(_, direction, _, method)| {
        move |meter: &mut Meter| Ok((direction, method(machines.get(direction), request, meter)?))
    });
    let runners = Vec::from_iter(lanes.iter().enumerate().map(|(lane, run)| {
        let (name, _, price, _) = METHODS[lane];
        // The first lane builds the forward machine, and is left alone with it for a while.
        let wait = HEAD_START / 2 + SETUP * system.circuit.size() as u64;
        Runner { name, handicap: if lane == 0 { 0 } else { price.max(2) * wait }, price, run }
    }));
    meter.spend(20 * system.circuit.size())?;
    let (name, finding) = race(&runners, STACK, meter)?;
    (settings.winner)(name);
    Ok(finding)
}

/// What is asked of a method.
#[derive(Clone, Copy)]
struct Request<'a> {
    /// Whether a path must be a shortest one.
    shortest: bool,
    no_path_below: &'a (dyn Fn(usize) + Sync),
}
