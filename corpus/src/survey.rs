//! What a corpus should hold, going by the names of its files alone.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::label::Digest;
use crate::layout::{BUCKET_DIGITS, CERTIFICATES, Facts, INDEX, Item, LABELS};
use crate::{Cause, Corpus, Error, Id};

/// The reverse of the order of writing: what a file refers to is there when its shelf is listed.
const SHELVES: [&str; 3] = [INDEX, LABELS, CERTIFICATES];

/// The files that are about one certificate.
#[derive(Debug)]
pub(crate) struct Dossier {
    pub id: Id,
    pub items: Vec<Item>,
}

impl Dossier {
    /// The labels that are stored, or once were.
    pub fn labels(&self) -> BTreeSet<Digest> {
        let digest = |item: &Item| match item {
            Item::Label(digest) | Item::Labelled(digest) => Some(*digest),
            _ => None,
        };
        self.items.iter().filter_map(digest).collect()
    }

    /// What the index says, unless it is silent or contradicts itself.
    pub fn facts(&self) -> Option<&Facts> {
        let mut all = self.items.iter().filter_map(|item| match item {
            Item::Facts(facts) => Some(facts),
            _ => None,
        });
        all.next().filter(|_| all.next().is_none())
    }
}

/// Groups files by certificate, in the order of the ids.
fn dossiers(items: impl IntoIterator<Item = (Id, Item)>) -> Vec<Dossier> {
    let mut groups = BTreeMap::<_, Vec<Item>>::new();
    for (id, item) in items {
        groups.entry(*id.as_bytes()).or_default().push(item);
    }
    groups.into_iter().map(|(id, items)| Dossier { id: id.into(), items }).collect()
}

impl Corpus {
    /// Every certificate that some file is about, and a fault for each file that is about none.
    pub(crate) fn survey(&self) -> Result<(Vec<Dossier>, Vec<Error>)> {
        let (mut items, mut strays) = (Vec::new(), Vec::new());
        for shelf in SHELVES {
            for bucket in self.disk.list(shelf)? {
                let bucket = format!("{shelf}/{bucket}");
                if !self.disk.path(&bucket).is_dir() {
                    strays.push(Cause::Unexpected.at(self.disk.path(&bucket)));
                    continue;
                }
                for file in self.disk.list(&bucket)? {
                    let name = format!("{bucket}/{file}");
                    match Item::parse(&name) {
                        Some(item) => items.push(item),
                        None => strays.push(Cause::Unexpected.at(self.disk.path(&name))),
                    }
                }
            }
        }
        Ok((dossiers(items), strays))
    }

    /// The files whose key starts with `prefix`, which has at least the digits of a bucket.
    pub(crate) fn look_up(&self, prefix: &str) -> Result<Vec<Dossier>> {
        let mut items = Vec::new();
        for shelf in SHELVES {
            let bucket = format!("{shelf}/{}", &prefix[..BUCKET_DIGITS]);
            let files =
                self.disk.list(&bucket)?.into_iter().filter(|file| file.starts_with(prefix));
            items.extend(files.filter_map(|file| Item::parse(&format!("{bucket}/{file}"))));
        }
        Ok(dossiers(items))
    }
}
