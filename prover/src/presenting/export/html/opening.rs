//! The explanation of each claim, as the first thing on the page.

use stabcert_formats::legible;

use crate::languages::legend::QUOTE;
use crate::presenting::explain::opening::{Decision, Diagram, Item, Opening, Section, Target};
use crate::presenting::export::escape;

/// In pixels: between two levels of a diagram, between two of its nodes, and of one character.
const LEVEL: usize = 44;
const NODE: usize = 34;
const CHARACTER: usize = 8;

pub(super) fn write(Opening { name, sections }: &Opening) -> String {
    let title = if name.is_empty() { String::new() } else { format!("<h2>{}</h2>", text(name)) };
    let sections = Vec::from_iter(sections.iter().map(section)).join("\n");
    format!("<section class=\"opening\">{title}<dl>\n{sections}\n</dl></section>\n")
}

/// A sentence, with its code marked as such.
fn text(sentence: &str) -> String {
    let piece = |(number, piece): (usize, &str)| match (number % 2, escape(&legible(piece))) {
        (0, piece) => piece,
        (_, piece) => format!("<code>{piece}</code>"),
    };
    sentence.split(QUOTE).enumerate().map(piece).collect()
}

fn section(Section { label, sentence, items, diagram }: &Section) -> String {
    let class = label.to_lowercase().replace(' ', "-");
    let mut out = format!("<dt>{label}<dd class=\"{class}\">{}", text(sentence));
    if !items.is_empty() {
        out += &format!("<ul>{}</ul>", String::from_iter(items.iter().map(item)));
    }
    out.extend(diagram.as_ref().map(figure));
    out
}

fn item(Item { tag, text: body, is_code, remark }: &Item) -> String {
    let body = if *is_code { format!("<code>{}</code>", escape(body)) } else { text(body) };
    let remark = remark.iter().map(|it| format!(" <span class=\"aside\">{}</span>", text(it)));
    format!(
        "\n<li><span class=\"tag\">{}</span><span>{body}{}</span>",
        text(tag),
        String::from_iter(remark)
    )
}

/// Each level is a row, under the name of its test. Branches to `false` are left out.
fn figure(Diagram { levels, nodes }: &Diagram) -> String {
    let (mut counts, mut columns) = (vec![0; levels.len()], Vec::new());
    for node in nodes {
        columns.push(counts[node.level]);
        counts[node.level] += 1;
    }
    let used = Vec::from_iter((0..levels.len()).filter(|&level| counts[level] > 0));
    let names =
        Vec::from_iter(used.iter().map(|&level| legible(&levels[level].replace(QUOTE, ""))));
    let margin = CHARACTER * (2 + names.iter().map(|name| name.chars().count()).max().unwrap_or(0));
    let span = NODE * (2 + counts.iter().copied().max().unwrap_or(0));
    let point = |target: Target| match target {
        Target::Node(at) => {
            let level = nodes[at].level;
            let row = used.partition_point(|&other| other < level);
            (margin + span * (columns[at] + 1) / (counts[level] + 1), LEVEL * row + LEVEL / 2)
        }
        Target::End(_) => (margin + span / 2, LEVEL * used.len() + LEVEL / 2),
    };
    let (mut edges, mut shapes) = ([String::new(), String::new()], String::new());
    for (at, Decision { branches, .. }) in nodes.iter().enumerate() {
        let (x, y) = point(Target::Node(at));
        for (side, &branch) in branches.iter().enumerate() {
            if !matches!(branch, Target::End(false)) {
                // An edge bends, lest it seem to end in a node that it passes.
                let ((to_x, to_y), bend) = (point(branch), NODE * 2 / 3);
                let bend = if to_y - y > LEVEL { 2 * bend * side } else { bend };
                let middle = ((x + to_x) / 2 + bend - NODE * 2 / 3, (y + to_y) / 2);
                edges[side] += &format!("M{x} {y}Q{} {} {to_x} {to_y}", middle.0, middle.1);
            }
        }
        shapes += &format!("\n<circle cx=\"{x}\" cy=\"{y}\" r=\"6\"/>");
    }
    for (row, name) in names.iter().enumerate() {
        shapes += &format!(
            "\n<text x=\"4\" y=\"{}\">{}</text>",
            LEVEL * row + LEVEL / 2 + 4,
            escape(name)
        );
    }
    let ((x, y), [low, high]) = (point(Target::End(true)), edges);
    format!(
        "<figure tabindex=\"0\"><svg width=\"{}\" height=\"{}\" role=\"img\" \
        aria-label=\"Decision diagram\"><path class=\"low\" d=\"{low}\"/><path d=\"{high}\"/>{shapes}\
        <rect x=\"{}\" y=\"{}\" width=\"44\" height=\"22\" rx=\"4\"/>\
        <text x=\"{x}\" y=\"{}\" text-anchor=\"middle\">true</text></svg></figure>\
        <p class=\"aside\">Start at the top. Follow a solid line where the row's test holds, and a \
        dashed one where it fails. The relation holds exactly if that leads to the bottom.</p>",
        margin + span,
        y + LEVEL / 2,
        x - 22,
        y - 11,
        y + 4,
    )
}
