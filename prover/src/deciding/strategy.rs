//! From a node to a proof or a model: which engine runs, and on what.

use std::mem;
use std::sync::Mutex;

use stabcert_formats::certificate::Step;
use stabcert_formats::{Formula, FormulaId, Limits, Parameter, Pool};

use crate::deciding::monitor::Monitor;
use crate::deciding::options::Engine;
use crate::engines::fragment::fragment;
use crate::engines::induction;
use crate::engines::reduce::{Branch, Part, reduce};
use crate::engines::{stab, sweep};
use crate::proof::{Closed, Proof, Solution};
use crate::solving::ground::solve_instance;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::race::{HEAD_START, Runner, race};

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
        let Some(&n) = parameters.first() else {
            if self.engine == Engine::Stab {
                return self.tableau(proof, node);
            }
            self.credit("resolution");
            let atoms = proof.propositional(node, &[])?;
            return Ok(atoms.map(|atoms| Solution { values: Vec::new(), atoms: Some(atoms) }));
        };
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
        let (allowed, outer) =
            (largest.saturating_mul(20).min(LONGEST_TRY), proof.meter.checkpoint());
        let checkpoint = |spent| {
            if spent < allowed { Ok(outer(spent)?.min(allowed)) } else { Err(Stop::Outrun) }
        };
        let (mut pool, mut meter) = (proof.pool.clone(), Meter::new(&checkpoint));
        let mut attempt = Proof { steps: proof.steps.clone(), ..Proof::new(&mut pool, &mut meter) };
        let answer = self.flat_tableau(&mut attempt, branch, n).ok()?;
        proof.steps = attempt.steps;
        *proof.pool = pool;
        Some(answer)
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

    /// Where the τ rules end, the sweep races a search through the instances. Outside the fragments
    /// that the sweep decides, so does the tableau.
    fn explore(&self, proof: &mut Proof, node: &[FormulaId], parameters: &[Parameter]) -> Closed {
        let (pool, decided) = (&*proof.pool, fragment(proof.pool, node));
        if let Err(obstacle) = decided {
            self.monitor.note_obstacle(obstacle.describe(pool));
        }
        let instances = |meter: &mut Meter| self.instances(pool, node, parameters, meter).map(Err);
        let engine = |meter: &mut Meter, finds_least: bool, run: &dyn Fn(&mut Proof) -> Closed| {
            let mut own = pool.clone();
            let mut attempt = Proof { steps: proof.steps.clone(), ..Proof::new(&mut own, meter) };
            match run(&mut attempt)? {
                None => Ok(Ok::<(Vec<Step>, Pool), _>((attempt.steps, own))),
                Some(_) if self.least && !finds_least => instances(meter),
                Some(solution) => Ok(Err(solution)),
            }
        };
        let is_single = parameters.len() == 1;
        let ruled_out =
            &|below: i64| self.monitor.rule_out(if is_single { below as u64 } else { 0 });
        let settings =
            induction::Settings { least: self.least && is_single, ruled_out, winner: &|_| {} };
        let sweep =
            |meter: &mut Meter| engine(meter, is_single, &|own| sweep::decide(own, node, settings));
        let tableau = |meter: &mut Meter| engine(meter, false, &|own| stab::decide(own, node));
        let mut runners = vec![
            Runner { name: "sweep", handicap: 0, price: 1, run: &sweep },
            Runner { name: "instances", handicap: 4 * HEAD_START, price: 4, run: &instances },
        ];
        if self.engine == Engine::Stab {
            runners[0].handicap = 4 * HEAD_START;
            runners.insert(0, Runner { name: "tableau", handicap: 0, price: 1, run: &tableau });
        } else if decided.is_err() {
            runners.push(Runner {
                name: "tableau",
                handicap: 4 * HEAD_START,
                price: 2,
                run: &tableau,
            });
        }
        let depth = node.iter().map(|&id| pool.depth(id)).max().unwrap_or(0);
        let (method, result) = race(&runners, Limits::stack_bytes(depth + 1000), proof.meter)?;
        self.credit(method);
        Ok(result.map(|(steps, pool)| (proof.steps, *proof.pool) = (steps, pool)).err())
    }

    /// Solves the instances in the order of their parameters' sum, until one has a model.
    fn instances(
        &self,
        pool: &Pool,
        node: &[FormulaId],
        parameters: &[Parameter],
        meter: &mut Meter,
    ) -> Outcome<Solution> {
        let mut values = Vec::from_iter(parameters.iter().map(|&parameter| (parameter, 0)));
        loop {
            meter.spend(200 + pool.size())?;
            if let Some(atoms) = solve_instance(pool, node, &values, meter)? {
                return Ok(Solution { values, atoms: Some(atoms) });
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
    }
}

fn largest_offset(pool: &Pool, node: &[FormulaId]) -> u64 {
    let entries = pool.subformulas(node.iter().copied());
    let placed =
        entries.iter().map(|&id| &pool[id]).filter(|f| !matches!(f, Formula::Comparison(_)));
    placed.flat_map(Formula::terms).map(|term| term.constant().unsigned_abs()).max().unwrap_or(0)
}
