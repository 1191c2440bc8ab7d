//! Clears the bodies of iterations, from the inside out: τ1 to τ4, and the rules for comparisons.
//!
//! What remains in a body is atoms with its own counter, and atoms that never move. The engines
//! carry those along, so they cost no τ1.

use stabcert_formats::certificate::{Prefix, Rewrite, Unfolding};
use stabcert_formats::{Exceeded, Formula, FormulaId, Iteration, Map, Pool, Set, Term, Variable};

use super::Reduction;
use crate::engines::classify::{Obstacle, counter_misuse, counters};
use crate::solving::ground::Line;
use crate::solving::meter::Outcome;

/// What to do next, and to which subformula.
enum Move {
    Rewrite(FormulaId, Rewrite),
    Name(FormulaId),
    /// τ1 on an iteration, for a part of its body that does not read its counter.
    Hoist(FormulaId, FormulaId),
    Track(FormulaId, Term),
    Halt(Flattened),
}

/// How far the bodies could be cleared.
pub(super) enum Flattened {
    Flat,
    /// A comparison can be divided only once the parity of `n` is known.
    Odd,
    Stuck(Obstacle),
}

impl Reduction<'_, '_, '_> {
    pub(super) fn flatten(&mut self) -> Outcome<Flattened> {
        while let Some(next) = next_move(self.proof.pool, &self.branch.node) {
            let (target, rewrite) = match next {
                // Copies that differ only in their constants would each get a split or a track.
                Move::Hoist(target, _) | Move::Track(target, _)
                    if has_constants(self.proof.pool, target) =>
                {
                    (target, Rewrite::Simplify)
                }
                Move::Rewrite(target, rewrite) => (target, rewrite),
                Move::Name(target) => (target, Rewrite::Tau2(self.fresh("Def")?)),
                Move::Hoist(target, part) => {
                    (target, Rewrite::Tau1(self.proof.pool.rank(part, &0.into())?))
                }
                Move::Track(target, upper) => (target, self.prefix(target, &upper)?),
                Move::Halt(result) => return Ok(result),
            };
            self.rewrite(target, rewrite)?;
        }
        Ok(Flattened::Flat)
    }

    /// τ3 or τ4, with axioms for every value that the upper bound takes anywhere in the node.
    fn prefix(&mut self, target: FormulaId, upper: &Term) -> Outcome<Rewrite> {
        let (from, to) = extent_of(self.proof.pool, &self.branch.node, target, upper)?;
        let prefix =
            Prefix { symbol: self.fresh("Pre")?, from: from.term(self.n)?, to: to.term(self.n)? };
        Ok(if counters(upper)[0].1 > 0 { Rewrite::Tau3(prefix) } else { Rewrite::Tau4(prefix) })
    }
}

pub(crate) fn has_constant_length(iteration: &Iteration) -> bool {
    iteration.lower.monomials() == iteration.upper.monomials()
}

/// Whether *simplify* would find a `true` or a `false` to remove.
pub(crate) fn has_constants(pool: &Pool, formula: FormulaId) -> bool {
    pool.subformulas([formula]).into_iter().any(|id| match &pool[id] {
        Formula::Iteration(iteration) => iteration.body == iteration.junction.unit(),
        other => other.operands().iter().any(|operand| operand.positive() == FormulaId::TRUE),
    })
}

fn next_move(pool: &Pool, node: &[FormulaId]) -> Option<Move> {
    let iterations =
        Vec::from_iter(pool.subformulas(node.iter().copied()).into_iter().filter_map(|id| {
            match &pool[id] {
                Formula::Iteration(iteration) => Some((id, iteration)),
                _ => None,
            }
        }));
    // Unrolling comes first, from the outside in: it removes a counter from all that is below.
    if let Some(&(id, _)) = iterations.iter().rfind(|(_, iteration)| has_constant_length(iteration))
    {
        return Some(Move::Rewrite(id, Rewrite::Tau6(Unfolding::All)));
    }
    // An iteration comes after those inside it, whose bodies are therefore clear.
    let mut survey = Survey { pool, clear: Set::default(), reads: Map::default() };
    iterations.into_iter().find_map(|(id, iteration)| survey.part(id, iteration.body.positive()))
}

struct Survey<'a> {
    pool: &'a Pool,
    /// The parts of bodies that call for no move.
    clear: Set<FormulaId>,
    reads: Map<(FormulaId, u32), bool>,
}

