//! What an invariant must do: hold in the base case, last through the step, and give the claim.

use stabcert_formats::{Formula, FormulaId, Junction, Map, Set, Term};

use super::induction::{Induction, demands};
use super::oracle::Oracle;
use crate::proof::Proof;
use crate::solving::meter::{Outcome, Stop};

/// A conjunct of the node, or of the body of one that is a universal iteration.
#[derive(Clone, Copy)]
pub(super) struct Premise {
    pub conjunct: FormulaId,
    pub part: FormulaId,
}

/// One part of the argument.
pub(super) struct Duty {
    /// It knows how the iterations unfold, and which comparisons hold.
    pub oracle: Oracle,
    /// Each premise, with what it says here.
    premises: Vec<(Premise, FormulaId)>,
}

pub(super) struct Duties<'a> {
    pub induction: &'a Induction,
    pub base: Duty,
    pub step: Duty,
    conclusion: Duty,
    /// For a formula about the state at `n`, the same at the threshold and at `n - 1`.
    images: Map<FormulaId, [FormulaId; 2]>,
}

/// What each part of the argument cannot do without.
#[derive(Default)]
pub(super) struct Uses {
    pub small_cases: Vec<Premise>,
    pub base: Vec<Premise>,
    pub step: Vec<Premise>,
    pub conclusion: Vec<Premise>,
    /// The facts that the conclusion needs.
    pub concluding: Vec<FormulaId>,
}

impl Uses {
    pub fn conjuncts(&self) -> Set<FormulaId> {
        let parts = [&self.small_cases, &self.base, &self.step, &self.conclusion];
        parts.into_iter().flatten().map(|premise| premise.conjunct).collect()
    }
}

impl Duty {
    /// A duty for all `n` from `least` on, in which these formulas occur.
    fn from(
        proof: &mut Proof,
        least: FormulaId,
        formulas: &[FormulaId],
        unfold: bool,
    ) -> Outcome<Self> {
        // Only the bound may count as a comparison of the node.
        let all = proof.pool.and([formulas, &[FormulaId::TRUE; 2]].concat())?;
        let facts = proof.uniform_facts(&[least, all], unfold)?;
        let mut oracle = Oracle::default();
        oracle.assert(proof, &Vec::from_iter(facts.iter().map(|fact| fact.formula)))?;
        Ok(Self { oracle, premises: Vec::new() })
    }

    /// A duty at one value of `n`.
    fn at(proof: &mut Proof, it: &Induction, conjuncts: &[FormulaId], value: i64) -> Outcome<Self> {
        let mut premises = Vec::new();
        for &conjunct in conjuncts {
            for (premise, whole) in split(proof, conjunct)? {
                premises.push((premise, proof.substitute(&[whole], it.n, value.into())?[0]));
            }
        }
        Ok(Self { oracle: Oracle::default(), premises })
    }

    fn formulas(&self) -> Vec<FormulaId> {
        self.premises.iter().map(|premise| premise.1).collect()
    }

    /// The premises that it takes, beside `given`, to show a goal.
    fn uses(
        &mut self,
        proof: &mut Proof,
        given: &[FormulaId],
        goal: FormulaId,
        is_dear: &dyn Fn(FormulaId) -> bool,
    ) -> Outcome<Vec<Premise>> {
        let mut sorted = self.premises.clone();
        sorted.sort_by_key(|(premise, _)| !is_dear(premise.conjunct));
        let formulas = Vec::from_iter(sorted.iter().map(|premise| premise.1));
        let needed = self.oracle.support(proof, given, &formulas, &demands(proof.pool, goal))?;
        let mut needed = Set::from_iter(needed.ok_or_else(not_inductive)?);
        Ok(self.premises.iter().filter(|it| needed.remove(&it.1)).map(|it| it.0).collect())
    }
}

pub(super) fn not_inductive() -> Stop {
    Stop::GaveUp("the invariant does not hold on its own".into())
}

/// The premises in a conjunct, each with a closed formula that says it.
fn split(proof: &mut Proof, conjunct: FormulaId) -> Outcome<Vec<(Premise, FormulaId)>> {
    let (formula, negated) = (proof.pool.get(conjunct), conjunct.is_negated());
    match &*formula {
        Formula::Iteration(it) if (it.junction == Junction::Or) == negated => {
            let parts = demands(proof.pool, it.body.negated_if(negated)).into_iter();
            let everywhere = |part| {
                let range = (it.lower.clone(), it.upper.clone());
                Ok((Premise { conjunct, part }, proof.pool.iterate(Junction::And, range, part)?))
            };
            parts.map(everywhere).collect()
        }
        _ => Ok(vec![(Premise { conjunct, part: conjunct }, conjunct)]),
    }
}

