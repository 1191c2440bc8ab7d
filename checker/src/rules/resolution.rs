//! Hinted unit propagation over the formula graph, as in LRAT.
//!
//! A literal is a formula id. Give each atom, comparison and iteration its value in a model of the
//! node (with 0 for any free counter), and each connective the value that follows. Then the
//! node's formulas and all defining clauses are true, so every lemma is, and none can be empty.

use stabcert_formats::certificate::{Hint, Lemma};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Pool};

use super::{Checked, Children, Rules};
use crate::rejection::{Reason, require};

/// Puts into `clause` the clause numbered `number` among those that tie an entry to its operands.
/// Returns `None` if there is no such clause.
pub fn defining_clause(
    pool: &Pool,
    entry: FormulaId,
    number: u32,
    clause: &mut Vec<FormulaId>,
) -> Option<()> {
    let (gate, number) = (entry.positive(), number as usize);
    clause.clear();
    match pool[gate] {
        Formula::Junction(junction, ref operands) => {
            // A disjunction is a conjunction with every sign flipped.
            let dual = |literal: FormulaId| literal.negated_if(junction == Junction::Or);
            if number == operands.len() {
                clause.extend(operands.iter().map(|&operand| dual(!operand)).chain([dual(gate)]));
            } else {
                clause.extend([dual(*operands.get(number)?), dual(!gate)]);
            }
        }
        Formula::Binary(Connective::Implies, [a, b]) => {
            let clauses: [&[FormulaId]; 3] = [&[a, gate], &[!b, gate], &[!a, b, !gate]];
            clause.extend(*clauses.get(number)?);
        }
        Formula::Binary(connective, [a, b]) => {
            let same = gate.negated_if(connective == Connective::Xor);
            clause.extend(
                [[a, b, same], [!a, !b, same], [a, !b, !same], [!a, b, !same]].get(number)?,
            );
        }
        _ => return None,
    }
    Some(())
}

impl Rules<'_> {
    pub(super) fn resolution(&mut self, lemmas: &[Lemma]) -> Children {
        require(lemmas.last().is_some_and(|last| last.clause.is_empty()), || {
            Reason::NoEmptyClause
        })?;
        self.pool.budget.spend(2 * self.node.len())?;
        self.assumed.resize(2 * self.pool.size(), false);
        let (mut trail, mut scratch) = (Vec::new(), Vec::new());
        self.formulas().into_iter().for_each(|formula| self.assume(formula, &mut trail));
        for (number, lemma) in lemmas.iter().enumerate() {
            let units = trail.len();
            for &literal in &lemma.clause {
                self.table.formula(literal)?;
                self.assume(!literal, &mut trail);
            }
            self.propagate(&lemma.hints, &lemmas[..number], &mut trail, &mut scratch)?;
            self.retract(&mut trail, units);
            if let [unit] = lemma.clause[..] {
                self.assume(unit, &mut trail);
            }
        }
        self.retract(&mut trail, 0);
        Ok(Vec::new())
    }

    /// Follows the hints up to the first one whose literals are all false. Those after it are
    /// not used, but must name clauses too: a verified certificate has no dangling number.
    fn propagate(
        &mut self,
        hints: &[Hint],
        earlier: &[Lemma],
        trail: &mut Vec<FormulaId>,
        scratch: &mut Vec<FormulaId>,
    ) -> Checked {
        let (lemma, mut conflict) = (earlier.len(), false);
        for &hint in hints {
            let clause = match hint {
                Hint::Lemma(number) => earlier.get(number as usize).map(|known| &known.clause),
                Hint::Definition(entry, number) => {
                    self.table.formula(entry)?;
                    defining_clause(self.pool, entry, number, scratch).map(|()| &*scratch)
                }
            };
            let Some(clause) = clause else { return Err(Reason::NoSuchClause(lemma)) };
            self.pool.budget.spend(clause.len())?;
            let mut open = clause.iter().filter(|&&literal| !self.assumed[(!literal).0 as usize]);
            match open.next() {
                Some(&unit) if !conflict => {
                    require(open.all(|&literal| literal == unit), || Reason::NotUnit(lemma))?;
                    self.assume(unit, trail);
                }
                _ => conflict = true,
            }
        }
        require(conflict, || Reason::NoConflict(lemma))
    }

    fn assume(&mut self, literal: FormulaId, trail: &mut Vec<FormulaId>) {
        if !std::mem::replace(&mut self.assumed[literal.0 as usize], true) {
            trail.push(literal);
        }
    }

    fn retract(&mut self, trail: &mut Vec<FormulaId>, kept: usize) {
        trail.drain(kept..).for_each(|literal| self.assumed[literal.0 as usize] = false);
    }
}
