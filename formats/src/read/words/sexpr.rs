//! The brackets and tokens of SMT-LIB.

use std::ops::Range;

use crate::read::frontend::{Fault, Parsed};
use crate::text::is_line_end;
use crate::{Budget, Exceeded};

/// A token, or a list in brackets.
pub(super) struct Sexpr<'a> {
    pub span: Range<usize>,
    /// A token as it is written. For a list it is empty.
    pub text: &'a str,
    pub items: Vec<Sexpr<'a>>,
}

impl<'a> Sexpr<'a> {
    /// The symbol, if the token is one: `|x|` is `x`.
    pub fn name(&self) -> Option<&'a str> {
        let is_plain = self.text.starts_with(|c: char| !c.is_ascii_digit() && !"#:\"".contains(c));
        let quoted = self.text.strip_prefix('|').and_then(|text| text.strip_suffix('|'));
        // Bytes that are not UTF-8 all decode alike, and must not make two names one.
        quoted.or(is_plain.then_some(self.text)).filter(|name| !name.contains('\u{FFFD}'))
    }

    pub fn fault(&self, message: impl ToString) -> Fault {
        Fault(self.span.start, message.to_string())
    }
}

/// The expressions at the top of a text.
pub(super) fn parse<'a>(text: &'a str, budget: &mut Budget) -> Parsed<Vec<Sexpr<'a>>> {
    // The lists that are still open, each with its start and the items before it.
    let (mut open, mut items, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let (rest, start) = (&text[at..], at);
        let fault = |message: &str| Fault(start, message.into());
        at += match first {
            ';' => rest.find(is_line_end).unwrap_or(rest.len()),
            '|' | '"' => 2 + rest[1..].find(first).ok_or_else(|| fault("this is never closed"))?,
            _ if first.is_whitespace() || "()".contains(first) => first.len_utf8(),
            _ => {
                rest.find(|c: char| c.is_whitespace() || "();|\"".contains(c)).unwrap_or(rest.len())
            }
        };
        if first.is_whitespace() || first == ';' {
            continue;
        }
        let paid = budget.reserve(3, size_of::<Sexpr>()).and(budget.spend(20 + at - start));
        paid.map_err(|limit| fault(&limit.to_string()))?;
        match first {
            '(' if open.len() >= budget.limits.depth as usize => {
                return Err(fault(&Exceeded::Depth(budget.limits.depth).to_string()));
            }
            '(' => open.push((start, std::mem::take(&mut items))),
            '|' if text[..at].ends_with("\\|") => {
                return Err(fault("tools disagree on where this name ends; remove the backslash"));
            }
            ')' => {
                let (start, outer) = open.pop().ok_or_else(|| fault("this `)` closes nothing"))?;
                let inner = std::mem::replace(&mut items, outer);
                items.push(Sexpr { span: start..at, text: "", items: inner });
            }
            _ => items.push(Sexpr { span: start..at, text: &text[start..at], items: Vec::new() }),
        }
    }
    match open.first() {
        Some(&(start, _)) => Err(Fault(start, "this `(` is never closed; add `)`".into())),
        None => Ok(items),
    }
}
