//! The `stabcheck` command.

#![forbid(unsafe_code)]

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{collections::BTreeSet, fs::File, process::ExitCode};

use clap::Parser;
use stabcert_formats::{Language, Limits, decode_text};
use stabcheck::{LimitFlags, Reason, Rejection, Subject, Verified};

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
    let report = stabcheck::check(&bytes, subject, limits).and_then(|v| describe(&v, subject));
    report.map_err(|rejection| match (&rejection.reason, &arguments.file) {
        (Reason::Subject(error), Some(path)) => format!("{}:{error}", path.display()),
        _ => rejection.to_string(),
    })
}

/// The claim, the ids, and as much about the statement as the subject leaves open.
fn describe(verified: &Verified, subject: Option<Subject>) -> Result<String, Rejection> {
    let (claim, id, problem) = (verified.certificate.claim, verified.id, verified.problem_id()?);
    let mut report = format!("VERIFIED {claim}\ncertificate {id}\nproblem     {problem}");
    if subject.is_none_or(|subject| subject.core || subject.language.is_none()) {
        // One text can mean different things in the two languages.
        let language = if verified.problem.language == Language::Ltlf { "ltlf" } else { "stab" };
        report += &format!("\nlanguage    {language}");
    }
    if subject.is_none_or(|subject| subject.core) {
        let statement = verified.statement()?;
        // Such a letter can look like another, or like a connective.
        for letter in BTreeSet::from_iter(statement.chars().filter(|c| !c.is_ascii())) {
            report += &format!("\nletter      U+{:04X} {letter}", u32::from(letter));
        }
        report += &format!("\n\n{statement}");
    }
    for warning in &verified.problem.warnings {
        _ = writeln!(io::stderr(), "statement:{warning}");
    }
    Ok(report)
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
