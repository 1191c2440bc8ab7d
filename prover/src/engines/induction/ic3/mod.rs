//! IC3: frame `i` holds every state that is at most `i` steps from the start. States that lead to
//! the goal are cut out of the frames, until two frames are equal or a path is found.

mod frames;
mod generalize;
mod lift;
mod start;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::machine::Machine;
use super::{Cube, Finding, Invariant, Request};
use crate::solving::meter::{Meter, Outcome};
use frames::Frames;
use lift::Lifter;
use start::Start;

/// A cube whose states all lead to the goal, by way of the obligation `successor` if there is one.
struct Obligation {
    cube: Cube,
    successor: Option<usize>,
}

struct Ic3<'a, 'm> {
    machine: &'a Machine,
    meter: &'a mut Meter<'m>,
    frames: Frames<'a>,
    start: Start,
    lifter: Lifter<'a>,
    /// How often each latch has been part of a lemma lately.
    activity: Vec<f32>,
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    let (frames, start, lifter) = (Frames::new(machine), Start::new(machine), Lifter::new(machine));
    let mut ic3 =
        Ic3 { machine, meter, frames, start, lifter, activity: vec![0.0; machine.current.len()] };
    loop {
        while let Some(cube) = ic3.frames.goal_cube(&mut ic3.lifter, ic3.meter)? {
            if let Some(path) = ic3.block(cube, request.shortest)? {
                return Ok(Finding::Path(path));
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
    /// Cuts a cube out of the top frame, or returns a path into it.
    fn block(&mut self, cube: Cube, shortest: bool) -> Outcome<Option<Vec<Cube>>> {
        let top = self.frames.top();
        let mut obligations = vec![Obligation { cube, successor: None }];
        // The lowest level comes first, and there the newest obligation.
        let mut queue = BinaryHeap::from([(Reverse(top), 0)]);
        while let Some((Reverse(level), number)) = queue.pop() {
            let cube = &obligations[number].cube;
            if level == 0 || self.start.meets(cube, self.meter)? {
                let chain = std::iter::successors(Some(number), |&k| obligations[k].successor);
                return Ok(Some(chain.map(|k| obligations[k].cube.clone()).collect()));
            }
            let blocked_at = if let Some(known) = self.frames.excludes(level, cube, self.meter)? {
                known
            } else if let Some(core) = self.inductive_core(level, cube)? {
                self.learn(level, core, true)?
            } else {
                let cube =
                    self.frames.predecessor(level - 1, cube, &mut self.lifter, self.meter)?;
                queue.extend([(Reverse(level), number), (Reverse(level - 1), obligations.len())]);
                obligations.push(Obligation { cube, successor: Some(number) });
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
        for level in 1..self.frames.top() {
            for cube in self.frames.lemmas(level).cloned().collect::<Vec<_>>() {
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
