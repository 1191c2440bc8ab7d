//! The formulas that the proved checker is given for a goal.

use stabcert_formats::certificate::Evidence;
use stabcert_formats::{Exceeded, FormulaId, Pool, Problem, Source};

use crate::languages::frontend;

/// The problem whose schema the evidence is about. The proved checker knows nothing of words, so it
/// evaluates their model on the circuit for the model's widths.
pub(super) fn subject(
    source: &Source,
    mut problem: Problem,
    evidence: &Evidence,
    pool: &mut Pool,
) -> Result<Problem, Exceeded> {
    if let Evidence::Model(model) = evidence
        && let Some(circuit) = frontend(source.language).instance(&problem, model, pool)?
    {
        (problem.formula, problem.assumption) = (circuit, FormulaId::TRUE);
    }
    Ok(problem)
}
