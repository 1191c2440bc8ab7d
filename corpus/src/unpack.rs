//! Taking in a pack, or an archive that `tar` made of a corpus's folder.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::{At, Result};
use crate::format::{self, FORMAT};
use crate::layout::{CERTIFICATES, INDEX, Item, LABELS, is_litter};
use crate::members::{Member, Tar};
use crate::pack::{SEAL, Seal};
use crate::{Cause, Corpus, Id, Label, Transfer};

impl Corpus {
    /// Adds every good certificate and label of a packed corpus, which errors call `place`. It may
    /// also be a tar file of a corpus's folder, and either may be gzipped. No member is extracted:
    /// its contents are checked, and stored as [`add`](Self::add) would.
    pub fn unpack(&self, packed: impl Read, place: &Path) -> Result<Transfer> {
        let (mut tar, mut intake) = (Tar::new(packed).at(place)?, Intake::new(self, place));
        let (mut is_pack, mut seal, mut sealed) = (false, Seal::default(), false);
        let mut is_readable = true;
        for (position, member) in tar.members(self.limits).at(place)?.enumerate() {
            let Member { name, is_folder, is_dated, contents } = match member {
                Ok(member) => member,
                Err(error) if error.raw_os_error().is_some() => return Err(error).at(place),
                Err(_) => {
                    is_readable = false;
                    break;
                }
            };
            is_pack =
                !is_folder && if position == 0 { name == FORMAT && !is_dated } else { is_pack };
            sealed =
                name == SEAL && matches!(&contents, Some(Ok(found)) if *found == seal.contents());
            if name.rsplit('/').next() == Some(FORMAT) && (position == 0 || !is_pack) {
                intake.take_format(contents)?;
            } else if is_pack && name != SEAL {
                seal.cover(&name);
                intake.take(&name, contents)?;
            } else if let Some(name) = shelved(&name).filter(|_| !is_folder) {
                intake.take(name, contents)?;
            }
        }
        let is_whole = is_readable && if is_pack { sealed } else { tar.has_end_mark() };
        intake.finish(is_whole)
    }
}

/// The `SHELF/BUCKET/FILE` that a path ends in, unless a corpus would ignore that file.
fn shelved(path: &str) -> Option<&str> {
    let name = path.rmatch_indices('/').nth(2).map_or(path, |(slash, _)| &path[slash + 1..]);
    let is_shelved = [CERTIFICATES, LABELS, INDEX].contains(&name.split_once('/')?.0);
    (is_shelved && !name.split('/').any(is_litter)).then_some(name)
}

/// Members may come in any order.
struct Intake<'a> {
    corpus: &'a Corpus,
    place: &'a Path,
    transfer: Transfer,
    has_format: bool,
    accepted: HashSet<Id>,
    /// The labels that have come before their certificates.
    waiting: HashMap<Id, Vec<Label>>,
    /// The names that have come, and those that other members refer to.
    seen: BTreeSet<String>,
    promised: BTreeSet<String>,
}

impl<'a> Intake<'a> {
    fn new(corpus: &'a Corpus, place: &'a Path) -> Self {
        let (transfer, has_format, accepted, waiting, seen, promised) = Default::default();
        Self { corpus, place, transfer, has_format, accepted, waiting, seen, promised }
    }

    fn place_of(&self, name: &str) -> PathBuf {
        format!("{}({name})", self.place.display()).into()
    }

    fn take_format(&mut self, contents: Option<io::Result<Vec<u8>>>) -> Result<()> {
        let contents = contents.ok_or(Cause::NotAPack).at(self.place)?.at(self.place)?;
        self.has_format = true;
        format::accept(&contents).at(self.place)
    }

    /// Stores a member, or notes its fault.
    fn take(&mut self, name: &str, contents: Option<io::Result<Vec<u8>>>) -> Result<()> {
        let at = self.place_of(name);
        let Some((id, item)) = Item::parse(name) else {
            self.transfer.faults.push(Cause::Unexpected.at(at));
            return Ok(());
        };
        self.promised.insert(Item::Certificate.name(id));
        if let Item::Labelled(digest) = item {
            self.promised.insert(Item::Label(digest).name(id));
        }
        if item.is_in_index() {
            return Ok(());
        }
        self.seen.insert(name.into());
        let intact = || {
            let contents = contents.ok_or(Cause::Unexpected)??;
            item.confirm(id, &contents).map(|()| contents)
        };
        match intact() {
            Err(cause) => self.transfer.faults.push(cause.at(at)),
            Ok(contents) if item == Item::Certificate => {
                let labels = self.waiting.remove(&id).unwrap_or_default();
                if self.transfer.admit(self.corpus, &contents, &labels, &at)? {
                    self.accepted.insert(id);
                }
            }
            Ok(contents) => match Label::decode(&contents) {
                Some(label) if self.accepted.contains(&id) => self.corpus.label(id, &[label])?,
                Some(label) => self.waiting.entry(id).or_default().push(label),
                None => self.transfer.faults.push(Cause::Unexpected.at(at)),
            },
        }
        Ok(())
    }

    fn finish(mut self, is_whole: bool) -> Result<Transfer> {
        if !self.has_format && self.promised.is_empty() {
            return Err(Cause::NotAPack.at(self.place));
        }
        let missing = |name: &String| Cause::Missing.at(self.place_of(name));
        let faults = match is_whole {
            true => Vec::from_iter(self.promised.difference(&self.seen).map(missing)),
            false => vec![Cause::Incomplete.at(self.place)],
        };
        self.transfer.faults.extend(faults);
        Ok(self.transfer)
    }
}
