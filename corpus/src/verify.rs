//! Rehashing and rechecking a whole corpus, which also rebuilds its index.

use crate::error::Result;
use crate::layout::Item;
use crate::survey::Dossier;
use crate::{Corpus, Error, Id, Progress, format, parallel, query};

/// The findings of [`Corpus::verify`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Audit {
    /// How many certificates have their hash, and were accepted by the checker.
    pub certificates: usize,
    /// The [root](Corpus::root) of those.
    pub root: Id,
    /// Each file that is damaged, missing, rejected, unexpected or unreadable.
    pub faults: Vec<Error>,
    /// How many derived files were out of date, and have been put right.
    pub mended: usize,
}

#[derive(Default)]
struct Findings {
    accepted: Option<Id>,
    faults: Vec<Error>,
    mended: usize,
}

impl Findings {
    fn count(&mut self, repair: Result<()>) {
        match repair {
            Ok(()) => self.mended += 1,
            Err(fault) => self.faults.push(fault),
        }
    }
}

impl Corpus {
    /// Rehashes every file and rechecks every certificate, on all cores, and brings the index up to
    /// date. Where nothing may be written, gaps in the index stay and are no fault.
    pub fn verify(&self, progress: Progress) -> Result<Audit> {
        let (dossiers, strays) = self.survey()?;
        let (mut all, mut accepted) = (Findings { faults: strays, ..Findings::default() }, vec![]);
        for found in parallel::map(&dossiers, progress, |dossier| self.inspect(dossier)) {
            accepted.extend(found.accepted);
            all.faults.extend(found.faults);
            all.mended += found.mended;
        }
        format::mend(&self.disk).for_each(|repair| all.count(repair));
        self.disk.sweep();
        let (certificates, root) = (accepted.len(), query::root(accepted.into_iter()));
        Ok(Audit { certificates, root, faults: all.faults, mended: all.mended })
    }

    fn inspect(&self, dossier: &Dossier) -> Findings {
        let (id, labels, mut found) = (dossier.id, dossier.labels(), Findings::default());
        match self.derive(id) {
            Ok(facts) => {
                found.accepted = Some(id);
                let labelled = labels.iter().copied().map(Item::Labelled);
                let index = Vec::from_iter(facts.items().into_iter().chain(labelled));
                self.reindex(dossier, &index, &mut found);
            }
            // Its entries in the index stay: they are the evidence that it was stored.
            Err(fault) => found.faults.push(fault),
        }
        found.faults.extend(labels.iter().filter_map(|&label| self.fetch_label(id, label).err()));
        found
    }

    fn reindex(&self, Dossier { id, items }: &Dossier, index: &[Item], found: &mut Findings) {
        for absent in index.iter().filter(|item| !items.contains(item)) {
            found.mended += usize::from(self.disk.touch(&absent.name(*id)).is_ok());
        }
        for wrong in items.iter().filter(|item| item.is_in_index() && !index.contains(item)) {
            found.count(self.disk.remove(&wrong.name(*id)));
        }
    }
}
