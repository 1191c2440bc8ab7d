//! One step of a machine, on 128 states at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::engines::induction::machine::Machine;
use crate::solving::circuit::Gate;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::random::Random;
use crate::solving::sat::{Lit, Solver};

/// A bit for each of the simulated states.
pub(super) type Lanes = u128;

/// The values of all latches.
pub(super) type States = Vec<Lanes>;

/// The steps of a run after which its state is recorded. Runs are short so that no pointer wraps
/// around at an odd place, which would hide an equation.
const SNAPSHOTS: [usize; 5] = [1, 3, 7, 13, 20];

pub(super) fn all_if(condition: bool) -> Lanes {
    if condition { !0 } else { 0 }
}

pub(super) struct Simulator<'a> {
    machine: &'a Machine,
    /// The gates of the step, operands first.
    gates: Vec<usize>,
    users: Vec<Vec<usize>>,
    values: Vec<Lanes>,
    /// The gates that are out of date.
    stale: BinaryHeap<Reverse<usize>>,
    is_stale: Vec<bool>,
    random: Random,
}

impl<'a> Simulator<'a> {
    pub fn new(machine: &'a Machine, meter: &mut Meter) -> Outcome<Self> {
        let (circuit, size) = (&machine.circuit, machine.circuit.size());
        let latches = machine.live.iter().flat_map(|&j| [machine.current[j], machine.next[j]]);
        let gates = circuit.cone(latches.chain([machine.allowed]));
        let mut users = vec![Vec::new(); size];
        for &gate in &gates {
            circuit.gate(gate).operands().iter().for_each(|x| users[x.variable()].push(gate));
        }
        meter.spend(5 * gates.len())?;
        let (values, is_stale) = (vec![!0; size], vec![false; size]);
        let (stale, random) = Default::default();
        Ok(Self { machine, gates, users, values, stale, is_stale, random })
    }

    pub fn random(&mut self) -> Lanes {
        Lanes::from(self.random.word()) << 64 | Lanes::from(self.random.word())
    }

    /// About one lane in sixteen.
    fn few(&mut self) -> Lanes {
        Lanes::from(self.random.sparse()) << 64 | Lanes::from(self.random.sparse())
    }

    fn value(&self, literal: Lit) -> Lanes {
        self.values[literal.variable()] ^ all_if(literal.is_negated())
    }

    pub fn current(&self, latch: usize) -> Lanes {
        self.value(self.machine.current[latch])
    }

    pub fn next(&self, latch: usize) -> Lanes {
        self.value(self.machine.next[latch])
    }

    fn evaluate(&self, gate: usize) -> Lanes {
        match self.machine.circuit.gate(gate) {
            Gate::Input => self.values[gate],
            Gate::And(operands) => operands.iter().fold(!0, |all, &x| all & self.value(x)),
            Gate::Xor([a, b]) => self.value(*a) ^ self.value(*b),
        }
    }

    /// Gives every input, latches included, the value that `choose` says.
    fn load(
        &mut self,
        meter: &mut Meter,
        mut choose: impl FnMut(&mut Self, usize) -> Lanes,
    ) -> Outcome<()> {
        for at in 0..self.gates.len() {
            let gate = self.gates[at];
            self.values[gate] = match self.machine.circuit.gate(gate) {
                Gate::Input => choose(self, gate),
                _ => self.evaluate(gate),
            };
        }
        meter.spend(self.gates.len())
    }

    /// Moves to arbitrary states, reachable or not.
    pub fn scramble(&mut self, meter: &mut Meter) -> Outcome<()> {
        self.load(meter, |this, _| this.random())
    }

    /// Moves to states near that of one lane.
    pub fn crowd_around(&mut self, lane: u32, meter: &mut Meter) -> Outcome<()> {
        self.load(meter, |this, input| all_if(this.values[input] >> lane & 1 == 1) ^ this.few())
    }

    /// Changes one latch, and the gates that depend on it.
    pub fn set(&mut self, latch: usize, lanes: Lanes, meter: &mut Meter) -> Outcome<()> {
        let input = self.machine.current[latch];
        let (mut gate, mut value) = (input.variable(), lanes ^ all_if(input.is_negated()));
        let mut ticks = 0;
        loop {
            if std::mem::replace(&mut self.values[gate], value) != value {
                for &user in &self.users[gate] {
                    if !std::mem::replace(&mut self.is_stale[user], true) {
                        self.stale.push(Reverse(user));
                    }
                }
            }
            ticks += 2 + self.machine.circuit.gate(gate).operands().len() / 4;
            let Some(Reverse(user)) = self.stale.pop() else { return meter.spend(ticks) };
            self.is_stale[user] = false;
            (gate, value) = (user, self.evaluate(user));
        }
    }

    /// A start state and some reachable ones, or none if the machine has no start.
    pub fn explore(&mut self, meter: &mut Meter) -> Outcome<Vec<States>> {
        let Some(mut states) = self.starts(meter)? else { return Ok(Vec::new()) };
        let (machine, latch_of) = (self.machine, self.machine.latch_of());
        // In half of the runs an input leans to one value. Otherwise a reset would keep them short.
        let leanings = Vec::from_iter(latch_of.iter().map(|_| (self.random(), self.random())));
        let mut snapshots = vec![states.clone()];
        for step in 1..=SNAPSHOTS[SNAPSHOTS.len() - 1] {
            self.load(meter, |this, input| match latch_of[input] {
                Some(latch) => states[latch] ^ all_if(machine.current[latch].is_negated()),
                None => {
                    let (leans, to) = leanings[input];
                    leans & (to ^ this.few()) | !leans & this.random()
                }
            })?;
            let moved = self.value(machine.allowed);
            for &latch in &machine.live {
                states[latch] = moved & self.next(latch) | !moved & states[latch];
            }
            if SNAPSHOTS.contains(&step) {
                snapshots.push(states.clone());
            }
        }
        Ok(snapshots)
    }

    /// One start state, with any values for the latches that the start does not mention.
    fn starts(&mut self, meter: &mut Meter) -> Outcome<Option<States>> {
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&self.machine.circuit));
        encoding.assert(&mut solver, self.machine.start);
        let (found, machine) = (solver.solve(&[], meter)?, self.machine);
        let value = |&input: &Lit| match encoding.get(input) {
            Some(literal) => all_if(solver.is_true(literal)),
            None => self.random(),
        };
        Ok(found.then(|| machine.current.iter().map(value).collect()))
    }
}
