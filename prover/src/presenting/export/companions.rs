//! The nodes that loops and reuses lead to.

use stabcert_formats::certificate::Step;

/// A node that some leaf refers to.
#[derive(Debug, Default)]
pub(super) struct Companion {
    /// Its number among the induction hypotheses, from 1, if some leaf loops onto it.
    pub hypothesis: Option<usize>,
    pub loops: Vec<usize>,
}

/// The step that a loop or a reuse leads to.
pub(super) fn companion_of(step: &Step) -> Option<usize> {
    let (Step::Loop(link, _) | Step::Reuse(link)) = step else { return None };
    Some(link.companion as usize)
}
