//! Schemata, which need no translation.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Conjunct, Exceeded, FormulaId, Language, Set, Source};

use super::interface::Frontend;
use crate::deciding::task::Task;

pub(super) struct Schema;

impl Frontend for Schema {
    fn world(&self) -> &'static str {
        "interpretation"
    }

    fn translation(&self) -> Option<&'static str> {
        None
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
