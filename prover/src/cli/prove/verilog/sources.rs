//! The text that Yosys gets, after a look for what it would pass over or misread.

use std::path::{Path, PathBuf};

use stabcert::Limits;
use stabcert_formats::decode_text;

use crate::cli::{Failure, files};

/// Yosys reads a `bind` and ignores it, and turns liveness into a justice property.
const REFUSED: [(&str, &str); 2] = [
    ("bind", "Yosys ignores `bind`; instantiate the checker in the module"),
    ("s_eventually", "only safety properties are decided; bound the wait with a counter"),
];
/// The deepest nesting of includes that is followed.
const DEEPEST: usize = 32;

pub struct Sources {
    pub text: String,
    /// The files that it includes, as far as their names are written out.
    pub included: Vec<PathBuf>,
}

struct Scan<'a> {
    design: &'a Path,
    limits: Limits,
    included: Vec<PathBuf>,
}

impl Sources {
    pub fn read(design: &Path, limits: Limits) -> Result<Self, Failure> {
        let mut scan = Scan { design, limits, included: Vec::new() };
        let text = scan.file(design, &decode_text(&files::read(design, limits)?), 0)?;
        Ok(Self { text, included: scan.included })
    }
}

impl Scan<'_> {
    /// The text, with each included file spelt out that Yosys could not read as it is saved.
    fn file(&mut self, path: &Path, text: &str, depth: usize) -> Result<String, Failure> {
        let (mut out, mut rest) = (String::new(), text);
        while !rest.is_empty() {
            let fault = |reason| {
                let line = 1 + text[..text.len() - rest.len()].matches('\n').count();
                Failure(format!("{}:{line}: {reason}", files::name(path)))
            };
            let (word, after) = token(rest).ok_or_else(|| fault("this `/*` is never closed"))?;
            if let Some((_, reason)) = REFUSED.iter().find(|it| it.0 == word) {
                return Err(fault(reason));
            }
            let quoted = after.trim_start_matches([' ', '\t']).strip_prefix('"');
            let include = quoted.filter(|_| word == "`include").and_then(|it| it.split_once('"'));
            if let Some((name, after)) = include
                && let Some(spelt_out) = self.include(path, name, depth)?
            {
                out += &spelt_out;
                rest = after;
            } else {
                out += word;
                rest = after;
            }
        }
        Ok(out)
    }

    fn include(
        &mut self,
        from: &Path,
        name: &str,
        depth: usize,
    ) -> Result<Option<String>, Failure> {
        let places = [self.design, from].map(|it| it.with_file_name(name));
        let Some(path) = places.into_iter().find(|it| it.is_file()) else { return Ok(None) };
        if depth == DEEPEST || self.included.len() > DEEPEST * DEEPEST {
            return Ok(None);
        }
        self.included.push(path.clone());
        let bytes = files::read(&path, self.limits)?;
        let text = self.file(&path, &decode_text(&bytes), depth + 1)?;
        let name = self.design.parent().and_then(|it| path.strip_prefix(it).ok()).unwrap_or(&path);
        // These are the marks that Yosys's own preprocessor sets.
        let marked = format!("`file_push \"{}\"\n{text}\n`file_pop\n", name.display());
        Ok((text.as_bytes() != bytes).then_some(marked))
    }
}

/// A comment, a string, a word or a sign, and what follows it. `None` if a comment has no end.
fn token(text: &str) -> Option<(&str, &str)> {
    let up_to = |stop: fn(char) -> bool| text.char_indices().skip(1).find(|it| stop(it.1));
    let end = |found: Option<(usize, char)>| found.map_or(text.len(), |it| it.0);
    let length = match text.as_bytes() {
        [b'/', b'*', ..] => text[2..].find("*/")? + 4,
        [b'/', b'/', ..] => end(up_to(|c| c == '\n')),
        [b'\\', ..] => end(up_to(char::is_whitespace)),
        [b'"', ..] => {
            let mut is_escaped = false;
            let closes = |&(_, c): &(usize, char)| {
                let ends = c == '\n' || c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                ends
            };
            text.char_indices().skip(1).find(closes).map_or(text.len(), |it| it.0 + 1)
        }
        [b'`' | b'$' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
            end(up_to(|c| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '$')))
        }
        _ => end(up_to(|_| true)),
    };
    Some(text.split_at(length))
}
