//! `schemata`, which `stabcheck-coq` calls for the languages that it cannot read.

use std::path::PathBuf;

use stabcert_formats::legible;
use stabcheck::LimitFlags;

use super::{Exit, files};

#[derive(clap::Args)]
pub struct Arguments {
    /// The certificate, or `-` for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(Arguments { certificate, limits }: &Arguments) -> Exit {
    let limits = (*limits).into();
    let schemata = stabcert::coq::schemata(&files::read(certificate, limits)?, limits)
        .map_err(|reason| files::at(certificate, legible(&reason.to_string())))?;
    files::write(None, &schemata).map(|()| 0)
}
