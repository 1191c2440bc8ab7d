//! The constraints of a process model, and its symbols as activities and thresholds.

use stabcert_formats::certificate::Claim;
use stabcert_formats::declare::{Constraint, DEAD, Declared, Domain, REDUNDANT};
use stabcert_formats::{FormulaId, Map, Symbol};

use crate::deciding::task::Task;
use crate::languages::legend::{Assumption, Claimed, Entry, Legend, Saying, quoted};
use crate::languages::tracks;

pub(super) fn legend(
    task: &Task,
    claim: Claim,
    Declared { process, symbols, .. }: &Declared,
) -> Legend {
    let Task { source, pool, statement, .. } = task;
    let (goal, root) = (&statement.goal, statement.root(claim)[0]);
    let is_redundant = goal.name.starts_with(REDUNDANT);
    let claimed = match goal.name.strip_prefix(DEAD) {
        Some(activity) => Some(Claimed::new(format!("Absence[{activity}]"), root)),
        None => is_redundant.then(|| Claimed::new(source.quote(&goal.span), root)),
    };
    // The schema may hold only the constraints that the proof needs.
    let formulas = Map::from_iter(statement.conjuncts.iter().map(|it| (&it.span, it.formula)));
    let assumption = |Constraint { span, .. }: &Constraint| {
        let mut it =
            Assumption::at(source, span, formulas.get(span).copied().unwrap_or(FormulaId::TRUE));
        it.text.truncate(it.text.trim_end_matches(['|', ' ']).len());
        it
    };
    let others = process.constraints.iter().filter(|it| !is_redundant || it.span != goal.span);
    let mut legend = Legend::new(claimed, others.map(assumption).collect());
    if matches!(claim, Claim::Valid | Claim::Invalid) {
        legend = Legend::new(Some(Claimed::new(source.text.trim(), root)), Vec::new());
    }

    let mut add = |symbol: Symbol, name: String, verbs: [&str; 2], meaning| {
        let [holds, fails] = verbs.map(|verb| format!("the event {verb} {}", quoted(&name)));
        let saying = Some(Saying { offset: 0, holds, fails, is_negative: false });
        legend
            .add(&pool.names()[symbol.0 as usize], Entry { meaning, saying, ..Entry::named(name) });
    };
    for (&activity, &symbol) in &symbols.activities {
        add(symbol, process.activities[activity].clone(), ["is", "is not"], None);
    }
    for (attribute, thresholds) in &symbols.thresholds {
        let domain = process.domains.get(attribute);
        for (&threshold, &symbol) in thresholds {
            let listed = domain.filter(|domain| matches!(domain, Domain::Enumeration(_)));
            let word = listed.map(|domain| domain.value(Some(threshold), None));
            let meaning = word
                .as_ref()
                .map(|_| "the value is this one, or one that is listed after it".into());
            let name =
                format!("({attribute} >= {})", word.unwrap_or_else(|| threshold.to_string()));
            add(symbol, name, ["has", "does not have"], meaning);
        }
    }
    legend.background = Some("the meaning of the templates");
    tracks::describe(pool, statement.assumption, &mut legend);
    legend
}
