//! A schema's symbols are all its author's, and its conjuncts are its assumptions.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Conjunct, Set};

use crate::deciding::task::Task;
use crate::languages::legend::{Assumption, Claimed, Legend};

pub(super) fn legend(task: &Task, claim: Claim, assumed: &[Conjunct]) -> Legend {
    let Task { source, statement, .. } = task;
    if !matches!(claim, Claim::Valid | Claim::Invalid) {
        return Legend::new(None, Assumption::each(source, &statement.conjuncts));
    }
    let spans = Set::from_iter(assumed.iter().map(|conjunct| &conjunct.span));
    let parts = statement.conjuncts.iter().filter(|conjunct| !spans.contains(&conjunct.span));
    let text = Vec::from_iter(parts.map(|conjunct| source.quote(&conjunct.span))).join("\n/\\ ");
    let text = if text.is_empty() { task.pool.show(statement.formula) } else { text };
    Legend::new(Some(Claimed::new(text, !statement.formula)), Assumption::each(source, assumed))
}
