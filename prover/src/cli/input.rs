//! The problem file of a command.

use std::path::{Path, PathBuf};

use stabcert::{Language, Limits, Problem};
use stabcheck::LimitFlags;

use super::Failure;
use super::files::{name, note, read};

/// The problem file of a command.
#[derive(Clone, clap::Args)]
pub struct Input {
    /// A schema or an LTLf formula, or `-` for standard input
    pub file: PathBuf,
    /// The language of FILE: stab or ltlf [default: ltlf for .ltlf and .pltl, else stab]
    #[arg(long, value_parser = stabcheck::parse_language)]
    format: Option<Language>,
    #[command(flatten)]
    pub limits: LimitFlags,
}

impl Input {
    /// Reads the problem, and prints its warnings.
    pub fn problem(&self) -> Result<Problem, Failure> {
        problem(&self.file, self.format, self.limits.into())
    }
}

/// Reads a problem, and prints its warnings.
pub fn problem(path: &Path, format: Option<Language>, limits: Limits) -> Result<Problem, Failure> {
    let (language, name) = (format.or(Language::of_path(path)), name(path));
    let problem = Problem::read(language.unwrap_or(Language::Schema), &read(path, limits)?, limits);
    let problem = problem.map_err(|error| Failure(format!("{name}:{error}")))?;
    problem.warnings().iter().for_each(|warning| note(format_args!("{name}:{warning}")));
    Ok(problem)
}
