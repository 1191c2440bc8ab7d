//! The frames, each with a solver for one step out of it.

use std::ops::RangeInclusive;

use super::lift::Lifter;
use crate::engines::induction::Cube;
use crate::engines::induction::machine::Machine;
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::{Lit, Solver};

/// Over all frames: about 500 MiB.
const MOST_VARIABLES: usize = 2_000_000;

/// A sorted cube that a frame excludes.
struct Lemma {
    cube: Cube,
    /// A bit for each literal, which rules out most subset tests.
    signature: u64,
}

fn signature(cube: &[Lit]) -> u64 {
    cube.iter().fold(0, |bits, literal| bits | 1 << (literal.0 % 64))
}

fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    let mut rest = large.iter();
    small.iter().all(|literal| rest.any(|other| other == literal))
}

pub(super) struct Frames<'a> {
    machine: &'a Machine,
    covers: &'a Covers,
    /// The conjuncts of what a step must satisfy.
    allowed: Vec<Lit>,
    /// The top frame's solver is not bound by those, since a goal state may be a dead end.
    solvers: Vec<Loader>,
    /// Each lemma is listed at the last level where it is known to hold.
    lemmas: Vec<Vec<Lemma>>,
    /// No frame below this one has gained a lemma since it was last propagated.
    pub changed_from: usize,
}

impl<'a> Frames<'a> {
    pub fn new(machine: &'a Machine, covers: &'a Covers) -> Self {
        let (allowed, solvers, lemmas) =
            (machine.circuit.conjuncts(machine.allowed), Vec::new(), Vec::new());
        let mut frames = Self { machine, covers, allowed, solvers, lemmas, changed_from: 1 };
        frames.open(&[machine.start, machine.known]);
        frames
    }

    pub fn top(&self) -> usize {
        self.lemmas.len() - 1
    }

    fn open(&mut self, conditions: &[Lit]) {
        let mut solver = Loader::new(Solver::focusing(), self.covers);
        let conjuncts = conditions.iter().flat_map(|&all| self.machine.circuit.conjuncts(all));
        conjuncts.for_each(|conjunct| solver.assert(self.covers, conjunct));
        self.solvers.push(solver);
        self.lemmas.push(Vec::new());
    }

    /// Opens a new top frame, with every state in it.
    pub fn push(&mut self, meter: &mut Meter) -> Outcome<()> {
        let each = |frame: &Loader| frame.solver.variables() + self.covers.size() / 64;
        if self.solvers.iter().map(each).sum::<usize>() > MOST_VARIABLES {
            return Err(Stop::GaveUp("IC3 has too many frames".into()));
        }
        let top = self.top();
        self.allowed.iter().for_each(|&conjunct| self.solvers[top].assert(self.covers, conjunct));
        self.open(&[self.machine.known]);
        meter.spend(100 + top + self.covers.size() / 16)
    }

    pub fn lemmas(&self, level: usize) -> impl Iterator<Item = &Cube> {
        self.lemmas[level].iter().map(|lemma| &lemma.cube)
    }

    pub fn has(&self, level: usize, cube: &Cube) -> bool {
        let bits = signature(cube);
        self.lemmas[level].iter().any(|lemma| lemma.signature == bits && lemma.cube == *cube)
    }

    /// The last level, from `level` on, at which one lemma excludes the whole cube.
    pub fn excludes(
        &self,
        level: usize,
        cube: &[Lit],
        meter: &mut Meter,
    ) -> Outcome<Option<usize>> {
        let bits = signature(cube);
        let covers = |lemma: &Lemma| lemma.signature & !bits == 0 && is_subset(&lemma.cube, cube);
        meter.spend(self.lemmas[level..].iter().map(|all| 1 + all.len() / 4).sum())?;
        Ok((level..=self.top()).rev().find(|&level| self.lemmas[level].iter().any(covers)))
    }

    /// Excludes a cube from these levels. The levels below them exclude it already.
    pub fn add(
        &mut self,
        levels: RangeInclusive<usize>,
        cube: Cube,
        meter: &mut Meter,
    ) -> Outcome<()> {
        let (bits, last) = (signature(&cube), *levels.end());
        for weaker in &mut self.lemmas[..=last] {
            meter.spend(1 + weaker.len() / 4)?;
            weaker.retain(|lemma| bits & !lemma.signature != 0 || !is_subset(&cube, &lemma.cube));
        }
        for solver in &mut self.solvers[levels.clone()] {
            solver.add_clause(self.covers, cube.iter().map(|x| !x.under(&self.machine.current)));
        }
        self.changed_from = self.changed_from.min(*levels.start());
        self.lemmas[last].push(Lemma { cube, signature: bits });
        Ok(())
    }

    /// A cube of goal states that meets the top frame.
    pub fn goal_cube(&mut self, lifter: &mut Lifter, meter: &mut Meter) -> Outcome<Option<Cube>> {
        let (goal, top) = (self.machine.goal, self.top());
        if !self.solvers[top].solve(self.covers, &[goal], meter)? {
            return Ok(None);
        }
        Ok(Some(lifter.lift([goal], &self.solvers[top], meter)?.0))
    }

    /// Whether a step leads from a frame into a cube; with `from_outside`, from a state not in it.
    pub fn steps_into(
        &mut self,
        level: usize,
        cube: &[Lit],
        from_outside: bool,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        let (Machine { current, next, .. }, frame) = (self.machine, &mut self.solvers[level]);
        let excluded = if from_outside { cube } else { &[] };
        let outside = frame.literals(self.covers, excluded.iter().map(|x| !x.under(current)));
        let target = frame.literals(self.covers, cube.iter().map(|x| x.under(next)));
        meter.spend(20 + 4 * cube.len())?;
        frame.solver.solve_with(&outside, &target, meter)
    }

    /// After there was no such step: the part of the cube that is enough to rule one out.
    pub fn core(&self, level: usize, cube: &[Lit]) -> Cube {
        let is_needed =
            |literal: &Lit| self.solvers[level].needed(literal.under(&self.machine.next));
        cube.iter().copied().filter(is_needed).collect()
    }

    /// After there was such a step: whether it started where `literal` holds.
    pub fn started_with(&self, level: usize, literal: Lit) -> bool {
        self.solvers[level].is_true(literal.under(&self.machine.current))
    }

    /// After there was such a step: a cube around its state, and the inputs that are true in a step
    /// from any state of that into `cube`.
    pub fn predecessor(
        &self,
        level: usize,
        cube: &[Lit],
        lifter: &mut Lifter,
        meter: &mut Meter,
    ) -> Outcome<(Cube, Vec<Lit>)> {
        let targets = cube.iter().map(|literal| literal.under(&self.machine.next));
        lifter.lift(targets.chain(self.allowed.iter().copied()), &self.solvers[level], meter)
    }
}
