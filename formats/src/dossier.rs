//! What a certificate file holds: a source, and a claim with evidence for each of its goals.

use serde::{Deserialize, Serialize};

use crate::certificate::{Certificate, Claim, Evidence};
use crate::metered::{list, text, texts};
use crate::{Formula, Language, Source, Wish};

/// A certificate of any version. A [`Certificate`] is one with a plain source and a single part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Dossier {
    /// The problem, as its author wrote it.
    pub source: Source,
    /// The goals that are settled, in the order of the source.
    #[serde(deserialize_with = "list")]
    pub parts: Vec<Part>,
}

/// A claim about one goal, with its evidence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Part {
    /// The name of the goal.
    #[serde(deserialize_with = "text")]
    pub goal: String,
    /// What is claimed.
    pub claim: Claim,
    /// What the reader is asked to do on its way to the schema. It grants only what is sound.
    #[serde(deserialize_with = "texts")]
    pub requests: Vec<String>,
    /// As in a [`Certificate`].
    #[serde(deserialize_with = "texts")]
    pub names: Vec<String>,
    /// As in a [`Certificate`].
    #[serde(deserialize_with = "list")]
    pub formulas: Vec<Formula>,
    /// Why the claim holds.
    pub evidence: Evidence,
}

impl Dossier {
    /// A source and its settled goals.
    pub fn new(source: Source, parts: Vec<Part>) -> Self {
        Self { source, parts }
    }

    /// The first version of the format that can hold it.
    pub fn version(&self) -> u32 {
        let Source { language, text: _, includes, constants, goals, dialect } = &self.source;
        let is_plain = includes.is_empty() && constants.is_empty() && goals.is_empty();
        let fits = matches!(language, Language::Schema | Language::Ltlf)
            && matches!(&self.parts[..], [only] if only.goal.is_empty() && only.requests.is_empty());
        if is_plain && dialect.is_empty() && fits { 1 } else { 2 }
    }
}

impl From<Certificate> for Dossier {
    fn from(certificate: Certificate) -> Self {
        let Certificate { language, statement, claim, names, formulas, evidence } = certificate;
        let part = Part { names, formulas, ..Part::new("", claim, evidence) };
        Self::new(Source::plain(language, statement), vec![part])
    }
}

impl Part {
    /// A part with empty tables.
    pub fn new(goal: &str, claim: Claim, evidence: Evidence) -> Self {
        let (requests, names, formulas) = Default::default();
        Self { goal: goal.into(), claim, requests, names, formulas, evidence }
    }

    /// The part in the shape of version 1, which has no room for its goal or for settings.
    pub fn into_certificate(self, source: &Source) -> Certificate {
        let (Self { claim, names, formulas, evidence, .. }, language) = (self, source.language);
        Certificate { language, statement: source.text.clone(), claim, names, formulas, evidence }
    }
}

impl Wish {
    /// The claim that fulfils the wish and the one that denies it, unless the wish is open.
    pub fn claims(self) -> Option<[Claim; 2]> {
        match self {
            Self::Open => None,
            Self::Valid => Some([Claim::Valid, Claim::Invalid]),
            Self::Example => Some([Claim::Satisfiable, Claim::Unsatisfiable]),
            Self::Unreachable => Some([Claim::Unsatisfiable, Claim::Satisfiable]),
        }
    }

    /// Whether a claim says that the wish fails.
    pub fn is_denied_by(self, claim: Claim) -> bool {
        self.claims().is_some_and(|[_, denial]| claim == denial)
    }

    /// The verdict on a whole source, if this claim is on its first goal that fails, or none does.
    pub fn verdict(self, claim: Claim) -> Claim {
        match self {
            Self::Example if self.is_denied_by(claim) => Claim::Invalid,
            Self::Example => Claim::Valid,
            Self::Open | Self::Valid | Self::Unreachable => claim,
        }
    }
}