impl<'a> Duties<'a> {
    /// The premises are left for [`uses`](Self::uses) to choose from.
    pub fn new(proof: &mut Proof, induction: &'a Induction) -> Outcome<Self> {
        let Induction { n, threshold, ref lasting, ref passing, ref invariant, .. } = *induction;
        let base = Duty::at(proof, induction, lasting, threshold)?;
        let (bound, above) = (proof.at_least(n, threshold)?, proof.at_least(n, threshold + 1)?);
        let mut step = Duty::from(proof, above, invariant, true)?;
        let mut conclusion = Duty::from(proof, bound, passing, false)?;
        for &(premise, _) in &base.premises {
            match &*proof.pool.get(premise.conjunct) {
                Formula::Iteration(it) if proof.pool.has_parameter(premise.conjunct) => {
                    step.premises.push((premise, proof.pool.rank(premise.part, &it.upper)?));
                }
                _ if premise.part == premise.conjunct => {
                    step.premises.push((premise, premise.part));
                    conclusion.premises.push((premise, premise.part));
                }
                _ => {}
            }
        }
        let whole = |&conjunct: &FormulaId| (Premise { conjunct, part: conjunct }, conjunct);
        conclusion.premises.extend(passing.iter().map(whole));
        Ok(Self { induction, base, step, conclusion, images: Map::default() })
    }

    /// Takes all premises for granted, as the search for facts does.
    pub fn granted(mut self, proof: &mut Proof) -> Outcome<Self> {
        for duty in [&mut self.base, &mut self.step, &mut self.conclusion] {
            duty.oracle.assert(proof, &duty.formulas())?;
        }
        Ok(self)
    }

    /// The formulas of the step.
    pub fn rules(&self) -> Vec<FormulaId> {
        self.step.formulas()
    }

    /// The formulas at the threshold, and at `n - 1`.
    pub fn images(&mut self, proof: &mut Proof, all: &[FormulaId]) -> Outcome<[Vec<FormulaId>; 2]> {
        let Induction { n, threshold, .. } = *self.induction;
        let new = Vec::from_iter(all.iter().copied().filter(|it| !self.images.contains_key(it)));
        let first = proof.substitute(&new, n, threshold.into())?;
        let before = proof.substitute(&new, n, Term::from(n).plus(-1)?)?;
        self.images.extend(new.into_iter().zip(first.into_iter().zip(before).map(Into::into)));
        Ok([0, 1].map(|time| all.iter().map(|formula| self.images[formula][time]).collect()))
    }

    /// Those of the facts that hold in the base case.
    pub fn initial(
        &mut self,
        proof: &mut Proof,
        mut facts: Vec<FormulaId>,
    ) -> Outcome<Vec<FormulaId>> {
        loop {
            let [first, _] = self.images(proof, &facts)?;
            let Some(truths) = self.base.oracle.breach(proof, &[], &first)? else {
                return Ok(facts);
            };
            facts = facts.into_iter().zip(truths).filter(|it| it.1).map(|it| it.0).collect();
        }
    }

    /// The most of these facts that last through the step together, if they give the claim.
    pub fn sufficient(
        &mut self,
        proof: &mut Proof,
        mut facts: Vec<FormulaId>,
    ) -> Outcome<Option<Vec<FormulaId>>> {
        while !self.conclusion.oracle.allows(proof, &facts)? {
            let [_, before] = self.images(proof, &facts)?;
            let Some(truths) = self.step.oracle.breach(proof, &before, &facts)? else {
                return Ok(Some(facts));
            };
            facts = facts.into_iter().zip(truths).filter(|it| it.1).map(|it| it.0).collect();
        }
        Ok(None)
    }

    /// What the argument for an invariant needs. It does without a dear conjunct where it can.
    pub fn uses(
        mut self,
        proof: &mut Proof,
        facts: &[FormulaId],
        is_dear: &dyn Fn(FormulaId) -> bool,
    ) -> Outcome<Uses> {
        let (induction, mut small_cases) = (self.induction, Vec::new());
        let everything = [&induction.lasting[..], &induction.passing].concat();
        for value in induction.small_cases() {
            let mut case = Duty::at(proof, induction, &everything, value)?;
            small_cases.extend(case.uses(proof, &[], FormulaId::FALSE, is_dear)?);
        }
        let all = proof.pool.and(facts)?;
        let [first, before] = self.images(proof, &[all])?.map(|images| images[0]);
        let premises = self.conclusion.formulas();
        let concluding = self.conclusion.oracle.conflict(proof, &premises, facts)?;
        let concluding = concluding.ok_or_else(not_inductive)?;
        Ok(Uses {
            small_cases,
            base: self.base.uses(proof, &[], first, is_dear)?,
            step: self.step.uses(proof, &[before], all, is_dear)?,
            conclusion: self.conclusion.uses(proof, &concluding, FormulaId::FALSE, is_dear)?,
            concluding,
        })
    }
}
