//! Conditions on the data of events, and their syntax.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::number::Number;
use super::text::{Text, unquoted};
use crate::read::frontend::Parsed;

/// How deep brackets and `not` may nest.
const DEEPEST: usize = 64;

/// One of the two events that a constraint speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `A`
    Activation,
    /// `T`, or `B`
    Target,
}

/// One side of a comparison.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    /// As in `A.amount`.
    Attribute(Role, String),
    /// A number or a word.
    Value(String),
}

/// The outcomes that a comparison accepts: `<=` is less or equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation(pub(super) &'static [Ordering]);

/// A condition. A comparison with an attribute that the event lacks is false.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// Every part holds. No condition at all is this, with no parts.
    All(Vec<Condition>),
    /// Some part holds.
    Any(Vec<Condition>),
    /// Negation.
    Not(Box<Condition>),
    /// A comparison.
    Compare(Operand, Relation, Operand),
    /// The seconds between the two events are within these bounds. If there is one event, they
    /// count from the start of the trace.
    Within(Number, Number),
    /// A comparison with arithmetic in it, which is kept as text.
    Arithmetic(String),
}

const EQUAL: Relation = Relation(&[Equal]);
const UNEQUAL: Relation = Relation(&[Less, Greater]);

#[rustfmt::skip]
const RELATIONS: &[(&str, Relation)] = &[
    ("is not", UNEQUAL), ("is", EQUAL), ("==", EQUAL), ("!=", UNEQUAL), ("<>", UNEQUAL), ("≠", UNEQUAL),
    ("<=", Relation(&[Less, Equal])), ("≤", Relation(&[Less, Equal])), ("<", Relation(&[Less])),
    (">=", Relation(&[Greater, Equal])), ("≥", Relation(&[Greater, Equal])), (">", Relation(&[Greater])),
    ("=", EQUAL),
];

impl Relation {
    /// Compares two numbers by value. Other texts are only equal or unequal.
    pub fn holds(self, left: &str, right: &str) -> bool {
        match (Number::parse(left), Number::parse(right)) {
            (Some(left), Some(right)) => self.admits(left.cmp(&right)),
            _ => self == if left == right { EQUAL } else { UNEQUAL },
        }
    }

    /// Whether it holds of two values that compare so.
    pub fn admits(self, order: std::cmp::Ordering) -> bool {
        self.0.contains(&order)
    }

    /// Whether it asks for more than equality.
    pub fn is_order(self) -> bool {
        self != EQUAL && self != UNEQUAL
    }
}

impl Condition {
    /// Whether it speaks of this event's attributes and of nothing else.
    pub(super) fn is_only_about(&self, role: Role) -> bool {
        let fits = |side: &Operand| !matches!(side, Operand::Attribute(other, _) if *other != role);
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().all(|it| it.is_only_about(role)),
            Self::Not(inner) => inner.is_only_about(role),
            Self::Compare(left, _, right) => fits(left) && fits(right),
            Self::Within(..) => false,
            Self::Arithmetic(text) => roles_in(text).all(|other| other == role),
        }
    }
}

fn role_of(text: &str) -> Option<Role> {
    match text.as_bytes() {
        [b'A' | b'a', b'.', _, ..] => Some(Role::Activation),
        [b'T' | b't' | b'B', b'.', _, ..] => Some(Role::Target),
        _ => None,
    }
}

fn roles_in(text: &str) -> impl Iterator<Item = Role> {
    text.split(|c: char| c.is_whitespace() || "+-*/%()<>=!".contains(c)).filter_map(role_of)
}

/// Reads `least,most,unit`.
pub(super) fn time(text: Text) -> Parsed<Condition> {
    let seconds = |unit: &str| match &*unit.to_ascii_lowercase() {
        "s" => Some(1),
        "m" => Some(60),
        "h" => Some(3600),
        "d" => Some(86_400),
        _ => None,
    };
    let bounds = || {
        let [least, most, unit] = Vec::from_iter(text.list().map(|it| it.0)).try_into().ok()?;
        let bound = |text| Some(Number(Number::parse(text)?.0.checked_mul(seconds(unit)?)?));
        Some(Condition::Within(bound(least)?, bound(most)?))
    };
    bounds().ok_or_else(|| text.fault("expected a time such as `0,5,d`, in s, m, h or d"))
}

/// Reads a condition, as its top-level conjuncts.
pub(super) fn conjuncts(text: Text) -> Parsed<Vec<Condition>> {
    if text.0.is_empty() {
        return Ok(Vec::new());
    }
    let (mut parser, mut found) = (Parser { rest: text }, Vec::new());
    let mut pending = vec![parser.disjunction(0)?];
    if !parser.rest.0.is_empty() {
        return Err(parser.rest.fault("expected `and`, `or` or the end of the condition"));
    }
    while let Some(condition) = pending.pop() {
        match condition {
            Condition::All(parts) => pending.extend(parts.into_iter().rev()),
            other => found.push(other),
        }
    }
    Ok(found)
}

struct Parser<'a> {
    rest: Text<'a>,
}

impl<'a> Parser<'a> {
    /// Takes these words or signs, in any case, if they come next.
    fn accept(&mut self, phrase: &str) -> bool {
        let after = phrase.split(' ').try_fold(self.rest, Text::after_word);
        after.map(|rest| self.rest = rest).is_some()
    }

