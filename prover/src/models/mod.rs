//! Models in the user's own symbols, on compressed bitmaps.

mod display;
mod indices;
mod instance;
mod vcd;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::ser::{Serialize, Serializer};
use serde_json::json;
use stabcert_formats::{Map, Set, certificate};
use stabcheck::Settled;

pub(crate) use display::number;
use indices::Indices;
use instance::Instance;

#[derive(Clone, Debug, Default, PartialEq)]
struct Track {
    /// The indices that occur in the instance. All others are unconstrained.
    instantiated: Indices,
    truth: Indices,
}

/// An interpretation of a problem's parameters and symbols. For LTLf it is the trace `0..=n`.
///
/// It is displayed as a table or as ranges, and serialised as in `stabcert prove --json`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub(crate) parameters: BTreeMap<String, i64>,
    pub(crate) plain: BTreeMap<String, bool>,
    tracks: BTreeMap<String, Track>,
    /// How the tracks are grouped and ordered for a reader. If there is none, each is a signal.
    pub(crate) signals: Vec<Signal>,
    /// For a signal whose indices are the bits of a word, that word.
    pub(crate) numbers: BTreeMap<String, String>,
    /// The model in its language's own terms, to be displayed in place of all the above.
    pub(crate) account: Option<String>,
    /// Fields of the JSON that its language adds or replaces.
    pub(crate) fields: serde_json::Map<String, serde_json::Value>,
}

impl Eq for Model {}

/// One track, or several that are read together as a number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Signal {
    pub name: String,
    /// The names of the tracks, from the least significant bit up.
    pub bits: Vec<String>,
}

impl Signal {
    fn alone(name: &str) -> Self {
        Self { name: name.into(), bits: vec![name.into()] }
    }
}

impl Model {
    /// The atoms that occur in the instance of a goal's schema, with their values in `evidence`.
    pub(crate) fn of_instance(goal: Settled, evidence: &certificate::Model) -> Self {
        let (pool, root) = (goal.pool, goal.problem.root(goal.claim));
        let mut instance = Instance::new(pool, &evidence.parameters);
        let complete =
            pool.budget.limits.with_stack(|| instance.visit(&root, 0..=0)) == Ok(Some(()));
        let untouched =
            |(symbol, instantiated)| (symbol, Track { instantiated, truth: Indices::default() });
        let mut tracks = Map::from_iter(instance.indices.into_iter().map(untouched));
        for &(symbol, first, last) in &evidence.runs {
            let track = tracks.entry(symbol).or_default();
            if !complete {
                // Of an instance that is too large to walk, at least what is true is shown.
                track.instantiated.insert(first..=last.min(first.saturating_add(u32::MAX.into())));
            }
            track.truth.insert_among(first..=last, &track.instantiated);
        }
        tracks.retain(|_, track| !track.instantiated.0.is_empty());
        let name = |number: u32| pool.names()[number as usize].to_string();
        let true_plain = Set::from_iter(&evidence.plain);
        Self {
            parameters: pool
                .parameters(root)
                .iter()
                .map(|p| (name(p.0), instance.values[p]))
                .collect(),
            plain: instance
                .plain
                .iter()
                .map(|symbol| (name(symbol.0), true_plain.contains(symbol)))
                .collect(),
            tracks: tracks.into_iter().map(|(symbol, track)| (name(symbol.0), track)).collect(),
            ..Self::default()
        }
    }

    /// A model with this value of `n`, and no atoms yet.
    pub(crate) fn of_length(n: i64) -> Self {
        Self { parameters: [("n".into(), n)].into(), ..Self::default() }
    }

