//! LTL on the finite trace `0..n`, read straight into a flat schema of linear size.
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

use super::lexer::{Alphabet, Token};
use super::parser::{Chain, Cursor, Grammar, Parsed};
use super::{Language, Problem};
use crate::{Exceeded, FormulaId, Junction, Map, Parameter, Pool, Set, Symbol, Term};

#[rustfmt::skip]
const ALPHABET: Alphabet = Alphabet {
    signs: "( ) & | ! -> <->",
    aliases: &[
        ("~", "!"), ("&&", "&"), ("||", "|"), ("=>", "->"), ("<=>", "<->"), ("¬", "!"), ("∧", "&"),
        ("∨", "|"), ("→", "->"), ("⇒", "->"), ("↔", "<->"), ("⇔", "<->"), ("⊤", "true"), ("⊥", "false"),
    ],
    foreign: &[
        ("[]", "`G`"), ("<>", "`F`"), ("[!]", "`X` for the strong next, and `wX` for the weak"),
        ("^", "`!(a <-> b)`"), ("/*", "`//` before each line of a comment"),
    ],
    in_word: |c| c.is_ascii_alphanumeric() || c == '_',
};
const UNARY: [&str; 9] = ["!", "X", "wX", "F", "G", "Y", "Z", "O", "H"];
const BINARY: [&str; 6] = ["U", "R", "W", "M", "S", "T"];

/// The way a track looks: towards the next position, or the one before.
type Direction = i64;
const FUTURE: Direction = 1;
const PAST: Direction = -1;

/// The tracks defined so far.
#[derive(Debug, Default)]
pub(super) struct Tracks {
    symbols: Map<(Direction, FormulaId, FormulaId), Symbol>,
    /// What holds at every position.
    steps: Vec<FormulaId>,
    /// What holds just outside the trace.
    ends: Vec<FormulaId>,
}

struct Ltlf<'a> {
    cursor: Cursor<'a>,
    tracks: &'a mut Tracks,
}

pub(super) fn read(pool: &mut Pool, text: &str, tracks: &mut Tracks) -> Parsed<Problem> {
    let mut reader = Ltlf { cursor: Cursor::new(pool, text, &ALPHABET)?, tracks };
    let formula = reader.formula(0)?;
    let Ltlf { mut cursor, tracks } = reader;
    if !cursor.peek().text.is_empty() {
        return Err(cursor.expected("an operator such as `&`, or the end of the file"));
    }
    let roots = cursor.within(|pool| {
        let (trace, steps) = ((0.into(), last_position(pool)?), pool.and(&*tracks.steps)?);
        let definitions = [pool.iterate(Junction::And, trace, steps)?, pool.and(&*tracks.ends)?];
        Ok([pool.rank(formula, &0.into())?, pool.and(definitions)?])
    })?;
    warn_of_missing_spaces(&mut cursor);
    let tokens = spell(&cursor.tokens);
    Ok(Problem { tokens, ..cursor.finish(Language::Ltlf, roots) })
}

fn last_position(pool: &mut Pool) -> Result<Term, Exceeded> {
    Ok(Parameter(pool.name("n")?).into())
}

fn is_name(word: &str) -> bool {
    let reserved = UNARY.contains(&word) || BINARY.contains(&word);
    word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && !reserved
}

fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        let tight = text.is_empty() || text.ends_with(['(', '!']) || matches!(token.text, ")" | "");
        text.extend([if tight { "" } else { " " }, token.text]);
    }
    text
}

fn warn_of_missing_spaces(cursor: &mut Cursor) {
    let names = cursor.tokens.iter().filter(|token| is_name(token.text));
    let mut seen = Set::default();
    let names = Vec::from_iter(names.filter(|token| seen.insert(token.text)).copied());
    for Token { text, start, .. } in names {
        let split = |operator| Some((operator, text.strip_prefix(operator)?));
        if let Some((operator, rest)) =
            UNARY.into_iter().filter_map(split).find(|s| seen.contains(s.1))
        {
            let message = || format!("`{text}` is read as one name, not as `{operator} {rest}`");
            cursor.warn(start, message);
        }
    }
}

