//! Finds the file's names in each case, and notes signs that the log is about something else.

use std::collections::BTreeSet;

use stabcert_formats::Map;
use unicode_normalization::UnicodeNormalization;

use super::judge::Judge;
use super::log::Case;

/// How many names that the file lacks are compared with those that it has.
const MOST_STRANGERS: usize = 10_000;

pub struct Census<'a> {
    numbers: Map<&'a str, usize>,
    places: Vec<Vec<usize>>,
    has_known_name: bool,
    strangers: BTreeSet<String>,
    has_value: Vec<bool>,
}

impl<'a> Census<'a> {
    pub fn new(judge: &'a dyn Judge) -> Self {
        let numbers = judge.names().iter().map(String::as_str).zip(0..).collect();
        let (places, has_value) =
            (vec![Vec::new(); judge.names().len()], vec![false; judge.attributes().len()]);
        Self { numbers, places, has_known_name: false, strangers: BTreeSet::new(), has_value }
    }

    /// For each name, the events that bear it.
    pub fn take(&mut self, case: &Case) -> &[Vec<usize>] {
        self.places.iter_mut().for_each(Vec::clear);
        for (at, event) in case.events.iter().enumerate() {
            for name in &event.names {
                match self.numbers.get(&**name) {
                    Some(&number) => {
                        self.places[number].push(at);
                        self.has_known_name = true;
                    }
                    None if self.strangers.len() == MOST_STRANGERS
                        || self.strangers.contains(name) => {}
                    None => _ = self.strangers.insert(name.clone()),
                }
            }
            self.has_value
                .iter_mut()
                .zip(&event.data)
                .for_each(|(seen, value)| *seen |= value.is_some());
        }
        &self.places
    }

    pub fn doubts(&self, attributes: &[String]) -> Vec<String> {
        let known = Map::from_iter(self.numbers.keys().map(|name| (skeleton(name), name)));
        let near_misses = self.strangers.iter().filter_map(|name| {
            let twin = known.get(&skeleton(name))?;
            Some(format!("`{name:.60}` is spelt otherwise than the file's `{twin:.60}`, so it is another activity"))
        });
        let stranger = self.strangers.first().filter(|_| !self.has_known_name);
        let stranger = stranger
            .map(|name| format!("the file names no activity of the log, such as `{name:.60}`"));
        let absent = attributes.iter().zip(&self.has_value).filter(|it| !it.1);
        stranger
            .into_iter()
            .chain(near_misses.take(10))
            .chain(
                absent.map(|(name, _)| format!("no event has `{name:.60}`, so tests of it fail")),
            )
            .collect()
    }
}

/// A name without its case, accents, spaces and punctuation.
fn skeleton(name: &str) -> String {
    name.nfkd().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
