//! From a node to a proof or a model: which engine runs, and on what.

mod explore;

use std::sync::Mutex;

use stabcert_formats::{Formula, FormulaId, Parameter, Pool};

use crate::deciding::monitor::Monitor;
use crate::deciding::options::Engine;
use crate::engines::gaps::has_gap;
use crate::engines::induction;
use crate::engines::reduce::{Branch, Part, reduce};
use crate::engines::stab;
use crate::proof::{Closed, Proof, Solution};
use crate::solving::meter::{Meter, Stop};

/// From this offset in an index or a bound on, `auto` tries the tableau first.
const LARGE_OFFSET: u64 = 1000;
/// The most ticks for that try: about a second.
const LONGEST_TRY: u64 = 50_000_000;

pub(crate) struct Strategy<'a> {
    pub engine: Engine,
    pub least: bool,
    pub monitor: &'a Monitor,
    /// The methods that have answered.
    pub methods: Mutex<Vec<&'static str>>,
}

impl Strategy<'_> {
    pub fn decide(&self, proof: &mut Proof, node: &[FormulaId]) -> Closed {
        let parameters = proof.pool.parameters(node.iter().copied());
        if self.engine == Engine::Auto
            && has_gap(proof.pool)
            && let Some(answer) = self.across_gaps(proof, node, &parameters)
        {
            return Ok(answer);
        }
        let Some(&n) = parameters.first() else {
            if self.engine == Engine::Stab {
                return self.tableau(proof, node);
            }
            self.credit("resolution");
            let atoms = proof.propositional(node, &[])?;
            return Ok(atoms.map(|atoms| Solution { values: Vec::new(), atoms: Some(atoms) }));
        };
        if self.engine == Engine::Auto
            && parameters.len() == 1
            && let Some(answer) = self.brief_sweep(proof, node, n)
        {
            return Ok(answer);
        }
        self.monitor.enter("rewriting");
        let plan = reduce(proof, node, n, self.engine == Engine::Stab)?;
        self.monitor.enter("searching");
        match plan {
            Ok(parts) => self.follow(proof, parts, n),
            Err(_) => self.explore(proof, node, &parameters),
        }
    }

    fn credit(&self, method: &'static str) {
        self.methods
            .lock()
            .into_iter()
            .filter(|all| !all.contains(&method))
            .for_each(|mut all| all.push(method));
    }

    fn tableau(&self, proof: &mut Proof, node: &[FormulaId]) -> Closed {
        stab::decide(proof, node).inspect(|_| self.credit("tableau"))
    }

    /// Fills the gaps of a plan. A model's `n` is mapped back to the statement's.
    fn follow(&self, proof: &mut Proof, parts: Vec<Part>, n: Parameter) -> Closed {
        let (mut best, mut rewritten) = (None::<Solution>, false);
        for part in parts {
            let is_hopeless = |branch: &Branch| {
                best.as_ref().is_some_and(|best| {
                    !self.least || best.value(n) <= branch.original.at(branch.from)
                })
            };
            let (found, original) = match part {
                Part::Step(step, _) => {
                    proof.steps.push(step);
                    rewritten = true;
                    continue;
                }
                Part::Small(branch, _) | Part::Flat(branch) if is_hopeless(&branch) => continue,
                Part::Small(mut branch, values) => {
                    (proof.exclude(&mut branch.node, n, values)?, branch.original)
                }
                Part::Flat(branch) => (self.flat(proof, &branch, n)?, branch.original),
            };
            // The atoms of a rewritten node are not the statement's: they are found again at its `n`.
            let found = found.map(|found| Solution {
                values: vec![(n, original.at(found.value(n)))],
                atoms: found.atoms.filter(|_| !rewritten),
            });
            best = best.into_iter().chain(found).min_by_key(|solution| solution.value(n));
        }
        Ok(best)
    }

    fn flat(&self, proof: &mut Proof, branch: &Branch, n: Parameter) -> Closed {
        match self.engine {
            Engine::Stab => self.flat_tableau(proof, branch, n),
            Engine::Induction => self.induction(proof, branch, n),
            Engine::Auto => match self.brief_tableau(proof, branch, n) {
                Some(answer) => Ok(answer),
                None => self.induction(proof, branch, n),
            },
        }
    }

    /// Induction spells out the gap between two constants, which the tableau need not. So if some
    /// constant is large, the tableau gets about as many ticks as that would take.
    fn brief_tableau(
        &self,
        proof: &mut Proof,
        branch: &Branch,
        n: Parameter,
    ) -> Option<Option<Solution>> {
        let largest = largest_offset(proof.pool, &branch.node);
        if largest < LARGE_OFFSET {
            return None;
        }
        let allowed = largest.saturating_mul(20).min(LONGEST_TRY);
        briefly(proof, allowed, |own| self.flat_tableau(own, branch, n))
    }

    fn induction(&self, proof: &mut Proof, branch: &Branch, n: Parameter) -> Closed {
        // After normalisation, one branch says nothing about the values in the other.
        let ruled_out = &|below: i64| {
            self.monitor.rule_out(if branch.original.slope == 1 { below as u64 } else { 0 })
        };
        let settings =
            induction::Settings { least: self.least, ruled_out, winner: &|name| self.credit(name) };
        induction::decide(proof, branch.node.clone(), n, branch.from, settings)
    }

    fn flat_tableau(&self, proof: &mut Proof, branch: &Branch, n: Parameter) -> Closed {
        match self.tableau(proof, &branch.node)? {
            Some(any) if self.least => Ok(proof
                .exclude(&mut branch.node.clone(), n, branch.from..any.value(n))?
                .or(Some(any))),
            other => Ok(other),
        }
    }
}

/// The answer of a search that needs at most so many ticks. Without one, nothing is changed.
fn briefly(
    proof: &mut Proof,
    allowed: u64,
    search: impl FnOnce(&mut Proof) -> Closed,
) -> Option<Option<Solution>> {
    let (outer, before) = (proof.meter.checkpoint(), proof.meter.spent());
    let checkpoint = |spent| match spent < allowed {
        true => Ok(outer(before + spent)?.saturating_sub(before).min(allowed)),
        false => Err(Stop::Outrun),
    };
    let (mut pool, mut meter) = (proof.pool.clone(), Meter::new(&checkpoint));
    let mut attempt = Proof { steps: proof.steps.clone(), ..Proof::new(&mut pool, &mut meter) };
    let (answer, steps) = (search(&mut attempt).ok(), attempt.steps);
    proof.meter.spend(if answer.is_some() { meter.spent() } else { allowed } as usize).ok()?;
    answer.inspect(|_| (proof.steps, *proof.pool) = (steps, pool))
}

fn largest_offset(pool: &Pool, node: &[FormulaId]) -> u64 {
    let entries = pool.subformulas(node.iter().copied());
    let placed =
        entries.iter().map(|&id| &pool[id]).filter(|f| !matches!(f, Formula::Comparison(_)));
    placed.flat_map(Formula::terms).map(|term| term.constant().unsigned_abs()).max().unwrap_or(0)
}
