//! The conjuncts of a temporal formula, and the subformulas that its tracks stand for.

use stabcert_formats::certificate::Claim;
use stabcert_formats::ltlf::{Temporal, symbol_name};
use stabcert_formats::{Conjunct, FormulaId};

use crate::deciding::task::Task;
use crate::languages::legend::{Assumption, Claimed, Entry, Legend};
use crate::languages::tracks;

/// `implication` is the premises and the conclusion, if the formula has them.
pub(super) fn legend(
    task: &Task,
    claim: Claim,
    implication: Option<(&[Conjunct], &Conjunct)>,
) -> Legend {
    let Task { source, pool, statement, .. } = task;
    let claimed = |text| Some(Claimed::new(text, !statement.formula));
    let (claimed, premises) = match (claim, implication) {
        (Claim::Unsatisfiable | Claim::Satisfiable, _) => (None, &statement.conjuncts[..]),
        (_, Some((premises, conclusion))) => (claimed(source.quote(&conclusion.span)), premises),
        (_, None) => (claimed(source.text.trim()), &[][..]),
    };
    let (mut assumptions, mut scratch) = (Assumption::each(source, premises), pool.clone());
    for Assumption { formula, .. } in &mut assumptions {
        // The schema has each at position 0, so that is no new formula.
        let first = scratch.rank(*formula, &0.into()).ok().filter(|id| id.entry() < pool.size());
        *formula = first.unwrap_or(FormulaId::FALSE);
    }
    let mut legend = Legend::new(claimed, assumptions);
    let names = statement.details::<Temporal>().into_iter().flat_map(|it| &it.tree.names);
    for name in names {
        let symbol = symbol_name(name);
        let shown = if symbol == *name { name.clone() } else { format!("\"{name}\"") };
        legend.add(&symbol, Entry::named(shown));
    }
    tracks::describe(pool, statement.assumption, &mut legend);
    // The tracks that are left are those of wide windows.
    for name in pool.names().iter().filter(|name| name.starts_with("t'")) {
        let meaning = "a bit of the countdown to what a bounded operator waits for, lowest first";
        legend.add(name, Entry { meaning: Some(meaning.into()), ..Entry::named(&**name) });
    }
    legend
}
