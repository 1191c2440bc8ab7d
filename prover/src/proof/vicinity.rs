//! The few formulas that a stepping stone is likely to follow from, in a very large node.
//!
//! A solver decides first what its last conflicts were about. For the next stone that is beside the
//! point, and going through it all would cost each stone as much as the whole node.

use stabcert_formats::{Connective, Formula, FormulaId, Map, Pool, Set};

/// A vicinity is at most this small a part of the node.
const SHARE: usize = 32;
/// In a node with fewer entries, a solver finds its way unaided.
const LARGE: usize = 10_000;

pub(super) struct Vicinities<'a> {
    pool: &'a Pool,
    /// The formulas that each atom is compared with, and so perhaps defined by.
    definitions: Map<FormulaId, Vec<FormulaId>>,
    largest: usize,
}

impl<'a> Vicinities<'a> {
    pub fn new(pool: &'a Pool, entries: &[FormulaId], stones: &[FormulaId]) -> Self {
        let mut definitions = Map::<_, Vec<_>>::default();
        if entries.len() < LARGE || stones.len() < SHARE {
            return Self { pool, definitions, largest: 0 };
        }
        for &id in entries {
            if let Formula::Binary(Connective::Iff, [atom, value]) = pool[id]
                && matches!(pool[atom], Formula::Atom(..))
            {
                definitions.entry(atom.positive()).or_default().push(value);
            }
        }
        Self { pool, definitions, largest: entries.len() / SHARE }
    }

    /// The entries under a stone and under the definitions of its atoms, the nearest first. There
    /// are none if they are too many.
    pub fn of(&self, stone: FormulaId) -> Vec<FormulaId> {
        let (mut found, mut seen, mut at) = (vec![stone.positive()], Set::default(), 0);
        while let Some(&id) = found.get(at) {
            if found.len() > self.largest {
                return Vec::new();
            }
            let parts = match &self.pool[id] {
                Formula::Atom(..) => self.definitions.get(&id).map_or(&[][..], Vec::as_slice),
                Formula::Iteration(_) => &[],
                other => other.operands(),
            };
            found
                .extend(parts.iter().map(|part| part.positive()).filter(|&part| seen.insert(part)));
            at += 1;
        }
        found
    }
}
