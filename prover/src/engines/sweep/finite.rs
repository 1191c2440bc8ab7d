//! Nodes whose comparisons leave finitely many values to the parameters.

use stabcert_formats::certificate::Step;
use stabcert_formats::{FormulaId, Parameter, Term};

use crate::proof::{Closed, Proof, Solution};
use crate::solving::arithmetic::{contradiction, implies};

/// The greatest lower bound on a parameter that the comparisons are seen to imply.
pub(crate) fn least_value(proof: &Proof, bounds: &[FormulaId], parameter: Parameter) -> i64 {
    let reaches = |value: i64| {
        let goal = Term::from(parameter).plus(-value);
        goal.is_ok_and(|goal| implies(proof.pool, bounds, &goal).is_some())
    };
    let (mut least, mut leap) = (0, 1);
    while leap < Term::LARGEST / 2 && reaches(least + leap) {
        (least, leap) = (least + leap, 2 * leap);
    }
    while leap > 1 {
        leap /= 2;
        least += if reaches(least + leap) { leap } else { 0 };
    }
    least
}

/// Closes a node if its comparisons contradict each other.
pub(super) fn close_by_arithmetic(proof: &mut Proof, node: &[FormulaId]) -> bool {
    let step = match node.contains(&FormulaId::FALSE) {
        true => Some(Step::Decompose(FormulaId::FALSE)),
        false => contradiction(proof.pool, node).map(Step::Arithmetic),
    };
    step.map(|step| proof.steps.push(step)).is_some()
}

/// Goes through the values of the parameters, which the node bounds.
pub(super) fn enumerate(proof: &mut Proof, node: &[FormulaId], parameters: &[Parameter]) -> Closed {
    if close_by_arithmetic(proof, node) {
        return Ok(None);
    }
    let Some((&parameter, others)) = parameters.split_first() else {
        let atoms = proof.propositional(node, &[])?;
        return Ok(atoms.map(|atoms| Solution { values: Vec::new(), atoms: Some(atoms) }));
    };
    let (mut rest, mut value) = (node.to_vec(), least_value(proof, node, parameter));
    loop {
        let beyond = proof.at_least(parameter, value + 1)?;
        let case = [&rest[..], &[!beyond]].concat();
        proof.steps.push(Step::Cut(!beyond));
        proof.steps.push(proof.instantiation(&case, parameter, value)?);
        let instance = proof.substitute(node, parameter, value.into())?;
        if let Some(mut solution) = enumerate(proof, &instance, others)? {
            solution.values.push((parameter, value));
            return Ok(Some(solution));
        }
        (rest, value) = ([node, &[beyond]].concat(), value + 1);
        if close_by_arithmetic(proof, &rest) {
            return Ok(None);
        }
    }
}
