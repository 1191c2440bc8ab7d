//! The positions of a schema, the rows that the translation defines on them, and sizes as rows.
//!
//! With one size variable, the parameter `n` is that variable, and a size is a term in it. With
//! several, `n` is any number above them all, and each linear part `L` of a size has a *mask*: a row
//! that holds at `j` exactly if `j < L`.

use std::collections::BTreeMap;

use super::bits::Gates;
use super::graph::{NodeId, Size, variables};
use crate::{Exceeded, FormulaId, Junction, Map, Parameter, Pool, Set, Symbol, Term};

type Outcome<T = FormulaId> = Result<T, Exceeded>;

/// A symbol of the schema, and what it stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The symbol.
    pub symbol: Symbol,
    /// Words such as `the carry of`, which the node completes.
    pub role: &'static str,
    /// The first node that needed the row.
    pub node: NodeId,
}

/// What a row is defined from. Equal definitions share a row.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Definition {
    Copy(FormulaId),
    Carry([FormulaId; 3]),
    Below(Term),
    Digits(Vec<bool>),
}

/// A *bit* is a formula whose free counter is the position.
pub(super) struct Rows<'a> {
    pub pool: &'a mut Pool,
    pub n: Parameter,
    /// The widths, if there are masks. Each is at least 1.
    pub masked_widths: Option<&'a [Size]>,
    /// The node that is being translated.
    pub node: NodeId,
    pub rows: Vec<Row>,
    /// The mask of each linear part, and the least and the greatest constant that is added to it.
    pub masks: BTreeMap<Size, (Symbol, i64, i64)>,
    pub definitions: Vec<FormulaId>,
    known: Map<(Definition, Term), FormulaId>,
}

impl<'a> Rows<'a> {
    pub fn new(pool: &'a mut Pool, n: Parameter, masked_widths: Option<&'a [Size]>) -> Self {
        let (rows, masks, definitions, known) = Default::default();
        Self { pool, n, masked_widths, node: NodeId(0), rows, masks, definitions, known }
    }

    pub fn symbol(&mut self, role: &'static str) -> Outcome<Symbol> {
        let symbol = Symbol(self.pool.name(&format!("r'{}", self.rows.len()))?);
        self.rows.push(Row { symbol, role, node: self.node });
        Ok(symbol)
    }

    /// The bit of a row at `offset` from the position.
    pub fn bit(&mut self, symbol: Symbol, offset: i64) -> Outcome {
        self.pool.atom(symbol, Term::counter(0).plus(offset)?)
    }

    /// A size as a term of the schema, if it is one.
    pub fn term(&self, size: &Size) -> Outcome<Option<Term>> {
        let is_masked = self.masked_widths.is_some() && size.as_constant().is_none();
        (!is_masked).then(|| size.map(|_| Ok(self.n.into()))).transpose()
    }

    /// The number of positions that a word of this width is defined on.
    fn extent(&self, width: &Size) -> Outcome<Term> {
        Ok(self.term(width)?.unwrap_or(self.n.into()))
    }

    fn range(&mut self, from: Term, end: &Term, bit: FormulaId) -> Outcome {
        match bit {
            FormulaId::TRUE => Ok(bit),
            _ => self.pool.iterate(Junction::And, (from, end.plus(-1)?), bit),
        }
    }

    /// Whether a bit holds at every position of a word.
    pub fn everywhere(&mut self, bit: FormulaId, width: &Size) -> Outcome {
        let inside = self.below(width, width)?;
        let body = self.pool.either(!inside, bit)?;
        self.range(0.into(), &self.extent(width)?, body)
    }

    /// The value of a bit at a position that is at least 0.
    pub fn at(&mut self, bit: FormulaId, position: &Size) -> Outcome {
        if let Some(index) = self.term(position)? {
            return self.pool.rank(bit, &index);
        }
        let there = self.only(position, position)?;
        let body = self.pool.both(there, bit)?;
        Ok(!self.range(0.into(), &self.n.into(), !body)?)
    }

    /// The bit that holds at one position of a word.
    pub fn only(&mut self, position: &Size, width: &Size) -> Outcome {
        let (up_to, before) =
            (self.below(&position.plus(1)?, width)?, self.below(position, width)?);
        self.pool.both(up_to, !before)
    }

    /// The bit that holds at the positions of a word that are below `size`.
    pub fn below(&mut self, size: &Size, width: &Size) -> Outcome {
        let Some(end) = self.term(size)? else {
            let symbol = self.mask(size)?;
            return self.bit(symbol, -size.constant());
        };
        if end.as_constant().is_some_and(|end| end <= 0) {
            Ok(FormulaId::FALSE)
        } else if size.minus(width)?.as_constant().is_some_and(|excess| excess >= 0) {
            Ok(FormulaId::TRUE)
        } else {
            self.define(Definition::Below(end), width)
        }
    }

    fn mask(&mut self, size: &Size) -> Outcome<Symbol> {
        let (constant, linear) = (size.constant(), size.plus(-size.constant())?);
        let (symbol, least, greatest) = match self.masks.get(&linear) {
            Some(&known) => known,
            None => (self.symbol("the positions below a size in")?, constant, constant),
        };
        self.masks.insert(linear, (symbol, least.min(constant), greatest.max(constant)));
        Ok(symbol)
    }

