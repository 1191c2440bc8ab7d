//! From an invariant to a tableau with one loop.
//!
//! The hypothesis `H(n)` says that the lasting conjuncts hold, and that the state is one from which
//! no run leads down to the threshold `k`. That is the invariant of a backward machine, or the
//! negation of that of a forward one.
//!
//! ```text
//! n >= k:  ~H(n)                 contradicts the node
//!           H(n)                 becomes the companion
//!             n = k              H(k) is false
//!             n > k:  ~H(n-1)    contradicts H(n), unfolded once
//!                      H(n-1)    loops with shift 1
//! ```

use stabcert_formats::certificate::{Link, Shift, Step};
use stabcert_formats::{Connective, Formula, FormulaId, Parameter, Pool, Term};

use super::Invariant;
use super::machine::Direction;
use super::system::{Shape, System};
use crate::proof::Proof;
use crate::proof::resolution::Guide;
use crate::solving::circuit::Gate;
use crate::solving::ground::{Atoms, Leaf};
use crate::solving::meter::{Outcome, Stop};
use crate::solving::sat::Lit;

pub(super) fn certify(
    proof: &mut Proof,
    mut node: Vec<FormulaId>,
    shape: &Shape,
    system: &System,
    direction: Direction,
    invariant: &Invariant,
) -> Outcome<()> {
    let (n, k, forward) = (system.n, system.threshold, direction == Direction::Forward);
    let conjuncts = formulas(proof.pool, system, invariant)?;
    let state = match direction {
        Direction::Forward => proof.pool.or(Vec::from_iter(conjuncts.iter().map(|&part| !part)))?,
        Direction::Backward => proof.pool.and(&*conjuncts)?,
    };
    let hypothesis = proof.pool.and([&shape.lasting[..], &[state]].concat())?;
    // Where the invariant is to be shown, each of its conjuncts is a stepping stone.
    let stones = |shown: bool| if shown { &conjuncts[..] } else { &[] };

    let mut companion = vec![hypothesis];
    if k > 0 {
        let bound = proof.at_least(n, k)?;
        if !node.contains(&bound) {
            proof
                .steps
                .extend(proof.comparison(&node, bound).ok_or(Stop::bug("no threshold"))?.steps);
            node.push(bound);
        }
        companion.push(bound);
    }
    proof.steps.push(Step::Cut(!hypothesis));
    let facts = proof.uniform_facts(&node, false)?;
    closed(proof.resolve(
        &[&node[..], &[!hypothesis]].concat(),
        facts,
        Guide::by(stones(!forward)),
    )?)?;

    let link = Link { companion: proof.steps.len() as u32, implied: Vec::new() };
    let above = proof.at_least(n, k + 1)?;
    proof.steps.extend([Step::Drop(companion.clone()), Step::Cut(!above)]);
    proof.steps.push(proof.instantiation(&[&companion[..], &[!above]].concat(), n, k)?);
    let base = proof.substitute(&[&[hypothesis], stones(forward)].concat(), n, k.into())?;
    closed(proof.propositional(&base[..1], &base[1..])?)?;

    let earlier = proof.substitute(
        &[&[hypothesis], stones(!forward)].concat(),
        n,
        Term::from(n).plus(-1)?,
    )?;
    proof.steps.push(Step::Cut(!earlier[0]));
    let facts = proof.uniform_facts(&[above, hypothesis], true)?;
    let guide = Guide {
        stones: &[stones(forward), &earlier[1..]].concat(),
        order: &decisions(proof, system, invariant)?,
    };
    closed(proof.resolve(&[hypothesis, !earlier[0]], facts, guide)?)?;

    let witness = proof.witness(&[above], &n.into(), &1.into())?;
    proof.steps.push(Step::Loop(link, vec![Shift { parameter: n, amount: 1, witness }]));
    Ok(())
}

fn closed(model: Option<Atoms>) -> Outcome<()> {
    model.map_or(Ok(()), |_| Err(Stop::bug("an invariant does not hold")))
}

/// The conjuncts of the invariant, over the formulas that the latches hold.
pub(super) fn formulas(
    pool: &mut Pool,
    system: &System,
    invariant: &Invariant,
) -> Outcome<Vec<FormulaId>> {
    let mut images = vec![FormulaId::TRUE; invariant.circuit.size()];
    let image =
        |images: &[FormulaId], lit: Lit| images[lit.variable()].negated_if(lit.is_negated());
    for gate in invariant.circuit.cone(invariant.conjuncts.iter().copied()) {
        images[gate] = match invariant.circuit.gate(gate) {
            Gate::Input => formula(pool, system.latches[gate - 1], system.n)?,
            Gate::And(operands) => {
                pool.and(Vec::from_iter(operands.iter().map(|&x| image(&images, x))))?
            }
            Gate::Xor(operands) => {
                pool.add(Formula::Binary(Connective::Xor, operands.map(|x| image(&images, x))))?
            }
        };
    }
    Ok(invariant.conjuncts.iter().map(|&conjunct| image(&images, conjunct)).collect())
}

fn formula(pool: &mut Pool, leaf: Leaf, n: Parameter) -> Outcome<FormulaId> {
    Ok(match leaf {
        Leaf::Atom(symbol, index) => {
            pool.add(Formula::Atom(symbol, index.map(|line| line.term(n)).transpose()?))?
        }
        Leaf::Opaque(iteration) => iteration,
    })
}

/// The formulas for the invariant's order. A latch comes with its values before and after the step.
pub(super) fn decisions(
    proof: &mut Proof,
    system: &System,
    invariant: &Invariant,
) -> Outcome<Vec<FormulaId>> {
    let (n, mut order) = (system.n, Vec::new());
    for input in &invariant.order {
        if let Some(latch) = system.before.iter().position(|before| before == input) {
            let now = formula(proof.pool, system.latches[latch], n)?;
            order.extend(proof.substitute(&[now], n, Term::from(n).plus(-1)?)?);
            order.push(now);
        } else if let Some(&(leaf, _)) = system.step.leaves.order.iter().find(|l| l.1 == *input) {
            order.push(formula(proof.pool, leaf, n)?);
        }
    }
    Ok(order)
}
