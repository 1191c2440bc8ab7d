//! The `stabcheck` command.

#![forbid(unsafe_code)]

mod report;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs::File, process::ExitCode};

use clap::Parser;
use stabcert_formats::{Limits, legible};
use stabcheck::{Event, LimitFlags, Reason, SourceFlags, Target};

/// Checks a Stabcert certificate, trusting nothing that the prover did.
///
/// Prints VERIFIED and the claim (exit 0), or REJECTED and the reason (exit 1).
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
#[command(mut_group("SourceFlags", |group| group.requires("file")))]
struct Arguments {
    /// The certificate, or `-` for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The problem that the certificate must be about; without it the statement is printed
    file: Option<PathBuf>,
    #[command(flatten)]
    source: SourceFlags,
    /// Accept a refutation of some of FILE's top-level conjuncts
    #[arg(long, requires = "file")]
    core: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

const EXAMPLES: &str = "Examples:
  stabcheck adder.cert adder.stab    confirm a certificate for a file
  stabcheck adder.cert               confirm it, and show what it is about";

fn read(path: &Path, limits: Limits) -> Result<Vec<u8>, String> {
    let bytes = match path.to_str() {
        Some("-") => limits.read_all(io::stdin()),
        _ => File::open(path).and_then(|file| limits.read_all(file)),
    };
    bytes.map_err(|error| format!("{}: {error}", path.display()))
}

fn run(arguments: &Arguments) -> Result<String, String> {
    let limits = arguments.limits.into();
    let bytes = read(&arguments.certificate, limits)?;
    let (file, flags) = (arguments.file.as_deref(), &arguments.source);
    let name = file.map_or("statement".into(), Path::to_string_lossy);
    let load = |path| flags.source(path, &read(path, limits)?, limits).map_err(|e| e.report(&name));
    let source = file.map(load).transpose()?;
    let mut target = source.as_ref().map(Target::new);
    if let (Some(target), Some(path)) = (&mut target, file) {
        (target.core, target.guessed) = (arguments.core, flags.language(path).is_none());
    }
    let report =
        stabcheck::verify(&bytes, target, limits, &mut |_: Event| {}).and_then(|verified| {
            for warning in &verified.warnings {
                _ = writeln!(io::stderr(), "{}", legible(&warning.report(&name)));
            }
            report::describe(&verified, target)
        });
    report.map_err(|rejection| match &rejection.reason {
        Reason::Subject(error) => error.report(&name),
        _ => rejection.to_string(),
    })
}

fn main() -> ExitCode {
    let (report, code) = match run(&Arguments::parse()) {
        Ok(report) => (report, ExitCode::SUCCESS),
        Err(reason) => (format!("REJECTED\n{reason}"), ExitCode::FAILURE),
    };
    match writeln!(io::stdout(), "{}", legible(&report)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
        _ => code,
    }
}
