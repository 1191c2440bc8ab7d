//! The race of the methods, on a system that another engine has built.

use stabcert_formats::{FormulaId, Parameter};

use super::machine::Direction;
use super::system::{End, System};
use super::{Finding, Machines, Settings, certify, search};
use crate::proof::Proof;
use crate::solving::circuit::Circuit;
use crate::solving::ground::{Leaf, Leaves};
use crate::solving::meter::Outcome;
use crate::solving::sat::Lit;

/// One part of a system, and the value that each latch has there.
pub(crate) struct Condition {
    pub holds: Lit,
    pub state: Vec<Lit>,
}

/// A [`System`] whose latches hold any closed formulas.
pub(crate) struct Given {
    pub n: Parameter,
    pub threshold: i64,
    pub circuit: Circuit,
    pub latches: Vec<FormulaId>,
    pub first: Condition,
    pub before: Vec<Lit>,
    pub step: Condition,
    /// What the inputs of the step stand for.
    pub inputs: Vec<(FormulaId, Lit)>,
    pub last: Condition,
}

/// A set of states that holds the last condition, misses the first, and is closed under steps down.
pub(crate) struct Separator {
    pub state: FormulaId,
    /// The conjuncts of the invariant, under the direction that it was found in.
    pub upwards: Vec<FormulaId>,
    pub downwards: Vec<FormulaId>,
    /// The order in which to decide the formulas of a step.
    pub order: Vec<FormulaId>,
}

pub(crate) enum Verdict {
    Safe(Separator),
    /// A run ends at this `n`.
    Reaches(i64),
}

impl Given {
    pub fn search(self, proof: &mut Proof, settings: Settings) -> Outcome<Verdict> {
        let Self { n, threshold, circuit, before, .. } = self;
        let end = |Condition { holds, state }| End { holds, state, leaves: Leaves::default() };
        let [first, mut step, last] = [self.first, self.step, self.last].map(end);
        step.leaves.order =
            self.inputs.into_iter().map(|(id, input)| (Leaf::Opaque(id), input)).collect();
        let latches = self.latches.into_iter().map(Leaf::Opaque).collect();
        let system = System { n, threshold, circuit, latches, first, step, before, last };
        let (direction, invariant) = match search(&Machines::new(&system), settings, proof.meter)? {
            (direction, Finding::Invariant(invariant)) => (direction, invariant),
            (_, Finding::Path(cubes)) => {
                return Ok(Verdict::Reaches(threshold + cubes.len() as i64 - 1));
            }
            (_, Finding::Run(run)) => {
                return Ok(Verdict::Reaches(threshold + run.steps.len() as i64));
            }
        };
        let conjuncts = certify::formulas(proof.pool, &system, &invariant)?;
        let order = certify::decisions(proof, &system, &invariant)?;
        Ok(Verdict::Safe(match direction {
            Direction::Forward => {
                let state = proof.pool.or(Vec::from_iter(conjuncts.iter().map(|&part| !part)))?;
                Separator { state, upwards: conjuncts, downwards: Vec::new(), order }
            }
            Direction::Backward => {
                let state = proof.pool.and(&*conjuncts)?;
                Separator { state, upwards: Vec::new(), downwards: conjuncts, order }
            }
        }))
    }
}
