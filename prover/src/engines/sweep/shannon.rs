//! Bodies that differ only in how they spell a Boolean function.
//!
//! Resolution cannot look inside an iteration. There, two equal functions are made one formula by
//! τ1, which expands both towards the same reduced decision diagram.

use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool, Term};

use crate::proof::surface;
use crate::solving::diagrams::{Diagram, Diagrams};
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

/// A target and a pivot for τ1, if there is work left.
type Split = Outcome<Option<(FormulaId, FormulaId)>>;

/// What a variable of a diagram stands for.
#[derive(PartialEq, Eq, Hash)]
enum Unknown {
    Leaf(FormulaId),
    Iteration(Junction, [Term; 2], Diagram),
}

/// Gives two formulas the same *key* if truth tables, at any depth, show them to be equal.
pub(super) struct Keys<'a, 'm> {
    diagrams: Diagrams<'a, 'm>,
    levels: Map<Unknown, u32>,
    known: Map<FormulaId, Diagram>,
}

impl<'a, 'm> Keys<'a, 'm> {
    pub fn new(meter: &'a mut Meter<'m>) -> Self {
        Self { diagrams: Diagrams::new(meter), levels: Map::default(), known: Map::default() }
    }

    pub fn key(&mut self, pool: &Pool, id: FormulaId) -> Outcome<Diagram> {
        if let Some(key) = self.known.get(&id.positive()) {
            return Ok(key.negated_if(id.is_negated()));
        }
        let parts = pool[id].operands().iter().map(|&operand| self.key(pool, operand));
        let parts = parts.collect::<Outcome<Vec<_>>>()?;
        let key = match &pool[id] {
            Formula::Atom(..) | Formula::Comparison(_) => {
                self.variable(Unknown::Leaf(id.positive()))?
            }
            Formula::Junction(junction, _) => {
                let dual = *junction == Junction::Or;
                let and = |all, part: &Lit| self.diagrams.and([all, part.negated_if(dual)]);
                parts.iter().try_fold(Lit::TRUE, and)?.negated_if(dual)
            }
            Formula::Binary(Connective::Implies, _) => self.diagrams.or([!parts[0], parts[1]])?,
            Formula::Binary(Connective::Iff, _) => self.diagrams.xor([!parts[0], parts[1]])?,
            Formula::Binary(Connective::Xor, _) => self.diagrams.xor([parts[0], parts[1]])?,
            Formula::Iteration(it) if parts[0].0 == it.junction.unit().0 => parts[0],
            Formula::Iteration(it) => {
                let bounds = [it.lower.clone(), it.upper.clone()];
                self.variable(Unknown::Iteration(it.junction, bounds, parts[0]))?
            }
        };
        self.known.insert(id.positive(), key);
        Ok(key.negated_if(id.is_negated()))
    }

    fn variable(&mut self, unknown: Unknown) -> Outcome<Diagram> {
        let next = self.levels.len() as u32;
        self.diagrams.variable(*self.levels.entry(unknown).or_insert(next))
    }

    /// A split that brings two formulas with one key closer. What they have in common is left alone.
    pub fn between(&mut self, pool: &Pool, a: FormulaId, b: FormulaId) -> Split {
        let alike = match (&pool[a], &pool[b]) {
            (Formula::Junction(x, p), Formula::Junction(y, q)) => x == y && p.len() == q.len(),
            (Formula::Binary(x, _), Formula::Binary(y, _)) => x == y,
            (Formula::Iteration(_), Formula::Iteration(_)) => self.key(pool, a)?.variable() != 0,
            _ => false,
        };
        let mut differing = None;
        if alike && a.is_negated() == b.is_negated() {
            for (&x, &y) in pool[a].operands().iter().zip(pool[b].operands()) {
                if self.key(pool, x)? != self.key(pool, y)? {
                    return self.within(pool, &[a, b]);
                }
                differing = differing.or((x != y).then_some((x, y)));
            }
        }
        match differing {
            Some((x, y)) => self.between(pool, x, y),
            None => self.within(pool, &[a, b]),
        }
    }

    /// A split that brings some formulas closer to their diagrams.
    pub fn within(&mut self, pool: &Pool, roots: &[FormulaId]) -> Split {
        let mut entries = surface(pool, roots);
        entries.retain(|&id| id != FormulaId::TRUE);
        let (mut iterations, mut tops) = (Map::default(), Map::default());
        for &id in &entries {
            let key = self.key(pool, id)?;
            if let Formula::Iteration(iteration) = &pool[id] {
                if key.variable() == 0 {
                    return self.within(pool, &[iteration.body]);
                } else if let Some(rival) = iterations.insert(key, id) {
                    return self.between(pool, rival, id);
                }
            }
        }
        for &id in &entries {
            // A pivot is also replaced inside iterations, so those that may hold it come before it.
            let below = pool[id].operands().iter().filter_map(|part| tops.get(&part.positive()));
            let top = match pool[id] {
                Formula::Junction(..) | Formula::Binary(..) => below.max().copied(),
                _ => None,
            };
            let (_, pivot) = *tops.entry(id).or_insert(top.unwrap_or((pool.depth(id), id)));
            let key = self.key(pool, id)?;
            if key.variable() == 0 {
                return Ok(Some((id.negated_if(key == Lit::TRUE), pivot)));
            }
        }
        let mut pending = Vec::from_iter(roots.iter().map(|root| root.positive()));
        while let Some(id) = pending.pop() {
            let Some(top) = tops.get(&id).filter(|top| top.1 != id) else { continue };
            // Of a function and its negation, the one that is false at the bottom is expanded.
            let target = id.negated_if(self.holds_at_bottom(pool, id)?);
            let is_free = |part: &FormulaId| tops.get(&part.positive()) != Some(top);
            match cofactors(pool, target, top.1).filter(|parts| parts.iter().all(is_free)) {
                None => return Ok(Some((target, top.1))),
                Some([high, low]) if high == low => return Ok(Some((target, high))),
                Some(parts) => pending.extend(parts.map(FormulaId::positive)),
            }
            self.diagrams.meter.spend(10)?;
        }
        Ok(None)
    }

    /// The value of a formula where every unknown is false.
    fn holds_at_bottom(&mut self, pool: &Pool, id: FormulaId) -> Outcome<bool> {
        let mut key = self.key(pool, id)?;
        while key.variable() != 0 {
            key = self.diagrams.top(key).low;
        }
        Ok(key == Lit::TRUE)
    }
}

/// `[A, B]`, if the formula is `pivot /\ A \/ ~pivot /\ B` with its constants removed.
fn cofactors(pool: &Pool, formula: FormulaId, pivot: FormulaId) -> Option<[FormulaId; 2]> {
    let pair = |id: FormulaId, wanted: Junction| match &pool[id] {
        Formula::Junction(junction, parts) if *junction == wanted && !id.is_negated() => {
            <[FormulaId; 2]>::try_from(&parts[..]).ok()
        }
        _ => None,
    };
    let under = |id: FormulaId, literal: FormulaId| match pair(id, Junction::And) {
        _ if id == literal => Some(FormulaId::TRUE),
        parts => parts.filter(|parts| parts[0] == literal).map(|parts| parts[1]),
    };
    match pair(formula, Junction::Or) {
        Some([high, low]) => Some([under(high, pivot)?, under(low, !pivot)?]),
        None => (under(formula, pivot).map(|high| [high, FormulaId::FALSE]))
            .or_else(|| under(formula, !pivot).map(|low| [FormulaId::FALSE, low])),
    }
}
