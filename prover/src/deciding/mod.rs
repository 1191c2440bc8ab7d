//! From a problem to evidence: the options of a search, and the choice of engine.

pub(crate) mod monitor;
pub(crate) mod options;
pub(crate) mod problem;
pub(crate) mod search;
pub(crate) mod sizes;
mod strategy;
pub(crate) mod task;
