//! Guesses which constants name the values of a bus, as `IDLE` and `BUSY` do those of a state.
//!
//! Constants on adjacent lines form a group, and a bus takes that of a constant which it is compared
//! with. Whatever the guess, a name is only ever shown for the value that the constant has.

use std::collections::BTreeMap;

use stabcert_formats::{Map, Set, Source};

pub(super) fn value_names(
    source: &Source,
    buses: &Set<String>,
) -> Map<String, BTreeMap<u64, String>> {
    let code = source.text.lines().map(|line| line.split("//").next().unwrap_or_default());
    let (lines, mut depth) = (Vec::from_iter(code), 0);
    let constants = Vec::from_iter(lines.iter().enumerate().map(|(at, line)| {
        // A value could go on in a later line, with an operator.
        let mut next = lines[at + 1..].iter().flat_map(|line| line.trim_start().chars());
        let constant =
            constant(line).filter(|_| depth == 0 && next.next().is_none_or(char::is_alphabetic));
        depth += line.matches('{').count() as i64 - line.matches('}').count() as i64;
        constant.filter(|(_, name)| source.constants.iter().all(|set| set.name != *name))
    }));
    let groups = Vec::from_iter(constants.split(Option::is_none).filter(|group| group.len() > 1));
    let mut group_of = Map::default();
    for group in groups {
        group_of.extend(group.iter().flatten().map(|&(_, name)| (name, group)));
    }
    let mut names = Map::default();
    for line in lines {
        let words = line.split(|c: char| c.is_whitespace() || "()~".contains(c));
        for words in Vec::from_iter(words.filter(|word| !word.is_empty())).windows(3) {
            let bus = words[0].rsplit_once('_').map_or(words[0], |split| split.0);
            let bus = buses.get(words[0]).or(buses.get(bus));
            if let (Some(bus), "=" | "!=", Some(group)) = (bus, words[1], group_of.get(words[2])) {
                let values = group.iter().flatten().map(|&(value, name)| (value, name.into()));
                names.entry(bus.clone()).or_insert_with(|| values.collect());
            }
        }
    }
    names
}

/// The value and the name in a line such as `const IDLE = 0`.
fn constant(line: &str) -> Option<(u64, &str)> {
    let (name, value) = line.trim().strip_prefix("const ")?.split_once('=')?;
    let value = value.trim().trim_end_matches(';');
    let radix = |(prefix, radix)| Some((value.strip_prefix(prefix)?, radix));
    let (digits, radix) = [("0x", 16), ("0b", 2), ("", 10)].into_iter().find_map(radix)?;
    Some((u64::from_str_radix(digits, radix).ok()?, name.trim()))
}
