//! The problem file of a command.

use std::path::{Path, PathBuf};

use stabcert::{Diagnostic, Limits, Problem};
use stabcert_formats::legible;
use stabcheck::{LimitFlags, SourceFlags};

use super::{Failure, files};

/// The problem file of a command.
#[derive(Clone, clap::Args)]
pub struct Input {
    /// The problem, or `-` for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub source: SourceFlags,
    #[command(flatten)]
    pub limits: LimitFlags,
}

impl Input {
    /// Reads the problem, and prints its warnings.
    pub fn problem(&self) -> Result<Problem, Failure> {
        problem(&self.file, &self.source, self.limits.into())
    }
}

/// Reads a problem, and prints its warnings.
pub fn problem(path: &Path, flags: &SourceFlags, limits: Limits) -> Result<Problem, Failure> {
    let (name, bytes) = (files::name(path), files::read(path, limits)?);
    let source = flags.source(path, &bytes, limits).map_err(|error| error.report(&name));
    let problem = source.and_then(|it| Problem::new(it, limits).map_err(|e| e.report(&name)));
    let problem = problem.map_err(|report| Failure(legible(&report)))?;
    warn(path, problem.warnings());
    Ok(problem)
}

/// Prints warnings about a problem file.
pub fn warn(path: &Path, warnings: &[Diagnostic]) {
    warnings.iter().for_each(|warning| files::note(legible(&warning.report(&files::name(path)))));
}
