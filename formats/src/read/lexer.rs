//! Tokens, for the languages of formulas.

use super::frontend::{Fault, Parsed};
use crate::Budget;
use crate::text::{is_bidirectional, is_line_end};

/// What tells the tokens of one language apart.
pub(super) struct Alphabet {
    /// Every sign, between spaces. The first that matches is taken.
    pub signs: &'static str,
    /// Other spellings, each with its sign. They are tried first.
    pub aliases: &'static [(&'static str, &'static str)],
    /// The spellings of other tools that cannot stand in a text, each with what to write instead.
    pub foreign: &'static [(&'static str, &'static str)],
    /// The characters of a name or a number.
    pub in_word: fn(char) -> bool,
}

/// A word or a sign. The last token of a text is empty.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    pub end: usize,
}

pub(super) fn tokens<'a>(
    text: &'a str,
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Parsed<Vec<Token<'a>>> {
    tokens_with(text, alphabet, budget, |_, _| Ok(None))
}

/// A token, or nothing for a comment, and its length in the text.
pub(super) type Piece<'a> = (Option<&'a str>, usize);

/// Like [`tokens`], but `own` is asked first, with the byte to start at and the token before it.
pub(super) fn tokens_with<'a>(
    text: &'a str,
    alphabet: &Alphabet,
    budget: &mut Budget,
    own: impl Fn(usize, Option<&Token>) -> Parsed<Option<Piece<'a>>>,
) -> Parsed<Vec<Token<'a>>> {
    if let Some(at) = text.bytes().take(2).position(|byte| byte == 0) {
        return Err(stray(at, '\0'));
    }
    if let Some(at) = text.find(is_bidirectional) {
        let reason = "a bidirectional control character can disguise the text; delete it";
        return Err(Fault(at, reason.into()));
    }
    let plain = alphabet.signs.split(' ').map(|sign| (sign, sign));
    let signs = Vec::from_iter(alphabet.aliases.iter().copied().chain(plain));
    let (mut tokens, mut start) = (Vec::<Token>::new(), 0);
    budget.reserve(1, text.len()).map_err(|limit| Fault(0, limit.to_string()))?;
    let mut push = |tokens: &mut _, token: Token<'a>| {
        budget.push(tokens, token).map_err(|limit| Fault(token.start, limit.to_string()))
    };
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (token, length) = if is_blank(first) {
            (None, first.len_utf8())
        } else if rest.starts_with("//") {
            (None, rest.find(is_line_end).unwrap_or(rest.len()))
        } else if let Some(piece) = own(start, tokens.last())? {
            piece
        } else if (alphabet.in_word)(first) {
            let word = &rest[..rest.find(|c| !(alphabet.in_word)(c)).unwrap_or(rest.len())];
            let constant = ["true", "false"].into_iter().find(|c| c.eq_ignore_ascii_case(word));
            (Some(constant.unwrap_or(word)), word.len())
        } else {
            let fits =
                |sign: &str| sign.as_bytes()[0] == rest.as_bytes()[0] && rest.starts_with(sign);
            let sign = signs.iter().find(|sign| fits(sign.0));
            let longer =
                |foreign: &str| fits(foreign) && sign.is_none_or(|s| s.0.len() < foreign.len());
            if let Some((foreign, instead)) = alphabet.foreign.iter().find(|sign| longer(sign.0)) {
                let reason = format!("`{foreign}` is not in this language; write {instead}");
                return Err(Fault(start, reason));
            }
            sign.map(|sign| (Some(sign.1), sign.0.len())).ok_or_else(|| stray(start, first))?
        };
        if let Some(text) = token {
            push(&mut tokens, Token { text, start, end: start + length })?;
        }
        start += length;
    }
    let end = tokens.last().map_or(0, |token| token.end);
    push(&mut tokens, Token { text: "", start: end, end })?;
    Ok(tokens)
}

/// Whether a character only separates tokens.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

fn stray(at: usize, character: char) -> Fault {
    let advice = match character {
        '\0' | '\u{FFFD}' => "save the file as UTF-8",
        '/' | '\\' => "a schema has `/\\` and `\\/`, and LTLf has `&` and `|`",
        '#' => "a comment starts with `//`",
        _ => "delete it, or put it in a `//` comment",
    };
    Fault(at, format!("unexpected character {character:?}; {advice}"))
}
