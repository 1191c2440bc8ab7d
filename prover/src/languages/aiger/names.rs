//! The names of a circuit's wires, and the buses that they form.

use stabcert_formats::aiger::{Circuit, Literal};
use stabcert_formats::{Map, Set};

use crate::languages::legend::bit_of;
use crate::models::Signal;

/// An input, a latch or an output, under one of its names.
pub(super) struct Wire {
    pub name: String,
    pub literal: Literal,
}

/// Every input, latch and output, in this order and under distinct names.
pub(super) fn wires(circuit: &Circuit) -> Vec<Wire> {
    let literals = |variables: std::ops::Range<usize>| variables.map(|it| 2 * it as Literal);
    let sections = [
        ('i', literals(1..circuit.first_latch()).collect()),
        ('l', literals(circuit.first_latch()..circuit.first_gate()).collect()),
        ('o', circuit.outputs.clone()),
    ];
    let whole = Set::from_iter(circuit.symbols.values().map(String::as_str));
    let (mut wires, mut taken) = (Vec::new(), Map::<String, Literal>::default());
    for (section, literals) in sections {
        for (position, literal) in literals.into_iter().enumerate() {
            let symbol = circuit.symbols.get(&(section, position));
            let numbered = format!("{section}{position}");
            for mut name in
                aliases(symbol.unwrap_or(&numbered), &whole).into_iter().map(String::from)
            {
                while taken.get(&name).is_some_and(|&other| other != literal) {
                    name = format!("{name} ({numbered})");
                }
                if taken.insert(name.clone(), literal).is_none() {
                    wires.push(Wire { name, literal });
                }
            }
        }
    }
    wires
}

/// Yosys lists all the names of a wire in one symbol. Such a list is told from a name with spaces
/// by a word that is a bit, a path, or the `whole` of another symbol.
fn aliases<'a>(symbol: &'a str, whole: &Set<&str>) -> Vec<&'a str> {
    let words = Vec::from_iter(symbol.split_ascii_whitespace());
    let is_name = |word: &&str| {
        bit_of(word).is_some() || word.trim_end_matches('.').contains('.') || whole.contains(word)
    };
    if words.iter().any(is_name) { words } else { vec![symbol] }
}

/// The wires as signals, in the order of their first bits. Adjacent bits of a bus form one.
pub(super) fn signals<'a>(names: impl Iterator<Item = &'a str>) -> Vec<Signal> {
    let (mut groups, mut buses) = (Vec::new(), Map::default());
    for name in names {
        let bit = bit_of(name);
        let group = bit.map_or(groups.len(), |(bus, _)| *buses.entry(bus).or_insert(groups.len()));
        if group == groups.len() {
            groups.push((bit.map_or(name, |(bus, _)| bus), Vec::new()));
        }
        groups[group].1.push((bit.map_or(0, |(_, position)| position), name));
    }
    let mut signals = Vec::new();
    for (bus, mut bits) in groups {
        bits.sort_unstable();
        for slice in bits.chunk_by(|a, b| b.0 - a.0 == 1) {
            let name = match *slice {
                [(_, only)] => only.into(),
                [(0, _), ..] if slice.len() == bits.len() => bus.into(),
                _ => format!("{bus}[{}:{}]", slice[slice.len() - 1].0, slice[0].0),
            };
            signals.push(Signal { name, bits: slice.iter().map(|bit| bit.1.into()).collect() });
        }
    }
    signals
}
