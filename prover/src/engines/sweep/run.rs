//! The transition system of a sweep, and the proof that an invariant of it gives.

use std::mem;

use stabcert_formats::certificate::{Link, Shift, Step};
use stabcert_formats::{Formula, FormulaId, Map, Parameter, Term};

use super::anchor::{Anchor, slope};
use super::derive::{Deriver, Facts};
use super::gates::Gates;
use super::ground::Ground;
use super::latches::Latches;
use super::windows::Windows;
use crate::engines::induction::Settings;
use crate::engines::induction::given::{Condition, Given, Separator, Verdict};
use crate::proof::resolution::Guide;
use crate::proof::{Fact, Proof, surface};
use crate::solving::circuit::Circuit;
use crate::solving::ground::Line;
use crate::solving::meter::{Outcome, Stop};

/// What an attempt takes into account. Leaving something out only adds runs.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// How many new iterations are followed.
    pub latches: usize,
    /// The widest gap between two constants that is spelt out.
    pub reach: i64,
    /// How far from its ends the track of a fraction is known.
    pub margin: i64,
}

/// A node, taken apart into what holds at the end of a run and what a step does.
pub(super) struct Run {
    n: Parameter,
    /// The node has each conjunct of `latches` by these.
    entry: Facts,
    step: Facts,
    pub latches: Latches,
    pub windows: Windows,
}

impl Run {
    /// No parameter of the node may exceed `n`.
    pub fn of(
        proof: &mut Proof,
        node: &[FormulaId],
        n: Parameter,
        effort: Effort,
    ) -> Outcome<Self> {
        let mut deriver = Deriver::new(proof, n, node);
        let widened = deriver.widened(node, &mut Map::default())?;
        let entry = mem::take(&mut deriver.facts);
        let latches = Latches::of(&mut deriver, &widened, effort.latches)?;
        let step = deriver.facts;
        let windows = Windows::of(proof.pool, n, &latches, effort.reach)?;
        Ok(Self { n, entry, step, latches, windows })
    }

    /// The `n` at which runs start, and whether the system then leaves nothing out. Above it, every
    /// step is as described, and the constants within reach are out of the way.
    pub fn threshold(&self, proof: &Proof, floor: i64, reach: i64) -> (i64, bool) {
        let terms = self.step.premises.iter().flat_map(|&id| proof.pool[id].terms());
        let regular = terms.map(|term| Line::of(term).settles_at() - 1).fold(floor, i64::max);
        let mut later = self.windows.thresholds.clone();
        later.sort_unstable();
        let advance =
            |at: i64, &next: &i64| if next.saturating_sub(at) <= reach { at.max(next) } else { at };
        let threshold = later.iter().fold(regular, advance);
        let is_complete = self.latches.is_complete && self.windows.is_complete;
        (threshold, is_complete && later.last() <= Some(&threshold))
    }

    /// The values of the standing parameters in what may be a model at this `n`.
    pub fn standing(&self, proof: &mut Proof, value: i64) -> Outcome<Option<Map<Parameter, i64>>> {
        let node = [&self.latches.lasting[..], &self.latches.passing].concat();
        Ground::new(proof, &node, &self.windows, (self.n, value))?.solve(proof)
    }

