//! Linear relations between words, such as `fill = head - tail`, then IC3 on top of them.
//!
//! [`words`] finds the words, [`guess`] reads relations off simulated states, and [`prove`] keeps
//! what is inductive. A [`relation`] is stated by an adder, with a conjunct for each bit of the sum.

mod flags;
mod guess;
mod prove;
pub(crate) mod relation;
mod simulate;
mod words;

use super::machine::Machine;
use super::{Finding, Invariant, Request, ic3};
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::Lit;
use guess::Samples;
use prove::Prover;
use relation::{Relation, Word};
use simulate::Simulator;

/// Only so many words are related, the widest first.
const MOST_WORDS: usize = 32;
/// Only so many are compared in pairs.
const MOST_COMPARED: usize = 6;
/// The ticks for which a guessed equation between words gets most of the race's time.
const FOR_EQUATIONS: u64 = 100_000_000;
/// The same for a lead of one word over another, which is more often an accident.
const FOR_LEADS: u64 = 5_000_000;

/// Relations that hold in every reachable state. Each is inductive with the help of the others.
#[derive(Default)]
pub(crate) struct Relations {
    pub all: Vec<Relation>,
    /// Whether they rule out the machine's goal.
    pub suffice: bool,
}

/// Some reachable states, 128 at a time: each latch has a bit for each.
pub(super) fn sample(machine: &Machine, meter: &mut Meter) -> Outcome<Vec<Vec<u128>>> {
    Simulator::new(machine, meter)?.explore(meter)
}

/// Finds words and relations between them, and stops early when those rule out the goal.
pub(crate) fn relate(machine: &Machine, meter: &mut Meter) -> Outcome<Relations> {
    let mut simulator = Simulator::new(machine, meter)?;
    let mut words = words::find(machine, &mut simulator, meter)?;
    words.truncate(MOST_WORDS);
    let states =
        if words.iter().any(Word::is_wide) { simulator.explore(meter)? } else { Vec::new() };
    let Some(samples) = Samples::new(states) else { return Ok(Relations::default()) };
    let flags = flags::near(machine, &words);
    let equations = samples.equations(&[&words[..], &flags].concat(), meter)?;
    let (mut related, leads) = (words.clone(), leads(&samples, &words));
    related.retain(|word| equations.iter().any(|it| it.is_between_words() && it.sum.reads(word)));
    if related.is_empty() && leads.is_empty() {
        return Ok(Relations::default());
    }
    meter.favour(if related.is_empty() { FOR_LEADS } else { FOR_EQUATIONS }, |meter| {
        let mut prover = Prover::new(machine, &samples.start);
        prover.admit(samples.bounds(&words), meter)?;
        if !related.is_empty() {
            prover.admit(flags::marks(machine, &flags, &related, meter)?, meter)?;
            prover.admit(equations, meter)?;
        }
        let (known, mut suffice) = (prover.proved.len(), prover.suffices(meter)?);
        if !suffice {
            // A bound that has failed by itself may follow with the equations.
            let mut bounds = samples.bounds(&related);
            bounds.retain(|bound| prover.proved.iter().all(|it| it.sum.terms != bound.sum.terms));
            prover.admit([bounds, leads].concat(), meter)?;
            suffice = prover.proved.len() > known && prover.suffices(meter)?;
        }
        Ok(Relations { all: prover.proved, suffice })
    })
}

fn leads(samples: &Samples, words: &[Word]) -> Vec<Relation> {
    let compared = words.iter().take(MOST_COMPARED).filter(|word| word.is_wide());
    let pairs =
        compared.clone().flat_map(|ahead| compared.clone().map(move |other| (ahead, other)));
    let peers = pairs.filter(|(ahead, behind)| ahead.bits.len() == behind.bits.len());
    peers.flat_map(|(ahead, behind)| samples.leads(ahead, behind)).collect()
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    let Relations { all, suffice } = relate(machine, meter)?;
    let mut finding = if suffice {
        Finding::Invariant(Invariant::over(machine.current.len()))
    } else if all.iter().any(Relation::is_between_words) {
        let mut informed = machine.clone();
        let known = relation::conjunction(&mut informed.circuit, &all, &machine.current);
        informed.known = informed.circuit.and([machine.known, known]);
        ic3::search(&informed, request, meter)?
    } else {
        return Err(Stop::GaveUp("there are no relations between words".into()));
    };
    if let Finding::Invariant(Invariant { circuit, conjuncts, .. }) = &mut finding {
        let latches = (0..machine.current.len()).map(|latch| Invariant::latch(Lit::of(latch)));
        let latches = Vec::from_iter(latches);
        conjuncts.splice(..0, all.iter().flat_map(|each| each.conjuncts(circuit, &latches)));
    }
    Ok(finding)
}
