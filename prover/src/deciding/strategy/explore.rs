//! The searches that start from the statement itself, with no τ plan.

use std::mem;

use stabcert_formats::certificate::Step;
use stabcert_formats::{Formula, FormulaId, Limits, Parameter, Pool};

use super::{Strategy, briefly};
use crate::deciding::options::Engine;
use crate::engines::classify::{counters, entries};
use crate::engines::fragment::fragment;
use crate::engines::gaps::{stretch, trim::trim};
use crate::engines::induction::Settings;
use crate::engines::{stab, sweep};
use crate::proof::{Closed, Proof, Solution};
use crate::solving::ground::solve_instance;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::race::{HEAD_START, Runner, race};

/// The ticks for a look at the smallest instances, before a sweep is set up.
const GLANCE: u64 = 20_000;
/// So many instances are tried beside a sweep that is sure to end.
const SHALLOW: usize = 300;
/// The ticks for a sweep that may spare the τ rules their mirrored tracks.
const SHORT_SWEEP: u64 = 1_000_000;
/// The ticks for each way round a gap: about a fifth of a second.
const GAP_TRY: u64 = 10_000_000;
/// How many instances from the least one up are searched for a model with long runs.
const GAP_INSTANCES: i64 = 12;

impl Strategy<'_> {
    /// Where the τ rules end, the sweep races a search through the instances. Outside the fragments
    /// that the sweep decides, so does the tableau.
    pub(super) fn explore(
        &self,
        proof: &mut Proof,
        node: &[FormulaId],
        parameters: &[Parameter],
    ) -> Closed {
        let (pool, decided) = (&*proof.pool, fragment(proof.pool, node));
        if let Err(obstacle) = decided {
            self.monitor.note_obstacle(obstacle.describe(pool));
        }
        let instances = |meter: &mut Meter, most| {
            let found = self.instances(pool, node, parameters, most, meter)?;
            found.map(Err).ok_or(Stop::Outrun)
        };
        let jobs = proof.meter.jobs();
        let engine = |meter: &mut Meter, finds_least: bool, run: &dyn Fn(&mut Proof) -> Closed| {
            // A lane has one core for its own races, unless it is given more.
            *meter = Meter::new(meter.checkpoint()).with_jobs(jobs);
            let mut own = pool.clone();
            let mut attempt = Proof { steps: proof.steps.clone(), ..Proof::new(&mut own, meter) };
            match run(&mut attempt)? {
                None => Ok(Ok::<(Vec<Step>, Pool), _>((attempt.steps, own))),
                Some(_) if self.least && !finds_least => instances(meter, usize::MAX),
                Some(solution) => Ok(Err(solution)),
            }
        };
        let sweep = |meter: &mut Meter| {
            engine(meter, parameters.len() == 1, &|own| self.sweep(own, node, parameters))
        };
        let tableau = |meter: &mut Meter| engine(meter, false, &|own| stab::decide(own, node));
        let most = if decided.is_ok() { SHALLOW } else { usize::MAX };
        let instances = |meter: &mut Meter| instances(meter, most);
        let late = 4 * HEAD_START;
        let mut runners = vec![
            Runner { name: "sweep", handicap: 0, price: 1, run: &sweep },
            Runner { name: "instances", handicap: late, price: 4, run: &instances },
        ];
        if self.engine == Engine::Stab {
            runners[0].handicap = late;
            runners.insert(0, Runner { name: "tableau", handicap: 0, price: 1, run: &tableau });
        } else if decided.is_err() {
            runners.push(Runner { name: "tableau", handicap: late, price: 2, run: &tableau });
        }
        let depth = node.iter().map(|&id| pool.depth(id)).max().unwrap_or(0);
        let stack = Limits::stack_bytes(depth + stab::DEEPEST);
        let (method, result) = race(&runners, stack, proof.meter)?;
        self.credit(method);
        Ok(result.map(|(steps, pool)| (proof.steps, *proof.pool) = (steps, pool)).err())
    }

    /// With one parameter, the model is a least one if that is asked for.
    fn sweep(&self, proof: &mut Proof, node: &[FormulaId], parameters: &[Parameter]) -> Closed {
        let is_single = parameters.len() == 1;
        let few = if is_single { 1 } else { 5 };
        let checkpoint = |spent| if spent < GLANCE { Ok(GLANCE) } else { Err(Stop::Outrun) };
        let meter = &mut Meter::new(&checkpoint);
        if let Ok(Some(solution)) = self.instances(proof.pool, node, parameters, few, meter) {
            return Ok(Some(solution));
        }
        let ruled_out =
            &|below: i64| self.monitor.rule_out(if is_single { below as u64 } else { 0 });
        sweep::decide(
            proof,
            node,
            Settings { least: self.least && is_single, ruled_out, winner: &|_| {} },
        )
    }

    /// The τ rules answer a comparison of two counters with tracks in both directions, where a
    /// sweep mostly needs a few latches. But it may need very many, so it gets only a short try.
    pub(super) fn brief_sweep(
        &self,
        proof: &mut Proof,
        node: &[FormulaId],
        n: Parameter,
    ) -> Option<Option<Solution>> {
        let compares_counters = |formula: &Formula| matches!(formula, Formula::Comparison(term) if counters(term).len() > 1);
        if !entries(proof.pool).any(compares_counters) {
            return None;
        }
        fragment(proof.pool, node).ok()?;
        briefly(proof, SHORT_SWEEP, |own| self.sweep(own, node, &[n]))
            .inspect(|_| self.credit("sweep"))
    }

    /// An answer that does not depend on how far apart the constants are.
    pub(super) fn across_gaps(
        &self,
        proof: &mut Proof,
        node: &[FormulaId],
        parameters: &[Parameter],
    ) -> Option<Option<Solution>> {
        if let Some(Some(solution)) =
            briefly(proof, GAP_TRY, |own| self.stretch(own, node, parameters))
        {
            self.credit("long runs");
            return Some(Some(solution));
        }
        let mut guess = None;
        let refutation = |own: &mut Proof| {
            let node = sweep::expose_comparisons(own, node);
            let node = trim(own, &node)?;
            guess = match own.pool.parameters(node.iter().copied()).is_empty() {
                true => own.propositional(&node, &[])?.map(|_| Solution::default()),
                false => sweep::decide(
                    own,
                    &node,
                    Settings { least: false, ruled_out: &|_| {}, winner: &|_| {} },
                )?,
            };
            Ok(guess.clone())
        };
        let start = proof.steps.len();
        if briefly(proof, GAP_TRY, refutation)?.is_none() {
            self.credit("trimmed ranges");
            return Some(None);
        }
        proof.steps.truncate(start);
        let guess = guess.filter(|_| !self.least)?;
        let values =
            Vec::from_iter(parameters.iter().map(|&parameter| (parameter, guess.value(parameter))));
        stretch::model(proof.pool, node, &values, proof.meter).ok()??;
        self.credit("long runs");
        Some(Some(Solution { values, atoms: None }))
    }

    /// A model with long runs, at or just above the least values that the comparisons allow.
    fn stretch(&self, proof: &mut Proof, node: &[FormulaId], parameters: &[Parameter]) -> Closed {
        let bounds = proof.comparisons(&proof.pool.conjuncts(node.iter().copied()));
        let least =
            Vec::from_iter(parameters.iter().map(|&p| (p, sweep::least_value(proof, &bounds, p))));
        // A failure rules nothing out, so only the first instance is known to be a least one.
        let count = if self.least || parameters.is_empty() { 1 } else { GAP_INSTANCES };
        for extra in 0..count {
            let values =
                Vec::from_iter(least.iter().map(|&(p, value)| (p, value.saturating_add(extra))));
            if stretch::model(proof.pool, node, &values, proof.meter)?.is_some() {
                return Ok(Some(Solution { values, atoms: None }));
            }
        }
        match self.least && !parameters.is_empty() {
            true => {
                self.instances(proof.pool, node, parameters, GAP_INSTANCES as usize, proof.meter)
            }
            false => Ok(None),
        }
    }

    /// Solves up to `most` instances in the order of their parameters' sum, until one has a model.
    fn instances(
        &self,
        pool: &Pool,
        node: &[FormulaId],
        parameters: &[Parameter],
        most: usize,
        meter: &mut Meter,
    ) -> Outcome<Option<Solution>> {
        let mut values = Vec::from_iter(parameters.iter().map(|&parameter| (parameter, 0)));
        // The assumption is last, and often false.
        let node = Vec::from_iter(node.iter().rev().copied());
        for _ in 0..most {
            meter.spend(200 + pool.size())?;
            if let Some(atoms) = solve_instance(pool, &node, &values, meter)? {
                return Ok(Some(Solution { values, atoms: Some(atoms) }));
            }
            // Move one unit to the right, and all else that is on its left back to the front.
            let first = values.iter().position(|value| value.1 > 0).unwrap_or(values.len() - 1);
            let moved = mem::take(&mut values[first].1);
            if let Some(next) = values.get_mut(first + 1) {
                next.1 += 1;
                values[0].1 = moved - 1;
            } else {
                values[0].1 = moved + 1;
                self.monitor.rule_out(moved as u64 + 1);
            }
        }
        Ok(None)
    }
}
