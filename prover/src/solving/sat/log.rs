//! How each clause was derived, and the part of that which a refutation uses.

use super::Lit;

/// Where a clause comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    /// The caller, who gave it this tag.
    Given(u32),
    /// The derivation with this number.
    Derived(u32),
}

impl Source {
    pub(super) fn pack(self) -> u32 {
        match self {
            Self::Given(tag) => 2 * tag,
            Self::Derived(number) => 2 * number + 1,
        }
    }

    pub(super) fn unpack(word: u32) -> Self {
        if word.is_multiple_of(2) { Self::Given(word / 2) } else { Self::Derived(word / 2) }
    }
}

/// A clause, the clauses to propagate for it, and the units that it takes for granted.
pub(crate) struct Derivation<'a> {
    pub clause: &'a [Lit],
    pub hints: &'a [Source],
    pub units: &'a [Source],
}

/// Derivations, stored end to end. If the clauses were refuted, the last is the empty clause.
#[derive(Clone, Default)]
pub(crate) struct Log {
    literals: Vec<Lit>,
    hints: Vec<Source>,
    units: Vec<Source>,
    /// Where each derivation ends in the three lists.
    ends: Vec<[usize; 3]>,
    /// For each variable with a value at the root, the unit clause that gives it.
    unit_of: Vec<Source>,
    traced: Vec<bool>,
}

impl Log {
    pub(super) fn hint(&mut self, source: Source) {
        self.hints.push(source);
    }

    pub(super) fn lean_on(&mut self, falsified: Lit) {
        self.units.push(self.unit_of[falsified.variable()]);
    }

    /// Ends a derivation with the hints and units given since the last one.
    pub(super) fn derive(&mut self, clause: &[Lit]) -> Source {
        self.literals.extend(clause);
        self.ends.push([self.literals.len(), self.hints.len(), self.units.len()]);
        Source::Derived(self.ends.len() as u32 - 1)
    }

    pub(super) fn set_unit(&mut self, literal: Lit, source: Source) {
        if self.unit_of.len() <= literal.variable() {
            self.unit_of.resize(literal.variable() + 1, source);
        }
        self.unit_of[literal.variable()] = source;
    }

    /// Derives a unit, or the empty clause, from a clause whose other literals are false at the root.
    pub(super) fn propagate(&mut self, unit: Option<Lit>, source: Source, clause: &[Lit]) {
        self.hint(source);
        clause
            .iter()
            .filter(|&&literal| Some(literal) != unit)
            .for_each(|&other| self.lean_on(other));
        let derived = self.derive(unit.as_slice());
        if let Some(unit) = unit {
            self.set_unit(unit, derived);
        }
    }

    pub fn get(&self, number: usize) -> Derivation<'_> {
        let (from, to) =
            (number.checked_sub(1).map_or([0; 3], |k| self.ends[k]), self.ends[number]);
        Derivation {
            clause: &self.literals[from[0]..to[0]],
            hints: &self.hints[from[1]..to[1]],
            units: &self.units[from[2]..to[2]],
        }
    }

    /// Visits the tags under a literal's value at the root, or under the empty clause. No derivation
    /// is followed twice. Returns the work.
    pub(super) fn trace(&mut self, literal: Option<Lit>, mut visit: impl FnMut(u32)) -> usize {
        self.traced.resize(self.ends.len(), false);
        let last = || Source::Derived(self.ends.len() as u32 - 1);
        let (mut pending, mut work) =
            (vec![literal.map_or_else(last, |x| self.unit_of[x.variable()])], 0);
        while let Some(source) = pending.pop() {
            work += 2;
            match source {
                Source::Given(tag) => visit(tag),
                Source::Derived(number) if self.traced[number as usize] => {}
                Source::Derived(number) => {
                    self.traced[number as usize] = true;
                    let Derivation { hints, units, .. } = self.get(number as usize);
                    pending.extend(hints.iter().chain(units));
                }
            }
        }
        work
    }

    /// The numbers of the derivations that the last one needs, and its own, in order.
    pub fn trimmed(&self) -> Vec<usize> {
        let mut needed = vec![false; self.ends.len()];
        needed.last_mut().into_iter().for_each(|last| *last = true);
        for number in (0..needed.len()).rev() {
            if needed[number] {
                let Derivation { hints, units, .. } = self.get(number);
                for source in hints.iter().chain(units) {
                    if let Source::Derived(earlier) = *source {
                        needed[earlier as usize] = true;
                    }
                }
            }
        }
        (0..needed.len()).filter(|&number| needed[number]).collect()
    }
}
