//! A model as text: a table if it is narrow, and otherwise ranges.

use std::fmt::{self, Write};

use roaring::RoaringTreemap;

use super::indices::Indices;
use super::{Model, Signal};

/// A model with more indices than this is shown as ranges, not as a table.
const WIDEST_TABLE: u64 = 32;

/// Bits, from the least significant up, as a number: decimal up to 16 bits, and then hexadecimal.
pub(crate) fn number(bits: &[bool]) -> String {
    let value = |bits: &[bool]| bits.iter().rev().fold(0, |sum, &bit| 2 * sum + u32::from(bit));
    if bits.len() <= 16 {
        return value(bits).to_string();
    }
    let digits = bits.chunks(4).rev().filter_map(|nibble| char::from_digit(value(nibble), 16));
    format!("0x{}", String::from_iter(digits))
}

impl Model {
    /// The value of a signal at one index, unless none of its bits has one.
    pub(crate) fn cell(&self, signal: &Signal, index: i64) -> Option<String> {
        let bits = Vec::from_iter(signal.bits.iter().map(|bit| self.value(bit, index)));
        let known = bits.iter().any(Option::is_some);
        known.then(|| number(&Vec::from_iter(bits.iter().map(|bit| bit.unwrap_or(false)))))
    }

    fn table(&self, out: &mut fmt::Formatter, columns: &Indices) -> fmt::Result {
        let columns = Vec::from_iter(columns.0.iter().map(Indices::index));
        let mut rows = vec![(String::new(), Vec::from_iter(columns.iter().map(i64::to_string)))];
        for signal in self.signals() {
            let cells = columns.iter().map(|&at| self.cell(&signal, at).unwrap_or(".".into()));
            rows.push((signal.name.clone(), cells.collect()));
        }
        let cells = || rows.iter().flat_map(|row| &row.1);
        let margin = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
        let width = 1 + cells().map(String::len).max().unwrap_or(0);
        for (name, cells) in &rows {
            write!(out, "\n{name}{} ", " ".repeat(margin - name.chars().count()))?;
            for cell in cells {
                write!(out, "{}{cell}", " ".repeat(width - cell.len()))?;
            }
            self.numbers.get(name).iter().try_for_each(|number| write!(out, "   = {number}"))?;
        }
        let has_gaps = cells().any(|cell| cell == ".");
        if has_gaps { out.write_str("\n(. is unconstrained)") } else { Ok(()) }
    }

    fn list(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for signal in self.signals() {
            let line = match &signal.bits[..] {
                _ if self.numbers.contains_key(&signal.name) => self.numbers[&signal.name].clone(),
                [bit] => self.runs(bit)?,
                _ => self.changes(&signal),
            };
            write!(out, "\n{}: {line}", signal.name)?;
        }
        out.write_str("\n(all other indices are unconstrained)")
    }

    /// Where a track is true, and where it is false.
    fn runs(&self, symbol: &str) -> Result<String, fmt::Error> {
        let mut line = String::new();
        for value in [true, false] {
            for (position, range) in self.ranges(symbol, value).into_iter().enumerate() {
                match position {
                    0 if line.is_empty() => write!(line, "{value} at ")?,
                    0 => write!(line, "; {value} at ")?,
                    _ => line += ", ",
                }
                match range.into_inner() {
                    (first, last) if first == last => write!(line, "{first}")?,
                    (first, last) => write!(line, "{first}..{last}")?,
                }
            }
        }
        Ok(line)
    }

    /// The indices at which some bit of a signal takes a new value, in order.
    pub(crate) fn turns(&self, signal: &Signal) -> Vec<i64> {
        let runs = signal.bits.iter().flat_map(|bit| [true, false].map(|v| self.ranges(bit, v)));
        let mut turns = Vec::from_iter(runs.flatten().map(|run| *run.start()));
        turns.sort_unstable();
        turns.dedup();
        turns
    }

    fn changes(&self, signal: &Signal) -> String {
        let change = |at| Some(format!("{} from {at}", self.cell(signal, at)?));
        Vec::from_iter(self.turns(signal).into_iter().filter_map(change)).join(", ")
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(account) = &self.account {
            return out.write_str(account);
        }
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
