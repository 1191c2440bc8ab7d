//! What the symbols that a rewrite introduces stand for.

use stabcert_formats::certificate::{Rewrite, Step, Track};
use stabcert_formats::{FormulaId, Pool, Symbol};

/// Where the meaning of a prefix goes on in words.
pub(super) const UP_TO: &str = " with upper bound ";

pub(crate) fn is_rewrite(step: &Step) -> bool {
    matches!(step, Step::Rewrite(..) | Step::Tau9(_))
}

/// Each symbol of a step, with an arbitrary index if it has one, and its meaning.
pub(crate) fn meanings(pool: &Pool, step: &Step) -> Vec<(String, String)> {
    let name = |symbol: &Symbol| &pool.names()[symbol.0 as usize];
    let whole = |formula: &FormulaId| pool.show(*formula).replace('\n', " ");
    match step {
        Step::Rewrite(target, Rewrite::Tau2(symbol)) => {
            vec![(name(symbol).to_string(), whole(target))]
        }
        Step::Rewrite(target, Rewrite::Tau3(prefix) | Rewrite::Tau4(prefix)) => {
            let (name, u) = (name(&prefix.symbol), index_name(pool));
            vec![(format!("{name}_{u}"), format!("{}{UP_TO}{u}", whole(target)))]
        }
        Step::Tau9(renaming) => {
            let u = index_name(pool);
            let describe = |Track { symbol, source, origin, mirrored }: &Track| {
                let index = match (origin.as_constant(), mirrored) {
                    (Some(0), false) => u.clone(),
                    (Some(0), true) => format!("-{u}"),
                    (_, false) => format!("{}+{u}", pool.show_term(origin)),
                    (_, true) => format!("{}-{u}", pool.show_term(origin)),
                };
                (format!("{}_{u}", name(symbol)), format!("{}_{index}", name(source)))
            };
            renaming.tracks.iter().map(describe).collect()
        }
        _ => Vec::new(),
    }
}

/// A name for an arbitrary index, which no parameter has.
fn index_name(pool: &Pool) -> String {
    let mut name = String::from("u");
    while pool.find_name(&name).is_some() {
        name.push('\'');
    }
    name
}
