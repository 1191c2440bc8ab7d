//! Looks for a trace event by event, led by what the rules still ask for.
//!
//! A mined model has long traces and no short ones, and to rule out the short ones is a pigeonhole
//! problem for the engines. This search never has to. It gives up early, and so proves nothing.

use std::hash::BuildHasher;

use stabcert_formats::declare::Rule;
use stabcert_formats::{FoldState, Set};

use super::letters::Alphabet;
use super::monitor::{Monitor, Outlook, State};
use crate::solving::meter::{Meter, Outcome};

/// The state of a denied rule that has been broken.
const BROKEN: State = State::MAX;
/// How often the search starts afresh, each time with another order among equal letters.
const TRIES: usize = 3;
/// The steps of single rules that any try may spend. With few rules the search is then thorough,
/// and its failure a good sign that they conflict.
const CHEAP: usize = 300_000;

pub(super) struct Walk<'a> {
    alphabet: &'a Alphabet,
    monitors: Vec<Monitor>,
    /// A rule that the trace must break. Its state comes after those of the others.
    denied: Option<Monitor>,
    /// The letters that some rule heeds, and one that none does.
    letters: Vec<usize>,
    outlook: Outlook,
}

impl<'a> Walk<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        mut monitors: Vec<Monitor>,
        denied: Option<Monitor>,
    ) -> Self {
        monitors.extend(denied.iter().flat_map(|denied| denied.symptoms()));
        let mut is_heeded = vec![false; alphabet.tests.len()];
        monitors.iter().chain(&denied).flat_map(|it| it.tests).for_each(|it| is_heeded[it] = true);
        let matters =
            |&letter: &usize| letter == 0 || overlap(&alphabet.letters[letter].passes, &is_heeded);
        let letters = (0..alphabet.letters.len()).filter(matters).collect();
        Self { alphabet, monitors, denied, letters, outlook: Outlook::default() }
    }

    /// A trace, as the numbers of its letters.
    pub fn search(&mut self, meter: &mut Meter) -> Outcome<Option<Vec<usize>>> {
        let repeats = self.monitors.iter().map(|monitor| match monitor.rule {
            Rule::AtLeast(count @ 2..) => usize::from(count),
            _ => 0,
        });
        let affordable = CHEAP / (self.letters.len() * (16 + self.monitors.len()));
        let patience = affordable + 30 + 3 * self.letters.len() + 8 * repeats.sum::<usize>();
        for attempt in 0..TRIES {
            let (mut seen, hasher) = (Set::default(), FoldState::default());
            let options = self.options(&self.start(), attempt, meter)?;
            let (mut path, mut trace) = (vec![(self.start(), options)], Vec::new());
            while seen.len() < patience {
                let Some((states, options)) = path.last_mut() else { return Ok(None) };
                let Some(letter) = options.pop() else {
                    path.pop();
                    trace.pop();
                    continue;
                };
                let next = self.step(states, letter);
                let Some(next) = next.filter(|next| seen.insert(hasher.hash_one(next))) else {
                    continue;
                };
                trace.push(letter);
                if self.accepts(&next) {
                    return Ok(Some(trace));
                }
                let options = self.options(&next, attempt, meter)?;
                path.push((next, options));
            }
        }
        Ok(None)
    }

    /// Leaves out the events that a trace can do without.
    pub fn trim(&self, trace: &mut Vec<usize>, meter: &mut Meter) -> Outcome<()> {
        for place in (0..trace.len()).rev() {
            meter.spend(trace.len() * self.monitors.len() / 8)?;
            let mut rest = trace[..place].iter().chain(&trace[place + 1..]);
            let end = rest.try_fold(self.start(), |states, &letter| self.step(&states, letter));
            if trace.len() > 1 && end.is_some_and(|states| self.accepts(&states)) {
                trace.remove(place);
            }
        }
        Ok(())
    }

    fn start(&self) -> Vec<State> {
        vec![0; self.monitors.len() + usize::from(self.denied.is_some())]
    }

    fn step(&self, states: &[State], letter: usize) -> Option<Vec<State>> {
        let (passes, mut next) =
            (&self.alphabet.letters[letter].passes, Vec::with_capacity(states.len()));
        for (monitor, &state) in self.monitors.iter().zip(states) {
            next.push(monitor.step(state, passes)?);
        }
        next.extend(self.denied.map(|denied| match states[self.monitors.len()] {
            BROKEN => BROKEN,
            state => denied.step(state, passes).unwrap_or(BROKEN),
        }));
        Some(next)
    }

    /// The denied rule, if a trace that ended here would keep it.
    fn still_to_break(&self, states: &[State]) -> Option<Monitor> {
        let state = *states.get(self.monitors.len())?;
        self.denied.filter(|denied| state != BROKEN && denied.accepts(state))
    }

    fn accepts(&self, states: &[State]) -> bool {
        self.still_to_break(states).is_none()
            && self.monitors.iter().zip(states).all(|(monitor, &state)| monitor.accepts(state))
    }

    /// The letters that may come next, with the most promising last.
    fn options(
        &mut self,
        states: &[State],
        attempt: usize,
        meter: &mut Meter,
    ) -> Outcome<Vec<usize>> {
        let (tests, mut options) = (self.alphabet.tests.len(), Vec::new());
        meter.spend(self.letters.len() * (states.len() + tests) / 8)?;
        if self.outlook.assess(tests, &self.monitors, states).is_none() {
            return Ok(Vec::new());
        }
        let mut wanted = self.outlook.needed.clone();
        let alternatives =
            self.outlook.open_choices().chain(self.still_to_break(states).map(|it| it.tests));
        alternatives.flatten().for_each(|test| wanted[test] = true);
        for &letter in &self.letters {
            if let Some(next) = self.step(states, letter)
                && let Some(distance) = self.outlook.assess(tests, &self.monitors, &next)
            {
                let is_idle = !overlap(&self.alphabet.letters[letter].passes, &wanted);
                let is_unbroken = self.still_to_break(&next).is_some();
                let lot =
                    (letter as u32).wrapping_mul(1 + 0x9E37_79B8u32.wrapping_mul(attempt as u32));
                // Later tries trust the distance less, since it is what led the first astray.
                let distance = if attempt + 1 == TRIES { 0 } else { distance };
                options.push((is_idle, is_unbroken, distance, lot, letter));
            }
        }
        options.sort_unstable();
        Ok(options.into_iter().rev().map(|option| option.4).collect())
    }
}

fn overlap(one: &[bool], other: &[bool]) -> bool {
    one.iter().zip(other).any(|(&one, &other)| one && other)
}
