//! The state of reading one goal: what names mean, where evaluation stands, and the rows so far.

use std::{mem, rc::Rc};

use super::netlist::{Netlist, Read, Row, RowId};
use super::syntax::{Block, Name};
use crate::read::frontend::{Fault, Parsed};
use crate::{Exceeded, FormulaId, Map, Parameter, Pool, Symbol, Term, Variable};

/// The rows of a signal, from the least significant up.
pub(super) type Bus = Rc<[RowId]>;

/// What an expression comes to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Number(i128),
    /// A number that depends on `n` or on a counter.
    Term(Term),
    /// A row or a bus, at no position yet.
    Rows(Bus),
    /// A formula, or one for each bit of a bus.
    Bits(Vec<FormulaId>),
}

impl Value {
    pub fn width(&self) -> Option<usize> {
        match self {
            Self::Rows(rows) => Some(rows.len()),
            Self::Bits(bits) => Some(bits.len()),
            Self::Number(_) | Self::Term(_) => None,
        }
    }
}

#[derive(Clone)]
pub(super) enum Binding<'a> {
    Value(Value),
    /// A counter of the frame with this number, how many counters are outside it, and an offset.
    Counter(usize, u32, i64),
    Block(&'a Block<'a>),
}

impl Binding<'_> {
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Value(Value::Number(_)))
    }
}

