//! Splits a node by which of its parameters is the greatest.

use stabcert_formats::certificate::{Link, Step};
use stabcert_formats::{FormulaId, Map, Parameter, Term};

use crate::proof::{Closed, Proof};
use crate::solving::arithmetic::implies;
use crate::solving::meter::{Outcome, Stop};

/// Decides a node that says of each other parameter that it is at most this one.
pub(super) type Case<'a> = &'a mut dyn FnMut(&mut Proof, &[FormulaId], Parameter) -> Closed;

struct Tournament<'a> {
    node: &'a [FormulaId],
    /// The parameters that the node keeps below another come first.
    parameters: Vec<Parameter>,
    /// The step that has dropped to each stage: its leader, and how many parameters have been met.
    companions: Map<(Parameter, usize), u32>,
    case: Case<'a>,
}

pub(super) fn by_greatest(
    proof: &mut Proof,
    node: &[FormulaId],
    parameters: &[Parameter],
    case: Case,
) -> Closed {
    let (bounds, mut contenders) = (proof.comparisons(node), parameters.to_vec());
    let mut beaten = Vec::new();
    for &parameter in parameters {
        let beats = |other: &Parameter| {
            let lead = Term::from(*other).minus(&parameter.into());
            *other != parameter
                && lead.is_ok_and(|lead| implies(proof.pool, &bounds, &lead).is_some())
        };
        if contenders.iter().any(beats) {
            contenders.retain(|&other| other != parameter);
            beaten.push(parameter);
        }
    }
    let leader = contenders[0];
    let mut tournament =
        Tournament { node, parameters: contenders, companions: Map::default(), case };
    tournament.stage(proof, bounds, (leader, 1), &beaten)
}

impl Tournament<'_> {
    /// The `bounds` imply that the leader is at least each parameter that has been met.
    fn stage(
        &mut self,
        proof: &mut Proof,
        bounds: Vec<FormulaId>,
        (leader, met): (Parameter, usize),
        beaten: &[Parameter],
    ) -> Closed {
        let next = self.parameters.get(met).copied();
        let behind = self.parameters[..met].iter().chain(beaten.iter().filter(|_| next.is_none()));
        let mut node = self.node.to_vec();
        for &other in behind.filter(|&&other| other != leader) {
            let lead = proof.pool.at_least(&leader.into(), &other.into())?;
            derive(proof, &bounds, lead)?;
            node.push(lead);
        }
        if met > 2 {
            if let Some(&companion) = self.companions.get(&(leader, met)) {
                proof.steps.push(Step::Reuse(Link { companion, implied: Vec::new() }));
                return Ok(None);
            }
            self.companions.insert((leader, met), proof.steps.len() as u32);
            proof.steps.push(Step::Drop(node.clone()));
        }
        let Some(challenger) = next else { return (self.case)(proof, &node, leader) };
        let holds = proof.pool.at_least(&leader.into(), &challenger.into())?;
        proof.steps.push(Step::Cut(holds));
        for (result, winner) in [(holds, leader), (!holds, challenger)] {
            let bounds = [proof.comparisons(&node), vec![result]].concat();
            if let Some(solution) = self.stage(proof, bounds, (winner, met + 1), beaten)? {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }
}

fn derive(proof: &mut Proof, bounds: &[FormulaId], comparison: FormulaId) -> Outcome<()> {
    if !bounds.contains(&comparison) {
        let fact = proof.comparison(bounds, comparison).ok_or_else(|| Stop::bug("no order"))?;
        proof.steps.extend(fact.steps);
    }
    Ok(())
}
