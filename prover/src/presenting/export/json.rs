//! The certificate as JSON, in both directions.

use std::fmt;

use serde::{Deserialize, Serialize};
use stabcert_formats::certificate::{Certificate, Evidence};
use stabcert_formats::{Dossier, MAGIC, Part, Source, VERSION};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `version` and `certificate`")]
struct Document {
    version: Version,
    certificate: Option<Certificate>,
    dossier: Option<Dossier>,
}

/// A format version that this release reads.
#[derive(Deserialize)]
#[serde(try_from = "u32")]
struct Version(u32);

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            VERSION..=Dossier::VERSION => Ok(Self(version)),
            _ => Err(format!("this release reads format versions 1 and 2, not {version}")),
        }
    }
}

/// Why some JSON is not a certificate. It is displayed as `LINE:COLUMN: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportError {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
}

impl fmt::Display for ImportError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.cause)
    }
}

impl std::error::Error for ImportError {}

/// The bytes of the certificate that some JSON describes. Whether its claim holds is left to
/// [`check`](crate::check).
pub fn import(json: &[u8]) -> Result<Vec<u8>, ImportError> {
    if json.starts_with(MAGIC) {
        let cause = "this is already a certificate, not JSON".into();
        return Err(ImportError { line: 1, column: 1, cause });
    }
    let json = json.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(json);
    let document: Document = serde_json::from_slice(json).map_err(|error| locate(json, &error))?;
    match (document.version.0, document.certificate, document.dossier) {
        (VERSION, Some(certificate), None) => Ok(certificate.encode()),
        (Dossier::VERSION, None, Some(dossier)) => Ok(dossier.encode()),
        _ => {
            let cause = "version 1 needs the field `certificate`, and version 2 `dossier`".into();
            Err(ImportError { line: 1, column: 1, cause })
        }
    }
}

/// `serde_json` counts columns in bytes, and puts the place after the cause.
fn locate(json: &[u8], error: &serde_json::Error) -> ImportError {
    let (line, message) = (error.line().max(1), error.to_string());
    let text = json.split(|&byte| byte == b'\n').nth(line - 1).unwrap_or_default();
    let before = String::from_utf8_lossy(&text[..error.column().min(text.len())]);
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    ImportError { line, column: before.chars().count().max(1), cause: cause.into() }
}

/// Each formula and each step has a line of its own, which suits `diff` and `grep`.
pub(super) fn write(dossier: &Dossier) -> String {
    let (Dossier { source, parts, census, .. }, version) = (dossier, dossier.version());
    if version == VERSION {
        let Source { language, text, .. } = source;
        let head = [("language", compact(language)), ("statement", compact(text))];
        return format!("{{\"version\": {version}, \"certificate\": {}}}\n", part(head, &parts[0]));
    }
    let head = |it: &Part| [("goal", compact(&it.goal)), ("requests", compact(&it.requests))];
    let parts = Vec::from_iter(parts.iter().map(|it| part(head(it), it))).join(", ");
    let census =
        String::from_iter(census.iter().map(|it| format!(",\n\"census\": {}", compact(it))));
    let dossier = format!("{{\n\"source\": {},\n\"parts\": [{parts}]{census}}}", compact(source));
    format!("{{\"version\": {version}, \"dossier\": {dossier}}}\n")
}

/// The fields of a part that both versions have, after two that differ.
fn part(head: [(&str, String); 2], Part { claim, names, formulas, evidence, .. }: &Part) -> String {
    let evidence = match evidence {
        Evidence::Proof(steps) => format!("{{\"proof\": {}}}", rows(steps)),
        Evidence::Model(_) => compact(evidence),
    };
    let shared = [
        ("claim", compact(claim)),
        ("names", compact(names)),
        ("formulas", rows(formulas)),
        ("evidence", evidence),
    ];
    let fields =
        head.into_iter().chain(shared).map(|(name, value)| format!("  \"{name}\": {value}"));
    format!("{{\n{}\n}}", Vec::from_iter(fields).join(",\n"))
}

pub(super) fn compact(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings")
}

fn rows(items: &[impl Serialize]) -> String {
    let rows = Vec::from_iter(items.iter().map(|item| format!("\n    {}", compact(item))));
    format!("[{}\n  ]", rows.join(","))
}
