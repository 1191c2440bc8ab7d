//! The table of dialects: how each tool spells and groups its operators.

use std::str::FromStr;

use super::tree::Operator::{self, *};
use super::tree::Strength::{Strong, Weak};
use Grouping::{Flat, Left, Right};

/// A tool with an LTLf syntax of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// BLACK.
    Black,
    /// aaltaf.
    Aaltaf,
    /// Spot, on finite words.
    Spot,
    /// Lydia.
    Lydia,
    /// LTLf2DFA.
    Ltlf2dfa,
}

impl Dialect {
    /// Every dialect.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Black, Self::Aaltaf, Self::Spot, Self::Lydia, Self::Ltlf2dfa].into_iter()
    }

    /// Its name in `--dialect`.
    pub fn name(self) -> &'static str {
        self.syntax().name
    }

    pub(super) fn syntax(self) -> &'static Syntax {
        match self {
            Self::Black => &BLACK,
            Self::Aaltaf => &AALTAF,
            Self::Spot => &SPOT,
            Self::Lydia => &LYDIA,
            Self::Ltlf2dfa => &LTLF2DFA,
        }
    }
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let names = || Vec::from_iter(Self::all().map(Self::name)).join(", ");
        let found = Self::all().find(|dialect| dialect.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| format!("the dialects are {}", names()))
    }
}

/// How a chain of operators of one level is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grouping {
    /// As one operator with many operands.
    Flat,
    Left,
    Right,
}

/// Where a word ends, and which words are names.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Names {
    /// A word is an operator only if it is exactly one.
    Whole,
    /// Names may hold `.`. A leading `F`, `G` or `X` splits off unless a digit follows, and so does
    /// a binary operator after an operand.
    Split,
    /// Names are in lower case, and operators need no space after them.
    Lower,
    /// The same, but an operator must not touch a name.
    LowerApart,
}

pub(super) struct Syntax {
    pub name: &'static str,
    pub tool: &'static str,
    /// The spellings, between spaces, beside those in [`COMMON`].
    pub words: &'static [(&'static str, Operator)],
    /// The constants that may be in any case.
    pub caseless: &'static [(&'static str, Operator)],
    /// The binary operators, loosest first.
    pub levels: &'static [(&'static [Operator], Grouping)],
    pub names: Names,
    /// The pairs of characters that make any text a name.
    pub quotes: &'static [(char, char)],
    /// Whether `X[!]` is the strong next.
    pub marks_strength: bool,
    /// Whether it has bounds such as `F[0:3]`, `/* comments */`, and `a=0` for `!a`.
    pub has_sugar: bool,
    /// Whether a formula is about the future or about the past, and then read at the last position.
    pub has_one_tense: bool,
}

#[rustfmt::skip]
pub(super) const COMMON: &[(&str, Operator)] = &[
    ("!", Not), ("&", And), ("|", Or), ("->", Implies), ("<->", Iff),
    ("F", Eventually), ("G", Always), ("U", Until), ("R", Release),
];

const TRUE: Operator = Constant(true);
const FALSE: Operator = Constant(false);

/// The syntax of a text without `--dialect`.
#[rustfmt::skip]
pub(super) const OWN: Syntax = Syntax {
    name: "",
    tool: "Stabcert",
    words: &[
        ("X", Next(Strong)), ("wX", Next(Weak)), ("W", WeakUntil), ("M", StrongRelease),
        ("Y", Previous(Strong)), ("Z", Previous(Weak)), ("O", Once), ("H", Historically),
        ("S", Since), ("T", Trigger),
    ],
    caseless: &[("true", TRUE), ("false", FALSE)],
    levels: &[
        (&[Iff], Left), (&[Implies], Right), (&[Or], Flat), (&[And], Flat),
        (&[Until, Release, WeakUntil, StrongRelease, Since, Trigger], Right),
    ],
    names: Names::Whole,
    quotes: &[],
    marks_strength: false,
    has_sugar: false,
    has_one_tense: false,
};

