//! The problem file of a command.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use stabcert::{Diagnostic, Language, Limits, Problem, Source};
use stabcert_formats::legible;
use stabcheck::{LimitFlags, SourceFlags};

use super::{Failure, files};

/// The problem file of a command.
#[derive(Clone, clap::Args)]
pub struct Input {
    /// The problem, or `-` for standard input
    #[arg(required_unless_present = "expression")]
    #[arg(default_value = "<expression>", hide_default_value = true)]
    pub file: PathBuf,
    /// In place of FILE, a claim about words of every width, such as 'x - y = x + ~y + 1'
    #[arg(short, long, value_name = "CLAIM", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["file", "SourceFlags"])]
    expression: Option<String>,
    #[command(flatten)]
    pub source: SourceFlags,
    #[command(flatten)]
    pub limits: LimitFlags,
}

impl Input {
    /// The language that the file is read in, unless neither the flags nor its name tell it.
    pub fn language(&self) -> Option<Language> {
        self.expression.as_ref().map(|_| Language::Identities).or(self.source.language(&self.file))
    }

    /// Reads the problem, and prints its warnings.
    pub fn problem(&self, outputs: &[PathBuf]) -> Result<Problem, Failure> {
        read(&self.file, self.text(outputs)?, self.limits.into())
    }

    /// The expression, or the text of the file and of those that it includes. None of the latter
    /// may be among the `outputs` that the command will write.
    pub fn text(&self, outputs: &[PathBuf]) -> Result<Source, Failure> {
        if let Some(claim) = &self.expression {
            return Ok(Source::new(Language::Identities, claim));
        }
        let source = source(&self.file, &self.source, self.limits.into())?;
        for file in &source.includes {
            let included = self.file.with_file_name(&file.name);
            outputs.iter().try_for_each(|output| files::check_distinct(output, &included))?;
        }
        Ok(source)
    }
}

/// Reads a problem, and prints its warnings.
pub fn problem(path: &Path, flags: &SourceFlags, limits: Limits) -> Result<Problem, Failure> {
    read(path, source(path, flags, limits)?, limits)
}

/// The text of a file and of those that it includes.
pub fn source(path: &Path, flags: &SourceFlags, limits: Limits) -> Result<Source, Failure> {
    let source = flags.source(path, &files::read(path, limits)?, limits);
    source.map_err(|error| Failure(legible(&error.report(&files::name(path)))))
}

/// Reads the source of a file, and prints its warnings.
pub fn read(path: &Path, source: Source, limits: Limits) -> Result<Problem, Failure> {
    let problem = Problem::new(source, limits);
    let problem = problem.map_err(|error| Failure(legible(&error.report(&files::name(path)))))?;
    warn(path, problem.warnings());
    Ok(problem)
}

/// The files that a design includes, as far as they can be had.
pub fn included(path: &Path, limits: Limits) -> Vec<(PathBuf, String)> {
    let flags = SourceFlags::default();
    let may_be_design = flags.language(path).is_none_or(|language| language == Language::Schema);
    let source = may_be_design.then(|| source(path, &flags, limits).ok()).flatten();
    let files = source.into_iter().flat_map(|source| source.includes);
    files.map(|file| (path.with_file_name(file.name), file.text)).collect()
}

/// Prints warnings about a problem file.
pub fn warn(path: &Path, warnings: &[Diagnostic]) {
    warnings.iter().for_each(|warning| files::note(legible(&warning.report(&files::name(path)))));
}

/// The same warnings, for the JSON of a command.
pub fn warnings_json(file: &str, warnings: &[Diagnostic]) -> Value {
    let warning = |it: &Diagnostic| {
        let message = it.message.strip_prefix("warning: ").unwrap_or(&it.message);
        json!({ "file": it.file_name(file), "line": it.line, "column": it.column, "message": message })
    };
    warnings.iter().map(warning).collect()
}
