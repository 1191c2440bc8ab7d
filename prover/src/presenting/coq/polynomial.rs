//! Proves an equation between polynomials in bitwise functions of the unknowns, with the tactics of
//! `checker/coq/theories/Weights.v`. The conjunctions of unknowns obey no polynomial equation, so if
//! the identity is valid, its sides agree as polynomials in those.

use std::fmt::Write;

use stabcert_formats::Map;
use stabcert_formats::words::{Graph, NodeId, Op};

use super::identity::Identity;

/// The most unknowns in a bitwise function, whose truth table Coq goes through.
const MOST_UNKNOWNS: usize = 6;

/// The script for a valid identity, if it has this form.
pub(super) fn script(identity: &Identity) -> Option<String> {
    let (graph, root) = (identity.graph, &identity.graph[identity.root]);
    let (Op::Equal, &[left, right]) = (&root.op, &root.operands[..]) else { return None };
    let stops = |id: NodeId| is_bitwise(graph, id);
    let nodes = graph.cone([left, right], |id, all| if stops(id) { &[] } else { all });
    let is_algebra = |id: &NodeId| {
        let op = &graph[*id].op;
        matches!(
            op,
            Op::Add | Op::Subtract | Op::Multiply | Op::Not | Op::Number(_) | Op::Literal(_)
        )
    };
    let terms = nodes.into_iter().filter(|id| stops(*id) || !is_algebra(id));

    let (mut general, mut premises) = (identity.clone(), String::new());
    let (mut variables, mut values) = (String::new(), String::new());
    for term in terms.filter(|&id| !matches!(graph[id].op, Op::Unknown(_))) {
        let name = format!("t{}", term.0);
        _ = write!(premises, "\n    {name} = {} ->", expansion(identity, term)?);
        _ = write!(variables, " {name}");
        _ = write!(values, " {}", identity.word(term).at(0));
        general.names.insert(term, name);
    }
    let (left, right) = (general.word(left).0, general.word(right).0);
    let binder = if variables.is_empty() { variables } else { format!("forall{variables},") };
    Some(format!(
        "intros n{}; apply (f_equal (fun word => word mod _)).\n  \
         assert (Algebra : {binder}{premises}\n    {left} = {right}) by Weights.by_algebra.\n  \
         apply (Algebra{values}); Weights.by_weights.",
        identity.unknowns()
    ))
}

fn is_bitwise(graph: &Graph, id: NodeId) -> bool {
    let is_gate = |op: &Op| matches!(op, Op::Unknown(_) | Op::Not | Op::And | Op::Or | Op::Xor);
    graph.cone([id], |_, operands| operands).into_iter().all(|id| is_gate(&graph[id].op))
}

/// A bitwise function as a linear combination of conjunctions, by Möbius inversion of its truth table.
fn expansion(identity: &Identity, term: NodeId) -> Option<String> {
    let graph = identity.graph;
    let cone = graph.cone([term], |_, operands| operands);
    let unknowns = Vec::from_iter(cone.iter().filter(|&&id| graph[id].operands.is_empty()));
    if !is_bitwise(graph, term) || unknowns.len() > MOST_UNKNOWNS {
        return None;
    }
    let value = |ones: usize| {
        let mut bits = Map::<NodeId, bool>::default();
        for &id in &cone {
            let operand = |at: usize| bits[&graph[id].operands[at]];
            let bit = match graph[id].op {
                Op::Not => !operand(0),
                Op::And => operand(0) & operand(1),
                Op::Or => operand(0) | operand(1),
                Op::Xor => operand(0) ^ operand(1),
                _ => ones >> unknowns.partition_point(|&&it| it < id) & 1 == 1,
            };
            bits.insert(id, bit);
        }
        i64::from(bits[&term])
    };
    let mut factors = Vec::from_iter((0..1 << unknowns.len()).map(value));
    for bit in (0..unknowns.len()).map(|at| 1 << at) {
        for set in (0..factors.len()).filter(|set| set & bit != 0) {
            factors[set] -= factors[set ^ bit];
        }
    }
    let mut sum = String::from("0");
    for (set, factor) in factors.into_iter().enumerate().filter(|it| it.1 != 0) {
        let members = unknowns.iter().enumerate().filter(|it| set >> it.0 & 1 == 1);
        let names = members.map(|(_, id)| identity.names[id].clone());
        let conjunction = names.reduce(|all, name| format!("(Z.land {all} {name})"));
        _ = write!(sum, " + ({factor}) * {}", conjunction.as_deref().unwrap_or("(-1)"));
    }
    Some(sum)
}