#[rustfmt::skip]
const BLACK: Syntax = Syntax {
    name: "black",
    tool: "BLACK",
    words: &[
        ("True ⊤", TRUE), ("False ⊥", FALSE),
        ("NOT", Not), ("AND", And), ("OR", Or), ("THEN", Implies), ("IFF", Iff),
        ("X", Next(Strong)), ("wX", Next(Weak)), ("V", Release), ("W", WeakUntil), ("M", StrongRelease),
        ("Y", Previous(Strong)), ("Z", Previous(Weak)), ("O", Once), ("H", Historically),
        ("S", Since), ("T", Trigger),
    ],
    caseless: &[],
    levels: &[
        (&[Or], Flat), (&[And], Flat), (&[Implies, Iff], Left),
        (&[Until, Release, WeakUntil, StrongRelease, Since, Trigger], Left),
    ],
    quotes: &[('{', '}')],
    ..OWN
};

#[rustfmt::skip]
const AALTAF: Syntax = Syntax {
    name: "aaltaf",
    tool: "aaltaf",
    words: &[
        ("true True TRUE 1", TRUE), ("false False FALSE 0", FALSE),
        ("X", Next(Strong)), ("N", Next(Weak)), ("<>", Eventually), ("[]", Always),
        ("V", Release), ("W", WeakUntil),
    ],
    caseless: &[],
    levels: &[
        (&[Iff], Left), (&[Implies], Left), (&[Or], Flat), (&[And], Flat),
        (&[Release], Left), (&[Until], Left), (&[WeakUntil], Left),
    ],
    ..OWN
};

#[rustfmt::skip]
const SPOT: Syntax = Syntax {
    name: "spot",
    tool: "Spot",
    words: &[
        ("1", TRUE), ("0", FALSE), ("/\\ * ∩", And), ("\\/ + ∪", Or), ("xor ^ ⊕", Xor),
        ("--> ⟶ ⟹", Implies), ("<-->", Iff),
        ("X ○ ◯", Next(Weak)), ("Ⓧ", Next(Strong)), ("<> ◇ ⋄ ♢", Eventually), ("[] □ ⬜ ◻", Always),
        ("V", Release), ("W", WeakUntil), ("M", StrongRelease),
    ],
    levels: &[
        (&[Implies, Iff], Right), (&[Or], Flat), (&[Xor], Left), (&[And], Flat),
        (&[Until, Release, WeakUntil, StrongRelease], Right),
    ],
    names: Names::Split,
    quotes: &[('"', '"')],
    marks_strength: true,
    has_sugar: true,
    ..OWN
};

#[rustfmt::skip]
const LYDIA: Syntax = Syntax {
    name: "lydia",
    tool: "Lydia",
    words: &[("tt", TRUE), ("ff", FALSE), ("X", Next(Weak)), ("V", Release)],
    caseless: &[("true", TRUE), ("false", FALSE), ("last", Last), ("end", FALSE)],
    levels: &[
        (&[Iff], Left), (&[Implies], Right), (&[Until], Left), (&[Release], Left),
        (&[Or], Flat), (&[And], Flat),
    ],
    names: Names::Lower,
    quotes: &[('"', '"'), ('\'', '\'')],
    marks_strength: true,
    ..OWN
};

#[rustfmt::skip]
const LTLF2DFA: Syntax = Syntax {
    name: "ltlf2dfa",
    tool: "LTLf2DFA",
    words: &[
        ("X", Next(Strong)), ("WX", Next(Weak)), ("Y", Previous(Strong)), ("WY", Previous(Weak)),
        ("O", Once), ("H", Historically), ("S", Since), ("P", Trigger),
    ],
    caseless: &[("true", TRUE), ("false", FALSE), ("last", Last), ("start", Start)],
    levels: &[
        (&[Iff], Flat), (&[Implies], Left), (&[Or], Flat), (&[And], Flat),
        (&[Until, Since], Right), (&[Release, Trigger], Right),
    ],
    names: Names::LowerApart,
    has_one_tense: true,
    ..OWN
};
