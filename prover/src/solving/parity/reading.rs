//! Finds the parities of a circuit, and follows them through inputs that facts define.

use stabcert_formats::Map;

use crate::solving::circuit::Gate;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::random::Random;
use crate::solving::sat::Lit;

/// From this many terms on, counted before any cancel, a parity is too long for clauses.
const LONG: u32 = 12;
/// How many long parities are compared in pairs.
const MOST_COMPARED: usize = 256;

/// A gate is the exclusive or of these terms.
#[derive(Clone)]
pub(crate) struct Parity {
    pub terms: Vec<Lit>,
    /// The gates whose definitions say so.
    pub inner: Vec<usize>,
}

/// An input has this value, because this literal is true.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    value: Lit,
    pub fact: Lit,
}

pub(crate) struct Reading<'a> {
    /// Gate 0 is [`Lit::TRUE`].
    pub source: &'a [&'a Gate],
    pub definitions: Vec<Option<Definition>>,
    /// The gates under the roots, each after all that it depends on.
    pub order: Vec<usize>,
    pub parities: Vec<Option<Parity>>,
    /// Sets of gates whose parity matters, although no gate computes it.
    pub hidden: Vec<Vec<Lit>>,
    lengths: Vec<u32>,
}

impl<'a> Reading<'a> {
    /// Follows the definitions among `facts`, and looks for no other parities yet.
    pub fn new(
        source: &'a [&'a Gate],
        facts: &[Lit],
        roots: impl IntoIterator<Item = Lit>,
        meter: &mut Meter,
    ) -> Outcome<Self> {
        let (definitions, parities) = (vec![None; source.len()], vec![None; source.len()]);
        let (order, hidden, lengths) = Default::default();
        let mut reading = Self { source, definitions, order, parities, hidden, lengths };
        reading.define(facts);
        reading.sort(roots, meter)?;
        for (input, definition) in reading.definitions.iter().enumerate() {
            reading.parities[input] =
                definition.map(|d| Parity { terms: vec![d.value], inner: vec![input] });
        }
        Ok(reading)
    }

    /// Finds the other parities. Returns whether any is long.
    pub fn find_parities(&mut self, meter: &mut Meter) -> Outcome<bool> {
        let mut places = vec![0; self.source.len()];
        self.order.iter().enumerate().for_each(|(place, &gate)| places[gate] = place);
        self.lengths = vec![1; self.source.len()];
        for place in 0..self.order.len() {
            let gate = self.order[place];
            match self.source[gate] {
                Gate::Input => {}
                Gate::Xor(terms) => {
                    self.parities[gate] = Some(Parity { terms: terms.to_vec(), inner: vec![gate] })
                }
                Gate::And(_) => self.spell(gate, &places, meter)?,
            }
            if let Some(parity) = &self.parities[gate] {
                let terms = parity.terms.iter().filter(|term| term.variable() > 0);
                self.lengths[gate] =
                    terms.map(|x| self.lengths[x.variable()]).sum::<u32>().min(LONG);
            }
        }
        self.hidden.sort_unstable();
        self.hidden.dedup();
        let has_long = self.lengths.contains(&LONG);
        if has_long {
            self.find_near_misses(meter)?;
        }
        Ok(has_long)
    }

    /// Where two long parities differ in one term, hides the sum of all three. Synthesis leaves such
    /// pairs when it turns `if e { p ^ s } else { p }` into `p ^ (e & s)` on one side only.
    fn find_near_misses(&mut self, meter: &mut Meter) -> Outcome<()> {
        // A parity's fingerprint is the exclusive or of its terms'.
        let (mut prints, mut is_term) =
            (vec![0u64; self.source.len()], vec![false; self.source.len()]);
        let print = |prints: &[u64], terms: &[Lit]| {
            terms.iter().fold(0, |sum, x| sum ^ prints[x.variable()])
        };
        let (mut leaves, mut random) = (Map::default(), Random::default());
        for &gate in self.order.iter().filter(|&&gate| gate > 0) {
            if let Some(Parity { terms, .. }) = &self.parities[gate] {
                prints[gate] = print(&prints, terms);
                terms.iter().for_each(|term| is_term[term.variable()] = true);
            } else {
                prints[gate] = random.word();
                leaves.insert(prints[gate], Lit::of(gate));
            }
        }
        let tops =
            self.order.iter().filter(|&&gate| !is_term[gate]).map(|&gate| vec![Lit::of(gate)]);
        let tops = self.hidden.iter().cloned().chain(tops);
        let tops = tops.filter(|terms| terms.iter().any(|term| self.is_long(term.variable())));
        let tops =
            Vec::from_iter(tops.take(MOST_COMPARED).map(|terms| (print(&prints, &terms), terms)));
        meter.spend(2 * self.order.len() + tops.len() * tops.len() / 2)?;
        for (at, (own, terms)) in tops.iter().enumerate() {
            let near = |(other, more): &(u64, Vec<Lit>)| {
                Some([&terms[..], more, &[*leaves.get(&(own ^ other))?]].concat())
            };
            self.hidden.extend(tops[..at].iter().find_map(near));
        }
        Ok(())
    }

    /// Whether a gate has been found to be a long parity.
    pub fn is_long(&self, gate: usize) -> bool {
        self.lengths[gate] == LONG
    }

    pub(super) fn operands(&self, gate: usize) -> &[Lit] {
        match &self.definitions[gate] {
            Some(definition) => std::slice::from_ref(&definition.value),
            None => self.source[gate].operands(),
        }
    }

    /// An input that equals a constant or a gate is defined by that. Inputs that equal each other
    /// are defined outwards from one of them: one that has a definition, if there is one.
    fn define(&mut self, facts: &[Lit]) {
        let is_input = |x: Lit| matches!(self.source[x.variable()], Gate::Input);
        let (mut links, mut defined, mut linked) =
            (Map::<_, Vec<_>>::default(), Vec::new(), Vec::new());
        for &fact in facts {
            let sides = match *self.source[fact.variable()] {
                Gate::Input => [fact, Lit::TRUE],
                Gate::Xor([a, b]) => [a, b.negated_if(!fact.is_negated())],
                Gate::And(_) => continue,
            };
            for [input, other] in
                [sides, [sides[1], sides[0]]].into_iter().filter(|s| is_input(s[0]))
            {
                let definition = Definition { value: other.negated_if(input.is_negated()), fact };
                if is_input(other) {
                    links.entry(other.variable()).or_default().push((input.variable(), definition));
                    linked.push(input.variable());
                } else {
                    self.definitions[input.variable()].get_or_insert(definition);
                    defined.push(input.variable());
                }
            }
        }
        let mut reached = Vec::from_iter(self.definitions.iter().map(Option::is_some));
        for first in defined.into_iter().chain(linked) {
            reached[first] = true;
            let mut pending = vec![first];
            while let Some(from) = pending.pop() {
                for (input, definition) in links.remove(&from).unwrap_or_default() {
                    if !std::mem::replace(&mut reached[input], true) {
                        self.definitions[input] = Some(definition);
                        pending.push(input);
                    }
                }
            }
        }
    }

    /// Puts the gates in order, and drops a definition wherever they go round in a circle.
    fn sort(&mut self, roots: impl IntoIterator<Item = Lit>, meter: &mut Meter) -> Outcome<()> {
        let (mut done, mut open) = (vec![false; self.source.len()], vec![false; self.source.len()]);
        for root in roots.into_iter().map(Lit::variable) {
            let mut path = Vec::from_iter((!done[root]).then_some((root, 0)));
            while let Some((gate, visited)) = path.last_mut() {
                meter.spend(1)?;
                open[*gate] = true;
                let operand = self.operands(*gate).get(*visited).map(|x| x.variable());
                *visited += 1;
                match operand {
                    None => {
                        done[*gate] = true;
                        self.order.push(*gate);
                        path.pop();
                    }
                    Some(operand) if done[operand] => {}
                    Some(operand) if !open[operand] => path.push((operand, 0)),
                    Some(_) => {
                        while let Some((gate, _)) =
                            path.pop_if(|x| self.definitions[x.0].take().is_none())
                        {
                            open[gate] = false;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
