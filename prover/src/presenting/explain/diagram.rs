//! A decision diagram of what has no short form, for the page to draw.

use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map};

use super::induction::leaves;
use super::opening::{Decision, Diagram, Target};
use super::state::State;
use crate::proof::{Proof, surface};
use crate::solving::diagrams::Diagrams;
use crate::solving::meter::Outcome;
use crate::solving::sat::Lit;

/// Nobody would follow a larger one.
const MOST_NODES: usize = 400;

/// The diagram of a conjunction, in the better of two orders, unless both make it too large.
pub(super) fn draw(
    proof: &mut Proof,
    state: &State,
    conjuncts: &[FormulaId],
) -> Outcome<Option<Diagram>> {
    // In a formula that was made from a diagram, a bit is as high up as the deepest part that tests it.
    let (root, mut heights) = (proof.pool.and(conjuncts)?, Map::default());
    for id in surface(proof.pool, &[root]) {
        for operand in proof.pool[id].operands() {
            let height = heights.entry(operand.positive()).or_insert(0);
            *height = proof.pool.depth(id).max(*height);
        }
    }
    let met = leaves(proof.pool, &[root]);
    let mut stacked = met.clone();
    stacked.sort_by_key(|leaf| std::cmp::Reverse(heights.get(leaf).copied()));
    let diagrams = [in_order(proof, state, root, &stacked)?, in_order(proof, state, root, &met)?];
    Ok(diagrams.into_iter().flatten().min_by_key(|diagram| diagram.nodes.len()))
}

fn in_order(
    Proof { pool, meter, .. }: &mut Proof,
    state: &State,
    root: FormulaId,
    order: &[FormulaId],
) -> Outcome<Option<Diagram>> {
    let (mut diagrams, mut images) = (Diagrams::new(meter), Map::<FormulaId, Lit>::default());
    for (level, &leaf) in (0..).zip(order) {
        images.insert(leaf, diagrams.variable(level)?);
    }
    for id in surface(pool, &[root]) {
        let image = |part: &FormulaId| images[&part.positive()].negated_if(part.is_negated());
        let value = match &pool[id] {
            Formula::Junction(junction, parts) => {
                let dual = *junction == Junction::Or;
                let mut parts = parts.iter().map(|part| image(part).negated_if(dual));
                parts.try_fold(Lit::TRUE, |all, part| diagrams.and([all, part]))?.negated_if(dual)
            }
            Formula::Binary(Connective::Implies, [a, b]) => diagrams.or([!image(a), image(b)])?,
            Formula::Binary(connective, [a, b]) => {
                diagrams.xor([image(a), image(b)])?.negated_if(*connective == Connective::Iff)
            }
            _ => continue,
        };
        images.insert(id, value);
    }

    let mut met = vec![images[&root.positive()].negated_if(root.is_negated())];
    let mut nodes = Vec::new();
    while let Some(&next) = met.get(nodes.len()) {
        if met.len() > MOST_NODES || next.variable() == 0 {
            return Ok(None);
        }
        let top = diagrams.top(next);
        let branches = [top.low, top.high].map(|branch| match branch {
            Lit::TRUE | Lit::FALSE => Target::End(branch == Lit::TRUE),
            _ => Target::Node(met.iter().position(|&it| it == branch).unwrap_or_else(|| {
                met.push(branch);
                met.len() - 1
            })),
        });
        nodes.push(Decision { level: top.level as usize, branches });
    }
    let texts = Map::from_iter(state.bits.iter().map(|bit| (bit.formula, &bit.text)));
    let text = |leaf| texts.get(leaf).map_or(String::new(), |&text| text.clone());
    Ok(Some(Diagram { levels: order.iter().map(text).collect(), nodes }))
}
