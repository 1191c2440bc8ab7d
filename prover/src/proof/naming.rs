//! Words for the parts of a proof.

use stabcert_formats::certificate::{Rewrite, Step};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Pool};

/// The name of a step's rule, as the docs have it.
pub fn rule_name(pool: &Pool, step: &Step) -> &'static str {
    let by_junction = |id: &FormulaId, [and, or]: [&'static str; 2]| match &pool[*id] {
        Formula::Iteration(iteration) if iteration.junction == Junction::Or => or,
        _ => and,
    };
    match step {
        Step::Decompose(id) => match pool[*id] {
            Formula::Junction(Junction::And, _) => "and",
            Formula::Junction(Junction::Or, _) => "or",
            Formula::Binary(Connective::Xor, _) => "xor",
            Formula::Binary(Connective::Iff, _) => "iff",
            Formula::Binary(Connective::Implies, _) => "implies",
            _ => by_junction(id, ["iterated and", "iterated or"]),
        },
        Step::Clash(_) => "clash",
        Step::Closure(..) => "closure",
        Step::Arithmetic(_) => "arithmetic",
        Step::Drop(_) => "drop",
        Step::Loop(..) => "loop",
        Step::Reuse(_) => "reuse",
        Step::Cut(_) => "cut",
        Step::Unfold(..) => "unfold",
        Step::Instantiate(..) => "instantiate",
        Step::Normalize(_) => "normalize",
        Step::Resolution(_) => "resolution",
        Step::Tau9(_) => "τ9",
        Step::Rewrite(target, rewrite) => match rewrite {
            Rewrite::Tau1(_) => "τ1",
            Rewrite::Tau2(_) => "τ2",
            Rewrite::Tau3(_) => by_junction(target, ["τ3′", "τ3"]),
            Rewrite::Tau4(_) => by_junction(target, ["τ4′", "τ4"]),
            Rewrite::Tau5(_) => "τ5",
            Rewrite::Tau6(_) => "τ6",
            Rewrite::Tau7(..) => "τ7",
            Rewrite::Tau8(_) => "τ8",
            Rewrite::Tau10(..) => "τ10",
            Rewrite::Count => "count",
            Rewrite::Simplify => "simplify",
            Rewrite::Divide(_) => "divide",
            Rewrite::Separate(_) => "separate",
        },
    }
}

/// A formula on one line, cut short if it is long.
pub(crate) fn excerpt(pool: &Pool, formula: FormulaId) -> String {
    let text = pool.show_up_to([formula, FormulaId::TRUE], 10_000);
    let line = text.lines().last().unwrap_or_default();
    if line.chars().count() > 100 { format!("{line:.100}…") } else { line.into() }
}
