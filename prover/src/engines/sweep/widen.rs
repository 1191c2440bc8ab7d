//! Takes the standing parameters out of the bounds: `Π a..m φ` becomes a range up to `n + 1`, whose
//! body asks whether its counter is at most `m`.
//!
//! No rule widens a range, so the equivalence is shown from the other side, by *separate*.

use stabcert_formats::certificate::{Rewrite, Step, Unfolding};
use stabcert_formats::{Formula, FormulaId, Iteration, Junction, Map, Pool, Term};

use super::anchor::{Anchor, beyond, ceiling, iteration, iterations, opposite};
use super::derive::{Deriver, Rewriting};
use crate::engines::reduce::{has_constant_length, has_constants};
use crate::proof::{Fact, surface};
use crate::solving::meter::Outcome;

/// An iteration over a wider range, and how to get back to the old one.
struct Wider {
    formula: FormulaId,
    /// The comparison at which to separate.
    guard: FormulaId,
    /// The old bound is inside the new range if this is at least 0.
    slack: Term,
}

impl Deriver<'_, '_, '_> {
    /// Equal formulas in which no bound stands still, and no range outside a body has a fixed length.
    pub fn widened(
        &mut self,
        formulas: &[FormulaId],
        images: &mut Map<FormulaId, FormulaId>,
    ) -> Outcome<Vec<FormulaId>> {
        for id in surface(self.proof.pool, formulas) {
            if iteration(self.proof.pool, id).is_some() && !images.contains_key(&id) {
                let image = match self.widen_once(id)? {
                    Some(next) => self.widened(&[next], images)?[0],
                    None => id,
                };
                images.insert(id, image);
            }
        }
        Ok(self.proof.pool.replace(formulas, |_, id, _| Ok(images.get(&id).copied()))?)
    }

    fn widen_once(&mut self, outer: FormulaId) -> Outcome<Option<FormulaId>> {
        let (all, n) = (iterations(self.proof.pool, outer), self.n);
        let stands = |(_, it): &&(_, Iteration)| {
            let anchors = [&it.lower, &it.upper].map(|bound| Anchor::of(bound, n));
            anchors.iter().any(|anchor| matches!(anchor, Anchor::Standing | Anchor::Mixed))
        };
        if all.last().is_some_and(|(_, it)| has_constant_length(it)) {
            return self.unfold(&[], outer, Unfolding::All).map(Some);
        }
        let Some((id, old)) = all.iter().find(stands) else { return Ok(None) };
        let mut rewriting = Rewriting::of(outer);
        if let Some((short, _)) = all.iter().rfind(|(_, it)| has_constant_length(it)) {
            self.rewrite(&mut rewriting, *short, Rewrite::Tau6(Unfolding::All))?;
            return self.conclude(rewriting);
        }
        // The way back removes constants and guards, so the body must have none of its own.
        let [lower, upper] =
            [from(self.proof.pool, &old.lower)?, from(self.proof.pool, &old.upper.plus(1)?)?];
        if has_constants(self.proof.pool, outer) {
            self.simplify(&mut rewriting)?;
        } else if let Some(guard) = self.own_guard(old.body, [lower, upper])? {
            self.rewrite(&mut rewriting, *id, Rewrite::Separate(guard))?;
            self.simplify(&mut rewriting)?;
        }
        if let Some(cleaner) = self.conclude(rewriting)? {
            return Ok(Some(cleaner));
        }
        let wider = self.wider(*id, old, [lower, upper])?;
        if *id == outer {
            return self.widen_closed(outer, old, wider).map(Some);
        }
        let guarded = self.with_emptiness(outer, *id)?;
        let result = replaced(self.proof.pool, outer, *id, wider.formula)?;
        self.equate([guarded, result], |this, claim| {
            this.rewrite(claim, wider.formula, Rewrite::Separate(wider.guard))?;
            this.affirm(claim, &wider.slack)
        })?;
        Ok(Some(result))
    }

    /// One of the comparisons, if it occurs in the body.
    fn own_guard(&mut self, body: FormulaId, guards: [FormulaId; 2]) -> Outcome<Option<FormulaId>> {
        let mut found = None;
        self.proof.pool.replace(&[body], |pool, id, level| {
            if matches!(pool[id], Formula::Comparison(_)) {
                for guard in guards {
                    let seen = pool.set_counters(guard, |index| Term::counter(index + level))?;
                    found = found.or((seen.positive() == id).then_some(guard));
                }
            }
            Ok((pool.scope(id) <= level).then_some(id))
        })?;
        Ok(found)
    }

    /// Moves one bound outwards. The guards say that the counter has reached the range, and left it.
    fn wider(&mut self, id: FormulaId, old: &Iteration, guards: [FormulaId; 2]) -> Outcome<Wider> {
        let (pool, n, mut new) = (&mut *self.proof.pool, self.n, old.clone());
        let rises = old.lower.monomials().iter().all(|monomial| monomial.1 > 0);
        let (guard, inside, slack) = match (Anchor::of(&old.lower, n), Anchor::of(&old.upper, n)) {
            (Anchor::Standing, _) if rises => {
                new.lower = Term::from(old.lower.constant()).plus(-1)?;
                (guards[0], guards[0], opposite(&new.lower.minus(&old.lower)?)?)
            }
            (_, Anchor::Standing) => {
                new.upper = ceiling(&old.upper, n)?.plus(1)?;
                (guards[1], !guards[1], opposite(&old.upper.minus(&new.upper)?)?)
            }
            _ => return Err(beyond(pool, id)),
        };
        let skipped = inside.negated_if(old.junction == Junction::And);
        new.body = dual(pool, old.junction, [skipped, old.body])?;
        Ok(Wider { formula: pool.add(Formula::Iteration(new))?, guard, slack })
    }

    /// Outside any body, resolution puts the cases of *separate* together.
    fn widen_closed(&mut self, id: FormulaId, old: &Iteration, wider: Wider) -> Outcome<FormulaId> {
        let mut back = Rewriting::of(wider.formula);
        self.rewrite(&mut back, wider.formula, Rewrite::Separate(wider.guard))?;
        self.simplify(&mut back)?;
        self.conclude(back)?;
        let pool = &mut *self.proof.pool;
        let (has_rank, slack) =
            (pool.at_least(&old.upper, &old.lower)?, pool.at_least(&wider.slack, &0.into())?);
        let decided = id.negated_if(old.junction == Junction::And);
        let absurd = pool.and([!has_rank, decided])?;
        let steps = [
            Step::Cut(absurd),
            Step::Decompose(absurd),
            Step::Decompose(decided),
            Step::Clash(has_rank),
        ];
        self.facts.proved.push(Fact { formula: !absurd, steps: steps.into() });
        self.require(slack);
        Ok(wider.formula)
    }

    /// An equal formula in which an inner iteration says what it is when its range is empty.
    ///
    /// No rule reads the counters' bounds. But *separate* at the lower bound has a case for an empty
    /// range, where it takes the comparison to be false. A contradiction that is made of the
    /// comparison and a disguised copy then comes apart, and decides the body.
    pub fn with_emptiness(&mut self, outer: FormulaId, id: FormulaId) -> Outcome<FormulaId> {
        let entry = self.proof.pool.get(id);
        let Formula::Iteration(old @ Iteration { junction, .. }) = &*entry else {
            return Ok(outer);
        };
        let is_and = *junction == Junction::And;
        let reached = from(self.proof.pool, &old.lower)?;
        let (copy, reveal) =
            self.disguised(&Term::counter(0).minus(&old.lower.clone().lifted(1)?)?)?;
        let pool = &mut *self.proof.pool;
        let beside = |pool: &mut Pool, extra| -> Outcome<FormulaId> {
            let body = match old.body == !junction.unit() {
                true => extra,
                false => dual(pool, *junction, [old.body, extra])?,
            };
            Ok(pool.add(Formula::Iteration(Iteration { body, ..old.clone() }))?)
        };
        let contradiction = pool.and([reached.negated_if(is_and), copy.negated_if(!is_and)])?;
        let (probe, rest) =
            (beside(pool, contradiction)?, beside(pool, reached.negated_if(!is_and))?);
        let is_empty = !pool.at_least(&old.upper, &old.lower)?;
        let middle = if is_and { probe } else { pool.and([id, !probe])? };
        let explicit = dual(pool, *junction, [is_empty.negated_if(!is_and), id])?;
        let [middle, explicit] =
            [replaced(pool, outer, id, middle)?, replaced(pool, outer, id, explicit)?];
        let plain = pool.and([reached.negated_if(is_and), reached.negated_if(!is_and)])?;
        self.equate([outer, middle], |this, claim| {
            this.rewrite(claim, copy, reveal.clone())?;
            this.rewrite(claim, plain, Rewrite::Tau1(reached))
        })?;
        self.equate([middle, explicit], |this, claim| {
            this.rewrite(claim, probe, Rewrite::Separate(reached))?;
            this.rewrite(claim, copy, reveal)?;
            this.simplify(claim)?;
            this.rewrite(claim, rest, Rewrite::Separate(reached))
        })?;
        Ok(explicit)
    }
}

/// Says, inside an iteration, that its counter is at least a term that is read from outside it.
pub(super) fn from(pool: &mut Pool, bound: &Term) -> Outcome<FormulaId> {
    Ok(pool.at_least(&Term::counter(0), &bound.clone().lifted(1)?)?)
}

/// The other junction.
fn dual(pool: &mut Pool, junction: Junction, operands: [FormulaId; 2]) -> Outcome<FormulaId> {
    Ok(if junction == Junction::And { pool.or(operands)? } else { pool.and(operands)? })
}

fn replaced(
    pool: &mut Pool,
    root: FormulaId,
    old: FormulaId,
    new: FormulaId,
) -> Outcome<FormulaId> {
    Ok(pool.replace(&[root], |_, id, _| Ok((id == old).then_some(new)))?[0])
}
