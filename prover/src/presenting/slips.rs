//! The warnings that take a search.

use stabcert_formats::Diagnostic;

use crate::deciding::options::Options;
use crate::deciding::problem::Problem;
use crate::languages::frontend;

/// Looks for slips that can make a claim hold for the wrong reason: assumptions that have no
/// model, and definitions that restrict the inputs. The searches have a small fixed budget, so
/// silence proves nothing. The warnings that need no search are [`Problem::warnings`].
pub fn slips(problem: &Problem, options: &Options) -> Vec<Diagnostic> {
    let find = || {
        // All goals have the same assumptions, and the first builds on no other.
        let task = problem.task_of(&problem.goals[0]).ok()?;
        Some(frontend(problem.language()).slips(&task, task.claims(options)[0]))
    };
    problem.task.limits.with_stack(find).ok().flatten().unwrap_or_default()
}
