//! LTL on the finite trace `0..n`, read straight into a flat schema of linear size.

mod tracks;

use tracks::{Direction, FUTURE, PAST};

use super::frontend::{Frontend, Order, Parsed, Tracks, Translation};
use super::lexer::{Alphabet, Token};
use super::parser::{Chain, Cursor, Grammar};
use crate::{Conjunct, FormulaId, Meaning, Set, Symbol, Term};

pub(super) const FRONTEND: Frontend = Frontend::of_formulas(read);

#[rustfmt::skip]
const ALPHABET: Alphabet = Alphabet {
    signs: "( ) & | ! -> <->",
    aliases: &[
        ("~", "!"), ("&&", "&"), ("||", "|"), ("=>", "->"), ("<=>", "<->"), ("¬", "!"), ("∧", "&"),
        ("∨", "|"), ("→", "->"), ("⇒", "->"), ("↔", "<->"), ("⇔", "<->"), ("⊤", "true"), ("⊥", "false"),
    ],
    foreign: &[
        ("[]", "`G`"), ("<>", "`F`"), ("[!]", "`X` for the strong next, and `wX` for the weak"),
        ("^", "`!(a <-> b)`"), ("/*", "`//` before each line of a comment"), ("==", "`<->`"),
        ("/\\", "`&`"), ("\\/", "`|`"), (";", "nothing at the end, and `&` between formulas"),
        ("%", "`//` before a comment"),
    ],
    in_word: |c| c.is_ascii_alphanumeric() || c == '_',
};
const UNARY: [&str; 9] = ["!", "X", "wX", "F", "G", "Y", "Z", "O", "H"];
const BINARY: [&str; 6] = ["U", "R", "W", "M", "S", "T"];

struct Ltlf<'a> {
    cursor: Cursor<'a>,
    tracks: &'a mut Tracks,
}

/// What the reader knows of an LTLf formula.
#[derive(Debug)]
#[non_exhaustive]
pub struct Temporal {
    /// If it is an implication: the conjuncts of its premises, and then its conclusion.
    pub implication: Vec<Conjunct>,
    /// Its tokens in their standard spelling.
    tokens: String,
}

impl Meaning for Temporal {
    fn statement(&self) -> Option<String> {
        Some(self.tokens.clone())
    }

    fn assumes_nothing(&self) -> bool {
        true
    }
}

fn read(Order { pool, source, tracks, .. }: Order) -> Parsed<Translation> {
    let mut reader = Ltlf { cursor: Cursor::new(pool, &source.text, &ALPHABET)?, tracks };
    let formula = reader.formula(0)?;
    let Ltlf { mut cursor, tracks } = reader;
    if !cursor.peek().text.is_empty() {
        return Err(cursor.expected("an operator such as `&`, or the end of the file"));
    }
    let assumption = cursor.within(|pool| tracks.definitions(pool))?;
    let roots = [cursor.within(|pool| pool.rank(formula, &0.into()))?, assumption];
    warn_of_missing_spaces(&mut cursor);
    let tokens = spell(&cursor.tokens);
    let implication = cursor.implication.take().filter(|last| last.0 == formula);
    let implication = implication.map_or(Vec::new(), |last| last.1);
    Ok(cursor.finish(roots, Temporal { implication, tokens }))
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
            let truth = matches!(word, "0" | "1");
            return Err(self.cursor.expected(if truth {
                "`true` or `false`"
            } else {
                "a formula"
            }));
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
