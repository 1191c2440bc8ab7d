//! The explanation of one claim as labelled parts, and as plain text.

use stabcert_formats::legible;

use super::prose::wrap;
use crate::languages::legend::QUOTE;

/// The column in which the text of each part starts.
const MARGIN: usize = 13;

/// In each text, code stands between two [`QUOTE`]s.
pub(crate) struct Opening {
    /// The name of the claim, which may be empty.
    pub name: String,
    pub sections: Vec<Section>,
}

pub(crate) struct Section {
    pub label: &'static str,
    pub sentence: String,
    pub items: Vec<Item>,
    pub diagram: Option<Diagram>,
}

/// An entry of a list.
#[derive(Default)]
pub(crate) struct Item {
    /// Its number or its name.
    pub tag: String,
    pub text: String,
    /// Whether all of the text is code.
    pub is_code: bool,
    pub remark: Option<String>,
}

pub(crate) struct Diagram {
    /// What is tested at each level, from the top down.
    pub levels: Vec<String>,
    /// The root comes first.
    pub nodes: Vec<Decision>,
}

pub(crate) struct Decision {
    pub level: usize,
    /// Where to go if the test fails, and if it holds.
    pub branches: [Target; 2],
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    Node(usize),
    End(bool),
}

impl Section {
    pub fn new(label: &'static str, sentence: impl Into<String>) -> Self {
        Self { label, sentence: sentence.into(), items: Vec::new(), diagram: None }
    }

    pub fn with(self, items: impl IntoIterator<Item = Item>) -> Self {
        Self { items: items.into_iter().collect(), ..self }
    }
}

impl Item {
    pub fn code(tag: impl Into<String>, text: &str) -> Self {
        Self { is_code: true, ..Self::prose(tag, legible(text)) }
    }

    pub fn prose(tag: impl Into<String>, text: impl Into<String>) -> Self {
        Self { tag: tag.into(), text: text.into(), ..Self::default() }
    }
}

impl Opening {
    pub fn text(&self) -> String {
        let (plain, mut out) = (|text: &str| legible(&text.replace(QUOTE, "`")), String::new());
        for Section { label, sentence, items, .. } in &self.sections {
            let mut lines = Vec::from_iter((!sentence.is_empty()).then(|| (0, plain(sentence))));
            let indent = 2 * lines.len();
            let widths = items.iter().map(|item| plain(&item.tag).chars().count());
            let column = widths.filter(|&width| width <= 24).max().unwrap_or(0);
            for Item { tag, text, remark, .. } in items {
                let remark = remark.as_ref().map_or(String::new(), |it| format!("    ({it})"));
                let (mut tag, gap) =
                    (plain(tag), if column == 0 && tag.is_empty() { "" } else { " " });
                for line in plain(&format!("{text}{remark}")).lines() {
                    let line = format!("{:indent$}{tag:column$}{gap}{line}", "");
                    lines.push((indent + column + gap.len() + 2, line));
                    tag.clear();
                }
            }
            for (number, (hanging, line)) in lines.into_iter().enumerate() {
                let label = if number == 0 { *label } else { "" };
                out += &wrap(&format!("{label:MARGIN$}{line}"), MARGIN + hanging);
                out.push('\n');
            }
        }
        out
    }
}
