//! Leaves out the conjuncts that cannot matter for some values of `n`.
//!
//! An atom is *pure* if, at those values, no occurrence of the opposite sign can have its index.
//! What the pure atoms satisfy takes no part in a contradiction. As an interval is halved, so is a
//! node that spells out many indices, and all its values together cost little more than one.

use std::ops::Range;

use stabcert_formats::certificate::Step;
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool, Set, Symbol, Term};

use super::builder::Proof;
use crate::solving::ground::Line;
use crate::solving::meter::Outcome;

/// A node with fewer conjuncts is left as it is.
const MANY: usize = 32;

/// The least and the greatest value of an index.
type Extent = (i64, i64);

struct Purity<'a> {
    pool: &'a Pool,
    values: &'a Range<i64>,
    /// For each symbol and sign, sorted. Each extent reaches at least as far as those before it.
    extents: Map<(Symbol, bool), Vec<Extent>>,
    /// The subformulas, with the signs that they occur under.
    signed: Set<FormulaId>,
}

impl<'a> Purity<'a> {
    fn of(pool: &'a Pool, conjuncts: &[FormulaId], values: &'a Range<i64>) -> Self {
        let mut purity = Self { pool, values, extents: Map::default(), signed: Set::default() };
        let mut pending = conjuncts.to_vec();
        while let Some(id) = pending.pop() {
            let signed = |part: &FormulaId| part.negated_if(id.is_negated());
            match &pool[id] {
                _ if !purity.signed.insert(id) => {}
                Formula::Atom(symbol, index) => {
                    let extent = purity.extent(index.as_ref());
                    purity.extents.entry((*symbol, id.is_negated())).or_default().push(extent);
                }
                &Formula::Binary(Connective::Implies, [a, b]) => {
                    pending.extend([!a, b].iter().map(signed))
                }
                &Formula::Binary(_, [a, b]) => pending.extend([a, !a, b, !b]),
                other => pending.extend(other.operands().iter().map(signed)),
            }
        }
        for extents in purity.extents.values_mut() {
            extents.sort_unstable();
            (1..extents.len()).for_each(|at| extents[at].1 = extents[at].1.max(extents[at - 1].1));
        }
        purity
    }

    fn extent(&self, index: Option<&Term>) -> Extent {
        match index {
            Some(index) if index.scope() == 0 => {
                let [a, b] =
                    [self.values.start, self.values.end - 1].map(|n| Line::of(index).at(n));
                (a.min(b), a.max(b))
            }
            _ => (i64::MIN, i64::MAX),
        }
    }

    fn is_pure(&self, literal: FormulaId) -> bool {
        let Formula::Atom(symbol, index) = &self.pool[literal] else { return false };
        let (least, greatest) = self.extent(index.as_ref());
        self.extents.get(&(*symbol, !literal.is_negated())).is_none_or(|opposite| {
            let reached = &opposite[..opposite.partition_point(|other| other.0 <= greatest)];
            reached.last().is_none_or(|other| other.1 < least)
        })
    }

    /// Whether a conjunct is a pure literal, or a clause with one.
    fn satisfies(&self, conjunct: FormulaId) -> bool {
        let negated = conjunct.is_negated();
        match self.pool[conjunct] {
            Formula::Junction(junction, ref parts) if (junction == Junction::And) == negated => {
                parts.iter().any(|part| self.is_pure(part.negated_if(negated)))
            }
            Formula::Binary(Connective::Implies, [a, b]) if !negated => {
                self.is_pure(!a) || self.is_pure(b)
            }
            _ => self.is_pure(conjunct),
        }
    }
}

impl Proof<'_, '_> {
    /// Replaces the node by a much smaller one that has a model at the same ones of these values of
    /// its only parameter, if there is such a node.
    pub(super) fn narrow(
        &mut self,
        node: &[FormulaId],
        values: &Range<i64>,
    ) -> Outcome<Option<Vec<FormulaId>>> {
        let mut conjuncts = self.pool.conjuncts(node.iter().copied());
        let before = conjuncts.len();
        if before < MANY {
            return Ok(None);
        }
        let purity = Purity::of(self.pool, &conjuncts, values);
        self.meter.spend(10 * purity.signed.len())?;
        conjuncts.retain(|&conjunct| !purity.satisfies(conjunct));
        if 4 * conjuncts.len() > 3 * before {
            return Ok(None);
        }
        let (mut pending, mut seen) = (node.to_vec(), Set::default());
        while let Some(id) = pending.pop() {
            if let Formula::Junction(Junction::And, operands) = &self.pool[id]
                && !id.is_negated()
                && !operands.is_empty()
                && seen.insert(id)
            {
                self.steps.push(Step::Decompose(id));
                pending.extend(operands);
            }
        }
        self.steps.push(Step::Drop(conjuncts.clone()));
        Ok(Some(conjuncts))
    }
}
