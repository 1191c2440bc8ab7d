//! The frames, each with a solver for one step out of it.

use std::ops::RangeInclusive;

use super::lift::Lifter;
use crate::engines::induction::Cube;
use crate::engines::induction::machine::Machine;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::{Lit, Solver};

/// Over all frames: about 400 MiB.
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

/// A part of the machine as clauses, from which solvers are cloned.
struct Template<'a> {
    solver: Solver,
    encoding: Encoding<'a>,
    current: Vec<Lit>,
}

impl<'a> Template<'a> {
    fn new(machine: &'a Machine, holds: Lit) -> Self {
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&machine.circuit));
        let current = machine.encode(&machine.current, &mut encoding, &mut solver);
        encoding.assert(&mut solver, holds);
        encoding.assert(&mut solver, machine.known);
        Self { solver, encoding, current }
    }

    fn with_start(&self, machine: &Machine) -> Solver {
        let mut solver = self.solver.clone();
        self.encoding.clone().assert(&mut solver, machine.start);
        solver
    }

    fn clause(&self, cube: &[Lit]) -> Vec<Lit> {
        cube.iter().map(|literal| !literal.under(&self.current)).collect()
    }
}

pub(super) struct Frames<'a> {
    machine: &'a Machine,
    /// The step is not encoded before the start is known to miss the goal.
    step: Option<(Template<'a>, Vec<Lit>)>,
    goal: Template<'a>,
    /// The top frame and the goal. It has no step, since a goal state may be a dead end.
    top: Solver,
    solvers: Vec<Solver>,
    /// Each lemma is listed at the last level where it is known to hold.
    lemmas: Vec<Vec<Lemma>>,
}

impl<'a> Frames<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let goal = Template::new(machine, machine.goal);
        let top = goal.with_start(machine);
        Self { machine, step: None, goal, top, solvers: Vec::new(), lemmas: vec![Vec::new()] }
    }

    pub fn top(&self) -> usize {
        self.lemmas.len() - 1
    }

    /// Opens a new top frame, with every state in it.
    pub fn push(&mut self, meter: &mut Meter) -> Outcome<()> {
        let machine = self.machine;
        let (step, _) = self.step.get_or_insert_with(|| {
            let mut step = Template::new(machine, machine.allowed);
            let next = machine.encode(&machine.next, &mut step.encoding, &mut step.solver);
            (step, next)
        });
        if self.solvers.len() * step.solver.variables() > MOST_VARIABLES {
            return Err(Stop::GaveUp("IC3 has too many frames".into()));
        }
        // No step is taken out of the top frame, so only now does the old one need a solver.
        let mut solver =
            if self.solvers.is_empty() { step.with_start(machine) } else { step.solver.clone() };
        self.lemmas
            .last()
            .into_iter()
            .flatten()
            .for_each(|lemma| solver.add_clause(&step.clause(&lemma.cube)));
        self.solvers.push(solver);
        self.lemmas.push(Vec::new());
        self.top = self.goal.solver.clone();
        meter.spend(self.lemmas.len())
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
        if let Some((step, _)) = &self.step {
            let clause = step.clause(&cube);
            self.solvers
                .iter_mut()
                .take(last + 1)
                .skip(*levels.start())
                .for_each(|s| s.add_clause(&clause));
        }
        if last == self.top() {
            self.top.add_clause(&self.goal.clause(&cube));
        }
        self.lemmas[last].push(Lemma { cube, signature: bits });
        Ok(())
    }

    /// A cube of goal states that meets the top frame.
    pub fn goal_cube(&mut self, lifter: &mut Lifter, meter: &mut Meter) -> Outcome<Option<Cube>> {
        if !self.top.solve(&[], meter)? {
            return Ok(None);
        }
        lifter.lift([self.machine.goal], &self.goal.encoding, &self.top, meter).map(Some)
    }

    fn step(&self) -> &(Template<'a>, Vec<Lit>) {
        self.step.as_ref().expect("a frame below the top has a step")
    }

    /// Whether a step leads from a frame into a cube; with `from_outside`, from a state not in it.
    pub fn steps_into(
        &mut self,
        level: usize,
        cube: &[Lit],
        from_outside: bool,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        let (step, next) = self.step();
        let outside = if from_outside { step.clause(cube) } else { Vec::new() };
        let target = Vec::from_iter(cube.iter().map(|literal| literal.under(next)));
        self.solvers[level].solve_with(&outside, &target, meter)
    }

    /// After there was no such step: the part of the cube that is enough to rule one out.
    pub fn core(&self, level: usize, cube: &[Lit]) -> Cube {
        let (core, next) = (self.solvers[level].core(), &self.step().1);
        cube.iter().copied().filter(|literal| core.contains(&literal.under(next))).collect()
    }

    /// After there was such a step: whether it started where `literal` holds.
    pub fn started_with(&self, level: usize, literal: Lit) -> bool {
        self.solvers[level].is_true(literal.under(&self.step().0.current))
    }

    /// After there was such a step: a cube around its state, all of which can step into `cube`.
    pub fn predecessor(
        &self,
        level: usize,
        cube: &[Lit],
        lifter: &mut Lifter,
        meter: &mut Meter,
    ) -> Outcome<Cube> {
        let targets = cube.iter().map(|literal| literal.under(&self.machine.next));
        lifter.lift(
            targets.chain([self.machine.allowed]),
            &self.step().0.encoding,
            &self.solvers[level],
            meter,
        )
    }
}
