//! Formulas at one value of the swept parameter, where the others are still unknown.

use stabcert_formats::certificate::Unfolding;
use stabcert_formats::{Formula, FormulaId, Map, Parameter, Set, Variable};

use super::gates::Gates;
use super::windows::Windows;
use crate::proof::{Fact, Proof, extend_surface, surface};
use crate::solving::circuit::Circuit;
use crate::solving::encode::Encoding;
use crate::solving::meter::Outcome;
use crate::solving::sat::Solver;

/// With these facts, the formulas are a propositional problem.
pub(super) struct Ground {
    pub formulas: Vec<FormulaId>,
    pub facts: Vec<Fact>,
    /// The ranks of each iteration.
    pub definitions: Map<FormulaId, FormulaId>,
    /// The laws of the windows.
    pub laws: Vec<FormulaId>,
    /// The comparisons that hold because no parameter is negative.
    pub given: Vec<FormulaId>,
}

impl Ground {
    pub fn new(
        proof: &mut Proof,
        formulas: &[FormulaId],
        windows: &Windows,
        (n, value): (Parameter, i64),
    ) -> Outcome<Self> {
        let formulas = proof.substitute(formulas, n, value.into())?;
        let mut facts = windows.laws_up_to(proof.pool, value)?;
        proof.meter.spend(100 * facts.len())?;
        let laws = Vec::from_iter(facts.iter().map(|fact| fact.formula));
        let (mut definitions, mut given) = (Map::default(), Vec::new());
        let mut pending = surface(proof.pool, &[&formulas[..], &laws].concat());
        let mut seen = Set::from_iter(pending.iter().copied());
        while let Some(id) = pending.pop() {
            match &proof.pool[id] {
                Formula::Iteration(_) => {
                    let fact = proof.unfolding(&[], id, Unfolding::All)?;
                    let ranks = proof.pool[fact.formula].operands()[1];
                    extend_surface(proof.pool, &[ranks], &mut seen, &mut pending);
                    definitions.insert(id, ranks);
                    facts.push(fact);
                }
                Formula::Comparison(term)
                    if term.constant() >= 0 && term.monomials().iter().all(|m| m.1 > 0) =>
                {
                    facts.extend(proof.comparison(&[], id));
                    given.push(id);
                }
                _ => {}
            }
        }
        Ok(Self { formulas, facts, definitions, laws, given })
    }

    /// The values of the standing parameters in some model, if there is one.
    pub fn solve(&self, proof: &mut Proof) -> Outcome<Option<Map<Parameter, i64>>> {
        let mut circuit = Circuit::default();
        let mut gates = Gates::new(proof.pool, &mut circuit, &self.definitions, &self.given);
        let (root, inputs) =
            (gates.all(self.formulas.iter().chain(&self.laws).copied()), gates.inputs);
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&circuit));
        encoding.assert(&mut solver, root);
        if !solver.solve(&[], proof.meter)? {
            return Ok(None);
        }
        let mut values = Map::default();
        for (id, input) in inputs {
            if let Formula::Comparison(term) = &proof.pool[id]
                && let &[(Variable::Parameter(parameter), 1)] = term.monomials()
                && encoding.is_true(&solver, input)
            {
                let least = values.entry(parameter).or_insert(0);
                *least = (-term.constant()).max(*least);
            }
        }
        Ok(Some(values))
    }
}
