//! Whether a cube meets the start, which can be any formula.

use crate::engines::induction::Cube;
use crate::engines::induction::machine::Machine;
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

pub(super) struct Start<'a> {
    machine: &'a Machine,
    covers: &'a Covers,
    loader: Loader,
    /// Whether the start only fixes some inputs, so that it meets all that it does not exclude.
    is_cube: bool,
    /// For each literal, the start states among the last 64 found in which it can hold.
    samples: Vec<u64>,
    found: u32,
}

impl<'a> Start<'a> {
    pub fn new(machine: &'a Machine, covers: &'a Covers) -> Self {
        let conjuncts = machine.circuit.conjuncts(machine.start);
        let mut loader = Loader::new(Solver::focusing(), covers);
        conjuncts.iter().for_each(|&conjunct| loader.assert(covers, conjunct));
        // Unlike an input, a latch that is an inner gate cannot be left free in a model.
        let latches = machine.live.iter().map(|&latch| machine.current[latch]);
        let inner = loader.literals(covers, latches.filter(|&x| !machine.circuit.is_input(x)));
        loader.solver.pin(&inner);
        let is_fixed = |x: Lit| loader.get(x).is_some_and(|image| loader.solver.is_fixed(image));
        let is_cube = inner.is_empty()
            && conjuncts.iter().all(|&x| machine.circuit.is_input(x) && is_fixed(x));
        let samples = vec![0; 2 * machine.current.len()];
        Self { machine, covers, loader, is_cube, samples, found: 0 }
    }

    fn gate(&self, literal: Lit) -> Lit {
        literal.under(&self.machine.current)
    }

    /// A literal of the cube that no start state has.
    fn excluded(&self, cube: &[Lit]) -> Option<Lit> {
        let image = |literal: Lit| self.loader.get(self.gate(literal));
        cube.iter().copied().find(|&x| image(x).is_some_and(|x| self.loader.solver.is_fixed(!x)))
    }

    fn solve(&mut self, cube: &[Lit], meter: &mut Meter) -> Outcome<bool> {
        let gates = Vec::from_iter(cube.iter().map(|&literal| self.gate(literal)));
        self.loader.solve(self.covers, &gates, meter)
    }

    pub fn meets(&mut self, cube: &[Lit], meter: &mut Meter) -> Outcome<bool> {
        if self.excluded(cube).is_some() {
            return Ok(false);
        }
        if self.is_cube
            || self.found > 0 && cube.iter().fold(!0, |all, x| all & self.samples[x.index()]) != 0
        {
            return Ok(true);
        }
        let meets = self.solve(cube, meter)?;
        if meets {
            let bit = 1 << (self.found % 64);
            self.found = self.found % 64 + 1;
            meter.spend(self.machine.live.len())?;
            for value in self.machine.live.iter().flat_map(|&j| [Lit::of(j), !Lit::of(j)]) {
                let possible = if self.loader.is_true(!self.gate(value)) { 0 } else { bit };
                self.samples[value.index()] = self.samples[value.index()] & !bit | possible;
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
                self.solve(&[&part, whole].concat(), meter)?;
                part.extend(whole.iter().filter(|&&x| self.loader.needed(self.gate(x))));
            }
        }
        part.sort_unstable();
        part.dedup();
        Ok(part)
    }
}
