//! Taking in the contents of another corpus.

use std::path::Path;
use std::sync::OnceLock;

use crate::error::Result;
use crate::layout::Item;
use crate::survey::Dossier;
use crate::{Cause, Corpus, Error, Label, Progress, Stored, parallel};

/// What came of [`Corpus::merge`] or [`Corpus::unpack`].
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Transfer {
    /// How many certificates were new.
    pub new: usize,
    /// How many were there already.
    pub known: usize,
    /// How many replaced a damaged copy.
    pub repaired: usize,
    /// What is wrong with each file of the source that was left out.
    pub faults: Vec<Error>,
}

impl Transfer {
    /// Adds a certificate that was read at `source`, and tells whether the checker accepted it.
    pub(crate) fn admit(
        &mut self,
        corpus: &Corpus,
        certificate: &[u8],
        labels: &[Label],
        source: &Path,
    ) -> Result<bool> {
        match corpus.add(certificate, labels) {
            Ok((_, Stored::New)) => self.new += 1,
            Ok((_, Stored::Known)) => self.known += 1,
            Ok((_, Stored::Repaired)) => self.repaired += 1,
            Err(Error { cause: cause @ Cause::Rejected(_), .. }) => {
                self.faults.push(cause.at(source));
                return Ok(false);
            }
            Err(error) => return Err(error),
        }
        Ok(true)
    }
}

impl Corpus {
    /// Adds every good certificate and label of `source`, on all cores. A fault in the source is
    /// reported and passed over; a failure to write here ends the merge.
    pub fn merge(&self, source: &Corpus, progress: Progress) -> Result<Transfer> {
        let (dossiers, faults) = source.survey()?;
        let (mut all, failure) = (Transfer { faults, ..Transfer::default() }, OnceLock::new());
        let copy = |dossier: &Dossier| match failure.get() {
            None => self.copy(source, dossier).map_err(|error| failure.set(error)).ok(),
            Some(_) => None,
        };
        for one in parallel::map(&dossiers, progress, copy).flatten() {
            all.new += one.new;
            all.known += one.known;
            all.repaired += one.repaired;
            all.faults.extend(one.faults);
        }
        failure.into_inner().map_or(Ok(all), Err)
    }

    fn copy(&self, source: &Corpus, dossier: &Dossier) -> Result<Transfer> {
        let (id, mut transfer) = (dossier.id, Transfer::default());
        let labels = dossier.labels().into_iter().filter_map(|digest| {
            source.fetch_label(id, digest).map_err(|fault| transfer.faults.push(fault)).ok()
        });
        let labels = Vec::from_iter(labels);
        // If only this side has a good copy, the other's labels are still worth having.
        let certificate = source.get(id).or_else(|fault| {
            transfer.faults.push(fault);
            self.get(id)
        });
        if let Ok(certificate) = certificate {
            let place = source.disk.path(&Item::Certificate.name(id));
            transfer.admit(self, &certificate, &labels, &place)?;
        }
        Ok(transfer)
    }
}
