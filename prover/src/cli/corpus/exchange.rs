//! `corpus merge`, `corpus pack` and `corpus unpack`.

use std::fs::File;
use std::io::{self, BufReader, BufWriter};
use std::path::{Path, PathBuf};

use stabcert_corpus::{Cause, Error, Transfer};

use super::progress::Progress;
use super::text::{count, printable};
use super::{Arguments, message};
use crate::cli::{Exit, Failure, files};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  stabcert corpus --dir proofs merge shard-*")]
pub struct Merge {
    /// The corpora to read
    #[arg(value_name = "DIR", required = true)]
    sources: Vec<PathBuf>,
}

impl Merge {
    pub fn run(&self, arguments: &Arguments) -> Exit {
        let sources = self.sources.iter().map(|folder| arguments.open(folder));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let (corpus, mut exit) = (arguments.create()?, 0);
        for (folder, source) in self.sources.iter().zip(&sources) {
            let merge = |bar: &Progress| corpus.merge(source, &|done, all| bar.show(done, all));
            exit |= report(folder, &Progress::during("merging", merge)?)?;
        }
        Ok(exit)
    }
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
    pub fn run(&self, arguments: &Arguments) -> Exit {
        let Self { output } = self;
        arguments.check_output(Some(output))?;
        let corpus = arguments.open(&arguments.dir)?;
        files::stream(Some(output), |out| {
            corpus.pack(BufWriter::new(out), output).map_err(|error| match error {
                Error { path, cause: Cause::Io(error), .. } if path == *output => error,
                fault => io::Error::other(format!("not written: {}", message(&fault))),
            })
        })?;
        // A pack is often the only backup.
        if !files::is_standard(output) && output.is_file() {
            let synced = File::open(output).and_then(|file| file.sync_all());
            synced.map_err(|error| files::at(output, error))?;
        }
        Ok(0)
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  stabcert corpus --dir proofs unpack proofs.tar")]
pub struct Unpack {
    /// A file that `pack` wrote, or `-` for standard input
    #[arg(value_name = "TAR")]
    archive: PathBuf,
}

impl Unpack {
    pub fn run(&self, arguments: &Arguments) -> Exit {
        let Self { archive } = self;
        let transfer = if files::is_standard(archive) {
            arguments.create()?.unpack(io::stdin().lock(), Path::new("<stdin>"))?
        } else {
            let file = File::open(archive).map_err(|error| files::at(archive, error))?;
            arguments.create()?.unpack(BufReader::new(file), archive)?
        };
        report(archive, &transfer)
    }
}

fn report(source: &Path, transfer: &Transfer) -> Result<u8, Failure> {
    let Transfer { new, known, repaired, faults, .. } = transfer;
    faults.iter().for_each(|fault| files::note(message(fault)));
    let (source, failed) = (printable(source), count(faults.len(), "fault"));
    files::print(format_args!(
        "{source}: {new} new, {known} known, {repaired} repaired, {failed}"
    ))?;
    Ok(u8::from(!faults.is_empty()))
}