/// Names, each with its meaning and the place of its declaration.
pub(super) type Names<'a> = Map<&'a str, (Binding<'a>, usize)>;

/// One equation or claim, while it is evaluated.
#[derive(Default)]
pub(super) struct Frame {
    pub number: usize,
    /// The counters around the expression: that of the equation if it has one, then `ranges`.
    pub level: u32,
    pub ranges: Vec<[Term; 2]>,
    /// The position of rows without an index, and the level at which it was set.
    pub here: Option<(Term, u32)>,
    /// The width that the equation defines.
    pub width: Option<usize>,
    /// The expression matters only from this `n` on.
    pub from: i64,
    pub reads: Vec<Read>,
}

pub(super) struct Scope<'a> {
    pub pool: &'a mut Pool,
    pub n: Parameter,
    pub netlist: Netlist<'a>,
    /// The constants and blocks of the top level, and how many were declared before each.
    globals: Names<'a>,
    ranks: Map<&'a str, usize>,
    /// The signals of the top level, or all names of the block that is being read.
    pub locals: Names<'a>,
    pub frame: Frame,
    pub frames: usize,
    pub depth: u32,
    pub expanded: u64,
    /// The blocks that are being read, outermost first.
    pub open: Vec<&'a Block<'a>>,
    /// The outputs of each use of a block. Equal arguments give equal wires, so they are shared.
    pub uses: Map<(&'a str, Vec<Value>), Vec<Bus>>,
    /// The wires that stand for arguments, by their formulas.
    pub arguments: Map<Vec<FormulaId>, Bus>,
    /// How many names have been made from each stem.
    pub stems: Map<&'a str, usize>,
    /// The uses of blocks outside any block, as they were written.
    pub calls: Vec<(&'a str, Bus)>,
    pub warnings: Vec<Fault>,
}

impl<'a> Scope<'a> {
    pub fn new(pool: &'a mut Pool, netlist: Netlist<'a>) -> Result<Self, Exceeded> {
        let n = Parameter(pool.name("n")?);
        Ok(Self {
            pool,
            n,
            netlist,
            globals: Map::from_iter([("n", (Binding::Value(Value::Term(n.into())), 0))]),
            ranks: Map::default(),
            locals: Map::default(),
            frame: Frame::default(),
            frames: 0,
            depth: 0,
            expanded: 0,
            open: Vec::new(),
            uses: Map::default(),
            arguments: Map::default(),
            stems: Map::default(),
            calls: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// Blames a place for a limit that was reached.
    pub fn within<T>(
        &mut self,
        at: usize,
        job: impl FnOnce(&mut Pool) -> Result<T, Exceeded>,
    ) -> Parsed<T> {
        job(self.pool).map_err(|limit| Fault(at, limit.to_string()))
    }

    /// Pays for evaluating this many expressions or bits.
    pub fn expand(&mut self, at: usize, count: usize) -> Parsed<()> {
        self.expanded = self.expanded.saturating_add(count as u64);
        let most = self.pool.budget.limits.expansion;
        if self.expanded > most {
            return Err(Fault(at, Exceeded::Expansion(most).to_string()));
        }
        self.within(at, |pool| pool.budget.spend(count.saturating_mul(40)))
    }

    pub fn lookup(&self, name: &str) -> Option<&(Binding<'a>, usize)> {
        self.locals.get(name).or_else(|| self.global(name))
    }

    /// A block sees only what is declared above it, so no later name changes what it means.
    pub fn global(&self, name: &str) -> Option<&(Binding<'a>, usize)> {
        let is_above = |block: &&Block| self.ranks.get(name) <= self.ranks.get(block.name.text);
        self.globals.get(name).filter(|_| self.open.last().is_none_or(is_above))
    }

    /// Gives a name its meaning. Only inside a block may it hide one of the top level.
    pub fn declare(&mut self, Name { text, at }: Name<'a>, binding: Binding<'a>) -> Parsed<()> {
        self.expand(at, 1 + text.len() / 16)?;
        let earlier = if self.open.is_empty() { self.lookup(text) } else { self.locals.get(text) };
        if text == "n" {
            return Err(Fault(at, "`n` is the size of the design; choose another name".into()));
        } else if let Some(&(_, other)) = earlier {
            let place = self.netlist.place(other);
            return Err(Fault(at, format!("`{text}` is declared twice: here and at {place}")));
        }
        if self.open.is_empty() && !matches!(binding, Binding::Value(Value::Rows(_))) {
            self.ranks.insert(text, self.globals.len());
            self.globals.insert(text, (binding, at));
        } else {
            self.locals.insert(text, (binding, at));
        }
        Ok(())
    }

    /// Runs a job in which a counter hides whatever has its name.
    pub fn with<T>(
        &mut self,
        counter: Option<(Name<'a>, Binding<'a>)>,
        job: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let Some((Name { text, at }, binding)) = counter else { return job(self) };
        if text == "n" {
            return Err(Fault(at, "`n` is the size of the design, and no counter".into()));
        }
        self.expand(at, text.len() / 16)?;
        let hidden = self.locals.insert(text, (binding, at));
        let result = job(self);
        self.locals.remove(text);
        self.locals.extend(hidden.map(|hidden| (text, hidden)));
        result
    }

    /// Runs a job in a frame of its own, and also returns its reads. If the frame is `moving`, it
    /// is that of an equation with a counter.
    pub fn apart<T>(
        &mut self,
        moving: bool,
        job: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<(T, Vec<Read>)> {
        self.frames += 1;
        let frame = Frame { number: self.frames, level: moving.into(), ..Frame::default() };
        let outer = mem::replace(&mut self.frame, frame);
        let result = job(self);
        let reads = mem::replace(&mut self.frame, outer).reads;
        Ok((result?, reads))
    }

    /// A name that the author cannot write: `stem.1`, then `stem.2`.
    pub fn fresh(&mut self, stem: &'a str) -> String {
        let count = self.stems.entry(stem).or_default();
        *count += 1;
        format!("{stem}.{count}")
    }

    /// A new row, or a bus of them.
    pub fn rows(
        &mut self,
        name: &str,
        width: Option<usize>,
        is_input: bool,
        at: usize,
    ) -> Parsed<Bus> {
        let (start, count) = (self.netlist.rows.len(), width.unwrap_or(1));
        self.within(at, |pool| pool.budget.reserve(count, 1200 + name.len()))?;
        for bit in 0..count {
            let name = if width.is_some() { format!("{name}[{bit}]") } else { name.into() };
            let symbol = Symbol(self.within(at, |pool| pool.name(&name))?);
            let (first, rest) = Default::default();
            self.netlist.rows.push(Row { name, symbol, declared: at, is_input, first, rest });
        }
        Ok((start..start + count).collect())
    }

    /// The atom of a row at a position, which is noted with its bounds.
    pub fn read(&mut self, row: RowId, position: &Term, at: usize) -> Parsed<FormulaId> {
        self.expand(at, 1 + 4 * self.frame.ranges.len())?;
        let bounds =
            self.extreme(position, 0).and_then(|least| Ok([least, self.extreme(position, 1)?]));
        let [least, most] = self.within(at, |pool| pool.budget.reserve(1, 256).and(bounds))?;
        self.frame.reads.push(Read { row, at, least, most, from: self.frame.from });
        let symbol = self.netlist.rows[row].symbol;
        self.within(at, |pool| pool.atom(symbol, position.clone()))
    }

    /// A lower (`side` 0) or an upper (1) bound of a term, over the ranges around it.
    fn extreme(&self, term: &Term, side: usize) -> Result<Term, Exceeded> {
        self.frame.ranges.iter().try_rfold(term.clone(), |term, range| {
            let falls = term.coefficient(Variable::Counter(0)) < 0;
            term.map(|variable| match variable {
                Variable::Counter(0) => Ok(range[side ^ usize::from(falls)].clone()),
                Variable::Counter(index) => Ok(Term::counter(index - 1)),
                parameter => Ok(parameter.into()),
            })
        })
    }
}
