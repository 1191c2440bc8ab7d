//! Sequential circuits.

mod binary;
mod legend;
mod names;
mod run;
mod stimulus;

use stabcert_formats::aiger::Circuit;
use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::{Conjunct, Diagnostic, Exceeded, Parameter, Source};
use stabcheck::Settled;

use super::interface::Frontend;
use super::legend::Legend;
use super::vacuity::briefly;
use crate::deciding::task::Task;
use crate::models::Model;
use crate::solving::ground::solve_instance;
pub(crate) use binary::binary;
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

    fn legend(&self, task: &Task, _: Claim) -> Legend {
        legend::legend(task)
    }

    /// Only step 0 is tried: constraints that end every run later are a way to bound a check.
    fn slips(&self, Task { source, pool, statement, .. }: &Task, _: Claim) -> Vec<Diagnostic> {
        let is_constrained =
            statement.details::<Circuit>().is_some_and(|it| !it.constraints.is_empty());
        let (true, [run @ .., _bad]) = (is_constrained, pool[statement.formula].operands()) else {
            return Vec::new();
        };
        let start = Vec::from_iter(pool.find_name("n").map(|n| (Parameter(n), 0)));
        let has_no_run =
            matches!(briefly(|meter| solve_instance(pool, run, &start, meter)), Some(None));
        let message = "warning: no initial state meets the constraints, so every property holds";
        Vec::from_iter(has_no_run.then(|| source.diagnostic(0, message)))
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
