//! Looks for the shortest list of facts that can take the place of an invariant.
//!
//! There are two sources. [`cover`] says the invariant again in clauses, and [`Guesser`] offers
//! facts that it may not even imply. Of either list, what the proof can do without is dropped.

use stabcert_formats::{FormulaId, Map, Set};

use super::cover::cover;
use super::duties::Duties;
use super::fact::{Fact, Style, merge};
use super::guesses::Guesser;
use super::induction::{Induction, leaves};
use super::samples;
use super::state::State;
use crate::proof::Proof;
use crate::solving::meter::Outcome;

/// Nobody would read more facts than this.
const MOST_FACTS: usize = 40;
/// Nor a list with more characters than this.
const LONGEST: usize = 4000;
/// About so many clauses can come down to one fact.
const CLAUSES_PER_FACT: usize = 4;

/// What takes the place of an invariant.
pub(super) struct Simplified {
    pub facts: Vec<Fact>,
    /// Conjuncts of the invariant that are needed too, and that have no short form.
    pub rest: Vec<FormulaId>,
}

impl Simplified {
    pub fn formulas(&self) -> Vec<FormulaId> {
        self.facts.iter().map(|fact| fact.formula).chain(self.rest.iter().copied()).collect()
    }

    pub fn cost(&self) -> (bool, usize) {
        (!self.rest.is_empty(), self.facts.iter().map(Fact::length).sum())
    }
}

pub(super) struct Simplifier<'a> {
    pub induction: &'a Induction,
    pub state: &'a State,
    pub style: Style,
}

impl Simplifier<'_> {
    /// From the invariant's own clauses, if they stand a chance against a list that is known.
    pub fn by_clauses(
        &self,
        proof: &mut Proof,
        rival: Option<&Simplified>,
    ) -> Outcome<Option<Simplified>> {
        let rival = rival.filter(|rival| rival.rest.is_empty());
        let most = CLAUSES_PER_FACT * rival.map_or(MOST_FACTS, |rival| rival.facts.len() + 4);
        let Some(clauses) = cover(proof, self.state, &self.induction.invariant, &[], most)? else {
            return Ok(None);
        };
        let mut duties = Duties::new(proof, self.induction)?.granted(proof)?;
        self.trim(proof, &mut duties, vec![clauses], &[])
    }

    /// From guesses, and from clauses where those leave a gap.
    pub fn by_guesses(&self, proof: &mut Proof) -> Outcome<Option<Simplified>> {
        let (state, invariant) = (self.state, &self.induction.invariant);
        let mut duties = Duties::new(proof, self.induction)?.granted(proof)?;
        let (leaves, mut bits, mut words) = (state.leaves(), Vec::new(), Vec::new());
        let reached = samples::reached(proof, &mut duties, &leaves)?;
        for samples in [reached, samples::allowed(proof, invariant, state)?] {
            if samples.is_empty() {
                continue;
            }
            let guesser = Guesser { state, samples: &samples, style: self.style };
            bits.extend(guesser.bits(proof)?);
            if self.style == Style::Signs {
                words.extend(guesser.groups(proof)?);
                words.extend(guesser.words(proof)?);
                words.extend(guesser.numbers(proof)?);
            }
        }
        let guesses = duties.initial(proof, formulas(bits.iter().chain(&words)))?;
        let known = duties.sufficient(proof, [&guesses[..], invariant].concat())?;
        let mut known = Set::from_iter(known.into_iter().flatten());
        for facts in [&mut bits, &mut words] {
            facts.retain(|fact| known.remove(&fact.formula));
        }
        let known = formulas(bits.iter().chain(&words));
        let tiers = vec![bits, words];
        if let Some(simplified) = self.trim(proof, &mut duties, tiers.clone(), &[])? {
            return Ok(Some(simplified));
        }
        if let Some(clauses) =
            cover(proof, state, invariant, &known, CLAUSES_PER_FACT * MOST_FACTS)?
            && let Some(all) =
                self.trim(proof, &mut duties, [&[clauses], &tiers[..]].concat(), &[])?
        {
            return Ok(Some(all));
        }
        self.trim(proof, &mut duties, tiers, invariant)
    }

    /// Drops all that can be dropped: the rest first, then tier by tier, and long facts before short.
    /// `None` if the facts do not suffice, or too many are needed.
    fn trim(
        &self,
        proof: &mut Proof,
        duties: &mut Duties,
        mut tiers: Vec<Vec<Fact>>,
        rest: &[FormulaId],
    ) -> Outcome<Option<Simplified>> {
        tiers.iter_mut().for_each(|tier| tier.sort_by_key(|fact| usize::MAX - fact.length()));
        let mut seen = Set::default();
        let mut all = [rest, &formulas(tiers.iter().flatten())].concat();
        all.retain(|&formula| seen.insert(formula));
        let Some(mut kept) = duties.sufficient(proof, all.clone())? else { return Ok(None) };
        let mut batches = vec![&all[..]];
        while let Some(batch) = batches.pop() {
            let gone = Set::from_iter(batch);
            let fewer = Vec::from_iter(kept.iter().copied().filter(|it| !gone.contains(it)));
            if fewer.len() == kept.len() {
                continue;
            }
            match duties.sufficient(proof, fewer)? {
                Some(fewer) => kept = fewer,
                None if batch.len() > 1 => {
                    batches.extend(batch.chunks(batch.len().div_ceil(2)).rev())
                }
                None => {}
            }
        }
        if kept.len() > CLAUSES_PER_FACT * MOST_FACTS + rest.len() {
            return Ok(None);
        }
        let mut kept = Set::from_iter(kept);
        let mut facts = Vec::from_iter(tiers.into_iter().flatten());
        facts.retain(|fact| kept.remove(&fact.formula));
        let rest = rest.iter().copied().filter(|formula| kept.remove(formula)).collect();
        self.sort(proof, &mut facts);
        merge(proof.pool, self.style, &mut facts)?;
        let simplified = Simplified { facts, rest };
        Ok(Some(simplified).filter(|it| it.facts.len() <= MOST_FACTS && it.cost().1 <= LONGEST))
    }

    /// Puts facts in the order of the bits that they speak of, and those on iterations last.
    fn sort(&self, proof: &Proof, facts: &mut [Fact]) {
        let places = Map::from_iter(self.state.leaves().into_iter().zip(0..));
        facts.sort_by_cached_key(|fact| {
            let leaves = leaves(proof.pool, &[fact.formula]);
            let last = leaves.iter().filter_map(|leaf| places.get(leaf)).max().copied();
            (self.style == Style::Prose && fact.options.len() > 1, last, fact.length())
        });
    }
}

fn formulas<'a>(facts: impl Iterator<Item = &'a Fact>) -> Vec<FormulaId> {
    facts.map(|fact| fact.formula).collect()
}
