//! The classes of the paper, by its definitions 2.9 and 4.1.

use std::fmt;

use serde::Serialize;
use stabcert_formats::{Formula, FormulaId, Pool, Term, Variable};
use stabcheck::Verified;

use crate::proof::naming::excerpt;
use crate::solving::ground::Line;
use stabcert_formats::certificate::Claim;

/// A class of schemata. Each holds those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Class {
    /// No parameter and no iteration.
    Propositional,
    /// One parameter `n`; flat iterations, all over one range `a..n+b`, whose atoms are `P_i+c`.
    Regular,
    /// One parameter; at most one counter in an index or upper bound, with coefficient ±1; none in
    /// a lower bound; no comparison inside an iteration.
    BoundLinear,
    /// Any schema.
    General,
}

impl Class {
    /// The least class that holds a certificate's statement.
    pub fn of(verified: &Verified) -> Self {
        classify(&verified.pool, &verified.problem.root(Claim::Satisfiable)).0
    }
}

impl fmt::Display for Class {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Propositional => "propositional",
            Self::Regular => "regular",
            Self::BoundLinear => "bound-linear",
            Self::General => "general",
        })
    }
}

/// A subformula, and what is special about it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Obstacle {
    pub formula: FormulaId,
    pub reason: &'static str,
}

impl Obstacle {
    pub fn describe(self, pool: &Pool) -> String {
        format!("`{}` {}", excerpt(pool, self.formula), self.reason)
    }
}

/// The least class of a statement, and what keeps it out of the next smaller one.
pub(crate) fn classify(pool: &Pool, roots: &[FormulaId]) -> (Class, Option<Obstacle>) {
    let entries = pool.subformulas(roots.iter().copied());
    let iterations = Vec::from_iter(
        entries.iter().copied().filter(|&id| matches!(pool[id], Formula::Iteration(_))),
    );
    let inner = pool.subformulas(iterations.iter().map(|&id| pool[id].operands()[0]));
    let first = |ids: &[FormulaId], test: &dyn Fn(&Formula) -> Option<&'static str>| {
        ids.iter()
            .find_map(|&formula| test(&pool[formula]).map(|reason| Obstacle { formula, reason }))
    };
    let comparison = |f: &Formula| {
        matches!(f, Formula::Comparison(_)).then_some("is a comparison inside an iteration")
    };
    let range = iterations.first().map(|&id| Vec::from_iter(pool[id].terms()));
    let unaligned = |f: &Formula| {
        let bounds = Vec::from_iter(f.terms());
        match bounds[..] {
            [lower, upper] if lower.as_constant().is_none() || Line::of(upper).slope != 1 => {
                Some("does not range over `a..n+b`")
            }
            _ => (Some(bounds) != range).then_some("has another range than the first iteration"),
        }
    };
    let varying = entries.iter().copied().find(|&id| pool.has_parameter(id));
    if let Some(obstacle) = (second_parameter(pool, &entries))
        .or_else(|| first(&entries, &not_bound_linear))
        .or_else(|| first(&inner, &comparison))
    {
        (Class::General, Some(obstacle))
    } else if let Some(obstacle) =
        first(&inner, &not_regular_inside).or_else(|| first(&iterations, &unaligned))
    {
        (Class::BoundLinear, Some(obstacle))
    } else if let Some(formula) = varying {
        (Class::Regular, Some(Obstacle { formula, reason: "depends on a parameter" }))
    } else {
        (Class::Propositional, None)
    }
}

/// Everything in a pool. This is much quicker than a walk from the roots.
pub(crate) fn entries(pool: &Pool) -> impl Iterator<Item = &Formula> {
    (0..pool.size() as u32).map(|entry| &pool[FormulaId(2 * entry)])
}

/// The counters of a term, with their coefficients.
pub(crate) fn counters(term: &Term) -> &[(Variable, i64)] {
    let monomials = term.monomials();
    &monomials[monomials.partition_point(|m| matches!(m.0, Variable::Parameter(_)))..]
}

pub(crate) fn second_parameter(pool: &Pool, entries: &[FormulaId]) -> Option<Obstacle> {
    let mut first = None;
    let mut is_other =
        |m: &(Variable, i64)| matches!(m.0, Variable::Parameter(p) if *first.get_or_insert(p) != p);
    let formula = *entries
        .iter()
        .find(|&&id| pool[id].terms().flat_map(Term::monomials).any(&mut is_other))?;
    Some(Obstacle { formula, reason: "brings in a second parameter" })
}

/// What is wrong with the counters of an index or an upper bound.
pub(crate) fn counter_misuse(term: &Term) -> Option<&'static str> {
    match counters(term) {
        [] | [(_, 1 | -1)] => None,
        [_] => Some("multiplies a counter"),
        _ => Some("combines two counters"),
    }
}

fn not_bound_linear(formula: &Formula) -> Option<&'static str> {
    match formula {
        Formula::Atom(_, Some(index)) => counter_misuse(index),
        Formula::Iteration(iteration) if iteration.lower.scope() > 0 => {
            Some("has a counter in its lower bound")
        }
        Formula::Iteration(iteration) => counter_misuse(&iteration.upper),
        _ => None,
    }
}

fn not_regular_inside(formula: &Formula) -> Option<&'static str> {
    match formula {
        Formula::Iteration(_) => Some("is inside another iteration"),
        Formula::Atom(_, Some(index))
            if matches!(index.monomials(), [(Variable::Counter(_), 1)]) =>
        {
            None
        }
        Formula::Atom(..) => {
            Some("is inside an iteration, and its index is not `counter + constant`")
        }
        _ => None,
    }
}