    /// Closes a node that holds `n >= threshold`, or returns an `n` that may have a model.
    pub fn refute(
        &mut self,
        proof: &mut Proof,
        node: &[FormulaId],
        threshold: i64,
        settings: Settings,
    ) -> Outcome<Option<i64>> {
        let (n, Latches { lasting, passing, constraints, images, .. }) = (self.n, &self.latches);
        let state = [&self.latches.iterations[..], &self.windows.leaves].concat();
        let ground =
            Ground::new(proof, &[&state[..], lasting].concat(), &self.windows, (n, threshold))?;
        let earlier = proof.substitute(&state, n, Term::from(n).plus(-1)?)?;
        let at_end = settled(proof, passing, n, threshold)?;
        let in_step = settled(proof, &[&constraints[..], images].concat(), n, threshold + 1)?;
        let (pool, mut circuit) = (&*proof.pool, Circuit::default());

        let given = [&lasting[..], &at_end].concat();
        let given = Vec::from_iter(given.into_iter().filter(|&id| pool[id].operands().is_empty()));
        let undefined = Map::default();
        let mut gates = Gates::new(pool, &mut circuit, &undefined, &given);
        let holds = gates.all(passing.iter().copied());
        let last = Condition { holds, state: state.iter().map(|&id| gates.input(id)).collect() };

        let given = [given, in_step.clone()].concat();
        let mut gates = Gates::new(pool, &mut circuit, &self.latches.definitions, &given);
        let before = Vec::from_iter(earlier.iter().map(|&id| gates.input(id)));
        let after = Vec::from_iter(state.iter().map(|&id| gates.input(id)));
        let laws = self.windows.facts.iter().map(|fact| fact.formula);
        let mut conditions = vec![gates.all(constraints.iter().copied().chain(laws))];
        for (id, &input) in state.iter().zip(&after) {
            if let Some(&image) = self.latches.definitions.get(id) {
                let value = gates.gate(image);
                conditions.push(gates.circuit.xor(!input, value));
            }
        }
        let (step, inputs) =
            (Condition { holds: gates.circuit.and(conditions), state: after }, gates.inputs);

        let mut gates = Gates::new(pool, &mut circuit, &ground.definitions, &ground.given);
        let (values, lasts) = ground.formulas.split_at(state.len());
        let holds = gates.all(lasts.iter().chain(&ground.laws).copied());
        let first = Condition { holds, state: values.iter().map(|&id| gates.gate(id)).collect() };

        proof.meter.spend(12 * circuit.size())?;
        let given =
            Given { n, threshold, circuit, latches: state, first, before, step, inputs, last };
        match given.search(proof, settings)? {
            Verdict::Reaches(value) => Ok(Some(value)),
            Verdict::Safe(separator) => {
                self.entry.premises.extend(at_end);
                self.step.premises.extend(in_step);
                self.step.proved.append(&mut self.windows.facts);
                self.certify(proof, node, threshold, &separator, ground.facts).map(|()| None)
            }
        }
    }

    /// The tableau of the engine `induction`, with this run's facts at its three leaves.
    fn certify(
        &mut self,
        proof: &mut Proof,
        node: &[FormulaId],
        threshold: i64,
        separator: &Separator,
        base_facts: Vec<Fact>,
    ) -> Outcome<()> {
        let (n, Separator { state, upwards, downwards, order }) = (self.n, separator);
        let hypothesis = proof.pool.and([&self.latches.lasting[..], &[*state]].concat())?;
        proof.steps.push(Step::Cut(!hypothesis));
        let entry = mem::take(&mut self.entry);
        close(proof, &[node, &[!hypothesis]].concat(), entry, Guide::by(downwards))?;

        let (bound, above) = (proof.at_least(n, threshold)?, proof.at_least(n, threshold + 1)?);
        let link = Link { companion: proof.steps.len() as u32, implied: Vec::new() };
        proof.steps.extend([Step::Drop(vec![hypothesis, bound]), Step::Cut(!above)]);
        proof.steps.push(proof.instantiation(&[bound, !above], n, threshold)?);
        let base =
            proof.substitute(&[&[hypothesis], &upwards[..]].concat(), n, threshold.into())?;
        let facts = Facts { proved: base_facts, premises: Vec::new() };
        close(proof, &base[..1], facts, Guide::by(&base[1..]))?;

        let earlier = [&[hypothesis], &downwards[..]].concat();
        let earlier = proof.substitute(&earlier, n, Term::from(n).plus(-1)?)?;
        proof.steps.push(Step::Cut(!earlier[0]));
        let guide = Guide { stones: &[upwards, &earlier[1..]].concat(), order };
        close(proof, &[above, hypothesis, !earlier[0]], mem::take(&mut self.step), guide)?;
        let witness = proof.witness(&[above], &n.into(), &1.into())?;
        proof.steps.push(Step::Loop(link, vec![Shift { parameter: n, amount: 1, witness }]));
        Ok(())
    }
}

/// The comparisons of `n` with a constant that hold from this value on.
fn settled(
    proof: &Proof,
    formulas: &[FormulaId],
    n: Parameter,
    from: i64,
) -> Outcome<Vec<FormulaId>> {
    let mut entries = surface(proof.pool, formulas);
    entries.retain(|&id| match &proof.pool[id] {
        Formula::Comparison(term) if Anchor::of(term, n) == Anchor::Swept => {
            Line { slope: slope(term, n), offset: term.constant() }.settles_at() <= from
        }
        _ => false,
    });
    Ok(entries)
}

fn close(proof: &mut Proof, node: &[FormulaId], facts: Facts, guide: Guide) -> Outcome<()> {
    let (bounds, mut node) = (proof.comparisons(node), node.to_vec());
    for premise in facts.premises {
        if !node.contains(&premise) {
            let fact = proof.comparison(&bounds, premise);
            proof.steps.extend(fact.ok_or_else(|| Stop::bug("a premise does not follow"))?.steps);
            node.push(premise);
        }
    }
    let model = proof.resolve(&node, facts.proved, guide)?;
    model.map_or(Ok(()), |_| Err(Stop::bug("an invariant does not hold")))
}
