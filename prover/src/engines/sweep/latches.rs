//! The iterations that the state must hold: the subset construction, with formulas for states.

use stabcert_formats::{FormulaId, Junction, Map, Set};

use super::anchor::{iteration, slope};
use super::derive::Deriver;
use super::lower::Height;
use super::shannon::Keys;
use crate::proof::surface;
use crate::solving::diagrams::Diagram;
use crate::solving::meter::{Meter, Outcome};

/// What a step from `n - 1` to `n` does to the iterations of a node.
#[derive(Default)]
pub(super) struct Latches {
    /// The conjuncts that hold at `n - 1` if they hold at `n`.
    pub lasting: Vec<FormulaId>,
    pub passing: Vec<FormulaId>,
    /// The ranks that a step adds to the lasting conjuncts.
    pub constraints: Vec<FormulaId>,
    /// The iterations in the state.
    pub iterations: Vec<FormulaId>,
    /// What iterations are equal to. Followed to the end, these lead to the state at `n - 1`.
    pub definitions: Map<FormulaId, FormulaId>,
    /// The right sides of the definitions, in the order in which they were found.
    pub images: Vec<FormulaId>,
    /// Whether every iteration in the state has its definition. Any other takes any value.
    pub is_complete: bool,
}

struct Closure<'a, 'd, 'p, 'm> {
    deriver: &'a mut Deriver<'d, 'p, 'm>,
    found: Latches,
    members: Set<FormulaId>,
    seen: Set<FormulaId>,
    keys: Keys<'a, 'm>,
    /// The member with each key. Only bodies that read `n` can grow, and so need one.
    spellings: Map<Diagram, FormulaId>,
}

impl Latches {
    /// Follows the definitions of the node's own iterations, and of `most` more.
    pub fn of(deriver: &mut Deriver, node: &[FormulaId], most: usize) -> Outcome<Self> {
        let mut meter = Meter::new(deriver.proof.meter.checkpoint());
        let (found, members, seen, spellings) = Default::default();
        let keys = Keys::new(&mut meter);
        let mut closure = Closure { deriver, found, members, seen, keys, spellings };
        let conjuncts = closure.deriver.proof.pool.conjuncts(node.iter().copied());
        let (lasting, passing): (Vec<_>, Vec<_>) =
            conjuncts.into_iter().partition(|&id| closure.lasts(id));
        for id in surface(closure.deriver.proof.pool, &passing) {
            if iteration(closure.deriver.proof.pool, id).is_some() {
                let key = closure.key(id)?;
                closure.admit(id, key);
            }
        }
        let own = [&closure.found.iterations[..], &lasting].concat();
        let floor = own.iter().filter_map(|&id| closure.deriver.height(id)).min().unwrap_or(0);
        let (limit, mut next) = (most.saturating_add(closure.found.iterations.len()), 0);
        lasting.iter().try_for_each(|&id| closure.constrain(id))?;
        while let Some(&id) = closure.found.iterations.get(next).filter(|_| next < limit) {
            // What ends below all of the node's iterations waits in line, so that no height drifts.
            closure.settle(id, closure.deriver.height(id).unwrap_or(floor).max(floor))?;
            next += 1;
        }
        let is_complete = next == closure.found.iterations.len();
        Ok(Self { lasting, passing, is_complete, ..closure.found })
    }
}

impl Closure<'_, '_, '_, '_> {
    fn lasts(&mut self, id: FormulaId) -> bool {
        match iteration(self.deriver.proof.pool, id).cloned() {
            Some(it) => {
                (it.junction == Junction::And) != id.is_negated() && self.deriver.is_simple(&it)
            }
            None => !self.deriver.moves(id),
        }
    }

    /// Takes one step's ranks off a lasting conjunct.
    fn constrain(&mut self, conjunct: FormulaId) -> Outcome<()> {
        let Some(whole) = iteration(self.deriver.proof.pool, conjunct).cloned() else {
            return Ok(());
        };
        let (mut rest, ceiling) = (conjunct.positive(), self.deriver.height(conjunct).unwrap_or(0));
        for taken in 0..slope(&whole.upper, self.deriver.n) {
            let length = whole.upper.minus(&whole.lower)?.plus(-taken)?;
            let unfolded = self.deriver.unfold_last(rest, &length)?;
            let parts = self.deriver.proof.pool[unfolded].operands();
            let rank = parts[1].negated_if(conjunct.is_negated());
            rest = parts[0];
            self.found.constraints.push(rank);
            self.settle(rank, ceiling)?;
        }
        Ok(())
    }

    fn key(&mut self, id: FormulaId) -> Outcome<Option<Diagram>> {
        let body = self.deriver.proof.pool[id].operands()[0];
        self.deriver.moves(body).then(|| self.keys.key(self.deriver.proof.pool, id)).transpose()
    }

    fn admit(&mut self, id: FormulaId, key: Option<Diagram>) {
        self.members.insert(id);
        self.found.iterations.push(id);
        self.spellings.extend(key.map(|key| (key, id)));
    }

    /// Leads each iteration of a formula back to the state at `n - 1`. None that joins the state
    /// is above the ceiling.
    fn settle(&mut self, formula: FormulaId, ceiling: Height) -> Outcome<()> {
        let mut pending = vec![formula];
        while let Some(formula) = pending.pop() {
            for id in surface(self.deriver.proof.pool, &[formula]) {
                if let Some(image) = self.definition(id, ceiling)? {
                    self.found.definitions.insert(id, image);
                    self.found.images.push(image);
                    pending.push(image);
                }
            }
        }
        Ok(())
    }

    /// What an entry is equal to, if it is a new iteration and no member of the state at `n - 1`.
    fn definition(&mut self, id: FormulaId, ceiling: Height) -> Outcome<Option<FormulaId>> {
        let old = iteration(self.deriver.proof.pool, id).filter(|_| self.seen.insert(id));
        let Some(old) = old.cloned() else { return Ok(None) };
        if let Some(tidier) = self.deriver.tidied(id, &old)? {
            return Ok(Some(tidier));
        }
        let later = self.deriver.shifted(id, 1)?;
        if self.members.contains(&later) {
            return Ok(None);
        } else if self.deriver.height(later).is_none_or(|height| height > ceiling) {
            return self.deriver.lowered(id, &old).map(Some);
        }
        let key = self.key(later)?;
        let Some(&rival) = key.and_then(|key| self.spellings.get(&key)) else {
            self.admit(later, key);
            return Ok(None);
        };
        let earlier = self.deriver.shifted(rival, -1)?;
        self.deriver.equate([id, earlier], |_, _| Ok(()))?;
        self.seen.insert(earlier);
        Ok(Some(earlier))
    }
}
