//! Models in the user's own symbols, on compressed bitmaps.

mod indices;
mod instance;

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::ops::RangeInclusive;

use roaring::RoaringTreemap;
use serde::ser::{Serialize, SerializeMap, Serializer};
use stabcert_formats::certificate::{self, Evidence};
use stabcert_formats::{Language, Map, Parameter, Set, Symbol};
use stabcheck::Verified;

use crate::solving::ground::Atoms;
use indices::Indices;
use instance::Instance;

/// A model with more indices than this is shown as ranges, not as a table.
const WIDEST_TABLE: u64 = 32;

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
    parameters: BTreeMap<String, i64>,
    plain: BTreeMap<String, bool>,
    tracks: BTreeMap<String, Track>,
}

/// The certificate's form of a model.
pub(crate) fn evidence(parameters: Vec<(Parameter, i64)>, atoms: Atoms) -> certificate::Model {
    let (mut plain, mut indexed) = (Vec::new(), BTreeMap::<Symbol, Indices>::new());
    for atom in atoms {
        match atom {
            (symbol, None) => plain.push(symbol),
            (symbol, Some(index)) => {
                _ = indexed.entry(symbol).or_default().0.insert(Indices::key(index))
            }
        }
    }
    plain.sort_unstable();
    plain.dedup();
    let runs = |(&symbol, indices): (_, &Indices)| {
        indices.ranges().into_iter().map(move |r| (symbol, *r.start(), *r.end()))
    };
    certificate::Model { parameters, plain, runs: indexed.iter().flat_map(runs).collect() }
}

impl Model {
    /// The model that a certificate holds, if it holds one.
    pub fn of(verified: &Verified) -> Option<Self> {
        let Evidence::Model(evidence) = &verified.certificate.evidence else { return None };
        let (pool, root) = (&verified.pool, verified.problem.root(verified.certificate.claim));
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
        let mut model = Self {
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
        };
        if verified.problem.language == Language::Ltlf {
            // The primed symbols are the translation's, and a trace has a value at every position.
            model.tracks.retain(|name, _| !name.contains('\''));
            let last = model.parameter("n").unwrap_or(0);
            model.tracks.values_mut().for_each(|track| track.instantiated.insert(0..=last));
        }
        Some(model)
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

    fn table(&self, out: &mut fmt::Formatter, columns: &Indices) -> fmt::Result {
        let margin = self.symbols().map(|name| name.chars().count()).max().unwrap_or(0);
        let columns = Vec::from_iter(columns.0.iter().map(Indices::index));
        let width = 1 + columns.iter().map(|index| index.to_string().len()).max().unwrap_or(0);
        write!(out, "\n{:margin$} ", "")?;
        columns.iter().try_for_each(|index| write!(out, "{index:>width$}"))?;
        let mut has_gaps = false;
        for symbol in self.symbols() {
            write!(out, "\n{symbol:margin$} ")?;
            for value in columns.iter().map(|&index| self.value(symbol, index)) {
                has_gaps |= value.is_none();
                write!(
                    out,
                    "{:>width$}",
                    value.map_or('.', |value| if value { '1' } else { '0' })
                )?;
            }
        }
        if has_gaps { out.write_str("\n(. is unconstrained)") } else { Ok(()) }
    }

    fn list(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for symbol in self.symbols() {
            let mut line = String::new();
            for value in [true, false] {
                for (position, range) in self.ranges(symbol, value).into_iter().enumerate() {
                    let lead = if line.is_empty() { "" } else { "; " };
                    if position == 0 {
                        write!(line, "{lead}{value} at ")?
                    } else {
                        line += ", "
                    }
                    let (first, last) = range.into_inner();
                    if first == last {
                        write!(line, "{first}")?
                    } else {
                        write!(line, "{first}..{last}")?
                    }
                }
            }
            write!(out, "\n{symbol}: {line}")?;
        }
        out.write_str("\n(all other indices are unconstrained)")
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parameters = self.parameters().map(|(name, value)| format!("{name} = {value}"));
        let lines = Vec::from_iter(
            parameters.chain(self.plain().map(|(name, value)| format!("{name} = {value}"))),
        );
        out.write_str(&lines.join("\n"))?;
        let columns = Indices(
            self.tracks
                .values()
                .fold(RoaringTreemap::new(), |all, track| all | &track.instantiated.0),
        );
        match columns.0.len() {
            0 => Ok(()),
            1..=WIDEST_TABLE => self.table(out, &columns),
            _ => self.list(out),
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
        let mut map = out.serialize_map(Some(4))?;
        map.serialize_entry("parameters", &self.parameters)?;
        map.serialize_entry("true", &by_symbol(|track| &track.truth))?;
        map.serialize_entry(
            "plain",
            &Vec::from_iter(self.plain().filter(|atom| atom.1).map(|atom| atom.0)),
        )?;
        map.serialize_entry("instantiated", &by_symbol(|track| &track.instantiated))?;
        map.end()
    }
}
