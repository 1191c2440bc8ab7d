//! Sequential circuits.

mod names;
mod run;
mod stimulus;

use stabcert_formats::aiger::Circuit;
use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::{Conjunct, Exceeded, Source};
use stabcheck::Settled;

use super::interface::Frontend;
use crate::deciding::task::Task;
use crate::models::Model;
pub(crate) use stimulus::stimulus;

pub(super) struct Aiger;

impl Frontend for Aiger {
    fn world(&self) -> &'static str {
        "run"
    }

    fn translation(&self) -> Option<&'static str> {
        Some(
            "The checker reads the property as this schema over the steps 0..n. The symbols i0, \
             i1, … are the inputs, and l0, l1, … the latches.",
        )
    }

    fn model(&self, goal: Settled, evidence: &certificate::Model) -> Model {
        let circuit = goal.problem.details::<Circuit>().expect("the reader keeps the circuit");
        run::model(circuit, goal.pool, evidence)
    }

    /// A circuit is one statement, with no parts to leave out.
    fn conjuncts(&self, _: &Task, _: Claim) -> Vec<Conjunct> {
        Vec::new()
    }

    fn restrict(&self, task: &Task, _: Claim, _: &[Conjunct]) -> Result<Source, Exceeded> {
        Ok(Source::clone(&task.source))
    }
}
