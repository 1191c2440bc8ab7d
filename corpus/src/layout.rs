//! The names of a corpus's files: `SHELF/BUCKET/KEY.REST`, where the bucket is the start of the key.

use crate::label::{Digest, digest};
use crate::{Cause, Claim, Id};

pub(crate) const CERTIFICATES: &str = "certificates";
pub(crate) const LABELS: &str = "labels";
pub(crate) const INDEX: &str = "index";
/// Files that are still being written.
pub(crate) const INCOMING: &str = "incoming";

/// With 4,096 buckets, a million certificates put a few hundred names in each.
pub(crate) const BUCKET_DIGITS: usize = 3;

/// Whether a name is hidden, or one that file managers leave in any folder that they show.
pub(crate) fn is_litter(name: &str) -> bool {
    let known = ["Thumbs.db", "ehthumbs.db", "desktop.ini", "Icon\r", "@eaDir"];
    name.starts_with('.') || known.iter().any(|litter| litter.eq_ignore_ascii_case(name))
}

/// What can be derived from a certificate, at the price of checking it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Facts {
    pub claim: Claim,
    pub class: String,
    pub problem: Id,
}

/// A file that is about one certificate. Those in the index are empty: the name says it all.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Item {
    Certificate,
    Label(Digest),
    /// In the index: the certificate was stored, and has these facts.
    Facts(Facts),
    /// In the index: this label was stored.
    Labelled(Digest),
    /// In the index, under the id of this problem: the certificate answers it.
    Answers(Id),
}

impl Item {
    /// The path from the corpus's folder.
    pub fn name(&self, id: Id) -> String {
        let (shelf, key, rest) = match self {
            Self::Certificate => (CERTIFICATES, id, "cert".into()),
            Self::Label(digest) => (LABELS, id, format!("{digest:016x}")),
            Self::Facts(Facts { claim, class, problem }) => {
                (INDEX, id, format!("is.{}.{class}.{problem}", claim.to_string().to_lowercase()))
            }
            Self::Labelled(digest) => (INDEX, id, format!("has.{digest:016x}")),
            Self::Answers(problem) => (INDEX, *problem, format!("by.{id}")),
        };
        let key = key.to_hex();
        format!("{shelf}/{}/{key}.{rest}", &key[..BUCKET_DIGITS])
    }

    /// The inverse of [`name`](Self::name). No other spelling is accepted.
    pub fn parse(name: &str) -> Option<(Id, Self)> {
        let hash = |text: &str| Id::from_hex(text).ok();
        let digest = |text| Digest::from_str_radix(text, 16).ok();
        let (key, rest) = name.rsplit_once('/')?.1.split_once('.')?;
        let key = hash(key)?;
        let (id, item) = match Vec::from_iter(rest.split('.'))[..] {
            ["cert"] => (key, Self::Certificate),
            [label] => (key, Self::Label(digest(label)?)),
            ["has", label] => (key, Self::Labelled(digest(label)?)),
            ["by", id] => (hash(id)?, Self::Answers(key)),
            ["is", claim, class, problem] => {
                let claim =
                    [Claim::Unsatisfiable, Claim::Satisfiable, Claim::Valid, Claim::Invalid]
                        .into_iter()
                        .find(|known| known.to_string().eq_ignore_ascii_case(claim))?;
                (key, Self::Facts(Facts { claim, class: class.into(), problem: hash(problem)? }))
            }
            _ => return None,
        };
        (item.name(id) == name).then_some((id, item))
    }

    pub fn is_in_index(&self) -> bool {
        !matches!(self, Self::Certificate | Self::Label(_))
    }

    /// Confirms that the contents are those that the name stands for.
    pub fn confirm(&self, id: Id, contents: &[u8]) -> Result<(), Cause> {
        let intact = match self {
            Self::Certificate => blake3::hash(contents) == id,
            Self::Label(expected) => digest(id, contents) == *expected,
            _ => contents.is_empty(),
        };
        intact.then_some(()).ok_or(Cause::Damaged)
    }
}

impl Facts {
    /// The index entries that record these facts.
    pub fn items(self) -> [Item; 2] {
        [Item::Answers(self.problem), Item::Facts(self)]
    }
}
