//! Widens one state to a cube: only the latches that justify some gates' values are kept.

use crate::engines::induction::Cube;
use crate::engines::induction::machine::Machine;
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

pub(super) struct Lifter<'a> {
    covers: &'a Covers,
    latch_of: Vec<Option<usize>>,
    /// Roughly how many latches it takes to justify each literal.
    costs: Vec<u32>,
    justified: Vec<bool>,
}

impl<'a> Lifter<'a> {
    pub fn new(machine: &Machine, covers: &'a Covers) -> Self {
        let latch_of = machine.latch_of();
        let mut costs: Vec<u32> = Vec::with_capacity(2 * covers.size());
        for literal in (0..2 * covers.size() as u32).map(Lit) {
            let sum = |cube: &[Lit]| cube.iter().fold(0, |s, x| costs[x.index()].saturating_add(s));
            let own = u32::from(latch_of[literal.variable()].is_some());
            costs.push(covers.of(literal).map(sum).min().unwrap_or(own));
        }
        Self { covers, latch_of, costs, justified: vec![false; covers.size()] }
    }

    /// The latches that keep the targets true while the other inputs stay as in the model, and
    /// those of the other inputs that must be true.
    pub fn lift(
        &mut self,
        targets: impl IntoIterator<Item = Lit>,
        model: &Loader,
        meter: &mut Meter,
    ) -> Outcome<(Cube, Vec<Lit>)> {
        let (mut forced, mut choices) = (Vec::from_iter(targets), Vec::new());
        let (mut cube, mut inputs, mut visited) = (Cube::new(), Vec::new(), Vec::new());
        loop {
            while let Some(literal) = forced.pop() {
                let gate = literal.variable();
                if std::mem::replace(&mut self.justified[gate], true) {
                    continue;
                }
                visited.push(gate);
                let mut cover = self.covers.of(literal);
                match (cover.next(), cover.next(), self.latch_of[gate]) {
                    (_, _, Some(latch)) => {
                        cube.push(Lit::of(latch).negated_if(literal.is_negated()))
                    }
                    (None, ..) => inputs.extend((!literal.is_negated()).then_some(literal)),
                    (Some(only), None, _) => forced.extend(only),
                    _ => choices.push(literal),
                }
            }
            // Choices wait, in the hope that what is forced anyway will settle them.
            let Some(choice) = choices.pop() else { break };
            let reasons = self.covers.of(choice).filter(|r| r.iter().all(|&x| model.is_true(x)));
            forced.extend(reasons.min_by_key(|reason| self.cost(reason)).unwrap_or_default());
        }
        meter.spend(10 + 5 * visited.len())?;
        visited.into_iter().for_each(|gate| self.justified[gate] = false);
        cube.sort_unstable();
        Ok((cube, inputs))
    }

    fn cost(&self, reason: &[Lit]) -> u64 {
        let open = reason.iter().filter(|x| !self.justified[x.variable()]);
        open.map(|x| u64::from(self.costs[x.index()])).sum()
    }
}
