//! What can be said of a model, and of a proof that has no single invariant.

use stabcert_formats::certificate::{Claim, Model, Step};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Set, Term};

use super::opening::Section;
use super::prose::{counted, some_of};
use crate::proof::Proof;
use crate::solving::meter::{Outcome, Stop};

pub(super) fn other_proof(steps: &[Step]) -> Section {
    let companions = Vec::from_iter(steps.iter().filter_map(|step| match step {
        Step::Loop(link, _) => Some(link.companion),
        _ => None,
    }));
    let (size, loops) = (counted(steps.len(), "step"), counted(companions.len(), "loop"));
    let hypotheses = match Set::from_iter(&companions).len() {
        0 => {
            let sentence = format!(
                "No induction is needed. The checker has refuted every case of the opposite, in {size}."
            );
            return Section::new("Proof", sentence);
        }
        1 => "an induction hypothesis that is no invariant".into(),
        count => format!("{count} induction hypotheses"),
    };
    let is_split = steps.iter().any(|step| matches!(step, Step::Normalize(_)));
    let remark = if is_split { " It treats even and odd sizes apart." } else { "" };
    let sentence = format!(
        "There is no single invariant to show: the checker has accepted a tableau of {size}, \
         with {loops} onto {hypotheses}. The text export lists them.{remark}"
    );
    Section::new("Proof", sentence)
}

/// `sizes` are the parameters with their values, and `failure` is what [`first_failure`] has found.
pub(super) fn model(
    claim: Claim,
    is_wanted: bool,
    sizes: &[String],
    failure: Option<i64>,
) -> Section {
    let noun =
        if claim == Claim::Satisfiable && is_wanted { "an example" } else { "a counterexample" };
    let mut sentence = format!("The certificate holds {noun}");
    if !sizes.is_empty() {
        sentence += &format!(" with {}", some_of(sizes, 8));
    }
    sentence += ", on which the checker has evaluated the statement.";
    sentence.extend(failure.map(|at| format!(" The claim first fails at position {at}.")));
    Section::new("Evidence", sentence)
}

/// The first rank at which a claim that is a universal iteration fails.
pub(super) fn first_failure(
    proof: &mut Proof,
    claim: FormulaId,
    model: &Model,
) -> Outcome<Option<i64>> {
    let values = model.parameters.iter().map(|&(parameter, value)| (parameter, value.into()));
    let claim = proof.pool.set_parameters(&[claim], &values.collect())?[0];
    let mut evaluation = Evaluation { proof, model, known: Map::default() };
    match &*evaluation.proof.pool.get(claim) {
        Formula::Iteration(it) if it.junction == Junction::And && !claim.is_negated() => {
            evaluation.rank_with(false, it.body, [&it.lower, &it.upper])
        }
        _ => Ok(None),
    }
}

struct Evaluation<'a, 'p, 'm> {
    proof: &'a mut Proof<'p, 'm>,
    model: &'a Model,
    known: Map<FormulaId, bool>,
}

impl Evaluation<'_, '_, '_> {
    fn rank_with(
        &mut self,
        value: bool,
        body: FormulaId,
        range: [&Term; 2],
    ) -> Outcome<Option<i64>> {
        for counter in number(range[0])?..=number(range[1])? {
            let rank = self.proof.pool.rank(body, &counter.into())?;
            if self.holds(rank)? == value {
                return Ok(Some(counter));
            }
        }
        Ok(None)
    }

    fn holds(&mut self, id: FormulaId) -> Outcome<bool> {
        self.proof.meter.spend(500)?;
        if let Some(&value) = self.known.get(&id) {
            return Ok(value);
        }
        let value = match &*self.proof.pool.get(id) {
            Formula::Atom(symbol, None) => self.model.plain.contains(symbol),
            Formula::Atom(symbol, Some(index)) => {
                let (at, runs) = (number(index)?, &self.model.runs);
                let next = runs.partition_point(|run| (run.0, run.2) < (*symbol, at));
                runs.get(next).is_some_and(|run| run.0 == *symbol && run.1 <= at)
            }
            Formula::Comparison(term) => number(term)? >= 0,
            Formula::Junction(junction, parts) => {
                let values = parts.iter().map(|&part| self.holds(part));
                let decisive = *junction == Junction::Or;
                values.collect::<Outcome<Vec<_>>>()?.contains(&decisive) == decisive
            }
            &Formula::Binary(Connective::Implies, [a, b]) => !self.holds(a)? || self.holds(b)?,
            &Formula::Binary(connective, [a, b]) => {
                (self.holds(a)? == self.holds(b)?) == (connective == Connective::Iff)
            }
            Formula::Iteration(it) => {
                let decisive = it.junction == Junction::Or;
                self.rank_with(decisive, it.body, [&it.lower, &it.upper])?.is_some() == decisive
            }
        } != id.is_negated();
        self.known.insert(id, value);
        Ok(value)
    }
}

fn number(term: &Term) -> Outcome<i64> {
    term.as_constant().ok_or_else(|| Stop::GaveUp("a parameter has no value".into()))
}
