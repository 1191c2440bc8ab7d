//! Takes the last rank off a universal iteration that reaches further than the others.
//!
//! A circuit's constraints hold in its last state too, from which no step is taken. As a condition
//! on each new state, they would make latches of the inputs that they read. Peeled, they are a
//! condition on each step, and one on the goal.

use stabcert_formats::certificate::{Rewrite, Step, Unfolding};
use stabcert_formats::{FormulaId, Parameter};

use super::system::{Shape, iteration};
use crate::proof::Proof;
use crate::solving::arithmetic::implies;
use crate::solving::meter::Outcome;

/// With a narrower window there is too little to gain.
const WIDE: usize = 24;

/// The shape of the node, which is first peeled if that narrows its window.
pub(super) fn shape(proof: &mut Proof, node: &mut Vec<FormulaId>, n: Parameter) -> Outcome<Shape> {
    let shape = Shape::of(proof.pool, node, n);
    let universal = shape.lasting.iter().filter_map(|&id| Some((id, iteration(proof.pool, id)?)));
    let ranges = Vec::from_iter(universal.map(|(id, it)| (id, it.lower.clone(), it.upper.clone())));
    let least = ranges.iter().map(|range| range.2.constant()).min();
    let late = Vec::from_iter(ranges.iter().filter(|range| Some(range.2.constant()) > least));
    let (&[(id, lower, upper)], WIDE..) = (&late[..], shape.width()) else { return Ok(shape) };
    let Some(witness) = implies(proof.pool, &proof.comparisons(node), &upper.minus(lower)?) else {
        return Ok(shape);
    };
    let step = Step::Rewrite(id.positive(), Rewrite::Tau6(Unfolding::Last(witness)));
    let peeled = proof.children(node, &step)?[0].formulas().to_vec();
    let narrower = Shape::of(proof.pool, &peeled, n);
    if narrower.width() >= shape.width() {
        return Ok(shape);
    }
    proof.steps.push(step);
    *node = peeled;
    Ok(narrower)
}
