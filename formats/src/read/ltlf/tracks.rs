//! The tracks that temporal operators come down to.
//!
//! A subformula becomes a formula over the position `i`. Every temporal operator comes down to a
//! *track*: a new symbol `t` with
//!
//! ```text
//! /\i=0..n (t_i <-> goal \/ hold /\ t_i+1)  /\  ~t_n+1
//! ```
//!
//! which says that `t_i` is `hold U goal` at `i`. With `t_i-1` and `~t_-1` it is `hold S goal`.
//! Any trace gives each track exactly one value, so the definitions constrain nothing else.

use crate::read::frontend::Tracks;
use crate::{Exceeded, FormulaId, Junction, Parameter, Pool, Symbol, Term};

/// The way a track looks: towards the next position, or the one before.
pub(in crate::read) type Direction = i64;
pub(in crate::read) const FUTURE: Direction = 1;
pub(in crate::read) const PAST: Direction = -1;

pub(in crate::read) fn last_position(pool: &mut Pool) -> Result<Term, Exceeded> {
    Ok(Parameter(pool.name("n")?).into())
}

impl Tracks {
    /// The track of `hold U goal` or `hold S goal`, at the position `i + offset`.
    pub(in crate::read) fn at(
        &mut self,
        pool: &mut Pool,
        key @ (direction, hold, goal): (Direction, FormulaId, FormulaId),
        offset: i64,
    ) -> Result<FormulaId, Exceeded> {
        let (track, is_new) = self.symbol(pool, key)?;
        if is_new {
            let here = pool.atom(track, Term::counter(0))?;
            let beside = pool.atom(track, Term::counter(0).plus(direction)?)?;
            let waiting = pool.and([hold, beside])?;
            let value = pool.or([goal, waiting])?;
            self.define(pool, (track, direction), [here, value])?;
        }
        pool.atom(track, Term::counter(0).plus(offset)?)
    }

    /// Says that `goal` holds at one of the `span` positions from `i` on. The tracks are the bits of
    /// a number that is `span` where `goal` holds, and elsewhere one less than at `i + 1`, down to 0.
    pub(super) fn soon(
        &mut self,
        pool: &mut Pool,
        span: u16,
        goal: FormulaId,
    ) -> Result<FormulaId, Exceeded> {
        let (mut new, mut here, mut next) = (Vec::new(), Vec::new(), Vec::new());
        for bit in 0..=span.ilog2() {
            // In place of a direction, the key has a number that is none.
            let key = (2 + i64::from(span) * 16 + i64::from(bit), FormulaId::FALSE, goal);
            let (track, is_new) = self.symbol(pool, key)?;
            new.extend(is_new.then_some(track));
            here.push(pool.atom(track, Term::counter(0))?);
            next.push(pool.atom(track, Term::counter(0).plus(FUTURE)?)?);
        }
        let is_positive = pool.or(&*next)?;
        for (bit, &track) in new.iter().enumerate() {
            let no_borrow = pool.or(&next[..bit])?;
            let less_one = pool.iff(next[bit], no_borrow)?;
            let counted = pool.and([is_positive, less_one])?;
            let value = if span >> bit & 1 == 1 {
                pool.or([goal, counted])?
            } else {
                pool.and([!goal, counted])?
            };
            self.define(pool, (track, FUTURE), [here[bit], value])?;
        }
        pool.or(here)
    }

    /// The symbol for a key, and whether it is still to be defined.
    fn symbol(
        &mut self,
        pool: &mut Pool,
        key: (i64, FormulaId, FormulaId),
    ) -> Result<(Symbol, bool), Exceeded> {
        if let Some(&track) = self.symbols.get(&key) {
            return Ok((track, false));
        }
        // No other symbol starts with `t'`.
        let track = Symbol(pool.name(&format!("t'{}", self.symbols.len() + 1))?);
        self.symbols.insert(key, track);
        Ok((track, true))
    }

    fn define(
        &mut self,
        pool: &mut Pool,
        (track, direction): (Symbol, Direction),
        [here, value]: [FormulaId; 2],
    ) -> Result<(), Exceeded> {
        self.steps.push(pool.iff(here, value)?);
        let outside = if direction == FUTURE { last_position(pool)?.plus(1)? } else { (-1).into() };
        self.ends.push(!pool.atom(track, outside)?);
        Ok(())
    }

    /// The definitions of all tracks so far.
    pub(in crate::read) fn definitions(&self, pool: &mut Pool) -> Result<FormulaId, Exceeded> {
        let (trace, steps) = ((0.into(), last_position(pool)?), pool.and(&*self.steps)?);
        let definitions = [pool.iterate(Junction::And, trace, steps)?, pool.and(&*self.ends)?];
        pool.and(definitions)
    }
}

/// Any text as part of a symbol's name: all but ASCII letters and digits is `'`, its code, `'`.
pub(in crate::read) fn escaped(text: &str) -> String {
    let spell = |c: char| format!("'{:x}'", u32::from(c));
    text.chars().map(|c| if c.is_ascii_alphanumeric() { c.into() } else { spell(c) }).collect()
}
