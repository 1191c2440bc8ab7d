//! What becomes of a branch that the propositional rules leave open: closure, a loop, or a companion.

use stabcert_formats::certificate::{Shift, Step};
use stabcert_formats::{Formula, FormulaId, Map, Parameter, Term};

use super::Item;
use super::companions::Jump;
use super::purity::{Bounds, PAIR_TICKS};
use super::tableau::{Branch, Search, Subproof};
use crate::solving::arithmetic::{implies, premises};

impl Branch<'_, '_, '_, '_> {
    /// A formula as it would be in the first layer.
    fn key(&mut self, formula: FormulaId) -> Search<FormulaId> {
        if let Some(&key) = self.keys.get(&formula) {
            return Ok(key);
        }
        let images = self.images(&self.place.offsets)?;
        let key = self.stab.proof.pool.set_parameters(&[formula], &images)?[0];
        self.keys.insert(formula, key);
        Ok(key)
    }

    /// The substitution that adds an amount to each parameter.
    fn images(&self, amounts: &[i64]) -> Search<Map<Parameter, Term>> {
        let image = |(&parameter, &amount)| Ok((parameter, Term::from(parameter).plus(amount)?));
        self.stab.parameters.iter().zip(amounts).map(image).collect()
    }

    /// Closes the branch onto a companion that it contains, if there is one.
    pub(super) fn loop_back(&mut self) -> Search<Option<Subproof>> {
        let mut present = Map::default();
        for at in 0..self.trail.len() {
            let (formula, pool) = (self.trail[at], &*self.stab.proof.pool);
            if !pool.has_parameter(formula)
                || matches!(pool[formula], Formula::Atom(..) | Formula::Iteration(_))
            {
                present.insert(self.key(formula)?, formula);
            }
        }
        let (candidates, work) = self.stab.companions.within(|key| present.contains_key(&key));
        self.stab.proof.meter.spend(work + 5 * self.trail.len())?;
        for companion in candidates {
            if let Some((jump, used)) = self.jump(companion)? {
                return self.conclude(Item::Jump(jump), used, Vec::new()).map(Some);
            }
        }
        Ok(None)
    }

    /// The way to a companion, if the arithmetic allows it, and the formulas that this needs.
    fn jump(&mut self, number: usize) -> Search<Option<(Jump, Vec<FormulaId>)>> {
        let companion = &self.stab.companions[number];
        let amounts = Vec::from_iter(
            companion.place.offsets.iter().zip(&self.place.offsets).map(|(a, b)| a - b),
        );
        let stays = amounts.iter().all(|&amount| amount == 0);
        if amounts.iter().any(|&amount| amount > 0)
            || stays && companion.place.depth != self.place.depth
        {
            return Ok(None);
        }
        let images = self.images(&amounts)?;
        self.stab.proof.meter.spend(self.trail.len() + 5 * companion.formulas.len())?;
        let (proof, mut used) = (&mut *self.stab.proof, Vec::new());
        let bounds = proof.comparisons(&self.trail);
        let mut jump = Jump { companion: number, shifts: Vec::new(), implied: Vec::new() };
        for (&parameter, &amount) in
            self.stab.parameters.iter().zip(&amounts).filter(|pair| *pair.1 < 0)
        {
            let Some(witness) = implies(proof.pool, &bounds, &images[&parameter]) else {
                return Ok(None);
            };
            used.extend(premises(&witness));
            jump.shifts.push(Shift { parameter, amount: -amount, witness });
        }
        let shifted = if stays {
            companion.formulas.clone()
        } else {
            proof.pool.set_parameters(&companion.formulas, &images)?
        };
        for formula in shifted {
            if self.positions.contains_key(&formula) {
                used.push(formula);
                continue;
            }
            let witness = proof
                .pool
                .inequality(formula)?
                .and_then(|term| implies(proof.pool, &bounds, &term));
            let Some(witness) = witness else { return Ok(None) };
            used.extend(premises(&witness));
            jump.implied.push((formula, witness));
        }
        Ok(Some((jump, used)))
    }

    /// Ends a branch on which only these formulas still matter.
    pub(super) fn leaf(&mut self, node: &[FormulaId]) -> Search {
        let mut node =
            self.stab.occurrences.impure(self.stab.proof.pool, node, self.stab.proof.meter)?;
        if let Some(subproof) = self.closure(&node)? {
            return Ok(subproof);
        }
        let (proof, mut at) = (&mut *self.stab.proof, 0);
        let mut bounds = proof.comparisons(&node);
        node.retain(|&id| !matches!(proof.pool[id], Formula::Comparison(_)));
        while let Some(&bound) = bounds.get(at) {
            proof.meter.spend(PAIR_TICKS * bounds.len())?;
            let others = [&bounds[..at], &bounds[at + 1..]].concat();
            // A bound on one parameter stays unless another such bound is tighter: layers read only those.
            let alone =
                |id: &FormulaId| proof.pool[*id].terms().all(|term| term.monomials().len() == 1);
            let reasons =
                Vec::from_iter(others.iter().copied().filter(|id| alone(id) || !alone(&bound)));
            if proof.comparison(&reasons, bound).is_some() { bounds = others } else { at += 1 }
        }
        let mut key = node.iter().map(|&formula| self.key(formula)).collect::<Search<Vec<_>>>()?;
        key.sort_unstable();
        node.extend(bounds);
        node.sort_unstable();
        self.stab.proof.pool.budget.reserve(node.len(), 100)?;
        let companion = self.stab.companions.add(node.clone(), self.place.clone(), &key);
        self.conclude(
            Item::Jump(Jump { companion, shifts: Vec::new(), implied: Vec::new() }),
            node,
            Vec::new(),
        )
    }

    /// Separates two opposite literals that may be one atom. While iterations remain, further layers
    /// settle that, so only a pair that must be one atom is worth a branch, or one whose indices have
    /// different parameters, which no layer brings together.
    fn closure(&mut self, node: &[FormulaId]) -> Search<Option<Subproof>> {
        let pool = &*self.stab.proof.pool;
        let unfolded = !node.iter().any(|&id| matches!(pool[id], Formula::Iteration(_)));
        let (bounds, comparisons) = (Bounds::of(pool, node)?, self.stab.proof.comparisons(node));
        let indexed = |&id: &FormulaId| match &pool[id] {
            Formula::Atom(symbol, Some(index)) => Some((id, *symbol, index.clone())),
            _ => None,
        };
        let (mut negative, positive): (Vec<_>, Vec<_>) =
            node.iter().filter_map(indexed).partition(|l| l.0.is_negated());
        negative.sort_by_key(|literal| literal.1);
        for (first, symbol, a) in &positive {
            let others = &negative[negative.partition_point(|other| other.1 < *symbol)..];
            for (second, _, b) in others.iter().take_while(|other| other.1 == *symbol) {
                self.stab.proof.meter.spend(PAIR_TICKS)?;
                if bounds.exceeds(a, b) || bounds.exceeds(b, a) {
                    continue;
                }
                let pool = &mut *self.stab.proof.pool;
                let forced = |x: &Term, y: &Term| {
                    x.minus(y).is_ok_and(|d| implies(pool, &comparisons, &d).is_some())
                };
                if unfolded || a.minus(b)?.monomials().len() > 1 || forced(a, b) && forced(b, a) {
                    let differ = !pool.equal(a, b)?;
                    if !self.positions.contains_key(&differ) {
                        return self
                            .split(
                                Step::Closure(*first, *second),
                                &[*first, *second],
                                &[vec![differ]],
                            )
                            .map(Some);
                    }
                }
            }
        }
        Ok(None)
    }
}
