//! The rules of STAB, and cut and drop. A model of the node is a model of some child, unchanged.

use stabcert_formats::{Connective, Formula, FormulaId, Iteration, Junction};

use super::{Child, Children, Rules};
use crate::rejection::{Reason, require};

fn branches<const N: usize>(children: [Vec<FormulaId>; N]) -> Vec<Child> {
    children.map(Child::Extend).into()
}

/// Whether a junction, under this sign, asks for all of its operands rather than for one.
fn is_universal(junction: Junction, negated: bool) -> bool {
    (junction == Junction::And) != negated
}

impl Rules<'_> {
    /// The truth table of a connective, as one child for each way to make the formula true.
    pub(super) fn decompose(&mut self, formula: FormulaId) -> Children {
        self.member(formula)?;
        let negated = formula.is_negated();
        Ok(match *self.pool.get(formula) {
            Formula::Junction(junction, ref operands) => {
                let parts = operands.iter().map(|operand| operand.negated_if(negated));
                if is_universal(junction, negated) {
                    branches([parts.collect()])
                } else {
                    self.pool.budget.reserve(operands.len(), 64)?;
                    parts.map(|part| Child::Extend(vec![part])).collect()
                }
            }
            Formula::Binary(Connective::Implies, [a, b]) if negated => branches([vec![a, !b]]),
            Formula::Binary(Connective::Implies, [a, b]) => branches([vec![!a], vec![b]]),
            Formula::Binary(connective, [a, b]) => {
                let b = b.negated_if((connective == Connective::Xor) != negated);
                branches([vec![a, b], vec![!a, !b]])
            }
            Formula::Iteration(ref iteration) => self.last_rank(iteration, negated)?,
            _ => return Err(self.wrong_shape(formula, "a connective or an iteration")),
        })
    }

    /// A universal iteration is empty, or holds at its last rank and at the others. An existential
    /// one is not empty, and holds at its last rank or at the others.
    fn last_rank(&mut self, iteration: &Iteration, negated: bool) -> Children {
        let guard = self.pool.at_least(&iteration.upper, &iteration.lower)?;
        let [rest, last] = self.peel(iteration)?.map(|part| part.negated_if(negated));
        Ok(if is_universal(iteration.junction, negated) {
            branches([vec![!guard], vec![guard, rest, last]])
        } else {
            branches([vec![guard, self.pool.or([rest, last])?]])
        })
    }

    /// Nothing is both true and false.
    pub(super) fn clash(&mut self, formula: FormulaId) -> Children {
        self.member(formula)?;
        self.member(!formula)?;
        Ok(Vec::new())
    }

    /// `P_a` and `~P_b` differ, so `a` and `b` do.
    pub(super) fn closure(&mut self, positive: FormulaId, negative: FormulaId) -> Children {
        let literal = |id: FormulaId, negated, shape| {
            self.member(id)?;
            match &self.pool[id] {
                Formula::Atom(symbol, Some(index)) if id.is_negated() == negated => {
                    Ok((*symbol, index.clone()))
                }
                _ => Err(self.wrong_shape(id, shape)),
            }
        };
        let (p, a) = literal(positive, false, "an indexed atom")?;
        let (q, b) = literal(negative, true, "the negation of an indexed atom")?;
        require(p == q, || Reason::DifferentSymbols)?;
        Ok(branches([vec![!self.pool.equal(&a, &b)?]]))
    }

    /// A closed formula is true or false.
    pub(super) fn cut(&mut self, formula: FormulaId) -> Children {
        self.table.formula(formula)?;
        Ok(branches([vec![formula], vec![!formula]]))
    }

    /// A model of a set is a model of its subsets.
    pub(super) fn drop(&mut self, kept: &[FormulaId]) -> Children {
        kept.iter().try_for_each(|&formula| self.member(formula))?;
        Ok(vec![Child::Replace(kept.to_vec())])
    }
}
