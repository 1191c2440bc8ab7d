//! IC3: frame `i` holds every state that is at most `i` steps from the start. States that lead to
//! the goal are cut out of the frames, until two frames are equal or a path is found.

mod frames;
mod generalize;
mod lift;
mod start;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::machine::Machine;
use super::{Cube, Finding, Invariant, Request, Run};
use crate::solving::covers::Covers;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;
use frames::Frames;
use lift::Lifter;
use start::Start;

/// A cube whose states all lead to the goal, by way of the obligation `successor` if there is one.
struct Obligation {
    cube: Cube,
    successor: Option<usize>,
    /// The inputs that are true in the step to the successor.
    inputs: Vec<Lit>,
}

struct Ic3<'a, 'm> {
    machine: &'a Machine,
    meter: &'a mut Meter<'m>,
    frames: Frames<'a>,
    start: Start<'a>,
    lifter: Lifter<'a>,
    /// How often each latch has been part of a lemma lately.
    activity: Vec<f64>,
    /// What the next lemma adds to that.
    increment: f64,
    thorough: bool,
}

/// A search from the start.
pub(super) fn forwards(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    meter.surcharge(machine.bulk());
    search(machine, request, meter)
}

/// A search from the end, which has little chance if it must guess the state before each step.
pub(super) fn backwards(
    machine: &Machine,
    request: Request,
    meter: &mut Meter,
) -> Outcome<Finding> {
    if !machine.is_functional() {
        meter.surcharge((machine.circuit.size() / 700).min(12));
    } else {
        meter.surcharge((machine.live.len() / 2000).min(4));
    }
    search(machine, request, meter)
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    run(machine, request, false, meter)
}

/// A search that spends several times as much on making each lemma short.
pub(super) fn thorough(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    run(machine, request, true, meter)
}

fn run(machine: &Machine, request: Request, thorough: bool, meter: &mut Meter) -> Outcome<Finding> {
    let mut covers = Covers::default();
    meter.spend(15 * covers.extend(&machine.circuit, &machine.roots()).len())?;
    let (frames, start) = (Frames::new(machine, &covers), Start::new(machine, &covers));
    let (lifter, activity) = (Lifter::new(machine, &covers), vec![0.0; machine.current.len()]);
    let mut ic3 = Ic3 { machine, meter, frames, start, lifter, activity, increment: 1.0, thorough };
    loop {
        while let Some(cube) = ic3.frames.goal_cube(&mut ic3.lifter, ic3.meter)? {
            if let Some(run) = ic3.block(cube, request.shortest)? {
                return Ok(Finding::Run(run));
            }
        }
        (request.no_path_below)(ic3.frames.top() + 1);
        ic3.frames.push(ic3.meter)?;
        if let Some(level) = ic3.propagate()? {
            return Ok(Finding::Invariant(ic3.invariant(level)));
        }
    }
}

impl Ic3<'_, '_> {
    /// Cuts a cube out of the top frame, or returns a run into it.
    fn block(&mut self, cube: Cube, shortest: bool) -> Outcome<Option<Run>> {
        let top = self.frames.top();
        let mut obligations = vec![Obligation { cube, successor: None, inputs: Vec::new() }];
        // The lowest level comes first, and there the newest obligation.
        let mut queue = BinaryHeap::from([(Reverse(top), 0)]);
        while let Some((Reverse(level), number)) = queue.pop() {
            let cube = &obligations[number].cube;
            if level == 0 || self.start.meets(cube, self.meter)? {
                let chain = std::iter::successors(Some(number), |&k| obligations[k].successor);
                let mut steps = Vec::from_iter(chain.map(|k| obligations[k].inputs.clone()));
                steps.pop();
                return Ok(Some(Run { start: cube.clone(), steps }));
            }
            let blocked_at = if let Some(known) = self.frames.excludes(level, cube, self.meter)? {
                known
            } else if let Some(core) = self.inductive_core(level, cube)? {
                self.learn(level, core, self.thorough)?
            } else {
                let (cube, inputs) =
                    self.frames.predecessor(level - 1, cube, &mut self.lifter, self.meter)?;
                queue.extend([(Reverse(level), number), (Reverse(level - 1), obligations.len())]);
                obligations.push(Obligation { cube, successor: Some(number), inputs });
                continue;
            };
            // Trying again further out finds long paths early.
            if blocked_at < top && !shortest {
                queue.push((Reverse(blocked_at + 1), number));
            }
        }
        Ok(None)
    }

    /// Moves each lemma as far out as it holds. Returns a level that has become an invariant.
    fn propagate(&mut self) -> Outcome<Option<usize>> {
        for level in self.frames.changed_from..self.frames.top() {
            let cubes = self.frames.lemmas(level).count();
            for cube in self.frames.lemmas(level).cloned().collect::<Vec<_>>() {
                self.meter.spend(cubes / 8)?;
                if self.frames.has(level, &cube)
                    && !self.frames.steps_into(level, &cube, false, self.meter)?
                {
                    let core = self.frames.core(level, &cube);
                    let core = self.start.keep_apart(core, &cube, self.meter)?;
                    let known = if core.len() == cube.len() { level } else { 0 };
                    self.frames.add(known + 1..=level + 1, core, self.meter)?;
                }
            }
            if self.frames.lemmas(level).next().is_none() {
                return Ok(Some(level));
            }
        }
        self.frames.changed_from = self.frames.top();
        Ok(None)
    }

    fn invariant(&self, level: usize) -> Invariant {
        let mut invariant = Invariant::over(self.machine.current.len());
        for cube in (level..=self.frames.top()).flat_map(|level| self.frames.lemmas(level)) {
            invariant
                .conjuncts
                .push(!invariant.circuit.and(cube.iter().map(|&x| Invariant::latch(x))));
        }
        invariant
    }
}
