//! The files that a design includes.

use std::fs::File;
use std::path::Path;

use super::syntax::{Name, Statement};
use super::words::Words;
use crate::read::frontend::{Fault, Parsed};
use crate::{Budget, Exceeded, Named, Set, Source, decode_text};

/// The name and the text of the library.
const LIBRARY: (&str, &str) = ("std", include_str!("std.stab"));
const MOST_FILES: usize = 200;

/// The statements of a source, where those of an included file come before those of its includer.
pub(super) fn statements<'a>(
    source: &'a Source,
    budget: &mut Budget,
) -> Parsed<Vec<Statement<'a>>> {
    let mut walk = Walk { source, budget, compounds: Set::default(), open: vec![], done: vec![] };
    let mut all = Vec::new();
    walk.file("", (&source.text, 0), &mut all)?;
    match source.includes.iter().find(|file| !walk.done.contains(&file.name)) {
        None if walk.done.len() == source.includes.len() => Ok(all),
        _ => Err(Fault(0, "the source holds a file that it does not include".into())),
    }
}

/// Whether a source holds another text under the library's name. An old certificate may.
pub(super) fn has_other_library(source: &Source) -> bool {
    let mut libraries = source.includes.iter().filter(|file| file.name == LIBRARY.0);
    libraries.any(|file| file.text != decode_text(LIBRARY.1.as_bytes()))
}

struct Walk<'a, 'b> {
    source: &'a Source,
    budget: &'b mut Budget,
    compounds: Set<&'a str>,
    /// The included files that are being read, and those that have been.
    open: Vec<String>,
    done: Vec<String>,
}

impl<'a> Walk<'a, '_> {
    fn file(
        &mut self,
        name: &str,
        text: (&'a str, usize),
        all: &mut Vec<Statement<'a>>,
    ) -> Parsed<()> {
        for path in included(text, self.budget)? {
            let key = resolve(name, path)?;
            if self.open.contains(&key) {
                let circle = self.open.join("`, which includes `");
                return Err(Fault(
                    path.at,
                    format!("a file includes itself: `{circle}`, and `{key}`"),
                ));
            } else if !self.done.contains(&key) {
                let text = self.find(&key, path)?;
                self.open.push(key.clone());
                self.file(&key, text, all)?;
                self.done.extend(self.open.pop());
            }
        }
        let mut words = Words::new(text, &mut self.compounds, self.budget)?;
        while let Some(statement) = words.statement()? {
            if let (Statement::Claim(claim), false) = (&statement, name.is_empty()) {
                return Err(Fault(claim.span.start, "an included file cannot make claims".into()));
            }
            all.push(statement);
        }
        Ok(())
    }

    /// The text of an included file, and the place of its first byte.
    fn find(&self, key: &str, path: Name) -> Parsed<(&'a str, usize)> {
        let mut base = self.source.text.len() + 1;
        for Named { name, text } in self.source.includes.iter().take(MOST_FILES) {
            if name == key {
                return Ok((text, base));
            }
            base += text.len() + 1;
        }
        Err(Fault(path.at, format!("the text of `{key}` was not loaded")))
    }
}

/// The paths in the `include` statements of a text.
fn included<'a>(text: (&'a str, usize), budget: &mut Budget) -> Parsed<Vec<Name<'a>>> {
    let (mut compounds, mut paths) = (Set::default(), Vec::new());
    let mut words = Words::new(text, &mut compounds, budget)?;
    while !words.peek().is_empty() {
        if words.peek() != "include" {
            // A name such as `x_include` is passed over as a whole.
            _ = words.label("").map_err(|_| words.take());
        } else if let Ok(Some(Statement::Include(path))) = words.statement() {
            paths.push(path);
        }
    }
    Ok(paths)
}

/// The path from the design's folder of a file that the file `from` includes.
fn resolve(from: &str, path: Name) -> Parsed<String> {
    if path.text == LIBRARY.0 {
        return Ok(path.text.into());
    } else if path.text.starts_with('/') || path.text.contains(':') || !path.text.ends_with(".stab")
    {
        return Err(Fault(path.at, "give the relative path of a `.stab` file".into()));
    }
    let mut parts = Vec::from_iter(from.split('/'));
    parts.pop();
    for part in path.text.split('/').filter(|&part| part != ".") {
        match parts.last() {
            Some(&last) if part == ".." && last != ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    Ok(parts.join("/"))
}

/// Adds the files that a source includes. Without a folder, only the library can be had.
pub(super) fn load(source: &mut Source, folder: Option<&Path>, budget: &mut Budget) -> Parsed<()> {
    let (mut scanned, mut base, limits) = (0, 0, budget.limits);
    while scanned <= source.includes.len() {
        let (name, text) = match scanned.checked_sub(1) {
            Some(number) => (&*source.includes[number].name, &source.includes[number].text),
            None => ("", &source.text),
        };
        let place = |path: Name| Ok((resolve(name, path)?, path.at));
        let wanted: Parsed<Vec<_>> =
            included((text, base), budget)?.into_iter().map(place).collect();
        (scanned, base) = (scanned + 1, base + text.len() + 1);
        for (key, at) in wanted? {
            if source.includes.iter().any(|known| known.name == key) {
                continue;
            }
            let fail = |cause: String| Fault(at, format!("cannot include `{key}`: {cause}"));
            let text = match folder.map(|folder| folder.join(&key)) {
                _ if key == LIBRARY.0 => decode_text(LIBRARY.1.as_bytes()),
                Some(path) if path.is_file() => {
                    let bytes = File::open(path).and_then(|file| limits.read_all(file));
                    decode_text(&bytes.map_err(|error| fail(error.to_string()))?)
                }
                _ => return Err(fail("there is no such file".into())),
            };
            let before: usize = source.includes.iter().map(|file| file.text.len()).sum();
            if source.text.len() + before + text.len() > limits.file_bytes() {
                return Err(fail(Exceeded::File(limits.file_mib).to_string()));
            } else if source.includes.len() == MOST_FILES {
                return Err(fail(format!("a design includes at most {MOST_FILES} files")));
            }
            source.includes.push(Named::new(key, text));
        }
    }
    Ok(())
}
