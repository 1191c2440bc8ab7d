//! A new proof from the facts that are shown and the premises that they are said to use.

use stabcert_formats::certificate::{Link, Shift, Step};
use stabcert_formats::{FormulaId, Set, Term};

use super::duties::not_inductive;
use super::induction::{Induction, demands, split};
use crate::proof::Proof;
use crate::proof::resolution::Guide;
use crate::solving::meter::Outcome;

/// Writes the steps. The conjuncts that are not `used` are dropped at once, so the checker also
/// confirms that the claim does not depend on them.
pub(super) fn reprove(
    proof: &mut Proof,
    induction: &Induction,
    facts: &[FormulaId],
    used: &Set<FormulaId>,
) -> Outcome<()> {
    let Induction { n, threshold, .. } = *induction;
    let keep = |all: &[FormulaId]| Vec::from_iter(all.iter().copied().filter(|f| used.contains(f)));
    let (lasting, bound) = (keep(&induction.lasting), proof.at_least(n, threshold)?);
    let bounds = Vec::from_iter((threshold > 0).then_some(bound));
    let mut node = [lasting.clone(), keep(&induction.passing)].concat();
    if !induction.lead.is_empty() {
        node.extend(&bounds);
    }
    proof.steps.clone_from(&induction.lead);
    decompose(proof, &induction.node);
    proof.steps.push(Step::Drop(node.clone()));
    closed(proof.exclude(&mut node, n, induction.small_cases())?)?;
    let comparisons = proof.uniform_facts(&node, false)?;
    if facts.is_empty() {
        return closed(proof.resolve(&node, comparisons, Guide::default())?);
    }

    let breach = !proof.pool.and(facts)?;
    let hypothesis = proof.pool.and([lasting, vec![breach]].concat())?;
    let companion = [vec![hypothesis], bounds].concat();
    proof.steps.push(Step::Cut(!hypothesis));
    node.push(!hypothesis);
    closed(proof.resolve(&node, comparisons, Guide::default())?)?;

    let link = Link { companion: proof.steps.len() as u32, implied: Vec::new() };
    let above = proof.at_least(n, threshold + 1)?;
    let base_case = proof.instantiation(&[&companion[..], &[!above]].concat(), n, threshold)?;
    proof.steps.extend([Step::Drop(companion), Step::Cut(!above), base_case]);
    let first = proof.substitute(&[hypothesis], n, threshold.into())?;
    closed(proof.propositional(&first, &[])?)?;

    let earlier = proof.substitute(&[hypothesis], n, Term::from(n).plus(-1)?)?[0];
    proof.steps.push(Step::Cut(!earlier));
    let unfoldings = proof.uniform_facts(&[above, hypothesis], true)?;
    let stones = demands(proof.pool, !breach);
    closed(proof.resolve(&[hypothesis, !earlier], unfoldings, Guide::by(&stones))?)?;
    let shift =
        Shift { parameter: n, amount: 1, witness: proof.witness(&[above], &n.into(), &1.into())? };
    proof.steps.push(Step::Loop(link, vec![shift]));
    Ok(())
}

/// Adds the conjuncts of a node to it.
fn decompose(proof: &mut Proof, node: &[FormulaId]) {
    let (mut pending, mut seen) = (node.to_vec(), Set::from_iter([FormulaId::TRUE]));
    while let Some(id) = pending.pop() {
        if let Some(parts) = split(proof.pool, id).filter(|_| seen.insert(id)) {
            pending.extend(parts);
            proof.steps.push(Step::Decompose(id));
        }
    }
}

fn closed<T>(model: Option<T>) -> Outcome<()> {
    model.map_or(Ok(()), |_| Err(not_inductive()))
}
