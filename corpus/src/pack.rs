//! A corpus as one tar file: `FORMAT`, each certificate followed by its labels, and `SEAL`.

use std::io::{self, Read, Write};
use std::iter;
use std::path::Path;

use tar::{Archive, Builder, EntryType, Header};

use crate::error::{At, Result};
use crate::format::{self, FORMAT};
use crate::layout::Item;
use crate::{Cause, Corpus, Id, Label, Transfer};

/// The last member: the hash of the names before it. Without it, a tar file that is cut between
/// two members would look whole.
const SEAL: &str = "SEAL";

#[derive(Default)]
struct Seal(blake3::Hasher);

impl Seal {
    fn cover(&mut self, name: &str) {
        self.0.update(name.as_bytes()).update(b"\n");
    }

    fn contents(&self) -> Vec<u8> {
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

    /// Adds every good certificate and label of a packed corpus, which errors call `place`. No
    /// member is extracted: its contents are checked, and stored as [`add`](Self::add) would.
    pub fn unpack(&self, packed: impl Read, place: &Path) -> Result<Transfer> {
        let mut archive = Archive::new(packed);
        // Raw, because the library would read an extended header of any size into memory.
        let mut members = archive.entries().at(place)?.raw(true).map(|member| {
            let member = member?;
            let name = member.path_bytes().escape_ascii().to_string();
            let is_file = member.header().entry_type().is_file();
            io::Result::Ok((name, is_file.then(|| self.limits.read_all(member))))
        });
        match members.next() {
            Some(Ok((name, Some(contents)))) if name == FORMAT => {
                format::accept(&contents.at(place)?).at(place)?
            }
            Some(Err(error)) if error.raw_os_error().is_some() => return Err(error).at(place),
            _ => return Err(Cause::NotAPack.at(place)),
        }
        let mut intake = Intake { corpus: self, transfer: Transfer::default(), accepted: None };
        let (mut seal, mut sealed) = (Seal::default(), false);
        for member in members {
            let (name, contents) = match member {
                Ok(member) => member,
                Err(error) if error.raw_os_error().is_some() => return Err(error).at(place),
                Err(_) => {
                    sealed = false;
                    break;
                }
            };
            sealed =
                name == SEAL && matches!(&contents, Some(Ok(found)) if *found == seal.contents());
            if name != SEAL {
                seal.cover(&name);
                intake.take(&name, contents, Path::new(&format!("{}({name})", place.display())))?;
            }
        }
        intake.transfer.faults.extend((!sealed).then(|| Cause::Incomplete.at(place)));
        Ok(intake.transfer)
    }
}

struct Intake<'a> {
    corpus: &'a Corpus,
    transfer: Transfer,
    /// The certificate that the next labels may belong to.
    accepted: Option<Id>,
}

impl Intake<'_> {
    /// Stores a member, or notes its fault. Only a regular file has contents.
    fn take(&mut self, name: &str, contents: Option<io::Result<Vec<u8>>>, at: &Path) -> Result<()> {
        let intact = || {
            let stored = Item::parse(name).filter(|(_, item)| !item.is_in_index());
            let ((id, item), contents) = stored.zip(contents).ok_or(Cause::Unexpected)?;
            let contents = contents?;
            item.confirm(id, &contents).map(|()| (id, item, contents))
        };
        match intact() {
            Err(cause) => self.transfer.faults.push(cause.at(at)),
            Ok((id, Item::Certificate, contents)) => {
                self.accepted = self.transfer.admit(self.corpus, &contents, &[], at)?.then_some(id);
            }
            Ok((id, _, contents)) => match Label::decode(&contents) {
                Some(label) if self.accepted == Some(id) => self.corpus.label(id, &[label])?,
                // The fault of its certificate, or the broken seal, is reported in its stead.
                Some(_) => {}
                None => self.transfer.faults.push(Cause::Unexpected.at(at)),
            },
        }
        Ok(())
    }
}