impl Survey<'_> {
    /// Whether a formula reads the counter with this index.
    fn reads(&mut self, id: FormulaId, index: u32) -> bool {
        if self.pool.scope(id) <= index + 1 {
            return self.pool.scope(id) > index;
        }
        if let Some(&known) = self.reads.get(&(id, index)) {
            return known;
        }
        let formula = &self.pool[id];
        let inner = index + u32::from(matches!(formula, Formula::Iteration(_)));
        let reads = formula.terms().any(|term| term.coefficient(Variable::Counter(index)) != 0)
            || formula.operands().iter().any(|&operand| self.reads(operand, inner));
        self.reads.insert((id, index), reads);
        reads
    }

    /// The first move that a part of the body of `outer` calls for.
    fn part(&mut self, outer: FormulaId, part: FormulaId) -> Option<Move> {
        if !self.clear.insert(part) {
            return None;
        }
        let stuck = |reason| Some(Move::Halt(Flattened::Stuck(Obstacle { formula: part, reason })));
        let own = |term: &Term| term.coefficient(Variable::Counter(0));
        match &self.pool[part] {
            _ if self.pool.scope(part) == 0 => {
                self.pool.has_parameter(part).then_some(Move::Name(part))
            }
            // The largest such part is met first, and costs one split however many atoms it has.
            _ if !self.reads(part, 0) => Some(Move::Hoist(outer, part)),
            Formula::Atom(_, index) => index.as_ref().and_then(counter_misuse).and_then(stuck),
            Formula::Comparison(term) if own(term).abs() != 1 => {
                let (divisor, slope) = (own(term).abs(), Line::of(term).slope);
                let is_common = counters(term).iter().all(|counter| counter.1 % divisor == 0);
                match slope % divisor {
                    0 if is_common => Some(Move::Rewrite(part, Rewrite::Divide(divisor))),
                    rest if is_common && 4 * i128::from(rest) % i128::from(divisor) == 0 => {
                        Some(Move::Halt(Flattened::Odd))
                    }
                    _ => stuck("multiplies a counter"),
                }
            }
            Formula::Comparison(term) if counters(term).len() == 1 => {
                Some(Move::Rewrite(part, Rewrite::Count))
            }
            Formula::Comparison(term) => {
                Some(Move::Rewrite(outer, Rewrite::Separate(part.negated_if(own(term) < 0))))
            }
            Formula::Iteration(Iteration { lower, upper, .. }) => {
                match (lower.scope(), upper.scope()) {
                    (0, _) => counter_misuse(upper)
                        .map_or_else(|| Some(Move::Track(part, upper.clone())), stuck),
                    (_, 0) => Some(Move::Rewrite(part, Rewrite::Tau8(0.into()))),
                    _ => stuck("has counters in both of its bounds, and no constant length"),
                }
            }
            other => {
                other.operands().iter().find_map(|operand| self.part(outer, operand.positive()))
            }
        }
    }
}

/// Lines below and above all values of a term, for every `n >= 0`.
type Extent = (Line, Line);

/// The extent of an iteration's upper bound, over all the places where the iteration occurs.
pub(crate) fn extent_of(
    pool: &Pool,
    node: &[FormulaId],
    target: FormulaId,
    upper: &Term,
) -> Result<Extent, Exceeded> {
    let mut search = Extents { pool, target, upper, seen: Set::default(), found: None };
    node.iter().try_for_each(|&root| search.visit(root, &mut Vec::new()))?;
    Ok(search.found.unwrap_or_default())
}

struct Extents<'a> {
    pool: &'a Pool,
    target: FormulaId,
    upper: &'a Term,
    seen: Set<(FormulaId, Vec<Extent>)>,
    found: Option<Extent>,
}

fn extent(term: &Term, ranges: &[Extent]) -> Result<Extent, Exceeded> {
    let end = |greatest: bool| {
        Line::evaluate(term, |variable| match variable {
            Variable::Parameter(_) => Line::N,
            Variable::Counter(index) => {
                let (low, high) = ranges[ranges.len() - 1 - index as usize];
                if greatest == (term.coefficient(variable) > 0) { high } else { low }
            }
        })
    };
    Ok((end(false)?, end(true)?))
}

impl Extents<'_> {
    fn visit(&mut self, id: FormulaId, ranges: &mut Vec<Extent>) -> Result<(), Exceeded> {
        let visible = ranges[ranges.len() - self.pool.scope(id) as usize..].to_vec();
        if id.entry() < self.target.entry() || !self.seen.insert((id.positive(), visible)) {
            return Ok(());
        }
        if id.positive() == self.target {
            let new = extent(self.upper, ranges)?;
            let old = self.found.unwrap_or(new);
            let pick = |a: Line, b: Line, f: fn(i64, i64) -> i64| Line {
                slope: f(a.slope, b.slope),
                offset: f(a.offset, b.offset),
            };
            self.found = Some((pick(old.0, new.0, i64::min), pick(old.1, new.1, i64::max)));
        } else if let Formula::Iteration(iteration) = &self.pool[id] {
            ranges.push((extent(&iteration.lower, ranges)?.0, extent(&iteration.upper, ranges)?.1));
            self.visit(iteration.body, ranges)?;
            ranges.pop();
        } else {
            self.pool[id].operands().iter().try_for_each(|&operand| self.visit(operand, ranges))?;
        }
        Ok(())
    }
}
