//! The rewrite that removes `true` and `false` from inside a formula, by the truth tables.
//!
//! After τ1 and `Separate`, it lets the copies that mean the same become one formula again.

use stabcert_formats::{Connective, Formula, FormulaId, Iteration, Junction, Map};

use super::{Checked, Rules};

fn is_constant(formula: FormulaId) -> bool {
    formula.positive() == FormulaId::TRUE
}

impl Rules<'_> {
    /// Rebuilds each subformula from the results for its operands. All keep their values.
    pub(super) fn simplify(&mut self, target: FormulaId) -> Checked<FormulaId> {
        let mut results = Map::<FormulaId, FormulaId>::default();
        let result = |results: &Map<_, FormulaId>, id: FormulaId| {
            results[&id.positive()].negated_if(id.is_negated())
        };
        for id in self.pool.subformulas([target]) {
            let formula = self.pool.get(id);
            self.pool.budget.spend(100 + 16 * formula.operands().len())?;
            let parts = Vec::from_iter(formula.operands().iter().map(|&f| result(&results, f)));
            let simple = match &*formula {
                Formula::Atom(..) | Formula::Comparison(_) => id,
                Formula::Junction(junction, _) => self.junction(*junction, parts)?,
                Formula::Binary(connective, _) => self.binary(*connective, parts[0], parts[1])?,
                // Even an empty range has the value of the unit.
                Formula::Iteration(old) if parts[0] == old.junction.unit() => parts[0],
                Formula::Iteration(old) => self
                    .pool
                    .add(Formula::Iteration(Iteration { body: parts[0], ..old.clone() }))?,
            };
            results.insert(id, simple);
        }
        Ok(result(&results, target))
    }

    fn junction(&mut self, junction: Junction, mut parts: Vec<FormulaId>) -> Checked<FormulaId> {
        if parts.contains(&!junction.unit()) {
            return Ok(!junction.unit());
        }
        parts.retain(|&part| part != junction.unit());
        Ok(self.pool.add(Formula::Junction(junction, parts))?)
    }

    fn binary(&mut self, connective: Connective, a: FormulaId, b: FormulaId) -> Checked<FormulaId> {
        let (constant, other) = if is_constant(a) { (a, b) } else { (b, a) };
        match connective {
            _ if !is_constant(constant) => {
                Ok(self.pool.add(Formula::Binary(connective, [a, b]))?)
            }
            Connective::Implies => self.junction(Junction::Or, vec![!a, b]),
            Connective::Iff => Ok(other.negated_if(constant == FormulaId::FALSE)),
            Connective::Xor => Ok(other.negated_if(constant == FormulaId::TRUE)),
        }
    }
}
