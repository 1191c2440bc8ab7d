//! `corpus merge`, `corpus pack` and `corpus unpack`.

use std::fs::File;
use std::io::{self, BufReader, BufWriter};
use std::path::{Path, PathBuf};

use stabcert_corpus::{Cause, Corpus, Error, Transfer};

use super::message;
use super::place::Place;
use super::progress::Progress;
use super::text::{count, printable};
use crate::cli::{Exit, Failure, files};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  stabcert corpus --dir proofs merge shard-*")]
pub struct Merge {
    /// The corpora to read
    #[arg(value_name = "DIR", required = true)]
    sources: Vec<PathBuf>,
}

impl Merge {
    pub fn run(&self, place: &Place) -> Exit {
        let sources = self.sources.iter().map(|dir| source(Place { dir, ..*place }));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let (corpus, mut exit) = (place.deferred()?, 0);
        for (folder, source) in self.sources.iter().zip(&sources) {
            let merge = |bar: &Progress| corpus.merge(source, &|done, all| bar.show(done, all));
            exit |= report(place, folder, &Progress::during("merging", merge)?)?;
        }
        Ok(exit)
    }
}

/// An empty folder is a shard that got no problem.
fn source(place: Place) -> Result<Corpus, Error> {
    place.open().or_else(|fault| place.deferred().ok().filter(|_| place.dir.is_dir()).ok_or(fault))
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  stabcert corpus --dir proofs pack -o proofs.tar
  stabcert corpus --dir proofs pack -o - | zstd > proofs.tar.zst")]
pub struct Pack {
    /// The tar file to write, or `-` for standard output
    #[arg(short, long, value_name = "TAR")]
    output: PathBuf,
}

impl Pack {
    pub fn run(&self, place: &Place) -> Exit {
        let Self { output } = self;
        place.check_output(Some(output))?;
        let corpus = place.open()?;
        files::stream(Some(output), |out| {
            corpus.pack(BufWriter::new(out), output).map_err(|error| match error {
                Error { path, cause: Cause::Io(error), .. } if path == *output => error,
                fault => io::Error::other(format!("not written: {}", message(&fault))),
            })
        })?;
        Ok(0)
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  stabcert corpus --dir proofs unpack proofs.tar")]
pub struct Unpack {
    /// A pack or a tar file of a corpus, plain or gzipped; or `-` for standard input
    #[arg(value_name = "TAR")]
    archive: PathBuf,
}

impl Unpack {
    pub fn run(&self, place: &Place) -> Exit {
        let Self { archive } = self;
        let transfer = if files::is_standard(archive) {
            place.deferred()?.unpack(io::stdin().lock(), Path::new("<stdin>"))?
        } else {
            let file = File::open(archive).map_err(|error| files::at(archive, error))?;
            place.deferred()?.unpack(BufReader::new(file), archive)?
        };
        report(place, archive, &transfer)
    }
}

fn report(place: &Place, source: &Path, transfer: &Transfer) -> Result<u8, Failure> {
    let Transfer { new, known, repaired, faults, .. } = transfer;
    // Even a copy of an empty corpus is one.
    if faults.is_empty() {
        place.create()?;
    }
    faults.iter().for_each(|fault| files::note(message(fault)));
    let (source, failed) = (printable(source), count(faults.len(), "fault"));
    files::print(format_args!(
        "{source}: {new} new, {known} known, {repaired} repaired, {failed}"
    ))?;
    Ok(u8::from(!faults.is_empty()))
}
