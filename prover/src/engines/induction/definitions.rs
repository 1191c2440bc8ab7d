//! Recovers functions from a relation: a constraint `x <-> f` lets `f` stand for the input `x`.
//!
//! With functions, a predecessor generalises to a cube, and what the goal does not depend on drops out.

use std::collections::VecDeque;

use crate::solving::circuit::{Circuit, Gate};
use crate::solving::sat::Lit;

/// How many gates of a parity constraint are searched for an input to define.
const WIDEST: usize = 64;

/// What an input is to the step.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Role {
    /// It is given, or has a definition already.
    Fixed,
    Free,
    /// It belongs to the next state, and so is the first choice for a definition.
    Next,
}

/// Copies the cone of `holds` and `extra` into `target`, with defined inputs replaced. Returns the
/// image of each gate. The constraints that served as definitions are left out of that of `holds`.
pub(super) fn substitute(
    source: &Circuit,
    holds: Lit,
    extra: impl Iterator<Item = Lit>,
    mut roles: Vec<Role>,
    target: &mut Circuit,
) -> (Vec<Lit>, Lit) {
    // An input is the parity of its list. The constraint it comes from is kept beside it.
    let mut definitions: Vec<Option<(Vec<Lit>, Lit)>> = vec![None; source.size()];
    let mut constraints = source.conjuncts(holds);
    constraints.retain(|&constraint| {
        let Some((input, parity)) = solve(source, constraint, &roles) else { return true };
        (roles[input], definitions[input]) = (Role::Fixed, Some((parity, constraint)));
        false
    });

    let mut gates = source.cone([Lit::TRUE, holds].into_iter().chain(extra));
    gates.sort_unstable();
    let (mut users, mut waiting) = (vec![Vec::new(); source.size()], vec![0; source.size()]);
    for &gate in &gates {
        let operands = definitions[gate].as_ref().map_or(source.gate(gate).operands(), |d| &d.0);
        operands.iter().for_each(|operand| users[operand.variable()].push(gate));
        waiting[gate] = operands.len();
    }
    let mut ready = VecDeque::from_iter(gates.iter().copied().filter(|&gate| waiting[gate] == 0));
    let (mut images, mut unsettled) = (vec![Lit::TRUE; source.size()], gates.into_iter());
    loop {
        let gate = match ready.pop_front() {
            Some(gate) => gate,
            None => {
                // Definitions go round in a circle. The least gate that waits is a defined input.
                let Some(input) = unsettled.find(|&gate| waiting[gate] > 0) else { break };
                constraints.extend(definitions[input].take().map(|definition| definition.1));
                waiting[input] = 0;
                input
            }
        };
        images[gate] = match &definitions[gate] {
            Some((parity, _)) => {
                parity.iter().fold(Lit::FALSE, |sum, x| target.xor(sum, x.under(&images)))
            }
            None => target.copy(source.gate(gate), &images),
        };
        for &user in &users[gate] {
            if waiting[user] == 1 {
                ready.push_back(user);
            }
            waiting[user] = waiting[user].saturating_sub(1);
        }
    }
    let holds = target.and(constraints.iter().map(|constraint| constraint.under(&images)));
    (images, holds)
}

/// Solves a constraint for the best input that it holds under nothing but exclusive ors.
fn solve(circuit: &Circuit, constraint: Lit, roles: &[Role]) -> Option<(usize, Vec<Lit>)> {
    // Each gate met, with its parent's place in this list and its sibling.
    let mut tree = vec![(Lit::of(constraint.variable()), 0, Lit::FALSE)];
    let (mut best, mut best_role, mut at) = (0, Role::Fixed, 0);
    while at < tree.len().min(WIDEST) {
        match *circuit.gate(tree[at].0.variable()) {
            Gate::Xor([a, b]) => tree.extend([(a, at, b), (b, at, a)]),
            Gate::Input if roles[tree[at].0.variable()] > best_role => {
                (best, best_role) = (at, roles[tree[at].0.variable()]);
            }
            _ => {}
        }
        at += 1;
    }
    let input = (best_role > Role::Fixed).then(|| tree[best].0.variable())?;
    let mut parity = vec![Lit::TRUE.negated_if(constraint.is_negated())];
    while best > 0 {
        parity.push(tree[best].2);
        best = tree[best].1;
    }
    Some((input, parity))
}
