//! A solver that is asked about formulas. What depends on `n` and is no connective is opaque to it.

use stabcert_formats::{Formula, FormulaId, Map, Set};
use stabcheck::rules::defining_clause;

use crate::proof::Proof;
use crate::solving::meter::Outcome;
use crate::solving::sat::{Lit, Solver};

/// The ticks for making one set of formulas smaller than the solver has left it.
const SPARING: u64 = 4_000_000;

#[derive(Clone, Default)]
pub(super) struct Oracle {
    solver: Solver,
    variables: Map<FormulaId, Lit>,
}

impl Oracle {
    /// Makes the solver know of a formula, so that its models give it a value.
    pub fn literal(&mut self, proof: &mut Proof, formula: FormulaId) -> Outcome<Lit> {
        let entry = formula.positive();
        if !self.variables.contains_key(&entry) {
            let variable = self.define(proof, entry)?;
            self.variables.insert(entry, variable);
        }
        Ok(self.known(formula))
    }

    fn known(&self, formula: FormulaId) -> Lit {
        self.variables[&formula.positive()].negated_if(formula.is_negated())
    }

    fn literals(&mut self, proof: &mut Proof, formulas: &[FormulaId]) -> Outcome<Vec<Lit>> {
        proof.meter.spend(2 * formulas.len())?;
        formulas.iter().map(|&formula| self.literal(proof, formula)).collect()
    }

    fn define(&mut self, proof: &mut Proof, entry: FormulaId) -> Outcome<Lit> {
        proof.meter.spend(40)?;
        let formula = proof.pool.get(entry);
        if let Formula::Iteration(it) = &*formula {
            let (Some(first), Some(last)) = (it.lower.as_constant(), it.upper.as_constant()) else {
                return Ok(self.solver.fresh());
            };
            let mut ranks = Vec::new();
            for counter in first..=last {
                let before = proof.pool.size();
                ranks.push(proof.pool.rank(it.body, &counter.into())?);
                proof.meter.spend(40 * (1 + proof.pool.size() - before))?;
            }
            let unrolled = proof.pool.add(Formula::Junction(it.junction, ranks))?;
            return self.literal(proof, unrolled);
        }
        self.literals(proof, formula.operands())?;
        let (variable, mut clause, mut number) = (self.solver.fresh(), Vec::new(), 0);
        self.variables.insert(entry, variable);
        while defining_clause(proof.pool, entry, number, &mut clause).is_some() {
            let literals = Vec::from_iter(clause.iter().map(|&part| self.known(part)));
            self.solver.add_clause(&literals);
            number += 1;
        }
        Ok(variable)
    }

    pub fn assert(&mut self, proof: &mut Proof, formulas: &[FormulaId]) -> Outcome<()> {
        for literal in self.literals(proof, formulas)? {
            self.solver.add_clause(&[literal]);
        }
        Ok(())
    }

    /// Whether the formulas can all hold.
    pub fn allows(&mut self, proof: &mut Proof, formulas: &[FormulaId]) -> Outcome<bool> {
        let assumptions = self.literals(proof, formulas)?;
        self.solver.solve(&assumptions, proof.meter)
    }

    /// The truth of each of `goals` in some model of `given` in which they do not all hold.
    pub fn breach(
        &mut self,
        proof: &mut Proof,
        given: &[FormulaId],
        goals: &[FormulaId],
    ) -> Outcome<Option<Vec<bool>>> {
        let (mut assumptions, goals) = (self.literals(proof, given)?, self.literals(proof, goals)?);
        let switch = self.solver.fresh();
        self.solver.add_clause(&Vec::from_iter(goals.iter().map(|&it| !it).chain([!switch])));
        assumptions.push(switch);
        let found = self.solver.solve(&assumptions, proof.meter)?;
        let truths = found.then(|| goals.iter().map(|&goal| self.solver.is_true(goal)).collect());
        self.solver.add_clause(&[!switch]);
        Ok(truths)
    }

    /// The value of a formula that the solver knows of, in the model just found.
    pub fn is_true(&self, formula: FormulaId) -> bool {
        self.solver.is_true(self.known(formula))
    }

    /// Those of the formulas just refuted that the refutation needed.
    pub fn needed(&self, formulas: &[FormulaId]) -> Vec<FormulaId> {
        let core = Set::from_iter(self.solver.core().iter().copied());
        formulas.iter().copied().filter(|&formula| core.contains(&self.known(formula))).collect()
    }

    /// Some of the formulas that contradict `given`. See [`support`](Self::support).
    pub fn conflict(
        &mut self,
        proof: &mut Proof,
        given: &[FormulaId],
        formulas: &[FormulaId],
    ) -> Outcome<Option<Vec<FormulaId>>> {
        self.support(proof, given, formulas, &[FormulaId::FALSE])
    }

    /// Some of the formulas that, with `given`, imply each goal, unless even all of them do not.
    /// For a while it tries to spare one after the other, the earlier ones first.
    pub fn support(
        &mut self,
        proof: &mut Proof,
        given: &[FormulaId],
        formulas: &[FormulaId],
        goals: &[FormulaId],
    ) -> Outcome<Option<Vec<FormulaId>>> {
        let mut imply = |proof: &mut Proof, formulas: &[FormulaId]| -> Outcome<Option<Vec<_>>> {
            // The solver leans on the assumptions that it meets first.
            let all = Vec::from_iter(given.iter().chain(formulas.iter().rev()).copied());
            let mut needed = Set::default();
            for &goal in goals {
                if self.allows(proof, &[&all[..], &[!goal]].concat())? {
                    return Ok(None);
                }
                needed.extend(self.needed(formulas));
            }
            Ok(Some(formulas.iter().copied().filter(|it| needed.contains(it)).collect()))
        };
        let (Some(mut kept), mut at) = (imply(proof, formulas)?, 0) else { return Ok(None) };
        let deadline = proof.meter.spent() + SPARING;
        while at < kept.len() && proof.meter.spent() < deadline {
            match imply(proof, &[&kept[..at], &kept[at + 1..]].concat())? {
                Some(fewer) => kept = fewer,
                None => at += 1,
            }
        }
        Ok(Some(kept))
    }
}
