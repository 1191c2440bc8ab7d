//! Finding certificates, and describing them.

use crate::error::Result;
use crate::layout::{BUCKET_DIGITS, Facts, Item};
use crate::survey::Dossier;
use crate::{Cause, Claim, Corpus, Id, Label, LabelKind};

/// A stored certificate, as the index and its labels describe it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The BLAKE3 of its bytes.
    pub id: Id,
    /// Its verdict.
    pub claim: Claim,
    /// What the [`Classifier`](crate::Classifier) said of it.
    pub class: String,
    /// The id of its problem.
    pub problem: Id,
    /// Its labels, sorted.
    pub labels: Vec<Label>,
}

impl Entry {
    /// The texts of its labels of one kind.
    pub fn texts(&self, kind: LabelKind) -> impl Iterator<Item = &str> {
        self.labels.iter().filter(move |label| label.kind() == kind).map(Label::text)
    }
}

impl Corpus {
    /// The one id that starts with these 4 to 64 hexadecimal digits.
    pub fn resolve(&self, prefix: &str) -> Result<Id> {
        let fail = |cause: Cause| Err(cause.at(&self.disk.root));
        if !(BUCKET_DIGITS + 1..=64).contains(&prefix.len())
            || !prefix.bytes().all(|digit| digit.is_ascii_hexdigit())
        {
            return fail(Cause::BadPrefix(prefix.into()));
        }
        let prefix = prefix.to_ascii_lowercase();
        let ids = self.look_up(&prefix)?.into_iter().map(|dossier| dossier.id);
        let ids = Vec::from_iter(ids.filter(|id| id.to_hex().starts_with(&prefix)));
        match ids[..] {
            [id] => Ok(id),
            [] => fail(Cause::NotFound(prefix)),
            _ => fail(Cause::Ambiguous(ids)),
        }
    }

    /// Describes a certificate. Its labels are rehashed; it is not, unless the index lacks it.
    pub fn entry(&self, id: Id) -> Result<Entry> {
        let found = self.look_up(&id.to_hex())?.into_iter().find(|dossier| dossier.id == id);
        self.describe(&found.unwrap_or(Dossier { id, items: Vec::new() }))
    }

    /// Describes every certificate, in the order of the ids.
    pub fn entries(&self) -> Result<impl Iterator<Item = Result<Entry>>> {
        Ok(self.survey()?.0.into_iter().map(|dossier| self.describe(&dossier)))
    }

    /// The certificates of a problem, in the order of their ids. This is the index's word: check a
    /// certificate against the problem before relying on it.
    pub fn answers(&self, problem: Id) -> Result<Vec<Id>> {
        if self.has_lost_index() {
            let about = self.entries()?.flatten().filter(|entry| entry.problem == problem);
            return Ok(about.map(|entry| entry.id).collect());
        }
        let found = self.look_up(&problem.to_hex())?.into_iter();
        let about = found.filter(|dossier| dossier.items.contains(&Item::Answers(problem)));
        Ok(about.map(|dossier| dossier.id).collect())
    }

    /// One hash for the set of certificates, whatever their order and their labels. It is made
    /// from their ids, and fails if one is missing; [`verify`](Self::verify) reads the contents.
    pub fn root(&self) -> Result<Id> {
        let (dossiers, _) = self.survey()?;
        dossiers.iter().try_for_each(|dossier| self.require_certificate(dossier))?;
        Ok(root(dossiers.iter().map(|dossier| dossier.id)))
    }

    fn require_certificate(&self, Dossier { id, items }: &Dossier) -> Result<()> {
        let missing = || Cause::Missing.at(self.disk.path(&Item::Certificate.name(*id)));
        items.contains(&Item::Certificate).then_some(()).ok_or_else(missing)
    }

    fn describe(&self, dossier: &Dossier) -> Result<Entry> {
        self.require_certificate(dossier)?;
        let id = dossier.id;
        let Facts { claim, class, problem } =
            dossier.facts().cloned().map_or_else(|| self.derive(id), Ok)?;
        let labels = dossier.labels().into_iter().map(|digest| self.fetch_label(id, digest));
        let mut labels = labels.collect::<Result<Vec<_>>>()?;
        labels.sort_unstable();
        Ok(Entry { id, claim, class, problem, labels })
    }
}

/// The BLAKE3 of the sorted ids, written one a line.
pub(crate) fn root(ids: impl Iterator<Item = Id>) -> Id {
    let mut hasher = blake3::Hasher::new();
    ids.for_each(|id| _ = hasher.update(id.to_hex().as_bytes()).update(b"\n"));
    hasher.finalize()
}
