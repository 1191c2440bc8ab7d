//! A model as a value change dump (IEEE 1364), which waveform viewers read.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use super::{Model, Signal};

/// The short name by which the dump refers to a variable, in printable ASCII. It has no `$`.
fn code(mut number: usize) -> String {
    const DIGITS: usize = (b'~' - b'%') as usize + 1;
    let mut code = String::new();
    while code.is_empty() || number > 0 {
        code.push(char::from(b'%' + (number % DIGITS) as u8));
        number /= DIGITS;
    }
    code
}

/// A name as one word that no reader takes for a keyword, and that is not yet `taken`.
fn identifier(name: &str, taken: &mut BTreeSet<String>) -> String {
    let plain = |c: char| if c.is_whitespace() || c.is_control() || c == '$' { '_' } else { c };
    let mut word = String::from_iter(name.chars().map(plain));
    while word.is_empty() || !taken.insert(word.clone()) {
        word.push('_');
    }
    word
}

impl Model {
    /// Writes the model as a VCD file, with one unit of time for each index.
    ///
    /// Time cannot be negative, so the variable `index` tells the index if the first is.
    /// Parameters and plain atoms are constants, and an unconstrained atom is `x`.
    pub fn write_vcd(&self, out: &mut dyn Write) -> io::Result<()> {
        // Each variable with its kind and width, and by index what they change to.
        let (mut variables, mut changes) = (Vec::new(), BTreeMap::<i64, Vec<String>>::new());
        let signals = self.signals();
        let moments = Vec::from_iter(signals.iter().map(|signal| self.moments(signal)));
        let first = moments.iter().filter_map(BTreeSet::first).fold(0, |a, &b| b.min(a));
        let last = moments.iter().filter_map(BTreeSet::last).fold(first + 1, |a, &b| b.max(a));
        let mut declare = |kind, name: &str, values: Vec<(i64, String)>| {
            let (code, width) = (code(variables.len()), values[0].1.len());
            for (index, bits) in values {
                let change = if width == 1 { bits + &code } else { format!("b{bits} {code}") };
                changes.entry(index).or_default().push(change);
            }
            variables.push((kind, width, code, name.to_string()));
        };
        for (name, value) in self.parameters() {
            declare("integer", name, vec![(first, format!("{value:064b}"))]);
        }
        for (name, value) in self.plain() {
            declare("wire", name, vec![(first, u8::from(value).to_string())]);
        }
        for (signal, moments) in signals.iter().zip(&moments) {
            let later = moments.iter().copied().filter(|&index| first < index && index < last);
            let values = [first].into_iter().chain(later).map(|at| (at, self.digits(signal, at)));
            declare("wire", &signal.name, values.collect());
        }
        if first < 0 {
            let all = BTreeSet::from_iter(moments.iter().flatten().filter(|&&index| index < last));
            declare(
                "integer",
                "index",
                all.into_iter().map(|&i| (i, format!("{i:064b}"))).collect(),
            );
        }

        writeln!(out, "$version Stabcert $end\n$timescale 1 ns $end\n$scope module model $end")?;
        let mut taken = BTreeSet::new();
        for (kind, width, code, name) in variables {
            writeln!(out, "$var {kind} {width} {code} {} $end", identifier(&name, &mut taken))?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end")?;
        for (index, changes) in changes {
            writeln!(out, "#{}\n{}", index.abs_diff(first), changes.join("\n"))?;
        }
        writeln!(out, "#{}", last.abs_diff(first))
    }

    /// The indices at which a bit of a signal takes a value, changes it, or no longer has one.
    pub(crate) fn moments(&self, signal: &Signal) -> BTreeSet<i64> {
        let runs = signal.bits.iter().flat_map(|bit| [true, false].map(|v| self.ranges(bit, v)));
        runs.flatten().flat_map(|run| [*run.start(), run.end() + 1]).collect()
    }

    /// The bits of a signal, from the most significant down.
    fn digits(&self, signal: &Signal, index: i64) -> String {
        let digit = |bit| self.value(bit, index).map_or('x', |value| if value { '1' } else { '0' });
        signal.bits.iter().rev().map(|bit| digit(bit)).collect()
    }
}
