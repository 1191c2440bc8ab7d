//! The rows of a design with their definitions, and why these leave every input a run.
//!
//! Each position of a wire has exactly one definition, and no position depends on itself. So the
//! definitions give each wire one value, whatever the inputs are.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::read::frontend::{Fault, Parsed};
use crate::{Budget, FormulaId, Source, Symbol, Term};

/// The number of a row in its netlist.
pub(super) type RowId = usize;

pub(super) struct Row {
    pub name: String,
    pub symbol: Symbol,
    pub declared: usize,
    pub is_input: bool,
    /// The definitions of single positions.
    pub first: BTreeMap<i64, Equation>,
    /// The definition of every position from some `k` on, as `i + k` for the free counter `i`.
    pub rest: Option<(i64, Equation)>,
}

#[derive(Clone)]
pub(super) struct Equation {
    pub at: usize,
    pub value: FormulaId,
    pub reads: Rc<[Read]>,
}

/// A use of a row, with bounds on the position that are terms in `n` and an equation's counter.
pub(super) struct Read {
    pub row: RowId,
    pub at: usize,
    pub least: Term,
    pub most: Term,
    /// The use matters only from this `n` on.
    pub from: i64,
}

/// How a position that is read lies to the one that is defined.
#[derive(Clone, Copy, PartialEq)]
enum Lag {
    Earlier,
    NoLater,
    Any,
}

/// A read in the definition of `user`.
#[derive(Clone, Copy)]
struct Edge<'a> {
    user: RowId,
    read: &'a Read,
    lag: Lag,
}

pub(super) struct Netlist<'a> {
    pub source: &'a Source,
    pub rows: Vec<Row>,
}

impl Row {
    /// Each equation, after the position that it defines.
    pub fn equations(&self) -> impl Iterator<Item = (Term, &Equation)> {
        let first = self.first.iter().map(|(&position, equation)| (position.into(), equation));
        let moving = |k| Term::counter(0).plus(k).expect("checked by `define`");
        first.chain(self.rest.iter().map(move |(k, equation)| (moving(*k), equation)))
    }
}

impl Netlist<'_> {
    /// A second place, for a message.
    pub fn place(&self, at: usize) -> String {
        let place = self.source.diagnostic(at, "");
        let file = place.file.map(|file| format!(" of `{file}`")).unwrap_or_default();
        format!("line {}, column {}{file}", place.line, place.column)
    }

    /// Defines one position of a row or, if `onwards`, all positions from that one on.
    pub fn define(&mut self, id: RowId, position: i64, onwards: bool, new: Equation) -> Parsed<()> {
        let Row { name, declared, is_input, first, rest, .. } = &self.rows[id];
        if *is_input {
            let place = self.place(*declared);
            return Err(Fault(
                new.at,
                format!("`{name}` is an input ({place}): it has no definition"),
            ));
        } else if !(0..Term::LARGEST).contains(&position) {
            return Err(Fault(new.at, "positions start at 0; define `x_0` and `x_t+1`".into()));
        }
        let single = first.range(position..).next().filter(|old| onwards || *old.0 == position);
        let later = rest.as_ref().filter(|old| onwards || old.0 <= position);
        let clash =
            single.map(|(&at, old)| (at, old)).or(later.map(|(k, old)| (position.max(*k), old)));
        if let Some((position, old)) = clash {
            let place = self.place(old.at);
            let reason =
                format!("`{name}` is defined twice at position {position}: here and at {place}");
            return Err(Fault(new.at, reason));
        }
        match onwards {
            true => self.rows[id].rest = Some((position, new)),
            false => _ = self.rows[id].first.insert(position, new),
        }
        Ok(())
    }

    /// Confirms that no definition is missing, and that none depends on itself.
    pub fn check(&self, budget: &mut Budget) -> Parsed<()> {
        self.rows.iter().filter(|row| !row.is_input).try_for_each(|row| self.check_gaps(row))?;
        let mut edges = vec![Vec::new(); self.rows.len()];
        for (user, row) in self.rows.iter().enumerate() {
            for (position, Equation { at, reads, .. }) in row.equations() {
                let paid = budget.reserve(reads.len(), 64).and(budget.spend(50 * reads.len()));
                paid.map_err(|limit| Fault(*at, limit.to_string()))?;
                edges[user].extend(reads.iter().map(|read| Edge {
                    user,
                    read,
                    lag: lag(&position, read),
                }));
            }
        }
        // A loop is harmless only if it never looks ahead, and somewhere looks back.
        let circle = match instant_loop(&edges) {
            None => loop_ahead(&edges, budget)?,
            found => found,
        };
        circle.map_or(Ok(()), |circle| Err(self.describe(circle)))
    }

    fn check_gaps(&self, Row { name, declared, first, rest, .. }: &Row) -> Parsed<()> {
        let gap = (0..).find(|position| !first.contains_key(position)).unwrap_or(0);
        let reason = match rest.as_ref().map(|rest| &rest.1).or(first.values().next()) {
            _ if rest.as_ref().is_some_and(|rest| rest.0 == gap) => return Ok(()),
            None => format!("`{name}` has no definition; define it, or make it an `input`"),
            Some(other) => format!(
                "`{name}` has no definition at position {gap}; the one at {} does not cover it",
                self.place(other.at)
            ),
        };
        Err(Fault(*declared, reason))
    }

    fn describe(&self, mut circle: Vec<Edge>) -> Fault {
        let first = (0..circle.len()).min_by_key(|&edge| circle[edge].read.at).unwrap_or(0);
        circle.rotate_left(first);
        let link = |Edge { user, read, .. }: &Edge| {
            let [user, used] = [*user, read.row].map(|row| &self.rows[row].name);
            format!("`{user}` reads `{used}` at {}", self.place(read.at))
        };
        let links = Vec::from_iter(circle.iter().take(6).map(link)).join("; ");
        let more = if circle.len() > 6 { "; and so on" } else { "" };
        let (row, at) = (&self.rows[circle[0].user], circle[0].read.at);
        let (name, place) = (&row.name, self.place(row.declared));
        Fault(at, format!("`{name}` ({place}) depends on itself without delay: {links}{more}"))
    }
}

