//! The companions, indexed so that a leaf finds those that it contains.

use std::ops::{Index, IndexMut};

use stabcert_formats::certificate::{Shift, Witness};
use stabcert_formats::{FormulaId, Parameter};

use super::Item;

/// Where a node is in the proof.
#[derive(Clone)]
pub(super) struct Place {
    /// The number of layers above it.
    pub depth: usize,
    /// How many of those unfolded each parameter.
    pub offsets: Vec<i64>,
    /// The parameters that they instantiated.
    pub values: Vec<(Parameter, i64)>,
}

pub(super) struct Companion {
    pub formulas: Vec<FormulaId>,
    pub place: Place,
    /// Whether a leaf of a finished tableau jumps here.
    pub needed: bool,
    pub proof: Vec<Item>,
}

/// From a leaf to a companion. Without shifts the leaf is at the companion's depth, and can be it.
#[derive(Clone)]
pub(super) struct Jump {
    pub companion: usize,
    pub shifts: Vec<Shift>,
    /// The companion's comparisons that the leaf lacks.
    pub implied: Vec<(FormulaId, Witness)>,
}

#[derive(Default)]
struct TrieNode {
    children: Vec<(FormulaId, usize)>,
    companions: Vec<usize>,
}

/// A companion's *key* is its formulas other than comparisons, with its offsets shifted away. The
/// sorted keys form a trie.
pub(super) struct Companions {
    all: Vec<Companion>,
    trie: Vec<TrieNode>,
    /// The trie node of each companion.
    homes: Vec<usize>,
}

impl Default for Companions {
    fn default() -> Self {
        Self { all: Vec::new(), trie: vec![TrieNode::default()], homes: Vec::new() }
    }
}

impl Index<usize> for Companions {
    type Output = Companion;

    fn index(&self, number: usize) -> &Companion {
        &self.all[number]
    }
}

impl IndexMut<usize> for Companions {
    fn index_mut(&mut self, number: usize) -> &mut Companion {
        &mut self.all[number]
    }
}

impl Companions {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn add(&mut self, formulas: Vec<FormulaId>, place: Place, key: &[FormulaId]) -> usize {
        let mut at = 0;
        for &formula in key {
            let known =
                self.trie[at].children.iter().find(|child| child.0 == formula).map(|child| child.1);
            at = known.unwrap_or_else(|| {
                let new = self.trie.len();
                self.trie.push(TrieNode::default());
                self.trie[at].children.push((formula, new));
                new
            });
        }
        self.trie[at].companions.push(self.all.len());
        self.homes.push(at);
        self.all.push(Companion { formulas, place, needed: false, proof: Vec::new() });
        self.all.len() - 1
    }

    /// The companions whose keys have only formulas that pass `has`, and the work that this took.
    pub fn within(&self, has: impl Fn(FormulaId) -> bool) -> (Vec<usize>, usize) {
        let (mut found, mut stack, mut work) = (Vec::new(), vec![0], 0);
        while let Some(at) = stack.pop() {
            let TrieNode { children, companions } = &self.trie[at];
            found.extend(companions);
            stack.extend(children.iter().filter(|child| has(child.0)).map(|child| child.1));
            work += children.len();
        }
        found.sort_unstable();
        (found, work)
    }

    /// Of the companions from number `first` on, returns those that a finished tableau jumps to.
    /// The others belong to branches that it did not need, and are forgotten.
    pub fn settle(&mut self, first: usize, tableau: &[Item]) -> Vec<usize> {
        for item in tableau {
            if let Item::Jump(jump) = item {
                self.all[jump.companion].needed = true;
            }
        }
        let (needed, spare): (Vec<_>, Vec<_>) =
            (first..self.count()).partition(|&k| self.all[k].needed);
        for number in spare {
            self.trie[self.homes[number]].companions.retain(|&other| other != number);
        }
        needed
    }
}
