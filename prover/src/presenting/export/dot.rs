//! The proof graph for Graphviz. A box holds a run of steps that does not branch.

use stabcert_formats::certificate::Step;

use super::companions::companion_of;
use super::narrator::Narrator;
use super::outline::{Block, Outline};
use super::summary::{self, Summary};
use super::transcript::Transcript;
use super::{Detail, escape, shorten};
use crate::models::Model;

const SHORTEST_FOLD: usize = 3;
/// The characters in a line of a box, and in a line on an edge.
const BOX_WIDTH: usize = 52;
const EDGE_WIDTH: usize = 26;
/// The characters on an edge.
const LONGEST_CASE: usize = 52;
/// The lines of a box, unless the detail is full.
const BOX_HEIGHT: usize = 14;

const PREAMBLE: &str = r##"digraph proof {
  graph [bgcolor=white, nodesep=0.3, ranksep=0.3, pad=0.2];
  node [shape=box, style="rounded,filled", fillcolor="#f6f8fa", color="#8c959f",
        fontname="DejaVu Sans,Verdana,sans-serif", fontsize=11, margin="0.14,0.07"];
  edge [color="#57606a", arrowsize=0.7, fontname="DejaVu Sans,Verdana,sans-serif", fontsize=10];
"##;
const CLOSED: &str = r##", fillcolor="#dafbe1", color="#1a7f37""##;
const CYCLIC: &str = r##", fillcolor="#ddf4ff", color="#0969da""##;
const LOOP: &str = r##"weight=0, color="#0969da", fontcolor="#0969da", penwidth=1.6"##;
const REUSE: &str = r##"weight=0, color="#8c959f", fontcolor="#57606a", style=dashed"##;

/// Other spellings that the schema language has for its signs. Longer signs come first.
const SIGNS: [(&str, &str); 9] = [
    (" /\\ ", " ∧ "),
    (" \\/ ", " ∨ "),
    ("/\\", "⋀"),
    ("\\/", "⋁"),
    ("<->", "↔"),
    ("->", "→"),
    ("(+)", "⊕"),
    (">=", "≥"),
    ("~", "¬"),
];

struct Graph<'a> {
    transcript: &'a Transcript,
    narrator: Narrator<'a>,
    outline: Outline<'a>,
    detail: Detail,
    out: String,
}

pub(super) fn write(transcript: &Transcript, detail: Detail) -> String {
    let narrator = Narrator::new(transcript, detail);
    let outline = Outline::new(transcript, detail, SHORTEST_FOLD);
    let mut graph = Graph { transcript, narrator, outline, detail, out: PREAMBLE.into() };
    graph.claim();
    if let Some(model) = Model::of(&transcript.verified) {
        let text = model.to_string();
        let lines = text.lines().map(|line| escape(&shorten(line, 2 * BOX_WIDTH)) + " ");
        let label = label([vec!["<b>model</b>".into()], lines.collect()].concat());
        graph.out += &format!("  model [label={label}, fontname=monospace];\n  claim -> model;\n");
    } else {
        graph.out += "  claim -> step0;\n";
        let mut open = vec![0];
        while let Some(first) = open.pop() {
            open.extend(graph.run(first).into_iter().rev());
        }
    }
    graph.out + "}\n"
}

impl Graph<'_> {
    fn claim(&mut self) {
        let Summary { claim, statement, .. } = Summary::of(self.transcript);
        let lines = wrap(&typeset(&statement), 3 * BOX_WIDTH / 2);
        let lines = [vec![format!("<b>{claim}</b>")], self.abridge(lines)].concat();
        self.out += &format!("  claim [label={}, fillcolor=white];\n", label(lines));
    }

    /// Draws the box that starts at a step, and its edges. Returns the steps that these lead to.
    fn run(&mut self, first: usize) -> Vec<usize> {
        let is_companion = |step| self.transcript.companions.contains_key(&step);
        let mut block = self.outline.block(first);
        let mut lines = vec![self.line(&block)];
        if is_companion(first) {
            for formula in summary::kept(self.transcript, first) {
                let item = format!("• {}", self.narrator.mention(formula));
                lines.extend(wrap(&typeset(&item), BOX_WIDTH));
            }
        } else {
            while let [next] = block.exits[..]
                && !is_companion(next)
            {
                block = self.outline.block(next);
                lines.push(self.line(&block));
            }
        }
        let last = &self.transcript.steps()[block.first];
        let style = match last {
            Step::Loop(..) => CYCLIC,
            _ if self.transcript.hypothesis(first).is_some() => CYCLIC,
            _ if block.exits.is_empty() => CLOSED,
            _ => "",
        };
        let lines = self.abridge(lines);
        self.out += &format!("  step{first} [label={}{style}];\n", label(lines));
        if let Some(companion) = companion_of(last) {
            let (text, style) = match last {
                Step::Loop(..) => (self.narrator.shift(block.first), LOOP),
                _ => ("reuse".into(), REUSE),
            };
            let label = edge_label(vec![escape(&text)]);
            self.out += &format!("  step{first} -> step{companion} [label={label}, {style}];\n");
        }
        for &exit in &block.exits {
            let label = edge_label(self.case(&block, exit));
            self.out += &format!("  step{first} -> step{exit} [label={label}];\n");
        }
        block.exits
    }

    fn line(&self, block: &Block) -> String {
        let (rule, caption) = block.title(self.transcript, &self.narrator);
        let caption = escape(&shorten(&typeset(&caption), BOX_WIDTH - rule.len()));
        format!(r##"<font color="#57606a">{}</font>  <b>{rule}</b>  {caption}"##, block.first)
    }

    /// What sets one exit of a block apart from the others.
    fn case(&self, block: &Block, exit: usize) -> Vec<String> {
        if block.exits.len() == 1 {
            return Vec::new();
        }
        let text = typeset(&self.narrator.case(exit, &self.outline.gains(block, exit)));
        wrap(&shorten(&text, LONGEST_CASE), EDGE_WIDTH)
    }

    /// Leaves out lines before the last one, which shows how a run ends.
    fn abridge(&self, mut lines: Vec<String>) -> Vec<String> {
        if self.detail == Detail::Folded && lines.len() > BOX_HEIGHT {
            lines.splice(BOX_HEIGHT - 2..lines.len() - 1, ["…".into()]);
        }
        lines
    }
}

fn typeset(text: &str) -> String {
    SIGNS.iter().fold(text.into(), |text, (ascii, sign)| text.replace(ascii, sign))
}

/// Breaks text into escaped lines, of which all but the first are indented.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split_whitespace().map(|word| shorten(word, width)) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                *line += &format!(" {word}");
            }
            Some(_) => lines.push(format!("   {word}")),
            None => lines.push(word),
        }
    }
    lines.iter().map(|line| escape(line)).collect()
}

/// An HTML-like label, from lines of markup.
fn label(lines: Vec<String>) -> String {
    let row = |line: &String| format!(r#"<tr><td align="left">{line}</td></tr>"#);
    let rows = String::from_iter(lines.iter().map(row));
    format!(r#"<<table border="0" cellspacing="0" cellpadding="1">{rows}</table>>"#)
}

/// A label that keeps clear of its edge.
fn edge_label(lines: Vec<String>) -> String {
    match lines.is_empty() {
        true => "\"\"".into(),
        false => label(lines.iter().map(|line| format!("  {}  ", line.trim_start())).collect()),
    }
}
