//! From nodes to formulas. A word becomes its bit at the position, and a claim a closed formula.
//!
//! Every model on words gives a model of the schema, so a refutation of the schema is one of the goal.

use super::bits::{Gates, Valuation};
use super::graph::{Graph, NodeId, Op, Size, Sort};
use super::requests::Granted;
use super::rows::Rows;
use crate::{Exceeded, Formula, FormulaId, Map, Pool, Symbol};

type Outcome<T = FormulaId> = Result<T, Exceeded>;

pub(super) struct Translator<'a> {
    pub graph: &'a Graph,
    pub granted: &'a Granted,
    /// The symbol of each unknown.
    pub symbols: &'a [Symbol],
    pub rows: Rows<'a>,
    pub formulas: Map<NodeId, FormulaId>,
    /// The nodes whose bits the schema leaves free.
    pub opaque: Vec<NodeId>,
}

impl Translator<'_> {
    /// Translates a goal that has no size variable, bit by bit.
    pub fn fixed(&mut self, roots: &[NodeId]) -> Outcome<()> {
        let (graph, pool, mut valuation) =
            (self.graph, &mut *self.rows.pool, Valuation::new(Vec::new()));
        valuation.bits.extend(self.granted.cancelled.iter().map(|&id| (id, vec![FormulaId::TRUE])));
        for id in graph.cone(roots.iter().copied(), |_, operands| operands) {
            if let Op::Unknown(number) = graph[id].op {
                let (is_word, width) = (graph[id].sort != Sort::BOOL, valuation.width(graph, id)?);
                // Paying in advance refuses a huge width at once.
                pool.budget.spend(width.saturating_mul(60))?;
                let atom = |at: usize| {
                    Formula::Atom(self.symbols[number], is_word.then(|| (at as i64).into()))
                };
                let bits = (0..width).map(|at| pool.add(atom(at))).collect::<Outcome<_>>()?;
                valuation.bits.insert(id, bits);
            }
        }
        for &root in roots {
            self.formulas.insert(root, valuation.evaluate(graph, root, pool)?[0]);
        }
        Ok(())
    }

    /// Translates a goal for all sizes.
    pub fn open(&mut self, roots: &[NodeId]) -> Outcome<()> {
        let (graph, granted) = (self.graph, self.granted);
        let is_free = |id: NodeId| {
            let is_fixed = graph.width(graph[id].sort).as_constant().is_some();
            graph.is_opaque(id) && granted.spelt_out == 0 && !is_fixed
        };
        let cone = graph.cone(roots.iter().copied(), |id, operands| match graph[id].op {
            _ if granted.cancelled.contains(&id) || graph.integer(id).is_some() || is_free(id) => {
                &[]
            }
            Op::Left | Op::Right if !graph.is_opaque(id) => &operands[..1],
            _ => operands,
        });
        for id in cone {
            self.rows.node = id;
            let formula = match graph.integer(id) {
                _ if granted.cancelled.contains(&id) => FormulaId::TRUE,
                Some(value) => self.rows.digits(digits(value), graph.width(graph[id].sort))?,
                None if graph.is_opaque(id) => self.opaque(id)?,
                None => self.regular(id)?,
            };
            self.formulas.insert(id, formula);
        }
        self.rows.close_masks()
    }

    fn regular(&mut self, id: NodeId) -> Outcome {
        let (graph, node) = (self.graph, &self.graph[id]);
        let formula = |at: usize| self.formulas.get(node.operands.get(at)?).copied();
        let [x, y, z] = [0, 1, 2].map(|at| formula(at).unwrap_or(FormulaId::FALSE));
        // The width of the first operand, or else of the node.
        let width = graph.width(graph[*node.operands.first().unwrap_or(&id)].sort);
        let rows = &mut self.rows;
        match &node.op {
            Op::Unknown(number) if node.sort == Sort::BOOL => {
                rows.pool.add(Formula::Atom(self.symbols[*number], None))
            }
            Op::Unknown(number) => rows.bit(self.symbols[*number], 0),
            Op::Literal(bits) => rows.digits([bits, &[false][..]].concat(), width),
            Op::Natural(size) => rows.is_natural(size),
            Op::Exists => Ok(x),
            Op::Not => Ok(!x),
            Op::And => rows.pool.both(x, y),
            Op::Or => rows.pool.either(x, y),
            Op::Xor => rows.pool.differ(x, y),
            Op::Choice => rows.pool.choose(x, y, z),
            Op::Equal => {
                let differ = rows.pool.differ(x, y)?;
                rows.everywhere(!differ, width)
            }
            Op::Less => self.less(x, y, width),
            Op::SignedLess => {
                let differ = rows.pool.differ(x, y)?;
                let signs = rows.at(differ, &width.plus(-1)?)?;
                let less = self.less(x, y, width)?;
                self.rows.pool.differ(less, signs)
            }
            Op::Add => self.add([x, y], false, width),
            Op::Subtract => self.add([x, !y], true, width),
            Op::Multiply => self.multiple(id, [x, y], width),
            Op::Left | Op::Right => self.shift(id, x, width),
            Op::Slice(offset) => self.slice(x, width, offset, graph.width(node.sort)),
            Op::Number(_) | Op::SizeValue(_) | Op::Divide | Op::Remainder => self.opaque(id),
        }
    }

    /// A free row. At a fixed width, and at those that are to be spelt out, a circuit defines it.
    fn opaque(&mut self, id: NodeId) -> Outcome {
        let (node, symbol) = (&self.graph[id], self.rows.symbol("the bits of")?);
        let (row, width) = (self.rows.bit(symbol, 0)?, self.graph.width(node.sort));
        let fixed = width.as_constant().filter(|_| !node.operands.is_empty());
        self.opaque.extend(fixed.is_none().then_some(id));
        let most = if node.operands.is_empty() { 0 } else { self.granted.spelt_out };
        for count in fixed.map_or(1..=most, |width| width..=width) {
            let applies = self.has_width(width, count)?;
            let pool = &mut *self.rows.pool;
            let mut spell =
                |bit| (0..count).map(|at| pool.rank(bit, &at.into())).collect::<Outcome<Vec<_>>>();
            let [x, y] = [0, 1].map(|at| self.formulas[&node.operands[at]]);
            let (own, x, y) = (spell(row)?, spell(x)?, spell(y)?);
            let circuits = Valuation::new(Vec::new());
            let result = circuits.circuit::<Pool>(pool, &node.op, &[&x, &y], own.len())?;
            let equal = circuits.circuit(pool, &Op::Equal, &[&own, &result], 1)?[0];
            self.rows.definitions.push(pool.either(!applies, equal)?);
        }
        Ok(row)
    }

    /// Whether `size >= 0`, given that a width is at least 1.
    fn is_natural(&mut self, size: &Size, width: &Size) -> Outcome {
        match size.minus(width)?.as_constant() {
            Some(-1..) => Ok(FormulaId::TRUE),
            _ => self.rows.is_natural(size),
        }
    }

    fn has_width(&mut self, width: &Size, count: i64) -> Outcome {
        let reaches = self.rows.is_natural(&width.plus(-count)?)?;
        let passes = self.rows.is_natural(&width.plus(-count - 1)?)?;
        self.rows.pool.both(reaches, !passes)
    }

    fn add(&mut self, [x, y]: [FormulaId; 2], first: bool, width: &Size) -> Outcome {
        let half = self.rows.pool.differ(x, y)?;
        if [x, y].contains(&FormulaId::FALSE.negated_if(first)) {
            return Ok(half.negated_if(first));
        }
        let carry = self.rows.carry([x, y], first, width)?;
        self.rows.pool.differ(half, carry)
    }

    /// `x < y` if `x + ~y + 1` carries nothing out.
    fn less(&mut self, x: FormulaId, y: FormulaId, width: &Size) -> Outcome {
        if x == y || y == FormulaId::FALSE {
            return Ok(FormulaId::FALSE);
        }
        let carry = self.rows.carry([x, !y], true, width)?;
        Ok(!self.rows.at(carry, width)?)
    }

    /// A product with a constant, as a sum of shifts.
    fn multiple(&mut self, id: NodeId, bits: [FormulaId; 2], width: &Size) -> Outcome {
        let factor = |at: usize| {
            let operand = self.graph[id].operands[at];
            match (&self.graph[operand].op, self.graph.integer(operand)) {
                (Op::Literal(digits), _) => Some((digits.clone(), false, bits[1 - at])),
                (_, value) => value.map(|value| (digits(value.abs()), value < 0, bits[1 - at])),
            }
        };
        let Some((digits, is_negative, x)) = factor(0).or(factor(1)) else {
            return self.opaque(id);
        };
        self.rows.pool.budget.spend(digits.len())?;
        let mut sum = FormulaId::FALSE;
        for (place, _) in (0..).zip(digits).filter(|digit| digit.1) {
            let shifted = self.slice(x, width, &Size::from(-place), width)?;
            sum = self.add([sum, shifted.negated_if(is_negative)], is_negative, width)?;
        }
        Ok(sum)
    }

    /// A shift by `c` or by `width + c`. If the amount is negative it wraps to at least the width,
    /// and otherwise it does not wrap, except at the few widths that `c` has digits for.
    fn shift(&mut self, id: NodeId, x: FormulaId, width: &Size) -> Outcome {
        let node = &self.graph[id];
        let Some(amount) = self.graph.value(node.operands[1]) else { return self.opaque(id) };
        let direction = if node.op == Op::Left { -1 } else { 1 };
        let (slope, excess) = match amount.as_constant() {
            Some(constant) => (0, constant),
            None => (1, amount.minus(width)?.constant()),
        };
        let mut result = self.is_natural(amount, width)?;
        if result != FormulaId::FALSE {
            let moved = self.slice(x, width, &amount.times(direction)?, width)?;
            result = self.rows.pool.both(result, moved)?;
        }
        for small in 1..=64 {
            let plain = i128::from(slope * small + excess);
            let wrapped = plain.rem_euclid(1 << small).min(small.into()) as i64;
            if wrapped != if plain < 0 { small } else { plain.min(small.into()) as i64 } {
                let applies = self.has_width(width, small)?;
                let moved = self.slice(x, width, &(direction * wrapped).into(), width)?;
                result = self.rows.pool.choose(applies, moved, result)?;
            }
        }
        Ok(result)
    }

    /// The word of width `to` whose bit `i` is bit `i + offset` of `x`, or 0 if there is none.
    fn slice(&mut self, x: FormulaId, from: &Size, offset: &Size, to: &Size) -> Outcome {
        // The positions of the result that have a source are those from `first` up to `end`.
        let (first, end) = (offset.times(-1)?, from.minus(offset)?);
        if offset.as_constant().is_none() {
            if let Some(count) = end.as_constant().or(to.as_constant()) {
                return self.gather(x, from, [offset, &0.into()], count, to);
            } else if let Some(count) = to.minus(&first)?.as_constant() {
                return self.gather(x, from, [&0.into(), &first], count, to);
            }
        }
        if from != to && self.rows.term(from)?.is_none() && self.rows.term(to)?.is_none() {
            // Masks such as those of `k` and `k + m` are otherwise unrelated.
            for (size, width) in [(from, to), (to, from)] {
                let (claim, shown) =
                    (self.rows.is_natural(&size.minus(width)?)?, self.rows.covers(size, width)?);
                self.rows.definitions.push(!self.rows.pool.differ(claim, shown)?);
            }
        }
        let moved = match self.rows.term(offset)? {
            Some(offset) => self.rows.moved(x, &offset, from)?,
            None => {
                self.opaque.push(self.rows.node);
                let symbol = self.rows.symbol("the bits of")?;
                self.rows.bit(symbol, 0)?
            }
        };
        let before = self.rows.below(&first, to)?;
        let fits = end.minus(to)?.as_constant().is_some_and(|spare| spare >= 0);
        let until = if fits { FormulaId::TRUE } else { self.rows.below(&end, to)? };
        let inside = self.rows.pool.both(!before, until)?;
        self.rows.pool.both(inside, moved)
    }

    /// A slice that takes at most `count` bits of `x`, from `source` on, and puts them from `target` on.
    fn gather(
        &mut self,
        x: FormulaId,
        from: &Size,
        [source, target]: [&Size; 2],
        count: i64,
        to: &Size,
    ) -> Outcome {
        let mut result = FormulaId::FALSE;
        for step in 0..count {
            self.rows.pool.budget.spend(100)?;
            let source = source.plus(step)?;
            let parts = [
                self.is_natural(&source, from)?,
                self.is_natural(&from.minus(&source)?.plus(-1)?, from)?,
                self.rows.at(x, &source)?,
                self.rows.only(&target.plus(step)?, to)?,
            ];
            let pool = &mut *self.rows.pool;
            let bit =
                parts.into_iter().try_fold(FormulaId::TRUE, |all, part| pool.both(all, part))?;
            result = pool.either(result, bit)?;
        }
        Ok(result)
    }
}

/// The bits of an integer, up to its sign.
fn digits(value: i64) -> Vec<bool> {
    (0..64).map(|place| value >> place & 1 == 1).collect()
}
