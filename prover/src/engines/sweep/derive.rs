//! Equivalences between closed formulas, each proved by rewriting in a branch of its own.

use stabcert_formats::certificate::{Hint, Lemma, Premise, Rewrite, Step, Sum, Unfolding, Witness};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Parameter, Term};

use super::anchor::{opposite, slope};
use super::shannon::Keys;
use crate::engines::reduce::has_constants;
use crate::proof::{Fact, Proof};
use crate::solving::meter::{Meter, Outcome, Stop};

/// Facts for a resolution step, and the comparisons that the node must hold for them.
#[derive(Default)]
pub(super) struct Facts {
    pub proved: Vec<Fact>,
    pub premises: Vec<FormulaId>,
}

/// A formula, and the steps that have led to it.
pub(super) struct Rewriting {
    start: FormulaId,
    pub formula: FormulaId,
    steps: Vec<Step>,
    premises: Vec<FormulaId>,
}

impl Rewriting {
    pub fn of(formula: FormulaId) -> Self {
        Self { start: formula, formula, steps: Vec::new(), premises: Vec::new() }
    }
}

pub(super) struct Deriver<'a, 'p, 'm> {
    pub proof: &'a mut Proof<'p, 'm>,
    pub n: Parameter,
    pub facts: Facts,
    /// A rewrite hits every occurrence of its target. A comparison that it is to spare is
    /// multiplied by this, which exceeds every coefficient.
    scale: i64,
    moving: Map<FormulaId, bool>,
}

impl<'a, 'p, 'm> Deriver<'a, 'p, 'm> {
    pub fn new(proof: &'a mut Proof<'p, 'm>, n: Parameter, node: &[FormulaId]) -> Self {
        let entries = proof.pool.subformulas(node.iter().copied());
        let terms = entries.iter().flat_map(|&id| proof.pool[id].terms());
        let largest = terms.flat_map(Term::monomials).map(|monomial| monomial.1.abs()).max();
        let scale = largest.unwrap_or(1).saturating_mul(6).saturating_add(1);
        Self { proof, n, facts: Facts::default(), scale, moving: Map::default() }
    }

    /// Whether the swept parameter occurs in a formula.
    pub fn moves(&mut self, id: FormulaId) -> bool {
        if !self.proof.pool.has_parameter(id) {
            return false;
        }
        if let Some(&known) = self.moving.get(&id.positive()) {
            return known;
        }
        let formula = self.proof.pool.get(id);
        let moves = formula.terms().any(|term| slope(term, self.n) != 0)
            || formula.operands().iter().any(|&operand| self.moves(operand));
        self.moving.insert(id.positive(), moves);
        moves
    }

    /// The formula with `n + amount` for `n`.
    pub fn shifted(&mut self, formula: FormulaId, amount: i64) -> Outcome<FormulaId> {
        Ok(self.proof.substitute(&[formula], self.n, Term::from(self.n).plus(amount)?)?[0])
    }

    /// `term >= 0` in a form that no rewrite of the plain one touches, and the rewrite that undoes that.
    pub fn disguised(&mut self, term: &Term) -> Outcome<(FormulaId, Rewrite)> {
        let comparison = self.proof.pool.add(Formula::Comparison(term.times(self.scale)?))?;
        Ok((comparison, Rewrite::Divide(self.scale)))
    }

    /// Asks the node for a comparison.
    pub fn require(&mut self, premise: FormulaId) {
        if !self.facts.premises.contains(&premise) {
            self.facts.premises.push(premise);
        }
    }

    /// A premise that says `goal >= 0`, and the witness that rests on it.
    fn assume(&mut self, goal: &Term) -> Outcome<(FormulaId, Witness)> {
        let premise = self.disguised(goal)?.0;
        self.require(premise);
        let parts = vec![(1, Premise::Comparison(premise)), (self.scale, Premise::NegatedGoal)];
        Ok((premise, Witness(vec![Sum { parts, divisor: 1 }])))
    }

    /// Unfolds a closed iteration, and returns what it is equal to.
    pub fn unfold(
        &mut self,
        node: &[FormulaId],
        id: FormulaId,
        how: Unfolding,
    ) -> Outcome<FormulaId> {
        let fact = self.proof.unfolding(node, id, how)?;
        let unfolded = self.proof.pool[fact.formula].operands()[1];
        self.facts.proved.push(fact);
        Ok(unfolded)
    }

    /// Takes the last rank off a closed iteration with `length + 1` ranks.
    pub fn unfold_last(&mut self, id: FormulaId, length: &Term) -> Outcome<FormulaId> {
        let (premise, witness) = self.assume(length)?;
        self.unfold(&[premise], id, Unfolding::Last(witness))
    }

