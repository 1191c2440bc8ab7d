//! Makes a blocked cube as short, and its level as high, as a few more queries can.

use super::Ic3;
use crate::engines::induction::Cube;
use crate::solving::meter::Outcome;
use crate::solving::sat::Lit;

/// How many states in the way of one shorter cube are themselves blocked.
const MOST_OBSTACLES: usize = 3;
/// After so many literals in a row that a cube needs, the rest are taken to be needed too.
const MOST_FAILURES: usize = 32;
/// A core with more literals is seldom far from minimal, and each query on it is dear.
const LONG: usize = 200;
/// How much more each lemma counts for the activities than the one before.
const GROWTH: f64 = 1.01;

impl Ic3<'_, '_> {
    /// A part of `cube`, which misses the start, that no step enters from the frame below `level`.
    pub(super) fn inductive_core(&mut self, level: usize, cube: &[Lit]) -> Outcome<Option<Cube>> {
        // The core favours the first assumptions, so those go first that lemmas tend to share.
        let mut ordered = cube.to_vec();
        ordered.sort_by(|a, b| self.activity[b.variable()].total_cmp(&self.activity[a.variable()]));
        if self.frames.steps_into(level - 1, &ordered, true, self.meter)? {
            return Ok(None);
        }
        self.start.keep_apart(self.frames.core(level - 1, cube), cube, self.meter).map(Some)
    }

    /// Adds a lemma for a cube that is blocked at `level`, and returns the level it holds at.
    pub(super) fn learn(&mut self, mut level: usize, cube: Cube, thorough: bool) -> Outcome<usize> {
        let mut cube = self.shorten(level, cube, thorough)?;
        while level < self.frames.top()
            && let Some(core) = self.inductive_core(level + 1, &cube)?
        {
            (level, cube) = (level + 1, core);
        }
        cube.iter().for_each(|literal| self.activity[literal.variable()] += self.increment);
        self.increment *= GROWTH;
        if self.increment > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity /= self.increment);
            self.increment = 1.0;
        }
        self.frames.add(1..=level, cube, self.meter)?;
        Ok(level)
    }

    fn shorten(&mut self, level: usize, mut cube: Cube, thorough: bool) -> Outcome<Cube> {
        let (mut order, mut needed, mut failures) = (cube.clone(), Vec::new(), 0);
        order.sort_by(|a, b| self.activity[a.variable()].total_cmp(&self.activity[b.variable()]));
        let patience = if cube.len() > LONG { 2 } else { MOST_FAILURES };
        for literal in order {
            if let Ok(at) = cube.binary_search(&literal) {
                let shorter = [&cube[..at], &cube[at + 1..]].concat();
                match self.blocked_part(level, shorter, &needed, thorough)? {
                    Some(part) => (cube, failures) = (part, 0),
                    None if failures >= patience => break,
                    None => {
                        needed.insert(needed.partition_point(|&other| other < literal), literal);
                        failures += 1;
                    }
                }
            }
        }
        Ok(cube)
    }

    /// A blocked part of `cube` that keeps the sorted `needed` literals. In a thorough search, a
    /// state that steps into the cube is either blocked in its turn, or taken into the cube.
    fn blocked_part(
        &mut self,
        level: usize,
        mut cube: Cube,
        needed: &[Lit],
        thorough: bool,
    ) -> Outcome<Option<Cube>> {
        let mut obstacles = 0;
        while !self.start.meets(&cube, self.meter)? {
            if let Some(core) = self.inductive_core(level, &cube)? {
                return Ok(Some(core));
            }
            if !self.thorough {
                break;
            }
            let (shared, lost): (Cube, Cube) =
                cube.iter().partition(|&&x| self.frames.started_with(level - 1, x));
            if thorough && obstacles < MOST_OBSTACLES && level > 1 {
                let (obstacle, _) =
                    self.frames.predecessor(level - 1, &cube, &mut self.lifter, self.meter)?;
                if !self.start.meets(&obstacle, self.meter)?
                    && let Some(core) = self.inductive_core(level - 1, &obstacle)?
                {
                    self.learn(level - 1, core, false)?;
                    obstacles += 1;
                    continue;
                }
            }
            if lost.is_empty() || lost.iter().any(|x| needed.binary_search(x).is_ok()) {
                break;
            }
            (cube, obstacles) = (shared, 0);
        }
        Ok(None)
    }
}
