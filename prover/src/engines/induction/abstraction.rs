//! IC3 on only those gates that are needed to refute the short paths.
//!
//! Every other gate becomes an input, so an invariant of the abstract machine is one of the real
//! machine. If it has a path instead, the real machine is unrolled to that length. Either that
//! gives a real path, or its refutation names more gates. This wins where a small part of a large
//! specification is contradictory.

use super::machine::Machine;
use super::{Finding, Request, Run, ic3};
use crate::solving::circuit::{Circuit, Gate};
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::{Lit, Solver};

/// About 500 MiB.
const MOST_VARIABLES: usize = 1_500_000;
/// A conjunction with more operands loses those that no refutation has used.
const WIDE: usize = 8;
/// A machine with fewer gates is left to the methods that take it whole.
const SMALL: usize = 500;
/// With more gates in its constraints, a machine is too much for those.
const LARGE: usize = 20_000;

/// Copies of the machine's covers, in a solver that records which of them it uses.
struct Copies<'a> {
    machine: &'a Machine,
    covers: Covers,
    /// The gates of the start, the step and the goal, operands first.
    gates: Vec<usize>,
    allowed: Vec<Lit>,
    loader: Loader,
    /// The solver's literals for the live latches at the start.
    start: Vec<Lit>,
    /// For each step, the inputs that it has read, with the solver's literals.
    steps: Vec<Vec<(Lit, Lit)>>,
    /// By number, the cubes that some refutation has used.
    used: Vec<bool>,
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    if machine.circuit.size() < SMALL {
        return Err(Stop::GaveUp("the machine is too small to abstract".into()));
    }
    let is_large = machine.circuit.size() > LARGE;
    meter.surcharge(if machine.is_functional() {
        16
    } else if is_large {
        1
    } else {
        3
    });
    let mut copies = Copies::new(machine, meter)?;
    loop {
        if let Some(run) = copies.run(meter)? {
            return Ok(Finding::Run(run));
        }
        let refuted = copies.steps.len();
        (request.no_path_below)(refuted + 1);
        meter.spend(10 * machine.circuit.size())?;
        let abstraction = copies.abstraction();
        let length = match ic3::search(&abstraction, Request { shortest: true, ..request }, meter)?
        {
            Finding::Run(run) => run.steps.len().max(refuted + 1),
            invariant => return Ok(invariant),
        };
        (refuted..length).try_for_each(|_| copies.step(meter))?;
    }
}

impl<'a> Copies<'a> {
    fn new(machine: &'a Machine, meter: &mut Meter) -> Outcome<Self> {
        let mut covers = Covers::default();
        let gates = covers.extend(&machine.circuit, &machine.roots());
        meter.spend(15 * gates.len())?;
        let mut loader = Loader::new(Solver::logging(), &covers);
        let [start, allowed] =
            [machine.start, machine.allowed].map(|x| machine.circuit.conjuncts(x));
        start.into_iter().for_each(|conjunct| loader.assert(&covers, conjunct));
        let start = loader.literals(&covers, machine.live.iter().map(|&j| machine.current[j]));
        let used = vec![false; covers.numbers()];
        Ok(Self { machine, covers, gates, allowed, loader, start, steps: Vec::new(), used })
    }

    fn step(&mut self, meter: &mut Meter) -> Outcome<()> {
        let Machine { current, next, live, .. } = self.machine;
        if self.loader.solver.variables() > MOST_VARIABLES {
            return Err(Stop::GaveUp("the unrolling has grown too large".into()));
        }
        self.allowed.iter().for_each(|&conjunct| self.loader.assert(&self.covers, conjunct));
        let state = self.loader.literals(&self.covers, live.iter().map(|&latch| next[latch]));
        let latch_of = self.machine.latch_of();
        let inputs =
            self.gates.iter().filter(|&&x| self.covers.is_input(x) && latch_of[x].is_none());
        let read = inputs.filter_map(|&x| Some((Lit::of(x), self.loader.get(Lit::of(x))?)));
        self.steps.push(read.collect());
        self.loader.start_copy(live.iter().map(|&latch| current[latch]).zip(state));
        self.loader.solver.pay(meter)?;
        meter.spend(50 + latch_of.len())
    }

    /// A run into the goal with just so many steps. If there is none, notes what showed that.
    fn run(&mut self, meter: &mut Meter) -> Outcome<Option<Run>> {
        let goal = self.loader.literal(&self.covers, self.machine.goal);
        let solver = &mut self.loader.solver;
        if !solver.solve(&[goal], meter)? {
            solver.trace(goal, |tag| self.used[tag as usize] = true);
            return solver.pay(meter).map(|()| None);
        }
        let value = |(&latch, &first)| Lit::of(latch).negated_if(!solver.is_true(first));
        let chosen = |read: &Vec<(Lit, Lit)>| {
            read.iter().filter(|input| solver.is_true(input.1)).map(|input| input.0).collect()
        };
        let start = self.machine.live.iter().zip(&self.start).map(value).collect();
        Ok(Some(Run { start, steps: self.steps.iter().map(chosen).collect() }))
    }

    /// The machine with only the gates whose covers have been used.
    fn abstraction(&self) -> Machine {
        let (source, size) = (&self.machine.circuit, self.covers.size());
        let (mut cut, mut read) = (vec![false; size], vec![false; size]);
        // A gate that is part of another's cover has no variable, and goes with that gate.
        let mut has_variable = vec![false; size];
        self.machine.roots().iter().for_each(|root| has_variable[root.variable()] = true);
        for &gate in self.gates.iter().rev() {
            if !has_variable[gate] {
                read[gate] = true;
                continue;
            }
            self.covers.leaves(gate).iter().for_each(|leaf| has_variable[leaf.variable()] = true);
            cut[gate] = gate > 0 && !self.covers.is_input(gate);
            let cubes = [Lit::of(gate), !Lit::of(gate)].map(|x| self.covers.numbered(x));
            for (_, cube) in cubes.into_iter().flatten().filter(|cube| self.used[cube.0 as usize]) {
                cut[gate] = false;
                cube.iter().for_each(|operand| read[operand.variable()] = true);
            }
        }
        let image = |circuit: &mut Circuit, gate: usize, images: &[Lit]| match source.gate(gate) {
            Gate::Input => Lit::of(gate),
            _ if cut[gate] => circuit.input(),
            Gate::And(operands) if operands.len() > WIDE && has_variable[gate] => {
                let kept = Vec::from_iter(operands.iter().filter(|x| read[x.variable()]));
                let rest = (kept.len() < operands.len()).then(|| circuit.input());
                circuit.and(kept.into_iter().map(|x| x.under(images)).chain(rest))
            }
            other => circuit.copy(other, images),
        };
        self.machine.rewritten(&self.gates, image, |conjunct| !cut[conjunct.variable()])
    }
}