/// Neither the counter nor `n` is ever negative.
fn lag(position: &Term, read: &Read) -> Lag {
    let lead = position.minus(&read.most).ok();
    match lead.filter(|lead| lead.monomials().iter().all(|m| m.1 > 0)).map(|lead| lead.constant()) {
        Some(1..) => Lag::Earlier,
        Some(0) => Lag::NoLater,
        _ => Lag::Any,
    }
}

/// A loop whose reads are all [`Lag::NoLater`], by a depth-first search.
fn instant_loop<'a>(edges: &[Vec<Edge<'a>>]) -> Option<Vec<Edge<'a>>> {
    let mut unseen = Vec::from_iter(edges.iter().map(|edges| edges.iter()));
    let (mut on_path, mut path) = (vec![false; edges.len()], Vec::<Edge>::new());
    for start in 0..edges.len() {
        loop {
            let here = path.last().map_or(start, |edge| edge.read.row);
            let next = unseen[here].find(|edge| edge.lag == Lag::NoLater);
            on_path[here] = next.is_some();
            match next {
                Some(&edge) if on_path[edge.read.row] => {
                    path.push(edge);
                    return Some(
                        path.into_iter().skip_while(|e| e.user != edge.read.row).collect(),
                    );
                }
                Some(&edge) => path.push(edge),
                None if path.pop().is_none() => break,
                None => {}
            }
        }
    }
    None
}

/// A loop through a read of [`Lag::Any`], by a search from each row that is read so.
fn loop_ahead<'a>(edges: &[Vec<Edge<'a>>], budget: &mut Budget) -> Parsed<Option<Vec<Edge<'a>>>> {
    let ahead = edges.iter().flatten().filter(|edge| edge.lag == Lag::Any);
    for (start, at) in BTreeMap::from_iter(ahead.map(|edge| (edge.read.row, edge.read.at))) {
        let (mut reached_by, mut pending) = (BTreeMap::<RowId, Edge>::new(), vec![start]);
        while let Some(row) = pending.pop() {
            budget.spend(20 * edges[row].len()).map_err(|limit| Fault(at, limit.to_string()))?;
            for &edge in &edges[row] {
                if edge.read.row == start && edge.lag == Lag::Any {
                    let back = |edge: &Edge| reached_by.get(&edge.user).copied();
                    let mut circle = Vec::from_iter(std::iter::successors(Some(edge), back));
                    circle.reverse();
                    return Ok(Some(circle));
                } else if edge.read.row != start && !reached_by.contains_key(&edge.read.row) {
                    reached_by.insert(edge.read.row, edge);
                    pending.push(edge.read.row);
                }
            }
        }
    }
    Ok(None)
}
