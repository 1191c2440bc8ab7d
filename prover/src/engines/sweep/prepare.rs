//! Rewrites of the whole node, before a sweep.

use stabcert_formats::certificate::{Rewrite, Step, Unfolding};
use stabcert_formats::{Formula, FormulaId, Iteration, Junction, Parameter, Pool, Set};

use super::anchor::{iteration, slope};
use crate::engines::reduce::{fresh_symbol, has_constant_length};
use crate::proof::{Proof, surface};
use crate::solving::meter::Outcome;

/// The open node, as far as it is of use.
pub(super) struct Preparation<'a, 'p, 'm> {
    pub proof: &'a mut Proof<'p, 'm>,
    pub node: Vec<FormulaId>,
    pub n: Parameter,
}

impl Preparation<'_, '_, '_> {
    pub fn apply(&mut self, step: Step) -> Outcome<()> {
        self.node = self.proof.children(&self.node, &step)?[0].formulas().to_vec();
        self.proof.steps.push(step);
        Ok(())
    }

    pub fn rewrite(&mut self, target: FormulaId, rewrite: Rewrite) -> Outcome<()> {
        self.apply(Step::Rewrite(target, rewrite))
    }

    /// The iterations that are inside no other.
    pub fn outermost(&self) -> Vec<(FormulaId, Iteration)> {
        let entries = surface(self.proof.pool, &self.node).into_iter();
        entries.filter_map(|id| Some((id, iteration(self.proof.pool, id)?.clone()))).collect()
    }

    /// τ6 on every range of fixed length, from the outside in.
    pub fn unroll(&mut self) -> Outcome<()> {
        loop {
            let pool = &*self.proof.pool;
            let is_short = |&id: &FormulaId| iteration(pool, id).is_some_and(has_constant_length);
            match pool.subformulas(self.node.iter().copied()).into_iter().rfind(is_short) {
                Some(id) => self.rewrite(id, Rewrite::Tau6(Unfolding::All))?,
                None => return Ok(()),
            }
        }
    }

    /// τ2 on the closed parts of bodies that would otherwise change from step to step.
    pub fn name_closed_parts(&mut self) -> Outcome<()> {
        loop {
            let (pool, mut seen) = (&*self.proof.pool, Set::default());
            let mut bodies = self.outermost().into_iter().map(|(_, iteration)| iteration.body);
            let Some(part) = bodies.find_map(|body| closed_part(pool, body, self.n, &mut seen))
            else {
                return Ok(());
            };
            let name = fresh_symbol(self.proof.pool, "Def")?;
            self.rewrite(part, Rewrite::Tau2(name))?;
        }
    }
}

/// A comparison is not named, since the node may need it for witnesses.
fn closed_part(
    pool: &Pool,
    id: FormulaId,
    n: Parameter,
    seen: &mut Set<FormulaId>,
) -> Option<FormulaId> {
    let changes = |id: FormulaId| {
        iteration(pool, id).is_some() || pool[id].terms().any(|term| slope(term, n) != 0)
    };
    if !seen.insert(id.positive()) || matches!(pool[id], Formula::Comparison(_)) {
        None
    } else if pool.scope(id) == 0 {
        pool.subformulas([id]).into_iter().any(changes).then_some(id.positive())
    } else {
        pool[id].operands().iter().find_map(|&part| closed_part(pool, part, n, seen))
    }
}

/// Takes apart the conjunctions at the top that hold comparisons, so that witnesses can use them.
pub(crate) fn expose_comparisons(proof: &mut Proof, roots: &[FormulaId]) -> Vec<FormulaId> {
    let (mut node, mut seen, mut pending) = (Vec::new(), Set::default(), roots.to_vec());
    pending.reverse();
    while let Some(id) = pending.pop() {
        let pool = &*proof.pool;
        match &pool[id] {
            _ if !seen.insert(id) => {}
            Formula::Junction(Junction::And, operands)
                if !id.is_negated() && !proof.comparisons(&pool.conjuncts([id])).is_empty() =>
            {
                pending.extend(operands.iter().rev());
                proof.steps.push(Step::Decompose(id));
            }
            _ => node.push(id),
        }
    }
    node
}
