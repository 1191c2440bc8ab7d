//! A proof about a circuit as a *witness circuit*, which Certifaiger checks with a SAT solver.
//!
//! The witness is the circuit itself, but for its bad state: that also holds wherever the
//! induction hypothesis says that no run can be. Its negation is then an inductive invariant,
//! provided that the proof has one hypothesis, starts at step 0 and looks back one step.

use stabcert_formats::aiger::{Circuit, Literal};
use stabcert_formats::certificate::{Evidence, Rewrite, Step, Unfolding};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Limits, Map, Pool};
use stabcheck::{Observer, Settled};

use super::companions::companion_of;
use crate::deciding::problem::Unsupported;
use crate::languages::aiger::binary;

const FALSE: Literal = 0;
const TRUE: Literal = 1;

/// A circuit that simulates the one in a certificate, and whose safety is inductive.
#[derive(Clone, Debug)]
pub struct WitnessCircuit(Circuit);

impl WitnessCircuit {
    /// Checks a certificate that all properties of a circuit hold, and takes its invariants.
    pub fn new(certificate: &[u8], limits: Limits) -> Result<Self, Unsupported> {
        let mut collector = Collector::default();
        stabcheck::verify(certificate, None, limits, &mut collector)
            .map_err(|rejection| Unsupported(format!("rejected: {rejection}")))?;
        let refuse = |reason: &str| Unsupported(format!("there is no witness circuit: {reason}"));
        let Collector { circuit, unreachable, obstacle } = collector;
        let mut circuit =
            circuit.ok_or_else(|| refuse("the certificate is not about a circuit"))?;
        obstacle.map_or(Ok(()), |obstacle| Err(refuse(&obstacle)))?;
        if unreachable.len() < circuit.properties().1.len() {
            return Err(refuse("some properties are left out; prove them all, without --claim"));
        }
        let bad = [circuit.properties().1, &unreachable].concat();
        circuit.bad = vec![any(&mut circuit, bad)];
        circuit.outputs.clear();
        circuit.symbols.clear();
        Ok(Self(circuit))
    }

    /// The circuit as an `.aag` file.
    pub fn ascii(&self) -> String {
        self.0.to_string()
    }

    /// The circuit as an `.aig` file.
    pub fn binary(&self) -> Vec<u8> {
        binary(&self.0)
    }
}

#[derive(Default)]
struct Collector {
    circuit: Option<Circuit>,
    /// For each property, the states that its proof shows no run to reach.
    unreachable: Vec<Literal>,
    obstacle: Option<String>,
}

impl Observer for Collector {
    fn settled(&mut self, Settled { problem, pool, evidence, .. }: Settled) {
        let Some(original) = problem.details::<Circuit>() else { return };
        let circuit = self.circuit.get_or_insert_with(|| original.clone());
        let name = &problem.goal.name;
        let Evidence::Proof(steps) = evidence else {
            self.obstacle = Some(format!("`{name}` fails; `prove --witness` shows how"));
            return;
        };
        match hypothesis(pool, steps).and_then(|states| gates(circuit, pool, &states)) {
            Ok(states) => self.unreachable.push(states),
            Err(flaw) => {
                let advice = "`prove --engine induction` finds proofs that can be exported";
                self.obstacle.get_or_insert(format!("the proof of `{name}` {flaw}; {advice}"));
            }
        }
    }
}

/// The conjuncts that a proof's hypothesis has beyond those that make `0..n` a run.
fn hypothesis(pool: &Pool, steps: &[Step]) -> Result<Vec<FormulaId>, &'static str> {
    let ends_earlier = |id| matches!(&pool[id], Formula::Iteration(it) if it.upper.constant() < -1);
    let mut companion = None;
    for step in steps {
        match step {
            Step::Loop(_, shifts) if shifts.iter().all(|shift| shift.amount == 1) => {
                let target = companion_of(step);
                if companion.is_some_and(|known| Some(known) != target) {
                    return Err("has several induction hypotheses");
                }
                companion = target;
            }
            Step::Loop(..) => return Err("looks back more than one step"),
            Step::Unfold(id, Unfolding::Last(_)) if ends_earlier(*id) => {
                return Err("looks back more than one step");
            }
            Step::Decompose(id) if matches!(pool[*id], Formula::Iteration(_)) => {
                return Err("is a tableau with no single invariant");
            }
            Step::Instantiate(_, 1.., ..) => return Err("treats the first steps apart"),
            Step::Rewrite(_, Rewrite::Simplify) => {}
            Step::Rewrite(..) | Step::Tau9(_) | Step::Normalize(_) => {
                return Err("rewrites the circuit");
            }
            _ => {}
        }
    }
    let Some(Step::Drop(formulas)) = companion.map(|number| &steps[number]) else {
        return Ok(vec![FormulaId::FALSE]);
    };
    let is_of_runs = |id: FormulaId| match &pool[id] {
        Formula::Iteration(iteration) => iteration.junction == Junction::And && !id.is_negated(),
        Formula::Atom(..) => !pool.has_parameter(id),
        _ => false,
    };
    Ok(pool.conjuncts(formulas.iter().copied()).into_iter().filter(|&id| !is_of_runs(id)).collect())
}

/// Adds gates for a conjunction of formulas over the inputs and latches at step `n`.
fn gates(
    circuit: &mut Circuit,
    pool: &Pool,
    conjuncts: &[FormulaId],
) -> Result<Literal, &'static str> {
    let row = |variable| Some((pool.find_name(&circuit.row(variable))?, 2 * variable as Literal));
    let rows = Map::from_iter((1..circuit.first_gate()).filter_map(row));
    let mut images = Map::<FormulaId, Literal>::default();
    let image = |images: &Map<_, Literal>, id: &FormulaId| {
        images[&id.positive()] ^ Literal::from(id.is_negated())
    };
    for id in pool.subformulas(conjuncts.iter().copied()) {
        let operands = Vec::from_iter(pool[id].operands().iter().map(|id| image(&images, id)));
        let literal = match &pool[id] {
            Formula::Atom(symbol, Some(index))
                if index.constant() == 0 && matches!(index.monomials(), [(_, 1)]) =>
            {
                *rows.get(&symbol.0).ok_or("has symbols of its own")?
            }
            Formula::Junction(Junction::And, _) => all(circuit, operands),
            Formula::Junction(Junction::Or, _) => any(circuit, operands),
            Formula::Binary(connective, _) => {
                let (left, right) = (operands[0], operands[1]);
                let only_left = all(circuit, [left, right ^ 1]);
                if *connective == Connective::Implies {
                    only_left ^ 1
                } else {
                    let only_right = all(circuit, [left ^ 1, right]);
                    any(circuit, [only_left, only_right])
                        ^ Literal::from(*connective == Connective::Iff)
                }
            }
            _ => return Err("has a hypothesis about more than one step"),
        };
        images.insert(id, literal);
    }
    Ok(all(circuit, conjuncts.iter().map(|id| image(&images, id))))
}

fn all(circuit: &mut Circuit, literals: impl IntoIterator<Item = Literal>) -> Literal {
    literals.into_iter().fold(TRUE, |left, right| match (left, right) {
        (FALSE, _) | (_, FALSE) => FALSE,
        (TRUE, only) | (only, TRUE) => only,
        _ => {
            circuit.gates.push([left, right]);
            2 * (circuit.variables() - 1) as Literal
        }
    })
}

fn any(circuit: &mut Circuit, literals: impl IntoIterator<Item = Literal>) -> Literal {
    all(circuit, literals.into_iter().map(|literal| literal ^ 1)) ^ 1
}
