//! A corpus as one tar file: `FORMAT`, each certificate followed by its labels, and `SEAL`.

use std::io::{self, Write};
use std::iter;
use std::path::Path;

use tar::{Builder, EntryType, Header};

use crate::Corpus;
use crate::error::{At, Result};
use crate::format::{self, FORMAT};
use crate::layout::Item;

/// The last member: the hash of the names before it. Without it, a tar file that is cut between
/// two members would look whole.
pub(crate) const SEAL: &str = "SEAL";

#[derive(Default)]
pub(crate) struct Seal(blake3::Hasher);

impl Seal {
    pub fn cover(&mut self, name: &str) {
        self.0.update(name.as_bytes()).update(b"\n");
    }

    pub fn contents(&self) -> Vec<u8> {
        self.0.finalize().to_string().into()
    }
}

fn append(archive: &mut Builder<impl Write>, name: &str, contents: &[u8]) -> io::Result<()> {
    let mut header = Header::new_ustar();
    header.set_entry_type(EntryType::Regular);
    header.set_size(contents.len() as u64);
    header.set_mode(0o644);
    header.set_uid(0);
    header.set_gid(0);
    header.set_mtime(0);
    archive.append_data(&mut header, name, contents)
}

impl Corpus {
    /// Writes a POSIX tar file, which errors call `place`. The same certificates and labels always
    /// give the same bytes. Each is rehashed, and one that is damaged or missing is an error.
    pub fn pack(&self, out: impl Write, place: &Path) -> Result<()> {
        let (mut archive, mut seal) = (Builder::new(out), Seal::default());
        append(&mut archive, FORMAT, format::contents().as_bytes()).at(place)?;
        for dossier in self.survey()?.0 {
            let labels = dossier.labels().into_iter().map(Item::Label);
            for item in iter::once(Item::Certificate).chain(labels) {
                let name = item.name(dossier.id);
                append(&mut archive, &name, &self.fetch(dossier.id, &item)?).at(place)?;
                seal.cover(&name);
            }
        }
        append(&mut archive, SEAL, &seal.contents()).at(place)?;
        archive.into_inner().and_then(|mut out| out.flush()).at(place)
    }
}
