//! From a path or a run to the atoms of a model.

use super::machine::{Direction, Machine};
use super::system::{End, System};
use super::{Cube, Run};
use crate::proof::Solution;
use crate::solving::encode::Encoding;
use crate::solving::ground::Atoms;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::{Lit, Solver};

/// One part of the system in a solver.
struct Part<'a> {
    end: &'a End,
    solver: Solver,
    encoding: Encoding<'a>,
}

impl<'a> Part<'a> {
    fn new(system: &'a System, end: &'a End) -> Self {
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&system.circuit));
        encoding.assert(&mut solver, end.holds);
        Self { end, solver, encoding }
    }

    fn literals(&mut self, gates: &[Lit]) -> Vec<Lit> {
        gates.iter().map(|&gate| self.encoding.literal(&mut self.solver, gate)).collect()
    }

    /// Solves the part, adds its true atoms at `n`, and returns the values of `state`.
    fn solve(
        &mut self,
        given: &[Lit],
        state: &[Lit],
        n: i64,
        atoms: &mut Atoms,
        meter: &mut Meter,
    ) -> Outcome<Cube> {
        if !self.solver.solve(given, meter)? {
            return Err(Stop::bug("a path cannot be followed"));
        }
        atoms.extend(self.end.leaves.true_atoms(&self.encoding, &self.solver, n));
        let value = |(latch, &literal)| Lit::of(latch).negated_if(!self.solver.is_true(literal));
        Ok(state.iter().enumerate().map(value).collect())
    }
}

fn under(cube: &[Lit], images: &[Lit]) -> Vec<Lit> {
    cube.iter().map(|literal| literal.under(images)).collect()
}

/// One small query for each step finds its inputs.
pub(super) fn along_path(
    system: &System,
    direction: Direction,
    cubes: &[Cube],
    meter: &mut Meter,
) -> Outcome<Solution> {
    let mut part = Part::new(system, &system.step);
    let [current, next] = system.states(direction).map(|state| part.literals(state));
    let step = |taken: usize, state: &[Lit], rank, atoms: &mut Atoms, meter: &mut Meter| {
        let given = [under(state, &current), under(&cubes[taken + 1], &next)].concat();
        part.solve(&given, &next, rank, atoms, meter)
    };
    solution(system, direction, (&cubes[0], cubes.len() - 1), step, meter)
}

/// The inputs are known, so each step is only computed.
pub(super) fn along_run(
    system: &System,
    (direction, machine): (Direction, &Machine),
    run: &Run,
    meter: &mut Meter,
) -> Outcome<Solution> {
    let gates = Vec::from_iter(0..machine.circuit.size());
    let step = |taken: usize, state: &[Lit], rank, atoms: &mut Atoms, meter: &mut Meter| {
        meter.spend(gates.len())?;
        let mut values = vec![0; gates.len()];
        for literal in under(state, &machine.current).iter().chain(&run.steps[taken]) {
            values[literal.variable()] = u64::from(!literal.is_negated());
        }
        machine.circuit.simulate(&gates, &mut values);
        let holds = |literal: Lit| literal.word(&values) & 1 == 1;
        if !holds(machine.allowed) {
            return Err(Stop::bug("a run cannot be followed"));
        }
        atoms.extend(system.step.leaves.atoms(|input| holds(input.under(&machine.images)), rank));
        let value = |(latch, &next)| Lit::of(latch).negated_if(!holds(next));
        Ok(machine.next.iter().enumerate().map(value).collect())
    };
    solution(system, direction, (&run.start, run.steps.len()), step, meter)
}

/// `step` is given its number, a state and its rank. It adds its true atoms, and returns a state.
fn solution(
    system: &System,
    direction: Direction,
    (first, steps): (&[Lit], usize),
    mut step: impl FnMut(usize, &[Lit], i64, &mut Atoms, &mut Meter) -> Outcome<Cube>,
    meter: &mut Meter,
) -> Outcome<Solution> {
    let ([start, goal], mut atoms) = (system.ends(direction), Atoms::new());
    let n = system.threshold + steps as i64;
    let mut part = Part::new(system, start);
    let literals = part.literals(&start.state);
    let mut state = part.solve(&under(first, &literals), &literals, n, &mut atoms, meter)?;
    for taken in 0..steps {
        let rank = match direction {
            Direction::Forward => system.threshold + taken as i64 + 1,
            Direction::Backward => n - taken as i64,
        };
        state = step(taken, &state, rank, &mut atoms, meter)?;
    }
    let mut part = Part::new(system, goal);
    let given = under(&state, &part.literals(&goal.state));
    part.solve(&given, &[], n, &mut atoms, meter)?;
    Ok(Solution { values: vec![(system.n, n)], atoms: Some(atoms) })
}
