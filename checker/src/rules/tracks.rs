//! The τ rules that introduce symbols.
//!
//! A fresh symbol does not occur in the node, so a model stays a model when the symbol is given a
//! meaning. Each rule names that meaning, and adds only axioms that are true under it. An axiom
//! must be closed, like every formula of a node, so no meaning can depend on a counter.

use stabcert_formats::certificate::{Prefix, Renaming, Track};
use stabcert_formats::{Connective, Exceeded, Formula, FormulaId, Iteration, Junction};
use stabcert_formats::{Map, Set, Symbol, Term};

use super::{Checked, Child, Children, Rules};
use crate::rejection::{Reason, require};

fn sign(track: &Track) -> i64 {
    if track.mirrored { -1 } else { 1 }
}

/// The index of the source at which the track has `index`.
fn source_index(track: &Track, index: &Term) -> Result<Term, Exceeded> {
    track.origin.clone().plus_times(sign(track), index)
}

impl Rules<'_> {
    /// Confirms that the symbols are distinct, and occur neither in the node nor in `target`.
    fn fresh(&mut self, symbols: impl IntoIterator<Item = Symbol>, target: FormulaId) -> Checked {
        let mut used = Set::default();
        for id in self.pool.subformulas(self.node.iter().copied().chain([target])) {
            self.pool.budget.spend(10 * self.pool[id].operands().len())?;
            if let Formula::Atom(symbol, _) = self.pool[id] {
                used.insert(symbol);
            }
        }
        symbols.into_iter().try_for_each(|symbol| {
            self.table.name(symbol.0)?;
            require(used.insert(symbol), || Reason::NotFresh(self.name(symbol.0)))
        })
    }

    /// τ2: the plain atom `p` means the target.
    pub(super) fn define(
        &mut self,
        target: FormulaId,
        symbol: Symbol,
        axioms: &mut Vec<FormulaId>,
    ) -> Checked<FormulaId> {
        self.fresh([symbol], target)?;
        let name = self.pool.add(Formula::Atom(symbol, None))?;
        axioms.push(self.pool.iff(name, target)?);
        Ok(name)
    }

    /// τ3 and τ4: for every integer `u`, `p_u` means the target's ranks `a..u`. So the target over
    /// `a..b` is `p_b`, whatever counters `b` holds. The range `from..to` only selects axioms.
    pub(super) fn prefix(
        &mut self,
        target: FormulaId,
        &Prefix { symbol, ref from, ref to }: &Prefix,
        axioms: &mut Vec<FormulaId>,
    ) -> Checked<FormulaId> {
        self.table.term(from)?;
        self.table.term(to)?;
        self.fresh([symbol], target)?;
        let Iteration { junction, lower, upper, body } = self.iteration(target)?;
        let pool = &mut *self.pool;
        let is_unit = |atom: FormulaId| atom.negated_if(junction == Junction::Or);
        let here = pool.atom(symbol, Term::counter(0))?;
        let before = pool.atom(symbol, Term::counter(0).plus(-1)?)?;
        let longer = pool.add(Formula::Junction(junction, vec![before, body]))?;
        let recurrence = pool.iff(here, longer)?;
        axioms.extend([
            is_unit(pool.atom(symbol, lower.plus(-1)?)?),
            pool.iterate(Junction::And, (from.clone(), lower.plus(-2)?), is_unit(here))?,
            pool.iterate(Junction::And, (lower, to.clone()), recurrence)?,
        ]);
        Ok(pool.atom(symbol, upper)?)
    }

    /// τ9: a track at `j` means its source at `origin ± j`. So an atom of the source can be read
    /// from any of its tracks, and two of them agree where they meet.
    pub(super) fn rename(&mut self, Renaming { tracks, moves, links }: &Renaming) -> Children {
        self.fresh(tracks.iter().map(|track| track.symbol), FormulaId::TRUE)?;
        for Track { source, origin, .. } in tracks {
            self.table.name(source.0)?;
            self.table.term(origin)?;
            require(origin.scope() == 0, || Reason::FreeCounter(self.pool.show_term(origin)))?;
        }
        let track = |number: u32| tracks.get(number as usize).ok_or(Reason::NoSuchTrack(number));
        let mut images = Map::default();
        for &(atom, number) in moves {
            self.table.formula(atom)?;
            let track = track(number)?;
            let Formula::Atom(symbol, Some(index)) = &self.pool[atom] else {
                return Err(self.wrong_shape(atom, "an indexed atom"));
            };
            require(*symbol == track.source, || Reason::DifferentSymbols)?;
            let index = index.minus(&track.origin)?.times(sign(track))?;
            images.insert(atom.positive(), self.pool.atom(track.symbol, index)?);
        }
        let mut formulas =
            self.pool.replace(&self.formulas(), |_, id, _| Ok(images.get(&id).copied()))?;
        for [(first, a), (second, b)] in links {
            self.table.term(a)?;
            self.table.term(b)?;
            let (first, second) = (track(*first)?, track(*second)?);
            require(first.source == second.source, || Reason::DifferentSymbols)?;
            let pool = &mut *self.pool;
            let meet = pool.equal(&source_index(first, a)?, &source_index(second, b)?)?;
            let (p, q) =
                (pool.atom(first.symbol, a.clone())?, pool.atom(second.symbol, b.clone())?);
            let agree = pool.iff(p, q)?;
            formulas.push(pool.add(Formula::Binary(Connective::Implies, [meet, agree]))?);
        }
        Ok(vec![Child::Replace(formulas)])
    }
}
