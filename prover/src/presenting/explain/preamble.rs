//! What is claimed, and under which assumptions.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Diagnostic, FormulaId, Named, Set, Source, Wish};

use super::opening::{Item, Section};
use super::prose::{counted, shorten};
use crate::deciding::task::Task;
use crate::languages::frontend;
use crate::languages::legend::{Assumption, Legend, quoted};

/// Of more assumptions than this, only those that the proof uses are quoted.
const MOST_QUOTED: usize = 20;
/// Of a longer text only the start is quoted.
const MOST_LINES: usize = 12;
const LONGEST_QUOTE: usize = 600;
/// Assumptions share the room of two quotes, but each gets this much.
const SHORTEST_QUOTE: usize = 85;
const MOST_WARNINGS: usize = 10;

/// `used` holds the places of the assumptions that the proof uses, if that is known.
pub(super) fn claim(
    task: &Task,
    claim: Claim,
    legend: &Legend,
    used: Option<&Set<usize>>,
) -> Vec<Section> {
    let (Task { source, pool, statement, .. }, assumptions) = (task, &legend.assumptions);
    let (goal, world) = (&statement.goal, frontend(statement.language).world());
    let text = legend.claim.as_ref().and_then(|claimed| claimed.text.as_ref());
    let subject = match (&*goal.name, text) {
        ("", None) if assumptions.len() > 1 => "all of these".into(),
        ("", _) => "this".into(),
        (name, None) => quoted(name),
        (name, _) => {
            format!("{} ({})", quoted(name), place(&source.diagnostic(goal.span.start, "")))
        }
    };
    let is_assuming = legend.claim.is_some() && !assumptions.is_empty();
    let which = if is_assuming { " that meets the assumptions" } else { "" };
    let mut sentence = match (claim, goal.wish) {
        (Claim::Unsatisfiable, Wish::Unreachable) => {
            format!("No {world}{which} violates {subject}")
        }
        (Claim::Satisfiable, Wish::Unreachable) => {
            format!("Some {world}{which} violates {subject}")
        }
        (Claim::Unsatisfiable, _) => format!("No {world}{which} makes {subject} true"),
        (Claim::Satisfiable, _) => format!("Some {world}{which} makes {subject} true"),
        (Claim::Valid, _) => format!("Every {world}{which} makes {subject} true"),
        (Claim::Invalid, _) => format!("Some {world}{which} makes {subject} false"),
    };
    let parameters = pool.parameters(statement.root(claim));
    let names = Vec::from_iter(parameters.iter().map(|n| &*pool.names()[n.0 as usize])).join(", ");
    if matches!(claim, Claim::Unsatisfiable | Claim::Valid)
        && legend.size.is_none()
        && !names.is_empty()
    {
        sentence += &format!(", for any {names} ≥ 0");
    }
    let listed = listed(source, assumptions, used);
    let mut sections = match (&legend.claim, text) {
        (None, _) => vec![Section::new("Claim", sentence + ":").with(listed)],
        (_, Some(text)) => {
            let quote = Section::new("Claim", sentence + ":")
                .with([Item::code("", &excerpt(text, LONGEST_QUOTE))]);
            vec![quote, Section::new("Assumptions", "").with(listed)]
        }
        _ => vec![
            Section::new("Claim", sentence + "."),
            Section::new("Assumptions", "").with(listed),
        ],
    };
    let setting = |it: &Named| Item::code("", &format!("{} = {}", it.name, it.text));
    sections.push(Section::new("Set to", "").with(source.constants.iter().map(setting)));
    sections.extend(statement.meaning.reading().map(|reading| {
        Section::new("Read as", "").with([Item::code("", &excerpt(&reading, SHORTEST_QUOTE))])
    }));
    let laws =
        legend.laws.iter().take(MOST_QUOTED).map(|(name, text)| Item::code(quoted(name), text));
    sections.push(Section::new("Laws", "").with(laws));
    sections
}

fn listed(source: &Source, assumptions: &[Assumption], used: Option<&Set<usize>>) -> Vec<Item> {
    let room = (2 * LONGEST_QUOTE / assumptions.len().max(2)).max(SHORTEST_QUOTE);
    let is_many = assumptions.len() > MOST_QUOTED;
    let is_shown = |(at, it): &(usize, &Assumption)| {
        !is_many || used.map_or(it.formula != FormulaId::TRUE, |used| used.contains(at))
    };
    let item = |(at, it): (usize, &Assumption)| {
        let tag = format!("A{}", at + 1);
        let Some(start) = it.place else { return Item::prose(tag, &it.text) };
        let remark = Some(place(&source.diagnostic(start, "")));
        Item { remark, ..Item::code(tag, &excerpt(&it.text, room)) }
    };
    let shown = assumptions.iter().enumerate().filter(is_shown).take(MOST_QUOTED);
    let mut items = Vec::from_iter(shown.map(item));
    if items.len() < assumptions.len() {
        let others = counted(assumptions.len() - items.len(), "other");
        items.push(Item::prose("", format!("and {others}, numbered in the order of the text")));
    }
    items
}

/// A line, and its file if that is an included one.
fn place(Diagnostic { line, file, .. }: &Diagnostic) -> String {
    let file = file.as_ref().map_or(String::new(), |file| format!(" of {file}"));
    format!("line {line}{file}")
}

/// The start of an author's text.
fn excerpt(text: &str, most: usize) -> String {
    let mut lines = Vec::from_iter(text.lines().map(str::trim_end).take(MOST_LINES + 1));
    lines.iter_mut().skip(MOST_LINES).for_each(|last| *last = "…");
    shorten(&lines.join("\n"), most)
}

pub(super) fn warnings(all: &[Diagnostic]) -> Section {
    let item = |it: &Diagnostic| {
        let message = it.message.strip_prefix("warning: ").unwrap_or(&it.message);
        Item::prose("", format!("{}: {message}", place(it)))
    };
    let mut items = Vec::from_iter(all.iter().take(MOST_WARNINGS).map(item));
    let more = all.len() - items.len();
    items.extend((more > 0).then(|| Item::prose("", format!("and {more} more"))));
    Section::new("Warnings", "").with(items)
}
