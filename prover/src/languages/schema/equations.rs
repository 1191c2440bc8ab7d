//! The conjuncts of a schema that read as definitions, written out at one small size.

use std::rc::Rc;

use stabcert_formats::{Conjunct, Connective, Formula, FormulaId, Junction, Pool, Set, Symbol};
use stabcert_formats::{Term, Variable};

use crate::proof::surface;

/// How many atoms are looked at before the rest of a schema is left alone.
const MOST_ATOMS: usize = 100_000;

pub(super) type Atom = (Symbol, Option<i64>);

/// One rank of `atom <-> value`, or a literal at a constant index.
pub(super) struct Equation {
    /// The number of the top-level conjunct that holds it.
    pub conjunct: usize,
    pub formula: FormulaId,
    /// The values of the counters around it, outermost first.
    pub counters: Rc<[i64]>,
    pub atom: Atom,
    /// The atoms in the value. A literal has none.
    pub reads: Vec<Atom>,
}

struct Walk<'a> {
    pool: &'a Pool,
    size: i64,
    conjunct: usize,
    left: usize,
    seen: Set<(FormulaId, Rc<[i64]>)>,
    found: Vec<Equation>,
}

/// The equations among the conjuncts, where every parameter is `size`.
pub(super) fn find(pool: &Pool, conjuncts: &[Conjunct], size: i64) -> Vec<Equation> {
    let (seen, found) = Default::default();
    let mut walk = Walk { pool, size, conjunct: 0, left: MOST_ATOMS, seen, found };
    for (number, conjunct) in conjuncts.iter().enumerate() {
        walk.conjunct = number;
        walk.visit(conjunct.formula, &Rc::from([]));
    }
    walk.found
}

impl Walk<'_> {
    fn value(&self, term: &Term, counters: &[i64]) -> Option<i64> {
        let value = term.evaluate(|variable| match variable {
            Variable::Parameter(_) => self.size,
            Variable::Counter(index) => counters[counters.len() - 1 - index as usize],
        });
        value.ok()
    }

    fn atom(&self, id: FormulaId, counters: &[i64]) -> Option<Atom> {
        match &self.pool[id] {
            Formula::Atom(symbol, None) => Some((*symbol, None)),
            Formula::Atom(symbol, Some(index)) => {
                Some((*symbol, Some(self.value(index, counters)?)))
            }
            _ => None,
        }
    }

    fn visit(&mut self, id: FormulaId, counters: &Rc<[i64]>) -> Option<()> {
        self.left = self.left.checked_sub(1)?;
        let own = &counters[counters.len() - self.pool.scope(id) as usize..];
        if !self.seen.insert((id, own.into())) {
            return Some(());
        }
        let (atom, reads) = match &self.pool[id] {
            Formula::Atom(_, Some(index)) if index.as_constant().is_some() => {
                (self.atom(id, counters)?, Vec::new())
            }
            _ if id.is_negated() => return Some(()),
            Formula::Junction(Junction::And, parts) => {
                return parts.iter().try_for_each(|&part| self.visit(part, counters));
            }
            Formula::Iteration(iteration) if iteration.junction == Junction::And => {
                let mut ranks = self.value(&iteration.lower, counters)?
                    ..=self.value(&iteration.upper, counters)?;
                let deeper = |rank| counters.iter().copied().chain([rank]).collect();
                return ranks.try_for_each(|rank| self.visit(iteration.body, &deeper(rank)));
            }
            &Formula::Binary(Connective::Iff, sides) => {
                match sides.map(|it| self.atom(it, counters)) {
                    // Two rows that agree at each index are a hypothesis more often than a wire.
                    [Some(left), Some(right)] if left.1 == right.1 => return Some(()),
                    [Some(atom), _] => (atom, self.reads(sides[1], counters)?),
                    [None, Some(atom)] => (atom, self.reads(sides[0], counters)?),
                    [None, None] => return Some(()),
                }
            }
            _ => return Some(()),
        };
        let (conjunct, counters) = (self.conjunct, counters.clone());
        self.found.push(Equation { conjunct, formula: id, counters, atom, reads });
        Some(())
    }

    fn reads(&mut self, value: FormulaId, counters: &[i64]) -> Option<Vec<Atom>> {
        let entries = surface(self.pool, &[value]);
        self.left = self.left.checked_sub(entries.len() + self.pool.size() / 256)?;
        Some(entries.into_iter().filter_map(|id| self.atom(id, counters)).collect())
    }
}
