//! The tokens of one file, and the names and numbers that they make up.

use super::syntax::Name;
use crate::read::frontend::{Fault, Parsed};
use crate::read::lexer::{self, Alphabet, Token};
use crate::read::schema;
use crate::{Budget, Exceeded, Set};

#[rustfmt::skip]
const ALPHABET: Alphabet = Alphabet {
    signs: r#"(+) ( ) /\ \/ _ <-> -> - + ~ .. . := : << <= >= != < > = , * / % { } [ ] ; ""#,
    foreign: &[
        ("=>", "`->`"), ("<=>", "`<->`"), ("==", "`=`"), ("|", r"`\/`, and `assume` for assumptions"),
        ("^", "`(+)` for exclusive or, and `1 << k` for a power"), ("&", r"`/\`"), ("!", "`~`"),
        ("?", "`if c then a else b`"), ("/*", "`//` before each line of a comment"),
    ],
    ..schema::ALPHABET
};

/// The words that a design can start with.
pub(super) const OPENERS: [&str; 10] =
    ["include", "const", "input", "word", "wire", "block", "assume", "claim", "lemma", "example"];
#[rustfmt::skip]
const OTHER_KEYWORDS: [&str; 12] = [
    "waive", "using", "if", "then", "else", "atmost", "atleast", "exactly", "log2", "true", "false",
    "let",
];

/// One level of a design takes as much stack as this many of a schema.
const LEVELS_EACH: u32 = 8;

/// Counts one more level of nesting.
pub(super) fn descend(depth: &mut u32, budget: &Budget, at: usize) -> Parsed<()> {
    *depth += 1;
    let most = budget.limits.depth;
    if *depth > most / LEVELS_EACH {
        Err(Fault(at, Exceeded::Depth(most).to_string()))
    } else {
        Ok(())
    }
}

/// A decimal, hexadecimal or binary number.
pub(super) fn number(text: &str) -> Option<i128> {
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (text, 10),
    };
    i128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with(['+', '-']))
}

pub(super) struct Words<'a, 'r> {
    text: &'a str,
    /// The place of the text's first byte.
    base: usize,
    tokens: Vec<Token<'a>>,
    next: usize,
    pub depth: u32,
    /// The declared names that hold a `_`.
    pub compounds: &'r mut Set<&'a str>,
    pub budget: &'r mut Budget,
}

impl<'a, 'r> Words<'a, 'r> {
    pub fn new(
        (text, base): (&'a str, usize),
        compounds: &'r mut Set<&'a str>,
        budget: &'r mut Budget,
    ) -> Parsed<Self> {
        let tokens = lexer::tokens(text, &ALPHABET, budget);
        let tokens = tokens.map_err(|Fault(at, reason)| Fault(base + at, reason))?;
        let paid = budget.reserve(tokens.len(), 200).and(budget.spend(20 * text.len()));
        paid.map_err(|limit| Fault(base, limit.to_string()))?;
        Ok(Self { text, base, tokens, next: 0, depth: 0, compounds, budget })
    }

    /// The place of the next token.
    pub fn place(&self) -> usize {
        self.base + self.tokens[self.next].start
    }

    /// The place just after the last token.
    pub fn end(&self) -> usize {
        self.base + self.tokens[self.next - 1].end
    }

    /// The text from a place to the last token.
    pub fn since(&self, place: usize) -> &'a str {
        &self.text[place - self.base..self.end() - self.base]
    }

    /// The next word or sign. A `_` starts an index, unless it is part of a declared name.
    pub fn peek(&self) -> &'a str {
        self.longest(|name| self.compounds.contains(name)).1
    }

    /// Of the words that `_` joins to the next one, the longest run that passes a test.
    fn longest(&self, test: impl Fn(&str) -> bool) -> (usize, &'a str) {
        let tokens = &self.tokens[self.next..];
        let joins = |three: &[Token]| {
            let is_word = three[2].text.starts_with(char::is_alphanumeric);
            three[1].text == "_" && is_word && three[0].end + 1 == three[2].start
        };
        let joints = tokens.windows(3).step_by(2).take(16).take_while(|three| joins(three)).count();
        let run =
            |joints: usize| (2 * joints + 1, &self.text[tokens[0].start..tokens[2 * joints].end]);
        (1..=joints).rev().map(run).find(|run| test(run.1)).unwrap_or((1, tokens[0].text))
    }

    pub fn take(&mut self) -> Name<'a> {
        self.take_longest(self.longest(|name| self.compounds.contains(name)))
    }

    fn take_longest(&mut self, (count, text): (usize, &'a str)) -> Name<'a> {
        let at = self.place();
        self.next += if text.is_empty() { 0 } else { count };
        Name { text, at }
    }

    pub fn accept(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str, purpose: &str) -> Parsed<()> {
        if self.accept(text) { Ok(()) } else { Err(self.expected(&format!("`{text}` {purpose}"))) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        match self.peek() {
            "" => Fault(self.place(), format!("expected {what}, but the file ends")),
            found => Fault(self.place(), format!("expected {what}, found `{found:.40}`")),
        }
    }

    /// A name where it is used.
    pub fn name(&mut self, what: &str) -> Parsed<Name<'a>> {
        if is_name(self.peek()) { Ok(self.take()) } else { Err(self.expected(what)) }
    }

    /// A name that no index can follow, and that may therefore hold `_`.
    pub fn label(&mut self, what: &str) -> Parsed<Name<'a>> {
        let run = self.longest(|_| true);
        if is_name(run.1) { Ok(self.take_longest(run)) } else { Err(self.expected(what)) }
    }

    /// A name where it is declared.
    pub fn declaration(&mut self, what: &str) -> Parsed<Name<'a>> {
        let name = self.label(what)?;
        self.compounds.extend(name.text.contains('_').then_some(name.text));
        Ok(name)
    }

    /// The text up to the closing quote.
    pub fn quoted(&mut self) -> Parsed<Name<'a>> {
        let at = self.end();
        while !matches!(self.peek(), "\"" | "") {
            self.take();
        }
        let text = &self.text[at - self.base..self.place() - self.base];
        if text.contains('\n') || !self.accept("\"") {
            return Err(Fault(at - 1, "this `\"` is never closed".into()));
        }
        Ok(Name { text, at })
    }
}

fn is_name(word: &str) -> bool {
    let is_keyword = OPENERS.contains(&word) || OTHER_KEYWORDS.contains(&word);
    word.starts_with(char::is_alphabetic) && !is_keyword
}