    pub fn rewrite(&mut self, on: &mut Rewriting, target: FormulaId, how: Rewrite) -> Outcome<()> {
        self.apply(on, None, Step::Rewrite(target, how))
    }

    /// τ6, on the premise that `goal >= 0`.
    pub fn rewrite_given(
        &mut self,
        on: &mut Rewriting,
        target: FormulaId,
        how: fn(Witness) -> Unfolding,
        goal: &Term,
    ) -> Outcome<()> {
        let (premise, witness) = self.assume(goal)?;
        self.apply(on, Some(premise), Step::Rewrite(target, Rewrite::Tau6(how(witness))))
    }

    fn apply(&mut self, on: &mut Rewriting, premise: Option<FormulaId>, step: Step) -> Outcome<()> {
        let node = Vec::from_iter([on.formula].into_iter().chain(premise));
        let children = self.proof.children(&node, &step)?;
        let result = children[0].formulas().iter().find(|&&id| Some(id) != premise);
        let result = *result.ok_or_else(|| Stop::bug("a premise has been rewritten"))?;
        if result != on.formula {
            on.formula = result;
            on.steps.push(step);
            on.premises.extend(premise.filter(|premise| !on.premises.contains(premise)));
        }
        Ok(())
    }

    pub fn simplify(&mut self, on: &mut Rewriting) -> Outcome<()> {
        match has_constants(self.proof.pool, on.formula) {
            true => self.rewrite(on, on.formula, Rewrite::Simplify),
            false => Ok(()),
        }
    }

    /// Replaces `term >= 0` by `true`, on that premise: its negation counts an empty range.
    pub fn affirm(&mut self, on: &mut Rewriting, term: &Term) -> Outcome<()> {
        let pool = &mut *self.proof.pool;
        let denial = pool.add(Formula::Comparison(opposite(term)?))?;
        let count = pool.iterate(Junction::Or, (0.into(), opposite(term)?), FormulaId::TRUE)?;
        self.rewrite(on, denial, Rewrite::Count)?;
        self.rewrite_given(on, count, Unfolding::Empty, term)
    }

    /// Records that a rewriting's result equals its start, and returns the result if it is another.
    /// The steps run on the negated equivalence, so the result must hold none of their targets.
    pub fn conclude(&mut self, rewriting: Rewriting) -> Outcome<Option<FormulaId>> {
        let Rewriting { start, formula: result, .. } = rewriting;
        if start == result {
            return Ok(None);
        }
        let claim = self.proof.pool.iff(start, result)?;
        let formula = self.proof.pool.iff(result, result)?;
        self.record(Rewriting { start: claim, formula, ..rewriting });
        Ok(Some(result))
    }

    /// Records that two formulas are equal. After `prepare`, they must be so by the truth tables.
    pub fn equate(
        &mut self,
        [left, right]: [FormulaId; 2],
        prepare: impl FnOnce(&mut Self, &mut Rewriting) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut claim = Rewriting::of(self.proof.pool.iff(left, right)?);
        prepare(self, &mut claim)?;
        let mut meter = Meter::new(self.proof.meter.checkpoint());
        let mut keys = Keys::new(&mut meter);
        loop {
            self.simplify(&mut claim)?;
            let split = match self.proof.pool[claim.formula] {
                _ if claim.formula == FormulaId::TRUE => break,
                Formula::Binary(Connective::Iff, [a, b]) if a == b => break,
                Formula::Binary(Connective::Iff, [a, b]) => keys.between(self.proof.pool, a, b)?,
                _ => keys.within(self.proof.pool, &[claim.formula])?,
            };
            let (target, pivot) = split.ok_or_else(|| Stop::bug("two formulas stay apart"))?;
            self.rewrite(&mut claim, target, Rewrite::Tau1(pivot))?;
        }
        self.record(claim);
        Ok(())
    }

    /// Records a claim that has been rewritten to `true` or to `A <-> A`.
    fn record(&mut self, Rewriting { start, formula, steps, mut premises }: Rewriting) {
        let closing = match self.proof.pool[formula].operands().first() {
            None => Step::Decompose(FormulaId::FALSE),
            Some(&side) => Step::Resolution(vec![
                Lemma { clause: vec![side], hints: vec![Hint::Definition(formula, 0)] },
                Lemma { clause: Vec::new(), hints: vec![Hint::Definition(formula, 1)] },
            ]),
        };
        premises.push(!start);
        let opening = [Step::Cut(!start), Step::Drop(premises)];
        let steps = opening.into_iter().chain(steps).chain([closing]).collect();
        self.facts.proved.push(Fact { formula: start, steps });
    }
}
