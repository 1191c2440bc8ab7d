//! Reads an invariant off a proof that the checker has replayed.
//!
//! A proof by an invariant cuts on a hypothesis, keeps it as its one companion, and ends in a loop
//! with shift 1. The hypothesis is some conjuncts of the node that hold at `n - 1` if they hold at
//! `n`, and a condition on the state. The invariant is the negation of that condition.

use stabcert_formats::certificate::Step;
use stabcert_formats::{Connective, Exceeded, Formula, FormulaId, Junction, Parameter, Pool, Set};

use crate::proof::surface;
use crate::solving::ground::Line;

/// So many small values of `n` are gone through again. With more, their steps are kept.
const MOST_CASES: i64 = 16;

pub(super) struct Induction {
    pub n: Parameter,
    /// The `n` of the base case.
    pub threshold: i64,
    /// The steps that lead to the node, if a new proof must keep them. They settle the values of
    /// `n` below the threshold too.
    pub lead: Vec<Step>,
    pub node: Vec<FormulaId>,
    /// The conjuncts of the node that hold at `n - 1` if they hold at `n`.
    pub lasting: Vec<FormulaId>,
    /// Its other conjuncts, which contradict the invariant.
    pub passing: Vec<FormulaId>,
    /// The conjuncts of the invariant.
    pub invariant: Vec<FormulaId>,
}

/// The number of the cut that starts a proof by an invariant, if the steps are one.
pub(super) fn cut(steps: &[Step]) -> Option<usize> {
    let (Step::Loop(link, shifts), earlier) = steps.split_last()? else { return None };
    let is_alone = !earlier
        .iter()
        .any(|step| matches!(step, Step::Loop(..) | Step::Reuse(_) | Step::Normalize(_)));
    let (before, [Step::Drop(kept), ..]) = steps.split_at_checked(link.companion as usize)? else {
        return None;
    };
    let denial = !*kept.first().filter(|_| is_alone)?;
    let found = before.iter().rposition(|step| *step == Step::Cut(denial));
    found.filter(|_| matches!(&shifts[..], [only] if only.amount == 1))
}

impl Induction {
    /// `node` is what the [`cut`] applies to.
    pub fn of(
        pool: &mut Pool,
        root: [FormulaId; 2],
        steps: &[Step],
        node: &[FormulaId],
    ) -> Result<Option<Self>, Exceeded> {
        let (Some(cut), Some(Step::Loop(link, shifts))) = (cut(steps), steps.last()) else {
            return Ok(None);
        };
        let (Step::Drop(kept), n) = (&steps[link.companion as usize], shifts[0].parameter) else {
            return Ok(None);
        };
        let threshold = match kept[1..] {
            [] => 0,
            [bound] => match pool.inequality(bound)?.as_ref().map(Line::of) {
                Some(Line { slope: 1, offset: offset @ ..=0 }) => offset.saturating_neg(),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        if pool.parameters(node.iter().copied()) != [n] {
            return Ok(None);
        }
        let is_intact = root.iter().all(|formula| node.contains(formula));
        let (lead, node) = match is_intact && threshold <= MOST_CASES {
            true => (Vec::new(), root.to_vec()),
            false => (steps[..cut].to_vec(), node.to_vec()),
        };
        let mut state = pool.conjuncts([kept[0]]);
        let assumed = Set::from_iter(state.iter().copied());
        let lasts = |&id: &FormulaId| assumed.contains(&id) && is_lasting(pool, id);
        let (lasting, passing): (Vec<_>, Vec<_>) =
            pool.conjuncts(node.iter().copied()).into_iter().partition(lasts);
        let given = Set::from_iter(&lasting);
        state.retain(|formula| !given.contains(formula));
        let invariant = !pool.and(state)?;
        let [lasting, passing] = [pool.and(lasting.clone())?, pool.and(passing)?];
        let [lasting, passing, invariant] =
            [lasting, passing, invariant].map(|it| demands(pool, it));
        Ok(Some(Self { n, threshold, lead, node, lasting, passing, invariant }))
    }

    /// The values of `n` that a new proof has to settle one by one.
    pub fn small_cases(&self) -> std::ops::Range<i64> {
        0..if self.lead.is_empty() { self.threshold } else { 0 }
    }
}

fn is_lasting(pool: &Pool, id: FormulaId) -> bool {
    match &pool[id] {
        _ if !pool.has_parameter(id) => true,
        Formula::Iteration(it) => {
            (it.junction == Junction::And) != id.is_negated()
                && it.lower.as_constant().is_some()
                && Line::of(&it.upper).slope == 1
                && !pool.has_parameter(it.body)
        }
        _ => false,
    }
}

/// The atoms, comparisons and iterations that some formulas are made of.
pub(super) fn leaves(pool: &Pool, formulas: &[FormulaId]) -> Vec<FormulaId> {
    let mut leaves = surface(pool, formulas);
    leaves.retain(|&id| !matches!(pool[id], Formula::Junction(..) | Formula::Binary(..)));
    leaves
}

/// The conjuncts of a formula, each once, even where a negation hides them.
pub(super) fn demands(pool: &Pool, formula: FormulaId) -> Vec<FormulaId> {
    let (mut seen, mut found, mut stack) = (Set::default(), Vec::new(), vec![formula]);
    while let Some(id) = stack.pop() {
        match split(pool, id) {
            _ if !seen.insert(id) => {}
            Some(parts) => stack.extend(parts.into_iter().rev()),
            None => found.push(id),
        }
    }
    found
}

/// The parts of a formula that says that they all hold.
pub(super) fn split(pool: &Pool, id: FormulaId) -> Option<Vec<FormulaId>> {
    let negated = id.is_negated();
    match &pool[id] {
        Formula::Junction(junction, parts) if (*junction == Junction::Or) == negated => {
            Some(parts.iter().map(|part| part.negated_if(negated)).collect())
        }
        &Formula::Binary(Connective::Implies, [a, b]) if negated => Some(vec![a, !b]),
        _ => None,
    }
}
