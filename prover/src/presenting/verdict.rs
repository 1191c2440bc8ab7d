//! The result for one named claim of a problem that may have several.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Goal, Source, Wish};

use crate::models::Model;

/// What became of one named claim.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Its name.
    pub name: String,
    /// The line that it starts on, from 1.
    pub line: usize,
    /// What its author hopes for.
    pub wish: Wish,
    /// What the checker has confirmed, if anything.
    pub claim: Option<Claim>,
    /// Whether that is what was hoped for.
    pub holds: Option<bool>,
    /// The counterexample, or the example.
    pub model: Option<Model>,
    /// Why nothing was confirmed.
    pub reason: Option<String>,
}

impl Verdict {
    /// A verdict for each goal, with nothing known yet.
    pub(super) fn open(source: &Source, goals: &[Goal]) -> Vec<Self> {
        let line_ends = Vec::from_iter(source.text.match_indices('\n').map(|(at, _)| at));
        let open = |goal: &Goal| Self {
            name: goal.name.clone(),
            line: 1 + line_ends.partition_point(|&end| end < goal.span.start),
            wish: goal.wish,
            claim: None,
            holds: None,
            model: None,
            reason: None,
        };
        goals.iter().map(open).collect()
    }
}
