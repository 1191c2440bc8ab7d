//! The one interface between a language and the rest of the prover.

use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::{Conjunct, Diagnostic, Exceeded, FormulaId, Pool, Problem, Source};
use stabcheck::Settled;

use super::legend::Legend;
use crate::deciding::options::Options;
use crate::deciding::search::{Found, settle};
use crate::deciding::task::Task;
use crate::models::Model;
use crate::solving::meter::{Meter, Outcome};

/// What the parameter of a goal's schema is to the user.
#[derive(Default)]
pub(crate) struct Measure {
    /// Its name, if that is not the schema's.
    pub name: Option<String>,
    /// The least value at which the goal makes sense.
    pub least: u32,
    /// Whether it is the last position of a trace.
    pub is_position: bool,
}

pub(crate) trait Frontend: Sync {
    /// What a model is called.
    fn world(&self) -> &'static str;

    /// How the schema relates to the statement, and what the symbols in it are. `None` if the
    /// statement is the schema.
    fn translation(&self) -> Option<&'static str>;

    /// What the parts and the symbols of a goal's schema are to its author. Runs on a deep stack.
    fn legend(&self, task: &Task, claim: Claim) -> Legend;

    /// The warnings that take a search, on a goal that `claim` would refute. Runs on a deep stack.
    fn slips(&self, _task: &Task, _claim: Claim) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Finds the evidence for one goal.
    fn search(&self, task: &Task, options: &Options, meter: &mut Meter) -> Outcome<Found> {
        settle(task, options, meter)
    }

    /// How to speak of a goal's sizes.
    fn measure(&self, _goal: Settled) -> Measure {
        Measure::default()
    }

    /// A checked model, in the user's own names.
    fn model(&self, goal: Settled, evidence: &certificate::Model) -> Model {
        Model::of_instance(goal, evidence)
    }

    /// For a language whose models are not checked on the schema: the goal at the sizes of a checked
    /// model, as a formula without parameters that the same model can be evaluated on.
    fn instance(
        &self,
        _problem: &Problem,
        _model: &certificate::Model,
        _pool: &mut Pool,
    ) -> Result<Option<FormulaId>, Exceeded> {
        Ok(None)
    }

    /// The conjuncts that a core of the refutation of `claim` is chosen from.
    fn conjuncts(&self, task: &Task, claim: Claim) -> Vec<Conjunct>;

    /// The source with only some of these conjuncts. Runs on a deep stack.
    fn restrict(&self, task: &Task, claim: Claim, kept: &[Conjunct]) -> Result<Source, Exceeded>;
}