    /// Forgets the symbols whose names fail a test.
    pub(crate) fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.plain.retain(|name, _| keep(name));
        self.tracks.retain(|name, _| keep(name));
        self.signals.retain(|signal| signal.bits.iter().all(|bit| keep(bit)));
    }

    /// Makes a symbol a track that has a value at each of `span`, and is true at those of `truth`.
    pub(crate) fn set_track(
        &mut self,
        name: &str,
        span: RangeInclusive<i64>,
        truth: impl IntoIterator<Item = RangeInclusive<i64>>,
    ) {
        let mut track = Track::default();
        for run in truth {
            track.truth.insert(*run.start().max(span.start())..=*run.end().min(span.end()));
        }
        track.instantiated.insert(span);
        self.tracks.insert(name.into(), track);
    }

    /// Gives a symbol a value at each of `span`: false, where it has none yet.
    pub(crate) fn extend_track(&mut self, name: &str, span: RangeInclusive<i64>) {
        self.tracks.entry(name.into()).or_default().instantiated.insert(span);
    }

    /// Forgets the indices above `last`.
    pub(crate) fn cut_after(&mut self, last: i64) {
        for Track { instantiated, truth } in self.tracks.values_mut() {
            [instantiated, truth].into_iter().for_each(|indices| indices.cut_after(last));
        }
    }

    /// The signals, in the order in which they are shown.
    pub(crate) fn signals(&self) -> Vec<Signal> {
        if self.signals.is_empty() {
            self.symbols().map(Signal::alone).collect()
        } else {
            self.signals.clone()
        }
    }

    /// Whether a signal or a plain atom has this name.
    pub fn shows(&self, name: &str) -> bool {
        self.plain.contains_key(name)
            || self.tracks.contains_key(name)
            || self.signals().iter().any(|signal| signal.name == name)
    }

    /// The same model with only these signals and plain atoms, in this order.
    pub fn only(mut self, names: &[String]) -> Self {
        let signals = self.signals();
        let named = |name: &String| {
            let track = self.tracks.contains_key(name).then(|| Signal::alone(name));
            signals.iter().find(|signal| signal.name == *name).cloned().or(track)
        };
        self.signals = names.iter().filter_map(named).collect();
        let bits = self.signals.iter().flat_map(|signal| &signal.bits);
        let kept = Set::from_iter(bits.chain(names).cloned());
        self.retain(|name| kept.contains(name));
        Self { account: None, ..self }
    }

    /// The value of a parameter.
    pub fn parameter(&self, name: &str) -> Option<i64> {
        self.parameters.get(name).copied()
    }

    /// The parameters with their values, by name.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, i64)> {
        self.parameters.iter().map(|(name, &value)| (name.as_str(), value))
    }

    /// The atoms without an index that occur in the instance, with their values, by name.
    pub fn plain(&self) -> impl Iterator<Item = (&str, bool)> {
        self.plain.iter().map(|(name, &value)| (name.as_str(), value))
    }

    /// The symbols that occur with an index, by name.
    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        self.tracks.keys().map(String::as_str)
    }

    /// The value of `symbol_index`, or `None` if the instance does not mention that atom.
    pub fn value(&self, symbol: &str, index: i64) -> Option<bool> {
        let (track, key) = (self.tracks.get(symbol)?, Indices::key(index));
        track.instantiated.0.contains(key).then(|| track.truth.0.contains(key))
    }

    /// The indices at which a symbol has this value, in order.
    pub fn ranges(&self, symbol: &str, value: bool) -> Vec<RangeInclusive<i64>> {
        match self.tracks.get(symbol) {
            Some(track) if value => track.truth.ranges(),
            Some(track) => Indices(&track.instantiated.0 - &track.truth.0).ranges(),
            None => Vec::new(),
        }
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let pairs = |ranges: Vec<RangeInclusive<i64>>| {
            Vec::from_iter(ranges.into_iter().map(RangeInclusive::into_inner))
        };
        let by_symbol = |pick: fn(&Track) -> &Indices| {
            BTreeMap::from_iter(
                self.tracks.iter().map(|(name, track)| (name, pairs(pick(track).ranges()))),
            )
        };
        let mut object = json!({
            "parameters": self.parameters,
            "true": by_symbol(|track| &track.truth),
            "plain": Vec::from_iter(self.plain().filter(|atom| atom.1).map(|atom| atom.0)),
            "instantiated": by_symbol(|track| &track.instantiated),
        });
        if !self.numbers.is_empty() {
            object["numbers"] = json!(self.numbers);
        }
        self.fields.iter().for_each(|(name, value)| object[name] = value.clone());
        object.serialize(out)
    }
}
