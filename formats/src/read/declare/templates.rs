//! The table of templates. Each is one or two rules about an activation and a target.

use Reach::{Alternate, Chain, Eventual};
use Rule::*;

/// What a template asks of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// There are this many activations or more.
    AtLeast(u16),
    /// There are fewer activations than this.
    Fewer(u16),
    /// The first event is an activation.
    First,
    /// The last event is an activation.
    Last,
    /// There is an activation or a target.
    Either,
    /// If there is an activation, there is a target.
    Together,
    /// If there is an activation, there is no target.
    Apart,
    /// Each activation has a target from it on.
    Followed(Reach),
    /// Each activation has a target up to it.
    Preceded(Reach),
    /// No activation has a target from it on.
    NotFollowed(Reach),
    /// No activation has a target up to it.
    NotPreceded(Reach),
}

/// How far from its activation a target may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// At any distance, from the activation itself on.
    Eventual,
    /// The same, but short of the neighbouring activation.
    Alternate,
    /// At the neighbouring event.
    Chain,
}

impl Rule {
    /// Whether more activations, and whether more targets, can only help the rule to hold.
    pub fn welcomes(self) -> [bool; 2] {
        let wants_activation = matches!(self, AtLeast(_) | First | Last | Either);
        [wants_activation, !matches!(self, Apart | NotFollowed(_) | NotPreceded(_))]
    }
}

/// A rule, and which of the template's activities activates it: the first or the second.
pub(super) type Half = (Rule, usize);

pub(super) struct Template {
    pub name: &'static str,
    pub activities: usize,
    /// The conditions call the activation of the first half `A`, and its target `T`.
    pub halves: &'static [Half],
}

const fn unary(name: &'static str, halves: &'static [Half]) -> Template {
    Template { name, activities: 1, halves }
}

const fn binary(name: &'static str, halves: &'static [Half]) -> Template {
    Template { name, activities: 2, halves }
}

/// The counts are those of a template without a number. A number `k` adds `k - 1` to each.
pub(super) const TEMPLATES: &[Template] = &[
    unary("Existence", &[(AtLeast(1), 0)]),
    unary("Absence", &[(Fewer(1), 0)]),
    unary("Exactly", &[(AtLeast(1), 0), (Fewer(2), 0)]),
    unary("Init", &[(First, 0)]),
    unary("End", &[(Last, 0)]),
    binary("Choice", &[(Either, 0)]),
    binary("Exclusive Choice", &[(Either, 0), (Apart, 0)]),
    binary("Responded Existence", &[(Together, 0)]),
    binary("Co-Existence", &[(Together, 0), (Together, 1)]),
    binary("Response", &[(Followed(Eventual), 0)]),
    binary("Alternate Response", &[(Followed(Alternate), 0)]),
    binary("Chain Response", &[(Followed(Chain), 0)]),
    binary("Precedence", &[(Preceded(Eventual), 1)]),
    binary("Alternate Precedence", &[(Preceded(Alternate), 1)]),
    binary("Chain Precedence", &[(Preceded(Chain), 1)]),
    binary("Succession", &[(Followed(Eventual), 0), (Preceded(Eventual), 1)]),
    binary("Alternate Succession", &[(Followed(Alternate), 0), (Preceded(Alternate), 1)]),
    binary("Chain Succession", &[(Followed(Chain), 0), (Preceded(Chain), 1)]),
    binary("Not Responded Existence", &[(Apart, 0)]),
    binary("Not Co-Existence", &[(Apart, 0)]),
    binary("Not Response", &[(NotFollowed(Eventual), 0)]),
    binary("Not Precedence", &[(NotPreceded(Eventual), 1)]),
    binary("Not Succession", &[(NotFollowed(Eventual), 0)]),
    binary("Not Chain Response", &[(NotFollowed(Chain), 0)]),
    binary("Not Chain Precedence", &[(NotPreceded(Chain), 1)]),
    binary("Not Chain Succession", &[(NotFollowed(Chain), 0)]),
];

/// The template with this name, whatever the case and whatever stands between its words.
pub(super) fn find(name: &str) -> Option<&'static Template> {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let is_gap =
            |c: char| c.is_whitespace() || matches!(c, '-' | '_' | '\u{2010}'..='\u{2014}');
        name.chars().filter(move |&c| !is_gap(c)).map(|c| c.to_ascii_lowercase())
    }
    TEMPLATES.iter().find(|template| letters(template.name).eq(letters(name)))
}
