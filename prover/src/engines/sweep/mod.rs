//! The engine for several parameters, inner ranges and strides: induction on the greatest parameter,
//! while the others stand still.
//!
//! | module | job |
//! | --- | --- |
//! | [`spare`], [`greatest`], [`finite`] | the cases: which parameter is swept, and its small values |
//! | [`prepare`], [`tracks`], [`fractions`] | rewrites of the whole node |
//! | [`widen`], [`lower`], [`shannon`], [`derive`] | equivalences between iterations, with their proofs |
//! | [`latches`], [`windows`] | the state |
//! | [`run`], [`ground`], [`gates`] | the transition system, and the loop that its invariant gives |
//!
//! Only proved facts go into the system, so it has a run for every model, on any schema.
//! `docs/classes.md` shows where it has no other runs.

mod anchor;
mod derive;
mod finite;
mod fractions;
mod gates;
mod greatest;
mod ground;
mod latches;
mod lower;
mod prepare;
mod run;
mod shannon;
mod spare;
mod tracks;
mod widen;
mod windows;

use std::mem;

use stabcert_formats::certificate::Step;
use stabcert_formats::{FormulaId, Parameter, Term, Variable};

use crate::engines::fragment::fragment;
use crate::engines::induction::Settings;
use crate::proof::{Closed, Proof, Solution};
use crate::solving::ground::solve_instance;
use crate::solving::meter::{Outcome, Stop};
pub(crate) use finite::least_value;
use finite::{close_by_arithmetic, enumerate};
use prepare::Preparation;
pub(crate) use prepare::expose_comparisons;
use run::{Effort, Run};

const FIRST_EFFORT: Effort = Effort { latches: 16, reach: 32, margin: 1 };

/// Decides a node of a [`Fragment`](crate::engines::fragment::Fragment). On any other, it may give
/// up or run for ever.
pub(crate) fn decide(proof: &mut Proof, roots: &[FormulaId], settings: Settings) -> Closed {
    let mut parameters = proof.pool.parameters(roots.iter().copied());
    let is_aligned = fragment(proof.pool, roots).is_ok();
    let (mut node, mut removed) = (expose_comparisons(proof, roots), Vec::new());
    if close_by_arithmetic(proof, &node) {
        return Ok(None);
    }
    for parameter in parameters.clone().into_iter().rev() {
        if is_aligned
            && parameters.len() > 1
            && let Some(least) = spare::remove(proof, &mut node, parameter)?
        {
            parameters.retain(|&other| other != parameter);
            removed.push((parameter, least));
        }
    }
    let mut found = greatest::by_greatest(proof, &node, &parameters, &mut |proof, node, n| {
        let standing = Vec::from_iter(parameters.iter().copied().filter(|&other| other != n));
        Sweep { node, n, standing, is_aligned, settings }.decide(proof)
    })?;
    if let Some(solution) = &mut found {
        for (parameter, least) in removed.into_iter().rev() {
            let value = least.evaluate(|variable| match variable {
                Variable::Parameter(other) => solution.value(other),
                Variable::Counter(_) => 0,
            })?;
            solution.values.push((parameter, value));
        }
    }
    Ok(found)
}

/// A node in which no parameter exceeds `n`.
struct Sweep<'a> {
    node: &'a [FormulaId],
    n: Parameter,
    standing: Vec<Parameter>,
    /// Whether each symbol moves at one speed as it is.
    is_aligned: bool,
    settings: Settings<'a>,
}

impl Sweep<'_> {
    /// Makes attempts that leave out less and less, until one ends in an invariant or in a model.
    fn decide(&self, proof: &mut Proof) -> Closed {
        let (start, mut floor, mut effort) = (proof.steps.len(), 0, FIRST_EFFORT);
        loop {
            // The cut on the threshold comes first, but is known only after the rewrites.
            proof.steps.truncate(start);
            proof.steps.push(Step::Cut(FormulaId::TRUE));
            let mut node = self.prepared(proof, effort.margin)?;
            let mut run = Run::of(proof, &node, self.n, effort)?;
            let (threshold, is_complete) = run.threshold(proof, floor, effort.reach);
            let bound = proof.at_least(self.n, threshold)?;
            proof.steps[start] = Step::Cut(bound);
            node.push(bound);

            let rewrites = mem::take(&mut proof.steps);
            if let Some(solution) = self.below(proof, threshold)? {
                return Ok(Some(solution));
            }
            let small_cases = mem::replace(&mut proof.steps, rewrites);
            (self.settings.ruled_out)(threshold);
            let Some(value) = run.refute(proof, &node, threshold, self.settings)? else {
                proof.steps.extend(small_cases);
                return Ok(None);
            };
            if let Some(solution) = self.model(proof, &run, value)? {
                return Ok(Some(solution));
            }
            if is_complete {
                (floor, effort.margin) =
                    (value.saturating_add(1).max(2 * threshold), 2 * effort.margin);
            }
            effort.latches = effort.latches.saturating_mul(4);
            effort.reach = effort.reach.saturating_mul(16).min(Term::LARGEST);
        }
    }

    fn prepared(&self, proof: &mut Proof, margin: i64) -> Outcome<Vec<FormulaId>> {
        let mut preparation = Preparation { proof, node: self.node.to_vec(), n: self.n };
        if !self.is_aligned {
            preparation.unroll()?;
            let quiet = Settings { least: false, ruled_out: &|_| {}, winner: &|_| {} };
            preparation.freeze_fractions(margin, &mut |proof, lemma| {
                decide(proof, lemma, quiet)?.map_or(Ok(()), |_| Err(Stop::bug("a lemma fails")))
            })?;
        }
        preparation.name_closed_parts()?;
        if !self.is_aligned {
            preparation.lay_tracks()?;
        }
        Ok(preparation.node)
    }

    /// Settles the values of `n` below a threshold, from the least up.
    fn below(&self, proof: &mut Proof, threshold: i64) -> Closed {
        let node = [self.node, &[!proof.at_least(self.n, threshold)?]].concat();
        if !self.standing.is_empty() {
            enumerate(proof, &node, &[&[self.n], &self.standing[..]].concat())
        } else if close_by_arithmetic(proof, &node) {
            Ok(None)
        } else {
            proof.interval(&node, self.n, least_value(proof, &node, self.n)..threshold)
        }
    }

    /// A model at this `n`, unless the run that leads there is one that the node does not have.
    fn model(&self, proof: &mut Proof, run: &Run, value: i64) -> Closed {
        let mut values = vec![(self.n, value)];
        if !self.standing.is_empty() {
            let Some(found) = run.standing(proof, value)? else { return Ok(None) };
            values.extend(self.standing.iter().map(|&m| (m, found.get(&m).copied().unwrap_or(0))));
        }
        let atoms = solve_instance(proof.pool, self.node, &values, proof.meter)?;
        Ok(atoms.map(|atoms| Solution { values, atoms: Some(atoms) }))
    }
}