    /// Whether `size >= 0`.
    pub fn is_natural(&mut self, size: &Size) -> Outcome {
        if let Some(term) = self.term(size)? {
            return self.pool.at_least(&term, &0.into());
        }
        let (widths, contrary) =
            (self.masked_widths.unwrap_or_default(), Size::from(-1).minus(size)?);
        if size.monomials().len() > 1 {
            self.pool.budget.spend(100 * widths.len())?;
            let linear_parts = Set::from_iter(widths.iter().map(Size::monomials));
            for width in widths.iter().filter(|width| width.as_constant().is_none()) {
                for (claim, negated) in [(size, false), (&contrary, true)] {
                    let other = width.clone().plus_times(1, claim)?;
                    if linear_parts.contains(other.monomials()) {
                        return Ok(self.covers(&other, width)?.negated_if(negated));
                    }
                }
            }
        }
        let negated = variables(size).next().is_some_and(|(_, factor)| factor < 0);
        let above = if negated { &contrary } else { size }.plus(1)?;
        let symbol = self.mask(&above)?;
        Ok(self.pool.atom(symbol, (-above.constant()).into())?.negated_if(negated))
    }

    /// Whether `size >= width`, by their masks.
    pub fn covers(&mut self, size: &Size, width: &Size) -> Outcome {
        let below = self.below(size, width)?;
        self.everywhere(below, width)
    }

    /// The bits of a constant, whose last digit repeats.
    pub fn digits(&mut self, mut digits: Vec<bool>, width: &Size) -> Outcome {
        while digits.len() > 1 && digits[digits.len() - 1] == digits[digits.len() - 2] {
            digits.pop();
        }
        match digits[..] {
            [only] => Ok(FormulaId::FALSE.negated_if(only)),
            _ => self.define(Definition::Digits(digits), width),
        }
    }

    /// The carry into each position of `x + y + first`, up to the one after the last.
    pub fn carry(&mut self, [x, y]: [FormulaId; 2], first: bool, width: &Size) -> Outcome {
        self.define(Definition::Carry([x, y, FormulaId::FALSE.negated_if(first)]), width)
    }

    /// The bit at `offset` from the position. Outside the word it is arbitrary.
    pub fn moved(&mut self, bit: FormulaId, offset: &Term, width: &Size) -> Outcome {
        if offset.as_constant() == Some(0) || self.pool.scope(bit) == 0 {
            return Ok(bit);
        }
        let is_row = self.pool.depth(bit) == 0;
        let row = if is_row { bit } else { self.define(Definition::Copy(bit), width)? };
        let position = Term::counter(0).plus_times(1, offset)?;
        self.pool.set_counters(row, |_| position.clone())
    }

    /// Each definition gives a fresh row one value at each position, and so excludes no model.
    fn define(&mut self, definition: Definition, width: &Size) -> Outcome {
        let key = (definition, self.extent(width)?);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let symbol = self.symbol(match key.0 {
            Definition::Copy(_) => "the bits that are moved in",
            Definition::Carry(_) => "the carry of",
            Definition::Below(_) => "the low positions of",
            Definition::Digits(_) => "the digits of",
        })?;
        let row = self.bit(symbol, 0)?;
        let (start, from, step) = match &key.0 {
            Definition::Copy(bit) => (FormulaId::TRUE, 0.into(), self.pool.iff(row, *bit)?),
            Definition::Carry([x, y, first]) => {
                let (next, [_, carry]) =
                    (self.bit(symbol, 1)?, self.pool.full_adder([*x, *y, row])?);
                let start = self.pool.atom(symbol, 0.into())?;
                (self.pool.differ(start, !*first)?, 0.into(), self.pool.iff(next, carry)?)
            }
            Definition::Below(end) => (self.range(0.into(), end, row)?, end.clone(), !row),
            Definition::Digits(digits) => {
                let (last, mut start) = (digits.len() - 1, Vec::new());
                for (at, &digit) in (0..).zip(&digits[..last]) {
                    start.push(self.pool.atom(symbol, Term::from(at))?.negated_if(!digit));
                }
                (self.pool.and(start)?, (last as i64).into(), row.negated_if(!digits[last]))
            }
        };
        let steps = self.range(from, &key.1, step)?;
        self.definitions.extend([start, steps]);
        self.known.insert(key, row);
        Ok(row)
    }

    /// Says that each mask falls once, at a size that `n` is above, as it is above the fixed widths.
    pub fn close_masks(&mut self) -> Outcome<()> {
        let n = Term::from(self.n);
        for (symbol, least, greatest) in Vec::from_iter(self.masks.values().copied()) {
            let (here, next) = (self.bit(symbol, 0)?, self.bit(symbol, 1)?);
            let falls = self.pool.either(here, !next)?;
            let falls = self.range((-greatest).into(), &n.plus(-least)?, falls)?;
            self.definitions.extend([falls, !self.pool.atom(symbol, n.plus(-greatest)?)?]);
        }
        for width in self.masked_widths.unwrap_or_default() {
            if width.as_constant().is_some() {
                self.definitions.push(self.pool.at_least(&n, width)?);
            }
        }
        Ok(())
    }
}
