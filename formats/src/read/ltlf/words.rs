//! The tokens of one dialect, and what each stands for.

use super::dialects::{COMMON, Names, Syntax};
use super::tree::{Operator, Strength, Window, is_identifier};
use crate::read::frontend::{Fault, Parsed};
use crate::read::lexer::{self, Alphabet, Piece, Token};
use crate::{Budget, Map};

/// The largest number in a bounded operator. Each step up to the lower bound costs one track.
const LARGEST_BOUND: u16 = 10_000;

#[rustfmt::skip]
const ALPHABET: Alphabet = Alphabet {
    signs: "( ) & | ! -> <->",
    aliases: &[
        ("~", "!"), ("&&", "&"), ("||", "|"), ("=>", "->"), ("<=>", "<->"), ("¬", "!"), ("∧", "&"),
        ("∨", "|"), ("→", "->"), ("⇒", "->"), ("↔", "<->"), ("⇔", "<->"), ("⊤", "true"), ("⊥", "false"),
    ],
    foreign: &[
        ("[]", "`G`"), ("<>", "`F`"), ("[!]", "it with `--dialect spot` or `--dialect lydia`"),
        ("^", "`!(a <-> b)`"), ("/*", "`//` before each line of a comment"), ("==", "`<->`"),
        ("/\\", "`&`"), ("\\/", "`|`"), (";", "nothing at the end, and `&` between formulas"),
        ("%", "`//` before a comment"),
    ],
    in_word: |c| c.is_ascii_alphanumeric() || c == '_',
};

pub(super) struct Vocabulary {
    syntax: &'static Syntax,
    operators: Map<&'static str, Operator>,
    /// The dialect's own spellings that are no words.
    signs: Vec<&'static str>,
}

impl Vocabulary {
    pub fn new(syntax: &'static Syntax) -> Self {
        let own = syntax.words.iter().flat_map(|&(all, it)| all.split(' ').map(move |w| (w, it)));
        let words = own.clone().map(|(word, _)| word);
        let mut signs = Vec::from_iter(words.filter(|word| !word.starts_with(ALPHABET.in_word)));
        signs.extend(syntax.marks_strength.then_some("[!]"));
        signs.extend(["=0", "=1"].into_iter().filter(|_| syntax.has_sugar));
        Self { syntax, operators: own.chain(COMMON.iter().copied()).collect(), signs }
    }

    pub fn operator(&self, token: &str) -> Option<Operator> {
        let caseless = || self.syntax.caseless.iter().find(|it| it.0.eq_ignore_ascii_case(token));
        self.operators.get(token).copied().or_else(|| Some(caseless()?.1))
    }

    /// Whether a word is an operator, or in some place starts with one that splits off.
    pub fn may_hold_operator(&self, word: &str) -> bool {
        self.operator(word).is_some() || self.glued_operator(word, || true).is_some()
    }

    /// The name that a token stands for, given that it is no operator.
    pub fn name(&self, token: &str) -> Option<String> {
        if self.syntax.quotes.iter().any(|quotes| token.starts_with(quotes.0)) {
            let (mut name, mut inner) = (String::new(), token[1..token.len() - 1].chars());
            while let Some(c) = inner.next() {
                name.extend(if c == '\\' { inner.next() } else { Some(c) });
            }
            return Some(name);
        }
        let is_name = match self.syntax.names {
            Names::Whole => is_identifier(token),
            Names::Split => is_identifier(&token.replace('.', "_")),
            _ => is_identifier(token) && !token.contains(char::is_uppercase),
        };
        is_name.then(|| token.into())
    }

