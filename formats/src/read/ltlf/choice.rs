//! Which reading a text gets, and what to say where the dialects differ.

use super::dialects::{Dialect, OWN};
use super::grammar::{Parse, parse};
use super::tree::{Node, Operator, Strength, Tree, truth};
use super::words::Vocabulary;
use crate::read::frontend::{Fault, Parsed};
use crate::{Budget, Map, Set, Source};

/// How many bytes of a reading a message shows.
const EXCERPT: usize = 70;
/// More warnings of one kind than this would only hide the first.
const MOST_WARNINGS: usize = 10;

/// A reading, the dialect that gave it, and the doubts about it.
pub(super) struct Choice {
    pub parse: Parse,
    pub dialect: Option<Dialect>,
    pub warnings: Vec<Fault>,
}

pub(super) fn choose(source: &Source, budget: &mut Budget) -> Parsed<Choice> {
    let text = &*source.text;
    if !source.dialect.is_empty() {
        let dialect: Dialect = source.dialect.parse().map_err(|advice| Fault(0, advice))?;
        return Ok(Choice::of(dialect, parse(text, dialect.syntax(), budget)??));
    }
    let own = match parse(text, &OWN, budget)? {
        Ok(own) => own,
        Err(fault) => return foreign(text, fault, budget),
    };
    let mut differences = Vec::new();
    for dialect in Dialect::all().filter(|&dialect| could_differ(&own, dialect)) {
        if let Ok(other) = parse(text, dialect.syntax(), budget)? {
            // A bare `X` is strong, whatever other tools make of it.
            let found = Difference::between([&own.tree, &other.tree], false);
            differences.extend(found.map(|difference| (difference, dialect)));
        }
    }
    let mut doubts = doubts(&differences);
    if own.tree.nodes[own.tree.root()].operator == Operator::Lines && !doubts.is_empty() {
        return Err(doubts.remove(0).0);
    }
    let mut warnings = missing_spaces(&own.tree);
    // Where a missing space already points to Spot, that need not be said twice.
    let names_spot = |at| warnings.iter().any(|it| it.0 == at && it.1.contains("--dialect"));
    doubts.retain(|(doubt, dialects)| !(dialects.contains(&Dialect::Spot) && names_spot(doubt.0)));
    warnings.extend(doubts.into_iter().map(|(doubt, _)| doubt));
    warnings.sort_by_key(|warning| warning.0);
    Ok(Choice { parse: own, dialect: None, warnings })
}

impl Choice {
    fn of(dialect: Dialect, parse: Parse) -> Self {
        let constant = named(&parse.tree)
            .find(|(name, node)| truth(name).is_some() && node.span.len() == name.len());
        let warning = constant.map(|(name, node)| {
            let tool = dialect.syntax().tool;
            Fault(node.span.start, format!("to {tool} `{name}` is a name; write `True` or `False`"))
        });
        Self { warnings: warning.into_iter().collect(), parse, dialect: Some(dialect) }
    }
}

/// Reads a text that is not in our own syntax, if all the dialects that have it agree.
fn foreign(text: &str, mut farthest: Fault, budget: &mut Budget) -> Parsed<Choice> {
    let (mut latest, mut able, mut difference) = (None::<(Dialect, Parse)>, Vec::new(), None);
    for dialect in Dialect::all() {
        match parse(text, dialect.syntax(), budget)? {
            Ok(other) => {
                if let (Some((earlier, parse)), None) = (&latest, &difference) {
                    let found = Difference::between([&parse.tree, &other.tree], true);
                    difference = found.map(|found| (found, [*earlier, dialect]));
                }
                able.push(dialect);
                latest = Some((dialect, other));
            }
            Err(Fault(at, reason)) if at > farthest.0 => {
                farthest =
                    Fault(at, format!("{reason} (read as with --dialect {})", dialect.name()));
            }
            Err(_) => {}
        }
    }
    if let Some((Difference { at, readings: [one, other] }, dialects)) = difference {
        let [first, second] = dialects.map(|dialect| dialect.syntax().tool);
        let advice = flags(&able);
        return Err(Fault(
            at,
            format!("{first} reads `{one}`, and {second} `{other}`; give {advice}"),
        ));
    }
    latest.map(|(dialect, parse)| Choice::of(dialect, parse)).ok_or(farthest)
}

fn flags(dialects: &[Dialect]) -> String {
    let names = Vec::from_iter(dialects.iter().map(|dialect| dialect.name()));
    format!("--dialect {}", names.join(" or "))
}

