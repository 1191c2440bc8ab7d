//! Names and tags. Each is a file of its own, so that adding one never rewrites another.

use crate::{Cause, Id, LONGEST_LABEL};

/// What a label says about its certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LabelKind {
    /// What it is called, such as the file that it came from.
    Name,
    /// A group that it belongs to.
    Tag,
    /// A fingerprint of the input and the settings that produced it.
    Origin,
}

impl LabelKind {
    fn word(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Tag => "tag",
            Self::Origin => "origin",
        }
    }
}

/// A line of text that is attached to a certificate.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label {
    kind: LabelKind,
    text: String,
}

/// The hash in the name of a label's file. It covers the certificate's id too.
pub(crate) type Digest = u64;

impl Label {
    /// The most bytes in a label's text.
    pub const LONGEST: usize = LONGEST_LABEL;

    /// A label, unless the text is empty, too long, or has a control character.
    pub fn new(kind: LabelKind, text: impl Into<String>) -> Result<Self, Cause> {
        let text = text.into();
        let fits = (1..=Self::LONGEST).contains(&text.len()) && !text.contains(char::is_control);
        fits.then_some(Self { kind, text }).ok_or(Cause::BadLabel)
    }

    /// What the label says.
    pub fn kind(&self) -> LabelKind {
        self.kind
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file has no line end, so no tool can convert one.
    pub(crate) fn encode(&self) -> Vec<u8> {
        format!("{} {}", self.kind.word(), self.text).into()
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let (word, text) = str::from_utf8(bytes).ok()?.split_once(' ')?;
        let kinds = [LabelKind::Name, LabelKind::Tag, LabelKind::Origin];
        Self::new(kinds.into_iter().find(|kind| kind.word() == word)?, text).ok()
    }
}

pub(crate) fn digest(id: Id, contents: &[u8]) -> Digest {
    let mut first = [0; 8];
    blake3::Hasher::new().update(id.as_bytes()).update(contents).finalize_xof().fill(&mut first);
    Digest::from_be_bytes(first)
}
