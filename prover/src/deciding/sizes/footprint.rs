//! Where the indices of each symbol lie, once `n` is large.
//!
//! They gather in *zones* around some multiples of `n`. An iteration may also run through the *gap*
//! between two neighbouring zones, which grows with `n`.

use std::collections::BTreeMap;

use stabcert_formats::{
    Budget, Exceeded, Formula, FormulaId, Map, Pool, Set, Symbol, Term, Variable,
};

use crate::solving::ground::Line;

/// The indices around one multiple of `n`.
#[derive(Clone, Copy)]
pub(super) struct Zone {
    /// The least and the greatest offset from that multiple.
    pub offsets: (i64, i64),
    /// Whether the gap up to the next multiple is read.
    pub is_bridged: bool,
}

#[derive(Default)]
pub(super) struct Footprint {
    /// By symbol, and by the factor of `n`.
    pub zones: Map<Symbol, BTreeMap<i64, Zone>>,
    /// The distance from the least offset to the greatest, with 0 among them.
    pub extent: i64,
    /// Whether all that moves with a counter is `P_i+c`, for `i` in `a..n+b`.
    pub is_flat: bool,
}

/// The least and the greatest value of something.
type Span = [Line; 2];

struct Walk<'a> {
    pool: &'a Pool,
    budget: Budget,
    footprint: Footprint,
    /// The enclosing counters, outermost first.
    counters: Vec<Span>,
    seen: Set<(FormulaId, Vec<Span>)>,
}

impl Footprint {
    /// The formulas have at most one parameter. Run this on a deep stack.
    pub fn of(pool: &Pool, roots: &[FormulaId]) -> Result<Self, Exceeded> {
        let (budget, (counters, seen)) = (Budget::new(pool.budget.limits), Default::default());
        let footprint = Self { is_flat: true, ..Self::default() };
        let mut walk = Walk { pool, budget, footprint, counters, seen };
        roots.iter().try_for_each(|&root| walk.visit(root))?;
        let zones = walk.footprint.zones.values().flat_map(BTreeMap::values);
        let (low, high) =
            zones.fold((0, 0), |all, zone| (zone.offsets.0.min(all.0), zone.offsets.1.max(all.1)));
        Ok(Self { extent: high.saturating_sub(low), ..walk.footprint })
    }
}

impl Walk<'_> {
    fn visit(&mut self, id: FormulaId) -> Result<(), Exceeded> {
        let (pool, depth) = (self.pool, self.counters.len());
        let visible = &self.counters[depth - pool.scope(id) as usize..];
        if !self.seen.insert((id.positive(), visible.into())) {
            return Ok(());
        }
        self.budget.reserve(2 + visible.len(), size_of::<Span>())?;
        match &pool[id] {
            Formula::Atom(symbol, Some(index)) => {
                self.footprint.is_flat &=
                    index.scope() == 0 || index.monomials() == [(Variable::Counter(0), 1)];
                self.note(*symbol, self.span(index)?)
            }
            Formula::Comparison(term) => {
                self.footprint.is_flat &= term.scope() == 0;
                Ok(())
            }
            Formula::Iteration(iteration) => {
                let range = [self.span(&iteration.lower)?[0], self.span(&iteration.upper)?[1]];
                self.footprint.is_flat &= depth == 0 && range[0].slope == 0 && range[1].slope <= 1;
                self.counters.push(range);
                let visited =
                    if range[0] <= range[1] { self.visit(iteration.body) } else { Ok(()) };
                self.counters.pop();
                visited
            }
            other => other.operands().iter().try_for_each(|&operand| self.visit(operand)),
        }
    }

    fn span(&self, term: &Term) -> Result<Span, Exceeded> {
        let extreme = |is_greatest: bool| {
            Line::evaluate(term, |variable| match variable {
                Variable::Parameter(_) => Line::N,
                Variable::Counter(index) => {
                    let counter = self.counters[self.counters.len() - 1 - index as usize];
                    counter[usize::from(is_greatest == (term.coefficient(variable) > 0))]
                }
            })
        };
        Ok([extreme(false)?, extreme(true)?])
    }

    fn note(&mut self, symbol: Symbol, [low, high]: Span) -> Result<(), Exceeded> {
        self.budget.reserve((low.slope..high.slope).size_hint().0, 100)?;
        let zones = self.footprint.zones.entry(symbol).or_default();
        let between =
            (low.slope.saturating_add(1)..high.slope).map(|slope| Line { slope, offset: 0 });
        for Line { slope, offset } in [low, high].into_iter().chain(between) {
            let zone =
                zones.entry(slope).or_insert(Zone { offsets: (offset, offset), is_bridged: false });
            zone.offsets = (zone.offsets.0.min(offset), zone.offsets.1.max(offset));
            zone.is_bridged |= slope < high.slope;
        }
        Ok(())
    }
}
