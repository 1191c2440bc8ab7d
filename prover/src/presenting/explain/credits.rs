//! Names the premises that a part of the argument rests on.

use stabcert_formats::{Connective, Formula, FormulaId, Map, Pool, Set, Symbol};

use super::duties::{Premise, Uses};
use super::fresh::is_rewrite;
use super::induction::{Induction, demands};
use super::prose::{listing, runs, some_of};
use crate::languages::legend::{Legend, Owner, quoted};

const MOST_NAMED: usize = 12;

pub(super) struct Credits<'a> {
    legend: &'a Legend,
    /// For a conjunct of the schema, the place of the first assumption that it is part of.
    owners: Map<FormulaId, usize>,
    /// The conjuncts that deny the claim.
    denials: Set<FormulaId>,
    /// The conjuncts that speak of the end of the run.
    passing: Set<FormulaId>,
    /// What to call a premise that has no name of its own.
    background: &'static str,
    /// The assumptions that would be recognised if they were used.
    traceable: Vec<usize>,
}

/// What some premises are to a reader.
pub(super) struct Grounds {
    pub names: Vec<String>,
    pub denies_claim: bool,
}

impl<'a> Credits<'a> {
    pub fn new(pool: &Pool, legend: &'a Legend, induction: &Induction) -> Self {
        let passing = Set::from_iter(induction.passing.iter().copied());
        let conjuncts = Set::from_iter(induction.lasting.iter().chain(&induction.passing));
        let (mut owners, mut traceable) = (Map::default(), Vec::new());
        for (at, assumption) in legend.assumptions.iter().enumerate() {
            let parts = demands(pool, assumption.formula);
            if induction.lead.is_empty() && parts.iter().all(|part| conjuncts.contains(part)) {
                traceable.push(at);
            }
            parts.into_iter().for_each(|part| _ = owners.entry(part).or_insert(at));
        }
        let denials = legend.claim.iter().flat_map(|claim| demands(pool, claim.formula)).collect();
        let background = legend.background.filter(|_| !induction.lead.iter().any(is_rewrite));
        let background = background.unwrap_or("the statement as it was rewritten");
        Self { legend, owners, denials, passing, background, traceable }
    }

    pub fn is_assumed(&self, conjunct: FormulaId) -> bool {
        self.owners.contains_key(&conjunct)
    }

    /// The places of the assumptions that are used.
    pub fn used(&self, uses: &Uses) -> Set<usize> {
        uses.conjuncts().iter().filter_map(|conjunct| self.owners.get(conjunct)).copied().collect()
    }

    /// The assumptions that the proof is known to do without, if there are any.
    pub fn unused(&self, uses: &Uses) -> Option<String> {
        let used = self.used(uses);
        let unused = self.traceable.iter().filter(|at| !used.contains(at));
        let numbers = Vec::from_iter(unused.map(|at| at + 1));
        match runs("A", &numbers) {
            names if names.is_empty() => None,
            names if names.len() <= MOST_NAMED => Some(listing(&names)),
            _ => Some(format!(
                "{} of the {} assumptions",
                numbers.len(),
                self.legend.assumptions.len()
            )),
        }
    }

    pub fn grounds(&self, pool: &Pool, premises: &[Premise]) -> Grounds {
        let (mut numbers, mut defined, mut others) = (Vec::new(), Vec::new(), Vec::new());
        let mut denies_claim = false;
        for premise @ Premise { conjunct, .. } in premises {
            if let Some(at) = self.owners.get(conjunct) {
                numbers.push(at + 1);
            } else if self.denials.contains(conjunct) {
                denies_claim = true;
            } else if self.legend.is_temporal && self.passing.contains(conjunct) {
                others.push("the end of the trace, after which nothing comes");
            } else if let Some(symbol) = self.defined(pool, premise) {
                match self.legend.entry(pool, symbol).map(|entry| &entry.owner) {
                    Some(Owner::Named(name)) => defined.push(quoted(name)),
                    Some(Owner::Implied) => {}
                    _ => defined.push(quoted(self.legend.signal(pool, symbol))),
                }
            } else {
                others.push(self.background);
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        let mut seen = Set::default();
        defined.retain(|name| seen.insert(name.clone()));
        others.sort_unstable();
        others.dedup();
        let mut names = runs("A", &numbers);
        if names.len() > MOST_NAMED {
            names = vec![some_of(&names, MOST_NAMED)];
        }
        names.extend(others.into_iter().map(String::from));
        if !defined.is_empty() {
            let noun = if defined.len() == 1 { "definition" } else { "definitions" };
            names.push(format!("the {noun} of {}", some_of(&defined, MOST_NAMED)));
        }
        Grounds { names, denies_claim }
    }

    /// What a premise defines. A temporal statement has no definitions of its author's.
    pub fn defined(&self, pool: &Pool, Premise { conjunct, part }: &Premise) -> Option<Symbol> {
        let is_other = self.is_assumed(*conjunct) || self.denials.contains(conjunct);
        let left = match pool[*part] {
            _ if is_other || self.legend.is_temporal => return None,
            Formula::Binary(Connective::Iff, [left, _]) => left,
            _ => *part,
        };
        if let Formula::Atom(symbol, _) = pool[left] { Some(symbol) } else { None }
    }
}
