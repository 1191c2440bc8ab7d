//! What a term moves with, while one parameter is swept and the others stand still.

use stabcert_formats::{Exceeded, Formula, FormulaId, Iteration, Parameter, Pool, Term, Variable};

use crate::engines::classify::{Obstacle, counters};
use crate::solving::meter::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    Constant,
    /// Counters alone.
    Counter,
    /// The swept parameter alone.
    Swept,
    /// The other parameters alone.
    Standing,
    Mixed,
}

impl Anchor {
    pub fn of(term: &Term, n: Parameter) -> Self {
        let kind = |monomial: &(Variable, i64)| match monomial.0 {
            Variable::Counter(_) => Self::Counter,
            Variable::Parameter(parameter) if parameter == n => Self::Swept,
            Variable::Parameter(_) => Self::Standing,
        };
        let kinds = term.monomials().iter().map(kind);
        kinds.reduce(|a, b| if a == b { a } else { Self::Mixed }).unwrap_or(Self::Constant)
    }
}

/// How far a term moves when `n` grows by one.
pub(super) fn slope(term: &Term, n: Parameter) -> i64 {
    term.coefficient(Variable::Parameter(n))
}

/// The multiples of parameters in a term.
pub(super) fn origin(term: &Term) -> Result<Term, Exceeded> {
    let remove = |rest: Term, &(counter, factor): &(Variable, i64)| {
        rest.plus_times(-factor, &counter.into())
    };
    counters(term).iter().try_fold(term.plus(-term.constant())?, remove)
}

/// The greatest value of a closed term, where no parameter exceeds `n`.
pub(super) fn ceiling(term: &Term, n: Parameter) -> Result<Term, Exceeded> {
    term.map(|variable| Ok(if term.coefficient(variable) > 0 { n.into() } else { 0.into() }))
}

/// The opposite of `term >= 0`, in the same form.
pub(super) fn opposite(term: &Term) -> Result<Term, Exceeded> {
    Term::from(-1).minus(term)
}

pub(super) fn iteration(pool: &Pool, id: FormulaId) -> Option<&Iteration> {
    match &pool[id] {
        Formula::Iteration(iteration) => Some(iteration),
        _ => None,
    }
}

/// The iterations in a formula, the inner ones first.
pub(super) fn iterations(pool: &Pool, formula: FormulaId) -> Vec<(FormulaId, Iteration)> {
    let entries = pool.subformulas([formula]).into_iter();
    entries.filter_map(|id| Some((id, iteration(pool, id)?.clone()))).collect()
}

/// Gives up on a subformula.
pub(super) fn beyond(pool: &Pool, formula: FormulaId) -> Stop {
    let reason = "does not move in step with one parameter";
    Stop::GaveUp(Obstacle { formula, reason }.describe(pool))
}
