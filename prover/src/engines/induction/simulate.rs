//! Random runs, 64 at a time. They reach goals that are deep but not rare.

use super::machine::Machine;
use super::{Finding, Request, Run};
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::random::Random;
use crate::solving::sat::{Lit, Solver};

/// The lengths of the runs that are tried, each several times.
const LENGTHS: [usize; 4] = [32, 128, 512, 2048];
const TRIES: usize = 4;

/// Each bit of a word belongs to one run.
#[derive(Clone)]
pub(super) struct Simulation<'a> {
    machine: &'a Machine,
    pub logic: Vec<usize>,
    /// The inputs that are no latches.
    pub inputs: Vec<usize>,
    /// For each of those, the runs in which it leans to one value, as a reset does, and that value.
    leanings: Vec<(u64, u64)>,
    /// By gate.
    pub values: Vec<u64>,
    pub random: Random,
}

impl<'a> Simulation<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let (logic, latch_of) = (machine.logic(), machine.latch_of());
        let is_free =
            |&gate: &usize| machine.circuit.is_input(Lit::of(gate)) && latch_of[gate].is_none();
        let inputs = logic.iter().copied().filter(is_free).collect();
        let (values, leanings, random) = (vec![!0; latch_of.len()], Vec::new(), Random::default());
        Self { machine, logic, inputs, leanings, values, random }
    }

    /// An input's value in a model, or random ones if the model leaves it free.
    pub fn sample(&mut self, input: Lit, model: &Loader) -> u64 {
        match (model.is_true(input), model.is_true(!input)) {
            (false, false) => self.random.word(),
            (value, _) => u64::from(value).wrapping_neg(),
        }
    }

    /// Begins new runs, from the start states that a model stands for.
    pub fn restart(&mut self, model: &Loader) {
        for input in self.machine.live.iter().map(|&latch| self.machine.current[latch]) {
            self.values[input.variable()] = self.sample(input, model);
        }
        let mut leaning = |_| (self.random.word() & !0xffff | 0xffff << 48, self.random.word());
        self.leanings = self.inputs.iter().map(&mut leaning).collect();
    }

    pub fn choose_inputs(&mut self) {
        for (&input, &(leans, value)) in self.inputs.iter().zip(&self.leanings) {
            self.values[input] =
                leans & (value ^ self.random.sparse()) | !leans & self.random.word();
        }
    }

    /// Takes a step in each run whose inputs allow one. Returns those runs, and the runs that were
    /// in the goal before.
    pub fn step(&mut self, meter: &mut Meter) -> Outcome<(u64, u64)> {
        let Machine { circuit, current, next, live, allowed, goal, .. } = self.machine;
        meter.spend(20 + self.logic.len() / 2 + self.inputs.len() + live.len())?;
        circuit.simulate(&self.logic, &mut self.values);
        let (moved, arrived) = (allowed.word(&self.values), goal.word(&self.values));
        let state = Vec::from_iter(live.iter().map(|&latch| next[latch].word(&self.values)));
        for (&latch, new) in live.iter().zip(state) {
            let value = &mut self.values[current[latch].variable()];
            *value = moved & new | !moved & *value;
        }
        Ok((moved, arrived))
    }

    /// Follows one of the runs for so many steps.
    fn record(mut self, bit: u32, length: usize, meter: &mut Meter) -> Outcome<Run> {
        let Machine { current, live, .. } = self.machine;
        let holds = |word: u64| word >> bit & 1 == 1;
        let value = |&j: &usize| Lit::of(j).negated_if(!holds(current[j].word(&self.values)));
        let mut run = Run { start: live.iter().map(value).collect(), steps: Vec::new() };
        for _ in 0..length {
            self.choose_inputs();
            if holds(self.step(meter)?.0) {
                let chosen = self.inputs.iter().filter(|&&input| holds(self.values[input]));
                run.steps.push(chosen.map(|&input| Lit::of(input)).collect());
            }
        }
        Ok(run)
    }
}

/// A solver whose models are the start states.
pub(super) fn start_states(machine: &Machine, meter: &mut Meter) -> Outcome<(Covers, Loader)> {
    let (mut covers, conjuncts) = (Covers::default(), machine.circuit.conjuncts(machine.start));
    let gates = covers.extend(&machine.circuit, &[&conjuncts[..], &[Lit::TRUE]].concat());
    meter.spend(15 * gates.len() + covers.size())?;
    let mut loader = Loader::new(Solver::focusing(), &covers);
    conjuncts.into_iter().for_each(|conjunct| loader.assert(&covers, conjunct));
    if !loader.solve(&covers, &[], meter)? {
        return Err(Stop::GaveUp("there is no start state".into()));
    }
    Ok((covers, loader))
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    if request.shortest {
        return Err(Stop::GaveUp("a random run is not a shortest one".into()));
    }
    let (covers, mut start) = start_states(machine, meter)?;
    let mut simulation = Simulation::new(machine);
    for length in LENGTHS.into_iter().flat_map(|length| [length; TRIES]) {
        simulation.restart(&start);
        let (beginning, mut moves) = (simulation.clone(), 0);
        for taken in 0..length {
            simulation.choose_inputs();
            let (moved, arrived) = simulation.step(meter)?;
            if arrived != 0 {
                return beginning.record(arrived.trailing_zeros(), taken, meter).map(Finding::Run);
            }
            moves += moved.count_ones() as usize;
        }
        if moves < length {
            return Err(Stop::GaveUp("random inputs allow hardly any step".into()));
        }
        start.solver.shuffle(&mut simulation.random);
        start.solve(&covers, &[], meter)?;
    }
    Err(Stop::GaveUp("no random run has reached the goal".into()))
}
