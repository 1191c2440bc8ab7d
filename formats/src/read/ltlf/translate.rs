//! From a tree to formulas over the position `i`.

use super::tracks::{Direction, FUTURE, PAST, escaped};
use super::tree::{Operator, Strength, Tree, Window, is_identifier};
use crate::read::frontend::{Fault, Parsed, Tracks};
use crate::{Connective, Exceeded, Formula, FormulaId, Pool, Symbol, Term};

const TRUE: FormulaId = FormulaId::TRUE;
/// A wider window is counted in binary, and not spelt out with a track for each step.
const LONGEST_CHAIN: u16 = 8;

type Outcome = Result<FormulaId, Exceeded>;

struct Translator<'a> {
    pool: &'a mut Pool,
    tracks: &'a mut Tracks,
}

/// The symbol of a proposition. One that needs quotes cannot pass for a track or for a formula.
pub fn symbol_name(name: &str) -> String {
    if is_identifier(name) { name.into() } else { format!("q'{}", escaped(name)) }
}

/// The formula of each node.
pub(super) fn translate(
    tree: &Tree,
    pool: &mut Pool,
    tracks: &mut Tracks,
) -> Parsed<Vec<FormulaId>> {
    let (mut translator, mut formulas) = (Translator { pool, tracks }, Vec::new());
    for (place, node) in tree.nodes.iter().enumerate() {
        let operands = tree.operands(place).into_iter().map(|operand| formulas[operand]).collect();
        (translator.apply(tree, node.operator, operands))
            .and_then(|formula| translator.pool.budget.push(&mut formulas, formula))
            .map_err(|limit| Fault(node.span.start, limit.to_string()))?;
    }
    Ok(formulas)
}

impl Translator<'_> {
    fn apply(&mut self, tree: &Tree, operator: Operator, operands: Vec<FormulaId>) -> Outcome {
        use Operator::*;
        let direction = if operator.is_past() { PAST } else { FUTURE };
        let [a, b] = [0, 1].map(|place| operands.get(place).copied().unwrap_or(TRUE));
        Ok(match operator {
            Name(number) => {
                let symbol = Symbol(self.pool.name(&symbol_name(&tree.names[number]))?);
                self.pool.atom(symbol, Term::counter(0))?
            }
            Constant(value) => TRUE.negated_if(!value),
            Last => !self.step(FUTURE, Strength::Strong, TRUE)?,
            Start => !self.step(PAST, Strength::Strong, TRUE)?,
            Not => !a,
            Next(strength) | Previous(strength) => self.step(direction, strength, a)?,
            Eventually | Once => self.until(direction, TRUE, a)?,
            Always | Historically => !self.until(direction, TRUE, !a)?,
            Sometime(window) => self.sometime(window, a)?,
            Throughout(window) => {
                let is_weak = window.strength == Strength::Weak;
                let strength = if is_weak { Strength::Strong } else { Strength::Weak };
                !self.sometime(Window { strength, ..window }, !a)?
            }
            And | Lines => self.pool.and(operands)?,
            Or => self.pool.or(operands)?,
            Iff => {
                let links = operands.windows(2).map(|pair| self.pool.iff(pair[0], pair[1]));
                let links = links.collect::<Result<Vec<_>, _>>()?;
                self.pool.and(links)?
            }
            Xor => self.pool.add(Formula::Binary(Connective::Xor, [a, b]))?,
            Implies => self.pool.add(Formula::Binary(Connective::Implies, [a, b]))?,
            Until | Since => self.until(direction, a, b)?,
            Release | Trigger => !self.until(direction, !a, !b)?,
            StrongRelease => self.until_both(b, [a, b])?,
            WeakUntil => !self.until_both(!b, [!a, !b])?,
            AtFirst => a,
            AtLast => {
                let last = self.apply(tree, Last, Vec::new())?;
                self.until_both(TRUE, [last, a])?
            }
        })
    }

    fn until(&mut self, direction: Direction, hold: FormulaId, goal: FormulaId) -> Outcome {
        self.tracks.at(self.pool, (direction, hold, goal), 0)
    }

    fn until_both(&mut self, hold: FormulaId, goals: [FormulaId; 2]) -> Outcome {
        let goal = self.pool.and(goals)?;
        self.until(FUTURE, hold, goal)
    }

    /// `false U goal` is `goal` inside the trace and false outside: the strong next, one step on.
    fn step(&mut self, direction: Direction, strength: Strength, goal: FormulaId) -> Outcome {
        let is_weak = strength == Strength::Weak;
        let key = (direction, FormulaId::FALSE, goal.negated_if(is_weak));
        Ok(self.tracks.at(self.pool, key, direction)?.negated_if(is_weak))
    }

    /// `F[1:3] a` is `X (a | X (a | X a))`, and `F[1:] a` is `X F a`.
    fn sometime(&mut self, Window { from, to, strength }: Window, a: FormulaId) -> Outcome {
        let mut formula = a;
        match to.map(|to| to - from) {
            None => formula = self.until(FUTURE, TRUE, a)?,
            Some(width @ ..=LONGEST_CHAIN) => {
                for _ in 0..width {
                    let later = self.step(FUTURE, strength, formula)?;
                    formula = self.pool.or([a, later])?;
                }
            }
            Some(width) => {
                formula = self.tracks.soon(self.pool, width + 1, a)?;
                if strength == Strength::Weak {
                    let last = !self.step(FUTURE, Strength::Strong, TRUE)?;
                    let ends_soon = self.tracks.soon(self.pool, width, last)?;
                    formula = self.pool.or([formula, ends_soon])?;
                }
            }
        }
        for _ in 0..from {
            formula = self.step(FUTURE, strength, formula)?;
        }
        if from <= LONGEST_CHAIN {
            return Ok(formula);
        }
        // This changes no value, but spares a proof the way along the chain.
        let is_weak = strength == Strength::Weak;
        let ever = self.until(FUTURE, TRUE, a.negated_if(is_weak))?;
        Ok(self.pool.and([formula.negated_if(is_weak), ever])?.negated_if(is_weak))
    }
}
