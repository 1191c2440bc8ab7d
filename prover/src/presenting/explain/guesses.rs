//! Short facts that all samples meet: constant and equal bits, one-hot groups, and equal words.

use std::collections::BTreeMap;

use stabcert_formats::{Connective, Exceeded, Formula, FormulaId, Pool};

use super::fact::{Fact, Phrase, Style};
use super::state::{Sample, State, Word};
use crate::proof::Proof;
use crate::solving::meter::Outcome;

/// In a larger class of equal bits, each is compared with the next alone.
const SMALL_CLASS: usize = 6;
/// Words are combined in threes if there are no more than this.
pub(super) const MOST_WORDS: usize = 12;
const LARGEST_GROUP: usize = 64;

pub(super) struct Guesser<'a> {
    pub state: &'a State,
    pub samples: &'a [Sample],
    pub style: Style,
}

impl Guesser<'_> {
    fn column(&self, bit: usize) -> impl Iterator<Item = bool> {
        self.samples.iter().map(move |sample| sample[bit])
    }

    /// The words that have several bits.
    pub fn buses(&self) -> Vec<&Word> {
        self.state.words.iter().filter(|word| word.bits.len() > 1).collect()
    }

    /// The atoms that are part of no bus, and that take both values.
    pub fn flags(&self, pool: &Pool) -> Vec<usize> {
        let alone =
            self.state.words.iter().filter(|word| word.bits.len() == 1).map(|it| it.bits[0]);
        let varies = |&bit: &usize| self.column(bit).any(|value| value != self.samples[0][bit]);
        let is_atom =
            |&bit: &usize| matches!(pool[self.state.bits[bit].formula], Formula::Atom(..));
        alone.filter(varies).filter(is_atom).collect()
    }

    /// Bits that never change, and pairs that are always equal or always differ.
    pub fn bits(&self, proof: &mut Proof) -> Outcome<Vec<Fact>> {
        let (mut classes, mut facts) = (BTreeMap::<Vec<bool>, Vec<_>>::new(), Vec::new());
        for (bit, phrase) in self.state.bits.iter().enumerate() {
            proof.meter.spend(self.samples.len())?;
            let first = self.samples[0][bit];
            let changes = Vec::from_iter(self.column(bit).map(|value| value != first));
            let phrase = phrase.clone().negated_if(!first);
            match changes.contains(&true) {
                true => classes.entry(changes).or_default().push(phrase),
                false => facts.push(phrase.into()),
            }
        }
        for class in classes.values() {
            let reach = if class.len() <= SMALL_CLASS { SMALL_CLASS } else { 1 };
            for (at, a) in class.iter().enumerate() {
                for b in class[at + 1..].iter().take(reach) {
                    facts.push(self.style.same(proof.pool, a, b)?.into());
                }
            }
        }
        Ok(facts)
    }

    /// Buses, and groups of flags, in which no two bits hold together.
    pub fn groups(&self, proof: &mut Proof) -> Outcome<Vec<Fact>> {
        let clash = |a: usize, b: usize| self.samples.iter().any(|sample| sample[a] && sample[b]);
        let mut groups = Vec::<Vec<usize>>::new();
        for flag in self.flags(proof.pool).into_iter().take(LARGEST_GROUP) {
            proof.meter.spend(LARGEST_GROUP * self.samples.len() / 8)?;
            match groups.iter_mut().find(|group| group.iter().all(|&other| !clash(flag, other))) {
                Some(group) => group.push(flag),
                None => groups.push(vec![flag]),
            }
        }
        let listed = groups.into_iter().map(|group| {
            let texts = Vec::from_iter(group.iter().map(|&bit| &*self.state.bits[bit].text));
            (texts.join(", "), group)
        });
        let buses = self.buses().into_iter().map(|bus| (bus.text.clone(), bus.bits.clone()));
        let mut facts = Vec::new();
        for (text, bits) in buses.chain(listed).filter(|group| group.1.len() > 2) {
            let counts = self.samples.iter().map(|it| bits.iter().filter(|&&bit| it[bit]).count());
            if counts.clone().max() != Some(1) {
                continue;
            }
            let bits = Vec::from_iter(bits.iter().map(|&bit| self.state.bits[bit].formula));
            let [some, several] = count(proof.pool, &bits)?;
            facts.push(Phrase::compound(!several, format!("atmost 1 ({text})")).into());
            if counts.min() == Some(1) {
                let formula = proof.pool.and([some, !several])?;
                let phrase = Phrase::compound(formula, format!("exactly 1 ({text})"));
                facts.push(phrase.glossed("one-hot".into()).into());
            }
        }
        Ok(facts)
    }

    /// Words that are equal, and those that are the exclusive or of two others.
    pub fn words(&self, proof: &mut Proof) -> Outcome<Vec<Fact>> {
        let (buses, mut facts) = (self.buses(), Vec::new());
        for (at, &last) in buses.iter().enumerate() {
            let width = last.bits.len();
            let peers = Vec::from_iter(buses[..at].iter().filter(|it| it.bits.len() == width));
            for (at, &&middle) in peers.iter().enumerate() {
                facts.extend(self.parity(proof, &[middle, last])?);
                for &&first in peers[..at].iter().filter(|_| peers.len() <= MOST_WORDS) {
                    facts.extend(self.parity(proof, &[first, middle, last])?);
                }
            }
        }
        Ok(facts)
    }

    /// That the first word is the exclusive or of the others, if the samples agree.
    fn parity(&self, proof: &mut Proof, words: &[&Word]) -> Outcome<Option<Fact>> {
        let places = 0..words[0].bits.len();
        proof.meter.spend(10 + places.len())?;
        let is_odd = |sample: &Sample, at: usize| {
            words.iter().fold(false, |sum, word| sum != sample[word.bits[at]])
        };
        if self.samples.iter().any(|sample| places.clone().any(|at| is_odd(sample, at))) {
            return Ok(None);
        }
        let mut equations = Vec::new();
        for at in places {
            let mut bits = words.iter().map(|word| self.state.bits[word.bits[at]].formula);
            let first = bits.next().unwrap_or(FormulaId::FALSE);
            let xor = |a, b| proof.pool.add(Formula::Binary(Connective::Xor, [a, b]));
            equations.push(!bits.try_fold(first, xor)?);
        }
        let others = Vec::from_iter(words[1..].iter().map(|word| &*word.text)).join(" (+) ");
        let text = match words.len() {
            2 => format!("{} = {others}", words[0].text),
            _ => format!("{} = ({others})", words[0].text),
        };
        Ok(Some(Phrase::compound(proof.pool.and(equations)?, text).into()))
    }
}

/// That some of the bits hold, and that several do.
fn count(pool: &mut Pool, bits: &[FormulaId]) -> Result<[FormulaId; 2], Exceeded> {
    let (mut some, mut seconds) = (bits[0], Vec::new());
    for &bit in &bits[1..] {
        seconds.push(pool.and([some, bit])?);
        some = pool.or([some, bit])?;
    }
    Ok([some, pool.or(seconds)?])
}
