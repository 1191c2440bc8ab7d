//! From a path of cubes to the atoms of a model, one small query for each step.

use super::Cube;
use super::machine::Direction;
use super::system::{End, System};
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

pub(super) fn solution(
    system: &System,
    direction: Direction,
    cubes: &[Cube],
    meter: &mut Meter,
) -> Outcome<Solution> {
    let ([start, goal], mut atoms) = (system.ends(direction), Atoms::new());
    let n = system.threshold + cubes.len() as i64 - 1;

    let mut part = Part::new(system, start);
    let literals = part.literals(&start.state);
    let mut state = part.solve(&under(&cubes[0], &literals), &literals, n, &mut atoms, meter)?;
    if cubes.len() > 1 {
        let mut part = Part::new(system, &system.step);
        let [current, next] = system.states(direction).map(|state| part.literals(state));
        for (taken, cube) in (0..).zip(&cubes[1..]) {
            let rank = if direction == Direction::Forward {
                system.threshold + taken + 1
            } else {
                n - taken
            };
            let given = [under(&state, &current), under(cube, &next)].concat();
            state = part.solve(&given, &next, rank, &mut atoms, meter)?;
        }
    }
    let mut part = Part::new(system, goal);
    let given = under(&state, &part.literals(&goal.state));
    part.solve(&given, &[], n, &mut atoms, meter)?;
    Ok(Solution { values: vec![(system.n, n)], atoms: Some(atoms) })
}
