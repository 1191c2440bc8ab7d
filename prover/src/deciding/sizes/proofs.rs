//! The refutations of a census, which share one pool and so one table.

use std::mem;

use stabcert_formats::certificate::{Rewrite, Step};
use stabcert_formats::sizes::Census;
use stabcert_formats::{Formula, FormulaId, Parameter, Part, Pool};

use super::lassos::starts;
use crate::deciding::options::Options;
use crate::deciding::strategy::Strategy;
use crate::proof::{Proof, assemble, surface};
use crate::solving::arithmetic::implies;
use crate::solving::ground::Line;
use crate::solving::meter::{Meter, Outcome};

pub(super) struct Prover<'a> {
    pub pool: Pool,
    pub root: [FormulaId; 2],
    pub options: &'a Options,
}

impl Prover<'_> {
    /// Proves that only the members have models, or gives the least other size that has one.
    pub fn outside(&mut self, census: &mut Census, meter: &mut Meter) -> Outcome<Option<i64>> {
        let node = census.outside(&mut self.pool, self.root)?;
        let mut proof = Proof::new(&mut self.pool, meter);
        let size = decide(&mut proof, &node, census.parameter, self.options)?;
        census.proof = proof.steps;
        Ok(size)
    }

    /// Proves that the lassos are models, or gives a size at which one is not.
    pub fn inside(&mut self, census: &mut Census, meter: &mut Meter) -> Outcome<Option<i64>> {
        for (number, start) in starts(census).into_iter().enumerate() {
            let root = census.inside(&mut self.pool, self.root, start, &census.lassos[number])?;
            let mut proof = Proof::new(&mut self.pool, meter);
            let node = unroll_tails(&mut proof, root)?;
            if let Some(size) = decide(&mut proof, &node, census.parameter, self.options)? {
                return Ok(Some(size));
            }
            census.lassos[number].proof = proof.steps;
        }
        Ok(None)
    }

    /// Fills the tables of the part, and renumbers the proofs to refer to them.
    pub fn assemble(self, part: &mut Part, census: &mut Census) {
        let lassos = census.lassos.iter_mut().map(|lasso| &mut lasso.proof);
        let mut proofs = Vec::from_iter(lassos.chain([&mut census.proof]));
        let lengths = Vec::from_iter(proofs.iter().map(|proof| proof.len()));
        let mut steps = Vec::from_iter(proofs.iter_mut().flat_map(|proof| mem::take(*proof)));
        part.formulas = assemble::table(&self.pool, &mut steps);
        part.names = self.pool.names().iter().map(|name| name.to_string()).collect();
        let mut steps = steps.into_iter();
        for (proof, length) in proofs.into_iter().zip(lengths) {
            proof.extend(steps.by_ref().take(length));
        }
    }
}

/// Closes a node, or gives the least size at which it has a model.
fn decide(
    proof: &mut Proof,
    node: &[FormulaId],
    n: Parameter,
    options: &Options,
) -> Outcome<Option<i64>> {
    let strategy = Strategy {
        engine: options.engine,
        least: true,
        monitor: &options.monitor,
        methods: Default::default(),
    };
    Ok(strategy.decide(proof, node)?.map(|solution| solution.value(n)))
}

/// Ends all ranges `a..n+b` where the first of them does, which is where a lasso's tail begins.
///
/// The ranks after that read only atoms whose values are given. Left in their iterations, they would
/// make an engine keep the whole tail in its state.
fn unroll_tails(proof: &mut Proof, [facts, failure]: [FormulaId; 2]) -> Outcome<Vec<FormulaId>> {
    proof.steps.push(Step::Decompose(facts));
    let mut node = [proof.pool[facts].operands(), &[failure]].concat();
    let rising = |id| match &proof.pool[id] {
        Formula::Iteration(it)
            if Line::of(&it.lower).slope == 0 && Line::of(&it.upper).slope == 1 =>
        {
            Some((id, it.clone()))
        }
        _ => None,
    };
    let iterations = Vec::from_iter(surface(proof.pool, &node).into_iter().filter_map(rising));
    let ends = iterations.iter().map(|(_, iteration)| &iteration.upper);
    let Some(end) = ends.min_by_key(|end| end.constant()).cloned() else { return Ok(node) };
    let bounds = proof.comparisons(&node);
    for (id, iteration) in iterations.into_iter().filter(|(_, it)| it.upper != end) {
        if let Some(witness) = implies(proof.pool, &bounds, &end.minus(&iteration.lower)?.plus(1)?)
        {
            let step = Step::Rewrite(id, Rewrite::Tau10(iteration.lower, end.clone(), witness));
            node = proof.children(&node, &step)?[0].formulas().to_vec();
            proof.steps.push(step);
        }
    }
    Ok(node)
}
