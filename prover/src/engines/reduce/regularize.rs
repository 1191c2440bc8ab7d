//! One regular schema for a whole plan: the disjunction of its branches.

use std::fmt::Write;
use std::ops::Range;

use stabcert_formats::certificate::{Step, Unfolding};
use stabcert_formats::{Formula, FormulaId, Junction, Map, Parameter, Pool, Symbol, Term};

use super::ranges::UnitRange;
use super::{Branch, Part, Reduction, reduce};
use crate::proof::naming::rule_name;
use crate::proof::{Proof, surface};
use crate::solving::meter::{Outcome, Stop};

/// Of a longer run of small cases, only the least that has a model is written out.
const MOST_CASES: i64 = 32;

/// A regular schema that is satisfiable if and only if the node is. With `steps`, comments that
/// show each rewrite come first.
pub(crate) fn regularize(
    proof: &mut Proof,
    node: &[FormulaId],
    n: Parameter,
    steps: bool,
) -> Outcome<String> {
    let mut parts = reduce(proof, node, n, false)?
        .map_err(|obstacle| Stop::GaveUp(obstacle.describe(proof.pool)))?;
    let flat = Vec::from_iter(
        parts.extract_if(.., |part| matches!(part, Part::Flat(_))).filter_map(Part::into_flat),
    );
    let branch =
        Branch { node: flat.iter().flat_map(|b| b.node.clone()).collect(), ..flat[0].clone() };
    let mut reduction = Reduction { proof, n, branch, parts };
    let (range, mut cases, mut text) = (reduction.common_range(), Vec::new(), String::new());
    for branch in flat {
        reduction.branch = branch;
        if let Some(range) = range {
            reduction.align(range)?;
            reduction.carry_rigid_atoms(range)?;
        }
        cases.push(conjunction(reduction.proof.pool, &reduction.branch.node)?);
    }
    for part in std::mem::take(&mut reduction.parts) {
        match part {
            Part::Small(branch, values) => {
                cases.extend(reduction.small_cases(&branch, values, &mut text)?)
            }
            Part::Step(step, children) if steps => {
                describe(reduction.proof.pool, &step, &children, &mut text)?
            }
            _ => {}
        }
    }
    let schema = proof.pool.or(cases)?;
    let schema = with_legal_names(proof.pool, schema)?;
    Ok(text + &proof.pool.show(schema))
}

impl Part {
    fn into_flat(self) -> Option<Branch> {
        if let Self::Flat(branch) = self { Some(branch) } else { None }
    }
}

fn conjunction(pool: &mut Pool, node: &[FormulaId]) -> Outcome<FormulaId> {
    Ok(pool.and(pool.conjuncts(node.iter().copied()))?)
}

fn describe(
    pool: &mut Pool,
    step: &Step,
    children: &[Vec<FormulaId>],
    text: &mut String,
) -> Outcome<()> {
    let mut lines = rule_name(pool, step).to_string();
    if let Step::Rewrite(target, _) = step {
        _ = write!(lines, " on {}", pool.show(*target));
    }
    for child in children {
        let child = conjunction(pool, child)?;
        _ = write!(lines, "\n  gives {}", pool.show(child));
    }
    lines.lines().for_each(|line| _ = writeln!(text, "// {line}"));
    Ok(())
}

/// Replaces every iteration of a formula without parameters by its ranks.
fn unrolled(proof: &mut Proof, mut formula: FormulaId) -> Outcome<FormulaId> {
    loop {
        let mut images = Map::default();
        for id in surface(proof.pool, &[formula]) {
            if matches!(proof.pool[id], Formula::Iteration(_)) {
                let equivalence = proof.unfolding(&[], id, Unfolding::All)?.formula;
                images.insert(id, proof.pool[equivalence].operands()[1]);
            }
        }
        if images.is_empty() {
            return Ok(formula);
        }
        formula = proof.pool.replace(&[formula], |_, id, _| Ok(images.get(&id).copied()))?[0];
    }
}

/// LTLf names may hold what the schema language reserves.
fn with_legal_names(pool: &mut Pool, schema: FormulaId) -> Outcome<FormulaId> {
    let renamed = pool.replace(&[schema], |pool, id, _| {
        let Formula::Atom(symbol, index) = &*pool.get(id) else { return Ok(None) };
        let name = &*pool.names()[symbol.0 as usize];
        let legal = match name {
            "let" | "in" => format!("{name}'"),
            _ if name.starts_with('_') => format!("U'{}", name.replace('_', "''")),
            _ => name.replace('_', "''"),
        };
        let symbol = Symbol(pool.name(&legal)?);
        pool.add(Formula::Atom(symbol, index.clone())).map(Some)
    });
    Ok(renamed?[0])
}

impl Reduction<'_, '_, '_> {
    /// Each case as `n = k` and the instance at `k`.
    fn small_cases(
        &mut self,
        branch: &Branch,
        mut values: Range<i64>,
        text: &mut String,
    ) -> Outcome<Vec<FormulaId>> {
        if values.end - values.start > MOST_CASES {
            let (first, last) = (values.start, values.end - 1);
            _ = writeln!(
                text,
                "// Of the cases n = {first}..{last}, only the least with a model is listed."
            );
            let solution = self.proof.exclude(&mut branch.node.clone(), self.n, values)?;
            values =
                solution.map_or(0..0, |solution| solution.values[0].1..solution.values[0].1 + 1);
        }
        let case = |value: i64| {
            let mut instance = self.proof.substitute(&branch.node, self.n, value.into())?;
            instance.insert(0, self.proof.pool.equal(&self.n.into(), &value.into())?);
            let case = conjunction(self.proof.pool, &instance)?;
            unrolled(self.proof, case)
        };
        values.map(case).collect()
    }

    /// Definition 4.1 allows no atom without the counter in a body. Each is read from a track that
    /// keeps its value, which is linear where τ1 would be exponential.
    fn carry_rigid_atoms(&mut self, range: UnitRange) -> Outcome<()> {
        let (mut images, mut starts, mut steps) = (Map::default(), Vec::new(), Vec::new());
        for id in self.proof.pool.subformulas(self.iterations().iter().map(|(_, it)| it.body)) {
            if matches!(self.proof.pool[id], Formula::Atom(..)) && self.proof.pool.scope(id) == 0 {
                let (track, pool) = (self.fresh("Same")?, &mut *self.proof.pool);
                let (here, before) = (
                    pool.atom(track, Term::counter(0))?,
                    pool.atom(track, Term::counter(0).plus(-1)?)?,
                );
                let start = pool.atom(track, (range.first - 1).into())?;
                starts.push(pool.iff(start, id)?);
                steps.push(pool.iff(here, before)?);
                images.insert(id, here);
            }
        }
        if !images.is_empty() {
            let (pool, node) = (&mut *self.proof.pool, &mut self.branch.node);
            *node = pool
                .replace(node, |_, id, level| Ok(images.get(&id).copied().filter(|_| level > 0)))?;
            let (bounds, steps) =
                ((range.first.into(), range.upper().term(self.n)?), pool.and(steps)?);
            node.extend(starts.into_iter().chain([pool.iterate(Junction::And, bounds, steps)?]));
        }
        Ok(())
    }
}
