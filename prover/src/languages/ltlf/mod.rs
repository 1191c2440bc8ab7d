//! LTL on finite traces.

use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::ltlf::Temporal;
use stabcert_formats::{Conjunct, Exceeded, Source};
use stabcheck::Settled;

use super::interface::Frontend;
use crate::deciding::task::Task;
use crate::models::Model;

pub(super) struct Ltlf;

/// The premises and the conclusion of a formula that is an implication.
fn implication(task: &Task) -> Option<(&[Conjunct], &Conjunct)> {
    let (conclusion, premises) = task.statement.details::<Temporal>()?.implication.split_last()?;
    Some((premises, conclusion))
}

impl Frontend for Ltlf {
    fn world(&self) -> &'static str {
        "finite trace"
    }

    fn translation(&self) -> Option<&'static str> {
        Some(
            "The checker reads the statement as this schema over the trace 0..n. After the bar, it \
             defines the primed symbols, which track the temporal operators.",
        )
    }

    /// The primed symbols are the translation's, and a trace has a value at every position.
    fn model(&self, goal: Settled, evidence: &certificate::Model) -> Model {
        let mut model = Model::of_instance(goal, evidence);
        model.retain(|name| !name.contains('\''));
        let last = model.parameter("n").unwrap_or(0);
        for name in Vec::from_iter(model.symbols().map(String::from)) {
            model.extend_track(&name, 0..=last);
        }
        model
    }

    fn conjuncts(&self, task: &Task, claim: Claim) -> Vec<Conjunct> {
        match claim {
            Claim::Valid => implication(task).map_or(Vec::new(), |(premises, _)| premises.into()),
            _ => task.statement.conjuncts.clone(),
        }
    }

    fn restrict(&self, task: &Task, claim: Claim, kept: &[Conjunct]) -> Result<Source, Exceeded> {
        let quote = |conjunct: &Conjunct| format!("({})", task.source.quote(&conjunct.span));
        let parts = Vec::from_iter(kept.iter().map(quote));
        let all = if parts.is_empty() { "true".into() } else { parts.join(" & ") };
        let mut source = Source::clone(&task.source);
        match implication(task) {
            _ if claim != Claim::Valid => source.text = all,
            Some((_, conclusion)) => source.text = format!("({all}) -> {}", quote(conclusion)),
            None => {}
        }
        Ok(source)
    }
}
