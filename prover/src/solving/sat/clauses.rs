//! The clause database: one arena, and two watched literals for each clause.

use std::num::NonZeroU32;

use super::{Lit, Source};

/// The words before a clause's literals: its source, its glue and use, and its length.
const HEADER: usize = 3;
/// Set in the glue word when the clause has served in a conflict since the last reduction.
const USED: u32 = 1 << 31;
/// Learnt clauses with at most this glue are kept for good.
const PRECIOUS_GLUE: u32 = 2;

/// The place of a clause's first literal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ClauseRef(NonZeroU32);

impl ClauseRef {
    fn at(self) -> usize {
        self.0.get() as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause: if it is true, the clause needs no visit.
    pub blocker: Lit,
    pub clause: ClauseRef,
    pub binary: bool,
}

#[derive(Clone, Default)]
pub(super) struct Clauses {
    arena: Vec<Lit>,
    /// For each literal, the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watch>>,
    pub learnt: Vec<ClauseRef>,
    /// The words of the arena that no watch refers to any more.
    wasted: usize,
}

impl Clauses {
    pub fn grow(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn store(&mut self, literals: &[Lit], source: Source) -> ClauseRef {
        self.arena.extend([source.pack(), 0, literals.len() as u32].map(Lit));
        let at = u32::try_from(self.arena.len()).ok().and_then(NonZeroU32::new);
        self.arena.extend_from_slice(literals);
        ClauseRef(at.expect("the clauses take less than 16 GiB"))
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        &self.arena[clause.at()..][..self.arena[clause.at() - 1].index()]
    }

    #[inline]
    pub fn literals_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let length = self.arena[clause.at() - 1].index();
        &mut self.arena[clause.at()..][..length]
    }

    pub fn source(&self, clause: ClauseRef) -> Source {
        Source::unpack(self.arena[clause.at() - HEADER].0)
    }

    /// The number of decision levels in a learnt clause.
    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        self.arena[clause.at() - 2].0 = glue | USED;
    }

    pub fn mark_used(&mut self, clause: ClauseRef) {
        self.arena[clause.at() - 2].0 |= USED;
    }

    /// Watches the first two literals.
    pub fn watch(&mut self, clause: ClauseRef) -> ClauseRef {
        let literals = self.literals(clause);
        let (first, second, binary) = (literals[0], literals[1], literals.len() == 2);
        self.watches[first.index()].push(Watch { blocker: second, clause, binary });
        self.watches[second.index()].push(Watch { blocker: first, clause, binary });
        clause
    }

    /// Removes a clause that was added lately, and so is near the end of its lists.
    pub fn unwatch(&mut self, clause: ClauseRef) {
        for position in 0..2 {
            let literal = self.literals(clause)[position];
            let list = &mut self.watches[literal.index()];
            if let Some(at) = list.iter().rposition(|watch| watch.clause == clause) {
                list.swap_remove(at);
            }
        }
        self.wasted += HEADER + self.literals(clause).len();
    }

    pub fn is_mostly_waste(&self) -> bool {
        self.wasted > 4096 + self.arena.len() / 2
    }

    /// Forgets the less useful half of the learnt clauses, and all that are true at the root.
    /// Every [`ClauseRef`] held elsewhere becomes void, except those in `kept`.
    pub fn reduce(&mut self, is_true: impl Fn(Lit) -> bool, kept: &mut Vec<ClauseRef>) -> usize {
        const GONE: Lit = Lit(u32::MAX);
        let mut learnt = std::mem::take(&mut self.learnt);
        learnt.sort_by_key(|&clause| {
            let word = self.arena[clause.at() - 2].0;
            (word & USED == 0, word & !USED, self.literals(clause).len())
        });
        for (rank, clause) in learnt.iter().enumerate() {
            let word = &mut self.arena[clause.at() - 2];
            word.0 &= !USED;
            if 2 * rank > learnt.len() && word.0 > PRECIOUS_GLUE {
                *word = GONE;
            }
        }
        // A clause that has moved leaves its new place in its source word, and GONE in its length.
        let mut old = std::mem::take(&mut self.arena);
        let mut relocate = |clause: &mut ClauseRef, may_add: bool| {
            let at = clause.at();
            if old[at - 1] != GONE {
                let end = at + old[at - 1].index();
                if !may_add || old[at - 2] == GONE || old[at..end].iter().any(|&lit| is_true(lit)) {
                    return false;
                }
                let place = Lit((self.arena.len() + HEADER) as u32);
                self.arena.extend_from_slice(&old[at - HEADER..end]);
                (old[at - HEADER], old[at - 1]) = (place, GONE);
            }
            NonZeroU32::new(old[at - HEADER].0).map(|place| clause.0 = place).is_some()
        };
        for list in &mut self.watches {
            list.retain_mut(|watch| relocate(&mut watch.clause, true));
        }
        learnt.retain_mut(|clause| relocate(clause, false));
        kept.retain_mut(|clause| relocate(clause, false));
        (self.learnt, self.wasted) = (learnt, 0);
        self.arena.len()
    }
}
