//! The `stabcheck` command.

#![forbid(unsafe_code)]

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs::File, process::ExitCode};

use clap::Parser;
use stabcert_formats::{Language, Limits, decode_text};
use stabcheck::{LimitFlags, Reason, Subject};

/// Checks a Stabcert certificate, trusting nothing that the prover did.
///
/// Prints VERIFIED and the claim (exit 0), or REJECTED and the reason (exit 1).
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Arguments {
    /// The certificate, or `-` for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The problem that the certificate must be about; without it the statement is printed
    file: Option<PathBuf>,
    /// The language of FILE: stab or ltlf [default: by its extension, else stab if it reads so]
    #[arg(long, value_parser = stabcheck::parse_language, requires = "file")]
    format: Option<Language>,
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
    let file = arguments.file.as_deref();
    let text = file.map(|path| read(path, limits).map(|bytes| decode_text(&bytes))).transpose()?;
    let language = arguments.format.or(file.and_then(Language::of_path));
    let subject = text.as_deref().map(|text| Subject { language, text, core: arguments.core });
    let report = stabcheck::check(&bytes, subject, limits).and_then(|verified| {
        let (claim, id, problem) =
            (verified.certificate.claim, verified.id, verified.problem_id()?);
        let mut report = format!("VERIFIED {claim}\ncertificate {id}\nproblem     {problem}");
        if subject.is_none_or(|subject| subject.core) {
            // One text can mean different things in the two languages.
            let language =
                if verified.problem.language == Language::Ltlf { "ltlf" } else { "stab" };
            report += &format!("\nlanguage    {language}\n\n{}", verified.statement()?);
        }
        Ok(report)
    });
    report.map_err(|rejection| match (&rejection.reason, &arguments.file) {
        (Reason::Subject(error), Some(path)) => format!("{}:{error}", path.display()),
        _ => rejection.to_string(),
    })
}

fn main() -> ExitCode {
    let (report, code) = match run(&Arguments::parse()) {
        Ok(report) => (report, ExitCode::SUCCESS),
        Err(reason) => (format!("REJECTED\n{reason}"), ExitCode::FAILURE),
    };
    match writeln!(io::stdout(), "{report}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
        _ => code,
    }
}
