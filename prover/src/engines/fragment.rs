//! The fragments of the class `general` that are decided.

use std::fmt;

use serde::Serialize;
use stabcert_formats::{Formula, FormulaId, Map, Pool, Set, Symbol, Term, Variable};

use super::classify::{Obstacle, second_parameter};

/// A set of schemata that are all decided, though the paper's classes may not hold them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fragment {
    /// Any parameters. Each index, bound and side of a comparison is a constant, or one variable
    /// plus a constant.
    Monadic,
    /// One parameter. Variables may have factors, if each symbol is read at one speed.
    Strided,
}

impl fmt::Display for Fragment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Monadic => "monadic",
            Self::Strided => "strided",
        })
    }
}

/// The first fragment that holds a statement, or what keeps it out of the nearest.
pub(crate) fn fragment(pool: &Pool, roots: &[FormulaId]) -> Result<Fragment, Obstacle> {
    let entries = pool.subformulas(roots.iter().copied());
    let is_plain = |formula: &Formula, term: &Term| {
        matches!(
            (formula, term.monomials()),
            (_, [] | [(_, 1)]) | (Formula::Comparison(_), [(_, 1), (_, -1)])
        )
    };
    let other = entries.iter().find(|&&id| !pool[id].terms().all(|term| is_plain(&pool[id], term)));
    let Some(&formula) = other else { return Ok(Fragment::Monadic) };
    if second_parameter(pool, &entries).is_some() {
        let reason =
            "has a term that is not one variable plus a constant, and there are several parameters";
        return Err(Obstacle { formula, reason });
    }
    let mut speeds =
        Speeds { pool, counters: Vec::new(), symbols: Map::default(), seen: Set::default() };
    roots.iter().try_for_each(|&root| speeds.visit(root.positive())).map(|()| Fragment::Strided)
}

/// The *speed* of a term is how far its greatest value moves when the parameter grows by one.
struct Speeds<'a> {
    pool: &'a Pool,
    /// Those of the enclosing counters, from the outside in.
    counters: Vec<i64>,
    symbols: Map<Symbol, i64>,
    seen: Set<(FormulaId, Vec<i64>)>,
}

impl Speeds<'_> {
    /// The speeds of the monomials that move.
    fn parts(&self, term: &Term) -> Vec<i64> {
        let speed = |&(variable, factor): &(Variable, i64)| match variable {
            Variable::Parameter(_) => factor,
            Variable::Counter(index) => {
                factor.saturating_mul(self.counters[self.counters.len() - 1 - index as usize])
            }
        };
        term.monomials().iter().map(speed).filter(|&speed| speed != 0).collect()
    }

    fn speed(&self, term: &Term) -> Result<i64, &'static str> {
        match self.parts(term)[..] {
            [] => Ok(0),
            [speed] if speed > 0 => Ok(speed),
            [_] => Err("has a term that falls as the parameter grows"),
            _ => Err("combines two variables"),
        }
    }

    fn visit(&mut self, formula: FormulaId) -> Result<(), Obstacle> {
        let depth = self.counters.len();
        let visible = self.counters[depth - self.pool.scope(formula) as usize..].to_vec();
        if self.seen.insert((formula, visible)) {
            self.enter(&self.pool[formula]).map_err(|reason| Obstacle { formula, reason })?;
            self.pool[formula]
                .operands()
                .iter()
                .try_for_each(|part| self.visit(part.positive()))?;
            self.counters.truncate(depth);
        }
        Ok(())
    }

    fn enter(&mut self, formula: &Formula) -> Result<(), &'static str> {
        match formula {
            Formula::Atom(symbol, Some(index)) => match self.speed(index)? {
                speed if speed == 0 || *self.symbols.entry(*symbol).or_insert(speed) == speed => {
                    Ok(())
                }
                _ => Err("reads its symbol at a second speed"),
            },
            Formula::Comparison(term) => match self.parts(term)[..] {
                [] | [_] => Ok(()),
                [a, b] if a.checked_neg() == Some(b) => Ok(()),
                _ => Err("compares terms of different speeds"),
            },
            Formula::Iteration(iteration) => {
                let (lower, upper) = (self.speed(&iteration.lower)?, self.speed(&iteration.upper)?);
                self.counters.push(lower.max(upper));
                let agree = lower == upper || lower.min(upper) == 0;
                if agree { Ok(()) } else { Err("has bounds of different speeds") }
            }
            _ => Ok(()),
        }
    }
}
