//! LTL on finite traces.

mod legend;

use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::ltlf::{Dialect, Temporal, symbol_name};
use stabcert_formats::{Conjunct, Exceeded, Source};
use stabcheck::Settled;

use super::interface::{Frontend, Measure};
use super::legend::Legend;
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

    fn measure(&self, _: Settled) -> Measure {
        Measure { is_position: true, ..Measure::default() }
    }

    fn legend(&self, task: &Task, claim: Claim) -> Legend {
        legend::legend(task, claim, implication(task))
    }

    /// Only the propositions are the user's, and a trace has a value at every position.
    fn model(&self, goal: Settled, evidence: &certificate::Model) -> Model {
        let mut model = Model::of_instance(goal, evidence);
        let last = model.parameter("n").unwrap_or(0);
        let names = goal.problem.details::<Temporal>().into_iter().flat_map(|it| &it.tree.names);
        let rows = Vec::from_iter(names.map(|name| (name, model.ranges(&symbol_name(name), true))));
        model.retain(|_| false);
        rows.into_iter().for_each(|(name, truth)| model.set_track(name, 0..=last, truth));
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
        let mut source = Source::clone(&task.source);
        // What is left may no longer show which dialect it is in.
        let dialect = task.statement.details::<Temporal>().and_then(|it| it.dialect);
        source.dialect = dialect.map_or("", Dialect::name).into();
        let all = match dialect {
            Some(Dialect::Black) if parts.is_empty() => "True".into(),
            _ if parts.is_empty() => "true".into(),
            // Each line has a tense of its own.
            Some(_) if claim != Claim::Valid => parts.join("\n"),
            _ => parts.join(" & "),
        };
        match implication(task) {
            _ if claim != Claim::Valid => source.text = all,
            Some((_, conclusion)) => source.text = format!("({all}) -> {}", quote(conclusion)),
            None => {}
        }
        Ok(source)
    }
}