    pub fn tokens<'a>(&self, text: &'a str, budget: &mut Budget) -> Parsed<Vec<Token<'a>>> {
        lexer::tokens_with(text, &ALPHABET, budget, |at, before| self.piece(text, at, before))
    }

    /// Reads all but the signs that every dialect has.
    fn piece<'a>(
        &self,
        text: &'a str,
        at: usize,
        before: Option<&Token>,
    ) -> Parsed<Option<Piece<'a>>> {
        let rest = &text[at..];
        let unclosed = |opening: &str| Fault(at, format!("this `{opening}` is never closed"));
        let quotes = self.syntax.quotes.iter().find(|quotes| rest.starts_with(quotes.0));
        let length = if rest.starts_with(|c| self.in_word(c)) {
            let ends_operand = |token: &Token| {
                !text[token.end..at].contains('\n')
                    && token.text.ends_with(|c| self.in_word(c) || c == ')' || c == '"')
                    && matches!(self.operator(token.text), None | Some(Operator::Constant(_)))
            };
            self.glued_operator(rest, || before.is_some_and(ends_operand))
                .unwrap_or_else(|| rest.find(|c| !self.in_word(c)).unwrap_or(rest.len()))
        } else if let Some(&(_, closing)) = quotes {
            quoted_length(rest, closing).ok_or_else(|| unclosed(&rest[..1]))?
        } else if self.syntax.has_sugar && rest.starts_with("/*") {
            return Ok(Some((None, comment_length(rest).ok_or_else(|| unclosed("/*"))?)));
        } else if let Some(sign) = self.signs.iter().find(|sign| rest.starts_with(**sign)) {
            sign.len()
        } else if self.syntax.has_sugar && rest.starts_with('[') {
            quoted_length(rest, ']').ok_or_else(|| unclosed("["))?
        } else {
            return Ok(None);
        };
        if let Some(damage) = rest[..length].find(['\0', '\u{FFFD}']) {
            return Err(Fault(at + damage, "this is no character; save the file as UTF-8".into()));
        }
        Ok(Some((Some(&rest[..length]), length)))
    }

    fn in_word(&self, c: char) -> bool {
        (ALPHABET.in_word)(c) || c == '.' && self.syntax.names == Names::Split
    }

    /// The length of an operator that splits off the start of a word.
    fn glued_operator(&self, rest: &str, follows_operand: impl Fn() -> bool) -> Option<usize> {
        if self.syntax.names == Names::Whole || !rest.starts_with(char::is_uppercase) {
            return None;
        }
        // No word of the table is this long, so the rest of a long word need not be looked at.
        let word = &rest[..rest.chars().take(8).take_while(|&c| self.in_word(c)).count()];
        let is_operator = |&length: &usize| self.operators.contains_key(&word[..length]);
        let length = (1..word.len()).find(is_operator).filter(|_| self.operator(word).is_none())?;
        let next = word.as_bytes()[length];
        let splits = match self.syntax.names {
            Names::Split if word.starts_with(['F', 'G', 'X']) => !next.is_ascii_digit(),
            Names::Split => follows_operand(),
            Names::LowerApart => !next.is_ascii_lowercase(),
            Names::Whole | Names::Lower => true,
        };
        splits.then_some(length)
    }
}

/// The length up to and with `closing`, which must be on the same line and not after a backslash.
fn quoted_length(rest: &str, closing: char) -> Option<usize> {
    let mut is_escaped = false;
    for (at, c) in rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n') {
        if c == closing && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// The length of a `/* comment */`, which may hold others.
fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (1usize, 2);
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The operator that `X`, `F` or `G` becomes with a token such as `[!]`, `[2]` or `[0:3!]`.
pub(super) fn bounded(operator: Operator, bounds: Token) -> Parsed<Operator> {
    let fault = |reason: &str| Fault(bounds.start, reason.into());
    let inner = bounds.text[1..bounds.text.len() - 1].trim();
    let (inner, strength) = match inner.strip_suffix('!') {
        Some(inner) => (inner, Strength::Strong),
        None => (inner, Strength::Weak),
    };
    let number = |text: &str| match text.trim() {
        digits if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Err(fault("expected bounds as in `X[2]`, `F[0:3]` or `G[1:5!]`"))
        }
        digits => (digits.parse().ok().filter(|&bound| bound <= LARGEST_BOUND))
            .ok_or_else(|| fault(&format!("a bound is over the limit of {LARGEST_BOUND}"))),
    };
    let is_next = matches!(operator, Operator::Next(_));
    let range = [":", "..", ",", "to"].into_iter().find_map(|between| inner.split_once(between));
    let (from, to) = match range.filter(|_| !is_next) {
        None if is_next && bounds.text == "[!]" => return Ok(Operator::Next(strength)),
        None => (number(inner)?, Some(number(inner)?)),
        Some((from, to)) => (
            if from.is_empty() { 0 } else { number(from)? },
            if matches!(to.trim(), "" | "$" | "inf") { None } else { Some(number(to)?) },
        ),
    };
    let window = Window { from, to, strength };
    match operator {
        _ if to.is_some_and(|to| to < from) => Err(fault("write the smaller bound first")),
        Operator::Always => Ok(Operator::Throughout(window)),
        _ => Ok(Operator::Sometime(window)),
    }
}