impl Tracks {
    /// The track of `hold U goal` or `hold S goal`, at the position `i + offset`.
    fn at(
        &mut self,
        pool: &mut Pool,
        key @ (direction, hold, goal): (Direction, FormulaId, FormulaId),
        offset: i64,
    ) -> Result<FormulaId, Exceeded> {
        let position = |offset| Term::counter(0).plus(offset);
        if !self.symbols.contains_key(&key) {
            // No LTLf name has a prime.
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
}

impl Ltlf<'_> {
    fn until(&mut self, direction: Direction, hold: FormulaId, goal: FormulaId) -> Parsed {
        self.cursor.within(|pool| self.tracks.at(pool, (direction, hold, goal), 0))
    }

    /// `false U goal` is `goal` inside the trace and false outside: the strong next, one step on.
    fn next(&mut self, direction: Direction, goal: FormulaId) -> Parsed {
        let key = (direction, FormulaId::FALSE, goal);
        self.cursor.within(|pool| self.tracks.at(pool, key, direction))
    }
}

impl<'a> Grammar<'a> for Ltlf<'a> {
    const LEVELS: &'static [(&'static [&'static str], Chain)] = &[
        (&["<->"], Chain::Left),
        (&["->"], Chain::Right),
        (&["|"], Chain::Or),
        (&["&"], Chain::And),
        (&BINARY, Chain::Right),
    ];

    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn prefixed(&mut self) -> Parsed {
        let word = self.cursor.peek().text;
        if !is_name(word) && !UNARY.contains(&word) {
            return Err(self.cursor.expected("a formula"));
        }
        self.cursor.take();
        if is_name(word) {
            let symbol = Symbol(self.cursor.within(|pool| pool.name(word))?);
            return self.cursor.within(|pool| pool.atom(symbol, Term::counter(0)));
        }
        let operand = self.operand()?;
        let direction = if matches!(word, "Y" | "Z" | "O" | "H") { PAST } else { FUTURE };
        Ok(match word {
            "X" | "Y" => self.next(direction, operand)?,
            "wX" | "Z" => !self.next(direction, !operand)?,
            "F" | "O" => self.until(direction, FormulaId::TRUE, operand)?,
            "G" | "H" => !self.until(direction, FormulaId::TRUE, !operand)?,
            _ => !operand,
        })
    }

    fn binary(&mut self, operator: &str, left: FormulaId, right: FormulaId) -> Parsed {
        let direction = if matches!(operator, "S" | "T") { PAST } else { FUTURE };
        let mut both = |operands: [_; 2]| self.cursor.within(|pool| pool.and(operands));
        let (negated, hold, goal) = match operator {
            "U" | "S" => (false, left, right),
            "R" | "T" => (true, !left, !right),
            "M" => (false, right, both([left, right])?),
            "W" => (true, !right, both([!left, !right])?),
            _ => return self.connective(operator, left, right),
        };
        Ok(self.until(direction, hold, goal)?.negated_if(negated))
    }

    /// Warns where tools disagree: on `&` or `|` beside an arrow, with no brackets.
    fn chained(&mut self, chain: Chain, at: usize) {
        let Cursor { text, ref tokens, at: end, .. } = self.cursor;
        let neighbours = [tokens[at.saturating_sub(1)], tokens[end]];
        let arrow = neighbours.into_iter().find(|token| matches!(token.text, "->" | "<->"));
        if let (Some(arrow), Chain::And | Chain::Or) = (arrow, chain) {
            let operand = &text[tokens[at].start..tokens[end - 1].end];
            self.cursor.warn(arrow.start, || {
                let more = if operand.chars().count() > 60 { "…" } else { "" };
                let reading = format!("({operand:.60}{more})").replace(char::is_control, " ");
                format!("read with `{reading}` as an operand of `{}`, which BLACK binds tighter; add brackets", arrow.text)
            });
        }
    }
}
