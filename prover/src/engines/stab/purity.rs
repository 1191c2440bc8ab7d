//! Pure literals: those that no opposite occurrence in the node can ever be the same atom as.

use std::rc::Rc;

use stabcert_formats::{Connective, Exceeded, Formula, FormulaId, Map, Parameter, Pool, Set};
use stabcert_formats::{Symbol, Term, Variable};

use crate::solving::meter::{Meter, Outcome};

/// The work of comparing two indices.
pub(super) const PAIR_TICKS: usize = 4;

/// What the comparisons on a single parameter say about it.
#[derive(Default)]
pub(super) struct Bounds(Map<Parameter, (i64, Option<i64>)>);

impl Bounds {
    pub fn of(pool: &Pool, node: &[FormulaId]) -> Result<Self, Exceeded> {
        let mut bounds = Self::default();
        for &id in node {
            let Some(term) = pool.inequality(id)? else { continue };
            if let [(Variable::Parameter(parameter), factor)] = *term.monomials() {
                let (least, greatest) = bounds.0.entry(parameter).or_default();
                let limit = term.constant().div_euclid(factor.abs());
                if factor > 0 {
                    *least = (*least).max(-limit);
                } else {
                    *greatest = Some(greatest.map_or(limit, |known| known.min(limit)));
                }
            }
        }
        Ok(bounds)
    }

    pub fn least(&self, parameter: Parameter) -> i64 {
        self.0.get(&parameter).map_or(0, |bounds| bounds.0)
    }

    /// Whether these bounds alone show `left > right`.
    pub fn exceeds(&self, left: &Term, right: &Term) -> bool {
        let Ok(difference) = left.minus(right) else { return false };
        let least = difference.monomials().iter().try_fold(
            difference.constant(),
            |sum, &(variable, factor)| {
                let Variable::Parameter(parameter) = variable else { return None };
                let (least, greatest) = self.0.get(&parameter).copied().unwrap_or_default();
                sum.checked_add(factor.checked_mul(if factor > 0 { least } else { greatest? })?)
            },
        );
        least.is_some_and(|least| least > 0)
    }
}

/// The least and the greatest value of an index or a counter, as terms without counters.
type Extent = (Term, Term);

/// The extents of each symbol's occurrences under one sign: `None` for a plain atom.
type BySymbol = Map<(Symbol, bool), Vec<Option<Extent>>>;

/// The occurrences in each formula that has been asked about.
#[derive(Default)]
pub(super) struct Occurrences(Map<FormulaId, Rc<BySymbol>>);

impl Occurrences {
    /// The node without its pure literals.
    pub fn impure(
        &mut self,
        pool: &Pool,
        node: &[FormulaId],
        meter: &mut Meter,
    ) -> Outcome<Vec<FormulaId>> {
        let bounds = Bounds::of(pool, node)?;
        let each = node.iter().map(|&id| self.of(pool, id)).collect::<Result<Vec<_>, _>>()?;
        let mut all = Map::<_, Vec<_>>::default();
        for (key, extents) in each.iter().flat_map(|formula| formula.iter()) {
            all.entry(*key).or_default().extend(extents);
        }
        meter.spend(all.values().map(|extents| 5 + extents.len()).sum())?;
        let mut needed = Vec::new();
        for &id in node {
            let Formula::Atom(symbol, index) = &pool[id] else {
                needed.push(id);
                continue;
            };
            let may_meet = |extent: &&Option<Extent>| match (index, extent) {
                (Some(index), Some((least, greatest))) => {
                    !bounds.exceeds(least, index) && !bounds.exceeds(index, greatest)
                }
                (index, extent) => index.is_none() && extent.is_none(),
            };
            let opposite = all.get(&(*symbol, !id.is_negated())).map_or(&[][..], Vec::as_slice);
            let met = opposite.iter().position(may_meet);
            meter.spend(PAIR_TICKS * met.unwrap_or(opposite.len()))?;
            needed.extend(met.map(|_| id));
        }
        Ok(needed)
    }

    fn of(&mut self, pool: &Pool, formula: FormulaId) -> Result<Rc<BySymbol>, Exceeded> {
        if let Some(known) = self.0.get(&formula) {
            return Ok(known.clone());
        }
        let mut found = BySymbol::default();
        collect(pool, formula, &mut Vec::new(), &mut Set::default(), &mut found)?;
        Ok(self.0.entry(formula).or_insert(Rc::new(found)).clone())
    }
}

fn extent(term: &Term, ranges: &[Extent]) -> Result<Extent, Exceeded> {
    let end = |greatest: bool| {
        term.map(|variable| match variable {
            Variable::Parameter(_) => Ok(variable.into()),
            Variable::Counter(index) => {
                let (low, high) = &ranges[ranges.len() - 1 - index as usize];
                Ok(if greatest == (term.coefficient(variable) > 0) { high } else { low }.clone())
            }
        })
    };
    Ok((end(false)?, end(true)?))
}

/// `seen` holds the formulas that have been visited under exactly these `ranges`.
fn collect(
    pool: &Pool,
    id: FormulaId,
    ranges: &mut Vec<Extent>,
    seen: &mut Set<FormulaId>,
    found: &mut BySymbol,
) -> Result<(), Exceeded> {
    let negated = id.is_negated();
    let parts = match &pool[id] {
        _ if !seen.insert(id) => return Ok(()),
        Formula::Atom(symbol, index) => {
            let extent = index.as_ref().map(|index| extent(index, ranges)).transpose()?;
            found.entry((*symbol, negated)).or_default().push(extent);
            return Ok(());
        }
        Formula::Iteration(iteration) => {
            ranges.push((extent(&iteration.lower, ranges)?.0, extent(&iteration.upper, ranges)?.1));
            collect(pool, iteration.body.negated_if(negated), ranges, &mut Set::default(), found)?;
            ranges.pop();
            return Ok(());
        }
        Formula::Binary(Connective::Implies, [a, b]) => &[!*a, *b][..],
        Formula::Binary(_, [a, b]) => &[*a, !*a, *b, !*b],
        other => other.operands(),
    };
    parts.iter().try_for_each(|part| collect(pool, part.negated_if(negated), ranges, seen, found))
}
