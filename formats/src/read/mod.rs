//! From text to formulas.

mod lexer;
mod ltlf;
mod parser;
mod schema;
mod source;

use std::{ops::Range, path::Path};

use serde::{Deserialize, Serialize};

pub use source::{Diagnostic, decode_text};

use crate::{Exceeded, FormulaId, Id, Pool, certificate::Claim};

/// An input language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Language {
    /// Propositional schemata.
    Schema,
    /// Linear temporal logic on finite traces, with past operators.
    Ltlf,
}

impl Language {
    /// The language that a file's extension stands for, if any.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "stab" => Some(Self::Schema),
            "ltlf" | "pltl" => Some(Self::Ltlf),
            _ => None,
        }
    }
}

/// A statement that has been read into a [`Pool`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The language it was written in.
    pub language: Language,
    /// The `F` of `F | A`. For LTLf, the formula at position 0.
    pub formula: FormulaId,
    /// The `A` of `F | A`. For LTLf, the definitions of the temporal subformulas.
    pub assumption: FormulaId,
    /// The top-level conjuncts as they were written: those of `F`, then those of `A`.
    pub conjuncts: Vec<Conjunct>,
    /// What was accepted, but may not be what the author meant.
    pub warnings: Vec<Diagnostic>,
    /// For LTLf, the tokens of the input in their standard spelling.
    tokens: String,
}

/// A top-level conjunct and its place.
#[derive(Clone, Debug)]
pub struct Conjunct {
    /// The conjunct. For LTLf its position is a free counter.
    pub formula: FormulaId,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

impl Problem {
    /// The statement in its own language, free of layout and comments.
    pub fn statement(&self, pool: &Pool) -> Result<String, Exceeded> {
        match self.language {
            Language::Schema => pool.show_statement(self.formula, self.assumption),
            Language::Ltlf => Ok(self.tokens.clone()),
        }
    }

    /// The problem's id: the BLAKE3 of the schema that it denotes, as the printer writes it.
    pub fn id(&self, pool: &Pool) -> Result<Id, Exceeded> {
        let prefix = if self.language == Language::Ltlf { "// ltlf\n" } else { "" };
        let schema = pool.show_statement(self.formula, self.assumption)?;
        Ok(blake3::Hasher::new().update(prefix.as_bytes()).update(schema.as_bytes()).finalize())
    }

    /// The formulas that a model must satisfy, or a proof refute, to support `claim`.
    pub fn root(&self, claim: Claim) -> [FormulaId; 2] {
        [self.formula.negated_if(matches!(claim, Claim::Valid | Claim::Invalid)), self.assumption]
    }
}

/// Reads statements into a pool. Among the statements of one reader, equal LTLf subformulas
/// become equal formulas.
///
/// Reading and printing recurse: run them inside [`Limits::with_stack`](crate::Limits::with_stack).
#[derive(Debug)]
pub struct Reader<'a> {
    pool: &'a mut Pool,
    tracks: ltlf::Tracks,
}

impl<'a> Reader<'a> {
    /// A reader that has seen nothing yet.
    pub fn new(pool: &'a mut Pool) -> Self {
        Self { pool, tracks: ltlf::Tracks::default() }
    }

    /// Reads one statement. [`decode_text`] makes the text from a file's bytes.
    pub fn read(&mut self, language: Language, text: &str) -> Result<Problem, Diagnostic> {
        let problem = match language {
            Language::Schema => schema::read(self.pool, text),
            Language::Ltlf => ltlf::read(self.pool, text, &mut self.tracks),
        };
        problem.map_err(|fault| Diagnostic::new(text, fault.0, fault.1))
    }
}
