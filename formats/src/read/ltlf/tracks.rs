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
        let position = |offset| Term::counter(0).plus(offset);
        if !self.symbols.contains_key(&key) {
            // No other symbol starts with `t'`.
            let track = Symbol(pool.name(&format!("t'{}", self.symbols.len() + 1))?);
            let (here, beside) =
                (pool.atom(track, position(0)?)?, pool.atom(track, position(direction)?)?);
            let waiting = pool.and([hold, beside])?;
            let value = pool.or([goal, waiting])?;
            self.steps.push(pool.iff(here, value)?);
            let outside =
                if direction == FUTURE { last_position(pool)?.plus(1)? } else { (-1).into() };
            self.ends.push(!pool.atom(track, outside)?);
            self.symbols.insert(key, track);
        }
        pool.atom(self.symbols[&key], position(offset)?)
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
