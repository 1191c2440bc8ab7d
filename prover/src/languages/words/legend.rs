//! The rows of a claim about words: its unknowns, and the carries and masks that they need.

use stabcert_formats::certificate::Claim;
use stabcert_formats::words::{LAWS, Size, Words};
use stabcert_formats::{Map, Set, Symbol};

use super::spell::for_user;
use crate::deciding::task::Task;
use crate::languages::legend::{Assumption, Claimed, Entry, Legend, quoted};

pub(super) fn legend(task: &Task, claim: Claim) -> Legend {
    let Task { source, pool, statement: problem, requests, .. } = task;
    let Some(Words { statement, symbols, variable, rows, masks, .. }) = problem.details() else {
        return Legend::default();
    };
    let mut legend = match claim {
        Claim::Valid | Claim::Invalid => {
            let claimed = Claimed::new(source.quote(&problem.goal.span), !problem.formula);
            Legend::new(Some(claimed), Vec::new())
        }
        _ => Legend::new(None, Assumption::each(source, &problem.conjuncts)),
    };
    let integer =
        statement.integers.iter().find(|it| Some(&it.1) == variable.map(Size::from).as_ref());
    legend.size = Some(match (variable, integer) {
        (_, Some((name, _))) if name != "n" => {
            format!("the size {}; position 0 is a word's lowest bit", quoted(name))
        }
        (Some(_), _) => "the width; position 0 is a word's lowest bit".into(),
        _ => "any number above all the widths; position 0 is a word's lowest bit".into(),
    });
    legend.least = 1;
    legend.laws = laws(requests);
    legend.background = Some(match legend.laws.is_empty() {
        true => "what is true of all widths",
        false => "the laws",
    });

    let own = |symbol: Symbol| &*pool.names()[symbol.0 as usize];
    for (unknown, &symbol) in statement.unknowns.iter().zip(symbols) {
        legend.add(own(symbol), Entry::named(&unknown.name));
    }
    let taken = Set::from_iter(statement.unknowns.iter().map(|unknown| &*unknown.name));
    let mut counts = Map::<&str, usize>::default();
    for row in rows {
        let is_mask = masks.values().any(|mask| mask.0 == row.symbol);
        let noun = if row.role.contains("carry") {
            "carry"
        } else if is_mask {
            "mask"
        } else {
            "row"
        };
        let count = counts.entry(noun).or_default();
        *count += 1;
        let mut name = format!("{noun}{count}");
        while taken.contains(&*name) {
            name.push('\'');
        }
        let meaning = Some(format!("{} {}", row.role, quoted(&for_user(statement, row.node))));
        legend.add(own(row.symbol), Entry { meaning, ..Entry::named(name) });
    }
    legend
}

/// What the reader was asked to add to the claim, each rule once.
fn laws(requests: &[String]) -> Vec<(String, String)> {
    let rules = requests.iter().filter_map(|request| request.split(';').next()).map(str::trim);
    let describe = |rule: &str| {
        let text = match (LAWS.iter().find(|law| law.0 == rule), rule) {
            (Some(law), _) => law.2,
            (_, "ring" | "cancel") => "terms that are equal as polynomials are equal as words",
            _ => return None,
        };
        Some((rule.into(), text.into()))
    };
    let mut seen = Set::default();
    rules.filter(|rule| seen.insert(*rule)).filter_map(describe).collect()
}