    fn disjunction(&mut self, depth: usize) -> Parsed<Condition> {
        let mut cases = Vec::new();
        while cases.is_empty() || self.accept("or") {
            let mut parts = Vec::new();
            while parts.is_empty() || self.accept("and") || self.accept("&&") {
                parts.push(self.operand(depth)?);
            }
            cases.push(Condition::All(parts));
        }
        Ok(if cases.len() == 1 { cases.remove(0) } else { Condition::Any(cases) })
    }

    fn operand(&mut self, depth: usize) -> Parsed<Condition> {
        let start = self.rest;
        if depth > DEEPEST {
            return Err(start.fault(format!("a condition may nest {DEEPEST} levels deep")));
        } else if self.accept("not") || self.accept("!") {
            return Ok(Condition::Not(self.operand(depth + 1)?.into()));
        } else if !self.accept("(") {
            return self.comparison();
        }
        let inner = self.disjunction(depth + 1)?;
        if self.accept(")") { Ok(inner) } else { Err(start.fault("this `(` is never closed")) }
    }

    /// Takes the text up to `and`, `or`, a bracket that it did not open, or where `stops` says.
    fn phrase(&mut self, stops: impl Fn(Text) -> bool) -> Text<'a> {
        let (mut open, mut quote, mut after_gap) = (0, None, false);
        let mut ends = |&(at, c): &(usize, char)| {
            let rest = Text(&self.rest.0[at..], 0);
            let may_stop = if c.is_alphanumeric() { after_gap } else { !c.is_whitespace() };
            let is_end =
                || c == ')' || ["and", "or", "&&"].iter().any(|it| rest.after_word(it).is_some());
            if quote.is_none() && open == 0 && may_stop && (is_end() || stops(rest)) {
                return true;
            }
            match (c, quote) {
                ('"' | '\'', None) if at == 0 || open > 0 && c == '"' => quote = Some(c),
                ('(' | '{' | '[', None) => open += 1,
                (')' | '}' | ']', None) if open > 0 => open -= 1,
                _ => quote = quote.filter(|&quote| quote != c),
            }
            after_gap = c.is_whitespace() || matches!(c, ')' | '"');
            false
        };
        let end = self.rest.0.char_indices().find(&mut ends).map_or(self.rest.0.len(), |it| it.0);
        let phrase;
        (phrase, self.rest) = self.rest.cut(end, 0);
        phrase
    }

    fn comparison(&mut self) -> Parsed<Condition> {
        let start = self.rest;
        for (word, relation) in [("same", EQUAL), ("different", UNEQUAL)] {
            if self.accept(word) {
                let name = self.phrase(|_| false).filled("an attribute")?.0;
                let of = |role| Operand::Attribute(role, name.into());
                return Ok(Condition::Compare(of(Role::Activation), relation, of(Role::Target)));
            }
        }
        let left = self.phrase(|rest| {
            let signs = RELATIONS.iter().map(|it| it.0).chain(["in", "not"]);
            signs.into_iter().any(|sign| rest.after_word(sign).is_some())
        });
        let is_outside = self.accept("not in") || self.accept("is not in");
        let (relation, right) = if is_outside || self.accept("in") || self.accept("is in") {
            let list = self.phrase(|_| false);
            let inner = list.within('(', ')').or(list.within('{', '}')).or(list.within('[', ']'));
            let inner = inner.ok_or_else(|| list.fault("expected values in brackets"))?;
            (if is_outside { UNEQUAL } else { EQUAL }, inner.list().collect())
        } else if let Some(&(_, relation)) = RELATIONS.iter().find(|it| self.accept(it.0)) {
            (relation, vec![self.phrase(|_| false)])
        } else if left.0.eq_ignore_ascii_case("true") {
            return Ok(Condition::All(Vec::new()));
        } else if left.0.eq_ignore_ascii_case("false") {
            return Ok(Condition::Any(Vec::new()));
        } else {
            return Err(
                start.fault("expected a comparison such as `A.cost > 5` or `T.ward is day`")
            );
        };
        let mut parts = Vec::new();
        for right in right {
            let sides = [left.filled("an attribute")?, right.filled("a value")?].map(side);
            parts.push(match sides {
                [Some(Operand::Value(_)), Some(Operand::Value(_))] => {
                    return Err(start.fault("write `A.` or `T.` before the name of an attribute"));
                }
                [Some(left), Some(right)] => Condition::Compare(left, relation, right),
                _ => {
                    let text = start.cut(self.rest.1 - start.1, 0).0;
                    return Ok(Condition::Arithmetic(text.0.into()));
                }
            });
        }
        Ok(if is_outside { Condition::All(parts) } else { Condition::Any(parts) })
    }
}

/// An attribute or a value, unless it is computed.
fn side(Text(text, _): Text) -> Option<Operand> {
    let is_computed = text.contains(['+', '*', '/', '%']) || text.contains(" -");
    match (role_of(text), roles_in(text).count()) {
        _ if unquoted(text) != text => Some(Operand::Value(unquoted(text).into())),
        (_, 0) => Some(Operand::Value(text.into())),
        (Some(role), 1) if !is_computed => Some(Operand::Attribute(role, text[2..].into())),
        _ => None,
    }
}
