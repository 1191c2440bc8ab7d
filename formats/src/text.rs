//! Text as people save it, and messages that point into it.

use std::{fmt, path::Path};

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
pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The characters that make text appear in another order than it is read.
pub(crate) fn is_bidirectional(c: char) -> bool {
    matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The letters and digits that are laid out from right to left.
fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFE}')
        || matches!(c, '\u{10800}'..='\u{10FFF}' | '\u{1E800}'..='\u{1EFFF}')
}

/// A text for the screen, where it then shows what a reader reads and in the same order.
///
/// Between two right-to-left names, `/\` would show as `\/`: each run of such letters is put
/// between left-to-right marks. Control characters, which can hide text, are spelt out.
pub fn legible(text: &str) -> String {
    let (mut shown, mut reversed) = (String::with_capacity(text.len()), false);
    for c in text.chars() {
        if c == '\u{200E}' {
            continue;
        } else if reversed != is_right_to_left(c) {
            reversed = !reversed;
            shown.push('\u{200E}');
        }
        match c {
            _ if is_line_end(c) => shown.push('\n'),
            '\t' => shown.push(c),
            _ if c.is_control() || is_bidirectional(c) => shown.extend(c.escape_unicode()),
            _ => shown.push(c),
        }
    }
    shown.extend(reversed.then_some('\u{200E}'));
    shown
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
    /// The included file that the place is in, by its path from the problem's folder.
    pub file: Option<Box<str>>,
    excerpt: String,
}

impl Diagnostic {
    pub(crate) fn new(file: Option<&str>, text: &str, at: usize, message: String) -> Self {
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let column = text[start..at].chars().count();
        let visible = |c: char| if c.is_control() || is_bidirectional(c) { ' ' } else { c };
        let line = text[start..].chars().take_while(|&c| c != '\n').take(column + CONTEXT);
        let excerpt = line.skip(column.saturating_sub(CONTEXT)).map(visible).collect();
        let line = text[..at].matches('\n').count() + 1;
        Self { line, column: column + 1, message, file: file.map(Box::from), excerpt }
    }

    /// The name of its file, if the problem's own is called `problem`.
    pub fn file_name(&self, problem: &str) -> String {
        let beside = |file| Path::new(problem).with_file_name(file).display().to_string();
        self.file.as_deref().map_or(problem.into(), beside)
    }

    /// `FILE:LINE:COLUMN: message` and the source line, if the problem's file is called `problem`.
    pub fn report(&self, problem: &str) -> String {
        format!("{}:{self}", self.file_name(problem))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { line, column, message, excerpt, .. } = self;
        let caret = (*column).min(CONTEXT + 1);
        write!(out, "{line}:{column}: {message}\n    {excerpt}\n    {:>caret$}", "^")
    }
}

impl std::error::Error for Diagnostic {}
