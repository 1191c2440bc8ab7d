//! What it takes to check cases against a file.

use std::ops::Range;

use super::log::Case;

/// A constraint, or a conjunct of a formula, that a case does not keep for sure.
pub struct Breach {
    /// The number of the requirement.
    pub requirement: usize,
    /// The event to blame, from 0. There is none if the fault is that something never happens.
    pub event: Option<usize>,
    /// Whether it is broken whatever the conditions say that cannot be evaluated.
    pub is_certain: bool,
}

pub trait Judge {
    /// The place of each requirement in the file, in order.
    fn requirements(&self) -> Vec<Range<usize>>;

    /// The activities or the propositions that the file names.
    fn names(&self) -> &[String];

    /// The attributes that events must come with.
    fn attributes(&self) -> Vec<String> {
        Vec::new()
    }

    /// A warning about the cases so far.
    fn doubt(&self) -> Option<String> {
        None
    }

    /// Checks a case that has events. For each name, `places` has the events that bear it.
    fn check(&self, case: &Case, places: &[Vec<usize>]) -> Vec<Breach>;
}