/// One message for each other reading, with the dialects that have it.
fn doubts(differences: &[(Difference, Dialect)]) -> Vec<(Fault, Vec<Dialect>)> {
    let mut messages = Vec::new();
    for (difference, dialect) in differences {
        let alike = differences.iter().filter(|other| other.0 == *difference);
        let alike = Vec::from_iter(alike.map(|other| other.1));
        if alike[0] == *dialect {
            let Difference { at, readings: [own, other] } = difference;
            let (tool, advice) = (dialect.syntax().tool, flags(&alike));
            let message =
                format!("this is `{own}` here, but `{other}` to {tool}; for that, give {advice}");
            messages.push((Fault(*at, message), alike));
        }
    }
    messages
}

/// Whether the text must be read in a dialect to know that it agrees or refuses. Most need not.
fn could_differ(Parse { tree, relies_on_precedence, .. }: &Parse, dialect: Dialect) -> bool {
    let has = |test: fn(Operator) -> bool| tree.nodes.iter().any(|node| test(node.operator));
    let vocabulary = Vocabulary::new(dialect.syntax());
    let (claimed, whole): (Vec<_>, Vec<_>) =
        tree.names.iter().partition(|name| vocabulary.may_hold_operator(name));
    // Of several lines, one may be about the past alone.
    let is_past =
        has(Operator::is_past) && (!has(Operator::is_future) || has(|it| it == Operator::Lines));
    (*relies_on_precedence || is_past || !claimed.is_empty())
        && whole.into_iter().all(|name| vocabulary.name(name).is_some())
}

fn named(tree: &Tree) -> impl Iterator<Item = (&str, &Node)> {
    tree.nodes.iter().filter_map(|node| match node.operator {
        Operator::Name(number) => Some((&*tree.names[number], node)),
        _ => None,
    })
}

/// Points out a name such as `Xu`, if `u` is a name as well.
fn missing_spaces(tree: &Tree) -> Vec<Fault> {
    let (names, mut seen) = (Set::from_iter(tree.names.iter().map(|name| &**name)), Set::default());
    let warning = |(name, node): (&str, &Node)| {
        let split = |operator| Some((operator, name.strip_prefix(operator)?));
        let unary = ["X", "wX", "F", "G", "Y", "Z", "O", "H"].into_iter();
        let (operator, rest) = unary.filter_map(split).find(|parts| names.contains(parts.1))?;
        let advice = if "XFG".contains(operator) { "; for that, give --dialect spot" } else { "" };
        let message = format!("`{name:.60}` is read as one name, not as `{operator} {rest:.60}`");
        Some(Fault(node.span.start, message + advice))
    };
    let firsts = named(tree).filter(|(name, _)| seen.insert(*name));
    firsts.filter_map(warning).take(MOST_WARNINGS).collect()
}

/// The first piece of a text that has two readings.
#[derive(PartialEq)]
struct Difference {
    at: usize,
    readings: [String; 2],
}

impl Difference {
    fn between(trees: [&Tree; 2], heeds_strength: bool) -> Option<Self> {
        let [one, other] = trees.map(|tree| move || essence(tree, heeds_strength));
        if one().eq(other()) {
            return None;
        }
        let same = one().zip(other()).take_while(|(one, other)| one == other).count();
        // The least stretch of text that is a subformula in both, and holds the first difference.
        let [one, other] = trees.map(|tree| {
            let later = tree.nodes.iter().enumerate().skip(same);
            later.filter(move |(_, node)| node.first <= same).map(|(at, node)| (&node.span, at))
        });
        let other = Map::from_iter(other);
        let shared = one.into_iter().find_map(|(span, node)| Some([node, *other.get(span)?]));
        let nodes = shared.unwrap_or(trees.map(Tree::root));
        let readings = [0, 1].map(|side| trees[side].bracketed(nodes[side], EXCERPT));
        let readings = readings.map(|reading| format!("{reading:.100}"));
        Some(Self { at: trees[0].nodes[nodes[0]].span.start, readings })
    }
}

/// What must be equal in two readings that agree.
fn essence(tree: &Tree, heeds_strength: bool) -> impl Iterator<Item = (Operator, &str, usize)> {
    let nodes = tree.nodes.iter().enumerate().filter(|it| it.1.operator != Operator::AtFirst);
    nodes.map(move |(place, node)| match node.operator {
        // Nobody means a proposition by `true`, though BLACK takes it for one.
        Operator::Name(number) => match truth(&tree.names[number]) {
            Some(value) if node.span.len() == tree.names[number].len() => {
                (Operator::Constant(value), "", 0)
            }
            _ => (Operator::Name(0), &*tree.names[number], 0),
        },
        Operator::Next(_) if !heeds_strength => (Operator::Next(Strength::Strong), "", 0),
        operator @ (Operator::And | Operator::Or | Operator::Iff | Operator::Lines) => {
            (operator, "", tree.operands(place).len())
        }
        operator => (operator, "", 0),
    })
}
