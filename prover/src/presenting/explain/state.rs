//! What an invariant speaks of: bits, and the words that they form, in the user's names.

use std::collections::BTreeMap;

use stabcert_formats::{Exceeded, Formula, FormulaId, Map, Pool, Set, Symbol};

use super::fact::{Form, Phrase};
use super::induction::{Induction, leaves};
use super::speaker::Speaker;
use crate::languages::legend::{Legend, bit_of, symbols};
use crate::solving::ground::Line;

/// A word of up to this many bits is spoken of by its values, and a wider one by its bits.
const NARROW: usize = 3;

pub(super) struct State {
    pub bits: Vec<Phrase>,
    /// Each bit is in exactly one, which may have no other.
    pub words: Vec<Word>,
}

pub(super) struct Word {
    /// Its name, with its position.
    pub text: String,
    /// Places in [`State::bits`], from the least significant up.
    pub bits: Vec<usize>,
    /// The names of some of its values.
    values: BTreeMap<u64, String>,
}

/// The value of each bit of the state.
pub(super) type Sample = Vec<bool>;

/// The name of a bus for a reader, and in the schema. Two buses that are equal may share the first.
type Bus = (String, Option<String>);

fn bus_of(pool: &Pool, legend: &Legend, symbol: Symbol) -> Option<(Bus, u32)> {
    let (bus, place) = bit_of(legend.name(pool, symbol))?;
    let own = bit_of(&pool.names()[symbol.0 as usize]).map(|bit| bit.0.into());
    Some(((bus.into(), own), place))
}

impl State {
    /// The leaves of the invariant, and the other bits of their buses.
    pub fn of(pool: &mut Pool, it: &Induction, speaker: &mut Speaker) -> Result<Self, Exceeded> {
        let (legend, mut buses) = (speaker.legend, Map::<Bus, Vec<(u32, Symbol)>>::default());
        for symbol in symbols(pool, &it.node) {
            if let Some((bus, place)) = bus_of(pool, legend, symbol) {
                buses.entry(bus).or_default().push((place, symbol));
            }
        }
        buses.values_mut().for_each(|bits| bits.sort_unstable());
        let mut leaves = leaves(pool, &it.invariant);
        leaves.sort_by_cached_key(|&id| match &pool[id] {
            Formula::Atom(symbol, index) => {
                (false, legend.rank(pool, *symbol), index.as_ref().map(Line::of), id)
            }
            _ => (true, Default::default(), None, id),
        });
        let (mut state, mut seen) = (Self { bits: Vec::new(), words: Vec::new() }, Set::default());
        for leaf in leaves {
            let bus = match &*pool.get(leaf) {
                Formula::Atom(symbol, index) => bus_of(pool, legend, *symbol)
                    .and_then(|(bus, _)| Some((buses.get_key_value(&bus)?, index.clone()))),
                _ => None,
            };
            let Some(((key @ (bus, _), bits), index)) = bus else {
                state.push(vec![speaker.leaf(pool, leaf)], None, BTreeMap::new());
                continue;
            };
            if !seen.insert((key, index.clone())) {
                continue;
            }
            for slice in bits.chunk_by(|a, b| b.0 - a.0 == 1) {
                let mut phrases = Vec::new();
                for &(_, symbol) in slice {
                    let atom = pool.add(Formula::Atom(symbol, index.clone()))?;
                    phrases.push(speaker.leaf(pool, atom));
                }
                let (low, high) = (slice[0].0, slice[slice.len() - 1].0);
                let (name, values) = match low == 0 && slice.len() == legend.width(bus) {
                    true => (bus.clone(), legend.values.get(bus).cloned().unwrap_or_default()),
                    false => (format!("{bus}[{high}:{low}]"), BTreeMap::new()),
                };
                state.push(phrases, Some(name + &speaker.index(index.as_ref())), values);
            }
        }
        Ok(state)
    }

    fn push(&mut self, bits: Vec<Phrase>, text: Option<String>, values: BTreeMap<u64, String>) {
        let text = text.filter(|_| bits.len() > 1).unwrap_or_else(|| bits[0].text.clone());
        let places = self.bits.len()..self.bits.len() + bits.len();
        self.words.push(Word { text, bits: places.collect(), values });
        self.bits.extend(bits);
    }

    pub fn leaves(&self) -> Vec<FormulaId> {
        self.bits.iter().map(|bit| bit.formula).collect()
    }

    pub fn formulas(&self, word: &Word) -> Vec<FormulaId> {
        word.bits.iter().map(|&bit| self.bits[bit].formula).collect()
    }

    /// That a word of at most 64 bits has a value.
    pub fn equals(&self, pool: &mut Pool, word: &Word, value: u64) -> Result<FormulaId, Exceeded> {
        let bits = self.formulas(word).into_iter().enumerate();
        pool.and(Vec::from_iter(bits.map(|(place, bit)| bit.negated_if(value >> place & 1 == 0))))
    }

    /// That a narrow word has one of some values, which are in order, and neither none nor all.
    pub fn among(&self, pool: &mut Pool, word: &Word, values: &[u64]) -> Result<Phrase, Exceeded> {
        let others = Vec::from_iter(word.range().filter(|value| !values.contains(value)));
        // A phrase and its negation share a formula.
        let is_negative = (values.len(), others[0]) > (others.len(), values[0]);
        let (few, many) = if is_negative { (&others[..], values) } else { (values, &others[..]) };
        let cases = few.iter().map(|&value| self.equals(pool, word, value));
        let cases = cases.collect::<Result<Vec<_>, _>>()?;
        let phrase = Phrase::new(pool.or(cases)?, word.among(few, many), word.among(many, few));
        let phrase = phrase.negated_if(is_negative);
        let form = match values.len() {
            1 => Form::Value,
            count if count < others.len() => Form::Positive,
            _ => Form::Negative,
        };
        Ok(Phrase { form, ..phrase })
    }
}

impl Word {
    pub fn is_narrow(&self) -> bool {
        (2..=NARROW).contains(&self.bits.len())
    }

    /// The values of a narrow word.
    pub fn range(&self) -> std::ops::Range<u64> {
        0..1 << self.bits.len()
    }

    /// The value of a word of at most 64 bits.
    pub fn value(&self, sample: &Sample) -> u64 {
        self.bits.iter().rev().fold(0, |value, &bit| value << 1 | u64::from(sample[bit]))
    }

    pub fn spell(&self, value: u64) -> String {
        self.values.get(&value).cloned().unwrap_or_else(|| value.to_string())
    }

    fn among(&self, values: &[u64], others: &[u64]) -> String {
        let compare = |sign, value| format!("{} {sign} {}", self.text, self.spell(value));
        let (least, most) = (values[0], values[values.len() - 1]);
        match (values, others) {
            ([only], _) => compare("=", *only),
            (_, [only]) => compare("!=", *only),
            _ if self.values.is_empty() && most < others[0] => compare("<=", most),
            _ if self.values.is_empty() && least > others[others.len() - 1] => compare(">=", least),
            _ => {
                let names = Vec::from_iter(values.iter().map(|&value| self.spell(value)));
                format!("{} in {{{}}}", self.text, names.join(", "))
            }
        }
    }
}
