//! Schemata, which need no translation.

mod clashes;
mod equations;
mod legend;

use stabcert_formats::certificate::Claim;
use stabcert_formats::schema::Plain;
use stabcert_formats::{Conjunct, Diagnostic, Exceeded, Formula, FormulaId, Language, Set, Source};

use super::interface::Frontend;
use super::legend::Legend;
use super::vacuity;
use crate::deciding::task::Task;

pub(super) struct Schema;

impl Frontend for Schema {
    fn world(&self) -> &'static str {
        "interpretation"
    }

    fn translation(&self) -> Option<&'static str> {
        None
    }

    fn legend(&self, task: &Task, claim: Claim) -> Legend {
        legend::legend(task, claim, &self.conjuncts(task, claim))
    }

    /// For validity, the premises of an implication count as assumptions too.
    fn slips(&self, task: &Task, claim: Claim) -> Vec<Diagnostic> {
        let mut premises = self.conjuncts(task, Claim::Valid);
        if let (Claim::Valid, Some(plain)) = (claim, task.statement.details::<Plain>()) {
            premises.extend_from_slice(&plain.premises);
        }
        let held = if claim == Claim::Valid { &premises } else { &task.statement.conjuncts };
        let mut warnings = clashes::check(task, held);
        // Bounds on the parameters are how one asks for a model of a certain size.
        let has_atom = |it: &Conjunct| {
            let is_atom = |id| matches!(task.pool[id], Formula::Atom(..));
            task.pool.subformulas([it.formula]).into_iter().any(is_atom)
        };
        if claim != Claim::Valid {
            premises.retain(has_atom);
        }
        warnings.extend(vacuity::check(task, &[], &premises));
        warnings
    }

    /// For validity the formula is negated as a whole, so only the assumptions are conjuncts.
    fn conjuncts(&self, Task { pool, statement, .. }: &Task, claim: Claim) -> Vec<Conjunct> {
        let assumed = Set::from_iter(pool.conjuncts([statement.assumption]));
        let is_assumed = |conjunct: &Conjunct| {
            pool.conjuncts([conjunct.formula]).iter().all(|part| assumed.contains(part))
        };
        let all = statement.conjuncts.iter().cloned();
        all.filter(|conjunct| claim != Claim::Valid || is_assumed(conjunct)).collect()
    }

    fn restrict(&self, task: &Task, claim: Claim, kept: &[Conjunct]) -> Result<Source, Exceeded> {
        let mut pool = task.pool.clone();
        let all = pool.and(Vec::from_iter(kept.iter().map(|conjunct| conjunct.formula)))?;
        let text = match claim {
            Claim::Valid => pool.show_statement(task.statement.formula, all),
            _ => pool.show_statement(all, FormulaId::TRUE),
        };
        Ok(Source::new(Language::Schema, text?))
    }
}
