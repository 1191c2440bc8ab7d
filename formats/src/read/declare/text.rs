//! Pieces of a line that know their place.

use crate::read::frontend::{Fault, Parsed};
use crate::read::lexer::is_blank;

/// A text with no space around it, and its first byte in the file.
#[derive(Clone, Copy)]
pub(super) struct Text<'a>(pub &'a str, pub usize);

impl<'a> Text<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        let trimmed = text.trim_start_matches(is_blank);
        Self(trimmed.trim_end_matches(is_blank), at + text.len() - trimmed.len())
    }

    pub fn fault(self, reason: impl Into<String>) -> Fault {
        Fault(self.1, reason.into())
    }

    /// The text, unless it is empty.
    pub fn filled(self, what: &str) -> Parsed<Self> {
        if self.0.is_empty() { Err(self.fault(format!("expected {what}"))) } else { Ok(self) }
    }

    /// What stands before and after the `length` bytes at `at`.
    pub fn cut(self, at: usize, length: usize) -> (Self, Self) {
        let after = at + length;
        (Self::new(&self.0[..at], self.1), Self::new(&self.0[after..], self.1 + after))
    }

    pub fn split_once(self, separator: &str) -> Option<(Self, Self)> {
        Some(self.cut(self.0.find(separator)?, separator.len()))
    }

    pub fn split(self, separator: char) -> impl Iterator<Item = Self> {
        self.0.split(separator).scan(self.1, |next, part| {
            let at = std::mem::replace(next, *next + part.len() + 1);
            Some(Self::new(part, at))
        })
    }

    /// The items between commas. A comma inside double quotes belongs to its item.
    pub fn list(self) -> impl Iterator<Item = Self> {
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let text = rest.take()?;
            let quoted = text.0.strip_prefix('"').and_then(|inner| inner.find('"')).unwrap_or(0);
            let Some(comma) = text.0[quoted..].find(',') else { return Some(text) };
            let (item, after) = text.cut(quoted + comma, 1);
            rest = Some(after);
            Some(item)
        })
    }

    /// What follows a whole word or a sign at the start, in any case.
    pub fn after_word(self, word: &str) -> Option<Self> {
        self.0.get(..word.len()).filter(|start| start.eq_ignore_ascii_case(word))?;
        let goes_on = |c: char| c.is_alphanumeric() || "_-.:".contains(c);
        let is_part =
            word.ends_with(char::is_alphabetic) && self.0[word.len()..].starts_with(goes_on);
        (!is_part).then(|| self.cut(0, word.len()).1)
    }

    /// What stands between two brackets, if they are the text's ends.
    pub fn within(self, opening: char, closing: char) -> Option<Self> {
        Some(Self::new(self.0.strip_prefix(opening)?.strip_suffix(closing)?, self.1 + 1))
    }
}

pub(super) fn unquoted(text: &str) -> &str {
    let inside = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or(inside('\'')).unwrap_or(text)
}
