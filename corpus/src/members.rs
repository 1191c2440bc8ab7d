//! The members of a tar file, plain or gzipped, in bounded memory.

use std::io::{self, BufReader, Read};

use flate2::read::MultiGzDecoder;
use tar::{Archive, EntryType, PaxExtensions};

use crate::Limits;

const GZIP: [u8; 2] = [0x1f, 0x8b];
const BLOCK: usize = 512;

pub(crate) struct Member {
    /// Its path, with whatever is not printable ASCII as an escape.
    pub name: String,
    pub is_folder: bool,
    /// Whether its time is other than 0.
    pub is_dated: bool,
    /// Only a regular file has contents.
    pub contents: Option<io::Result<Vec<u8>>>,
}

pub(crate) struct Tar<'a>(Archive<Box<dyn Read + 'a>>);

impl<'a> Tar<'a> {
    pub fn new(mut input: impl Read + 'a) -> io::Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(GZIP.len() as u64).read_to_end(&mut start)?;
        let (is_gzip, whole) = (start == GZIP, io::Cursor::new(start).chain(input));
        Ok(Self(Archive::new(match is_gzip {
            true => Box::new(BufReader::new(MultiGzDecoder::new(whole))),
            false => Box::new(whole),
        })))
    }

    pub fn members(
        &mut self,
        limits: Limits,
    ) -> io::Result<impl Iterator<Item = io::Result<Member>>> {
        // Raw, because the library would read an extended header of any size into memory.
        let (entries, mut long_name) = (self.0.entries()?.raw(true), None);
        let mut read = move |entry: tar::Entry<_>| {
            let (kind, short_name) = (entry.header().entry_type(), entry.path_bytes().into_owned());
            match kind {
                EntryType::GNULongName => long_name = Some(gnu_name(limits.read_all(entry)?)),
                EntryType::XHeader => long_name = pax_name(&limits.read_all(entry)?),
                EntryType::XGlobalHeader | EntryType::GNULongLink => {}
                _ => {
                    return Ok(Some(Member {
                        name: long_name.take().unwrap_or(short_name).escape_ascii().to_string(),
                        is_folder: kind.is_dir(),
                        is_dated: entry.header().mtime().is_ok_and(|time| time != 0),
                        contents: kind.is_file().then(|| limits.read_all(entry)),
                    }));
                }
            }
            Ok(None)
        };
        Ok(entries.filter_map(move |entry| entry.and_then(&mut read).transpose()))
    }

    /// Whether the members ended at the two empty blocks, of which the first has been read.
    pub fn has_end_mark(self) -> bool {
        let mut block = [0; BLOCK];
        self.0.into_inner().read_exact(&mut block).is_ok() && block == [0; BLOCK]
    }
}

fn gnu_name(mut contents: Vec<u8>) -> Vec<u8> {
    contents.pop_if(|last| *last == 0);
    contents
}

fn pax_name(contents: &[u8]) -> Option<Vec<u8>> {
    let mut records = PaxExtensions::new(contents).map_while(Result::ok);
    records.find(|record| record.key_bytes() == b"path").map(|path| path.value_bytes().into())
}
