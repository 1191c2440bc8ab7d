//! What a user hands in: a text, the settings that it is read under, and the claims that it makes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Diagnostic;
use crate::metered::{list, text, texts};

/// An input language. The order of the variants is part of the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Language {
    /// Propositional schemata.
    Schema,
    /// Linear temporal logic on finite traces, with past operators.
    Ltlf,
    /// Designs: inputs, definitions, blocks and named claims.
    Design,
    /// Sequential circuits in AIGER.
    Aiger,
    /// DECLARE process models.
    Declare,
    /// Assertions about bit-vectors in SMT-LIB, where widths may be open.
    Smtlib,
    /// Identities between words of every width, one on each line.
    Identities,
}

/// All that the meaning of a problem depends on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Source {
    /// The language of the text.
    pub language: Language,
    /// The author's text.
    #[serde(deserialize_with = "text")]
    pub text: String,
    /// The files that the text includes, each under its path from the text's folder.
    #[serde(deserialize_with = "list")]
    pub includes: Vec<Named>,
    /// Values that replace those of the text's constants.
    #[serde(deserialize_with = "list")]
    pub constants: Vec<Named>,
    /// The names of the goals that are asked about. If there is none, all are.
    #[serde(deserialize_with = "texts")]
    pub goals: Vec<String>,
    /// The name of the tool whose syntax an LTLf text is in, or nothing.
    #[serde(deserialize_with = "text")]
    pub dialect: String,
}

/// A text under a name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Named {
    /// The name.
    #[serde(deserialize_with = "text")]
    pub name: String,
    /// The text.
    #[serde(deserialize_with = "text")]
    pub text: String,
}

impl Named {
    /// A text under a name.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }
}

/// One question that a source asks. Each stands for a schema of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// Its name, which is empty if the source is one plain formula.
    pub name: String,
    /// The answer that its author hopes for.
    pub wish: Wish,
    /// Its [place](Source::locate).
    pub span: Range<usize>,
    /// The earlier goals that its schema assumes, and that must hold before it counts.
    pub needs: Vec<String>,
}

/// What a goal says of its formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Wish {
    /// Nothing: the user chooses between satisfiability and validity.
    #[default]
    Open,
    /// It is valid under its assumption.
    Valid,
    /// It has a model.
    Example,
    /// It has no model.
    Unreachable,
}

impl Source {
    /// A text with no settings, in exactly this language.
    pub(crate) fn plain(language: Language, text: String) -> Self {
        let (includes, constants, goals, dialect) = Default::default();
        Self { language, text, includes, constants, goals, dialect }
    }

    /// The included file, the text and the byte in it of a place. Places number the bytes of the
    /// text and then those of each included file, with one more for each end.
    pub fn locate(&self, mut place: usize) -> (Option<&str>, &str, usize) {
        let (mut file, mut text) = (None, &self.text);
        for included in &self.includes {
            if place <= text.len() {
                break;
            }
            place -= text.len() + 1;
            (file, text) = (Some(&*included.name), &included.text);
        }
        (file, text, place.min(text.len()))
    }

    /// The text between two places of one file.
    pub fn quote(&self, span: &Range<usize>) -> &str {
        let (_, text, start) = self.locate(span.start);
        text.get(start..start + span.len()).unwrap_or_default()
    }

    /// A message about a place.
    pub fn diagnostic(&self, place: usize, message: impl Into<String>) -> Diagnostic {
        let (file, text, at) = self.locate(place);
        Diagnostic::new(file, text, at, message.into())
    }
}
