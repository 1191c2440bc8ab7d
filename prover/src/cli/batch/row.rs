//! The result for one file.

use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize};
use stabcert::Claim;

use crate::cli::corpus::text::printable;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Sat,
    Unsat,
    Unknown,
    #[default]
    Error,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::Sat, Self::Unsat, Self::Unknown, Self::Error];

    pub fn word(self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown => "unknown",
            Self::Error => "error",
        }
    }
}

/// The fields that `prove --json` also has are read straight from its output.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Row {
    pub file: String,
    pub status: Status,
    pub claim: Option<Claim>,
    pub class: Option<String>,
    pub certificate: Option<String>,
    /// Whether the result is from the corpus or the journal.
    pub reused: bool,
    pub seconds: f64,
    /// Why there is no verdict.
    pub reason: Option<String>,
    /// What the prover wrote to standard error on its way to a result.
    #[serde(deserialize_with = "text_only")]
    pub warnings: Option<String>,
    /// The file's named claims.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub claims: Vec<Named>,
}

/// The result for one named claim.
#[derive(Clone, Serialize, Deserialize)]
pub struct Named {
    pub name: String,
    pub line: usize,
    pub claim: Option<Claim>,
    pub holds: Option<bool>,
    pub reason: Option<String>,
}

impl Named {
    pub fn verdict(&self) -> String {
        self.claim.map_or("UNKNOWN".into(), |claim| claim.to_string())
    }
}

/// In the prover's own JSON the warnings are a list, which repeats its standard error.
fn text_only<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    Ok(serde_json::Value::deserialize(input)?.as_str().map(String::from))
}

impl Row {
    pub fn error(path: &Path, reason: String) -> Self {
        Self { reason: Some(reason), ..Self::default() }.of(path)
    }

    /// The same result, for this file. Its name is kept exactly if it is Unicode.
    pub fn of(self, path: &Path) -> Self {
        Self { file: path.to_str().map_or_else(|| printable(path), String::from), ..self }
    }

    pub fn verdict(&self) -> String {
        self.claim.map_or_else(|| self.status.word().to_uppercase(), |claim| claim.to_string())
    }
}
