//! Whether a cube meets the start, which can be any formula.

use crate::engines::induction::Cube;
use crate::engines::induction::machine::Machine;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

pub(super) struct Start {
    solver: Solver,
    current: Vec<Lit>,
    live: Vec<usize>,
    /// For each literal, the start states among the last 64 found in which it holds.
    samples: Vec<u64>,
    found: u32,
}

impl Start {
    pub fn new(machine: &Machine) -> Self {
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&machine.circuit));
        let current = machine.encode(&machine.current, &mut encoding, &mut solver);
        encoding.assert(&mut solver, machine.start);
        Self {
            solver,
            samples: vec![0; 2 * current.len()],
            current,
            live: machine.live.clone(),
            found: 0,
        }
    }

    /// A literal of the cube that no start state has.
    fn excluded(&self, cube: &[Lit]) -> Option<Lit> {
        cube.iter().copied().find(|literal| self.solver.is_fixed(!literal.under(&self.current)))
    }

    pub fn meets(&mut self, cube: &[Lit], meter: &mut Meter) -> Outcome<bool> {
        if self.excluded(cube).is_some() {
            return Ok(false);
        }
        if self.found > 0 && cube.iter().fold(!0, |all, x| all & self.samples[x.index()]) != 0 {
            return Ok(true);
        }
        let assumptions = Vec::from_iter(cube.iter().map(|literal| literal.under(&self.current)));
        let meets = self.solver.solve(&assumptions, meter)?;
        if meets {
            let bit = 1 << (self.found % 64);
            self.found = self.found % 64 + 1;
            for &latch in &self.live {
                let value = Lit::of(latch).negated_if(!self.solver.is_true(self.current[latch]));
                self.samples[value.index()] |= bit;
                self.samples[(!value).index()] &= !bit;
            }
        }
        Ok(meets)
    }

    /// `part`, with enough of `whole` to miss the start as `whole` does. The result is sorted.
    pub fn keep_apart(
        &mut self,
        mut part: Cube,
        whole: &[Lit],
        meter: &mut Meter,
    ) -> Outcome<Cube> {
        if part.len() < whole.len() && self.meets(&part, meter)? {
            if let Some(literal) = self.excluded(whole) {
                part.push(literal);
            } else {
                let assumptions =
                    Vec::from_iter(part.iter().chain(whole).map(|x| x.under(&self.current)));
                self.solver.solve(&assumptions, meter)?;
                part.extend(
                    whole.iter().filter(|x| self.solver.core().contains(&x.under(&self.current))),
                );
            }
        }
        part.sort_unstable();
        part.dedup();
        Ok(part)
    }
}
