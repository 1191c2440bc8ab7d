//! Text as people save it, and messages that point into it.

use std::fmt;

/// How many characters of a long line are shown on each side of the place.
const CONTEXT: usize = 60;

/// Decodes UTF-8, or UTF-16 with a byte-order mark, and turns every line end into LF.
///
/// Other bytes become U+FFFD, which the readers accept only in comments.
pub fn decode_text(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
        String::from_utf16_lossy(&Vec::from_iter(units))
    };
    let mut text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    };
    text = text.replace("\r\n", "\n");
    text = text.replace(is_line_end, "\n");
    text.shrink_to_fit();
    text
}

/// Whatever some editor shows as a new line, and so must end a comment.
pub(super) fn is_line_end(c: char) -> bool {
    matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The characters that make text appear in another order than it is read.
pub(super) fn is_bidirectional(c: char) -> bool {
    matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// An error or a warning about a place in a text. It is displayed as `LINE:COLUMN: message`,
/// followed by the source line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The cause, and what to change.
    pub message: String,
    excerpt: String,
}

impl Diagnostic {
    pub(super) fn new(text: &str, at: usize, message: String) -> Self {
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let column = text[start..at].chars().count();
        let visible = |c: char| if c.is_control() || is_bidirectional(c) { ' ' } else { c };
        let line = text[start..].chars().take_while(|&c| c != '\n').take(column + CONTEXT);
        let excerpt = line.skip(column.saturating_sub(CONTEXT)).map(visible).collect();
        Self { line: text[..at].matches('\n').count() + 1, column: column + 1, message, excerpt }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { line, column, message, excerpt } = self;
        let caret = (*column).min(CONTEXT + 1);
        write!(out, "{line}:{column}: {message}\n    {excerpt}\n    {:>caret$}", "^")
    }
}

impl std::error::Error for Diagnostic {}
