//! What users see: checked answers, cores, statistics, exports and translations.

pub(crate) mod answer;
pub(crate) mod conflict;
pub mod coq;
pub(crate) mod explain;
pub mod export;
mod goals;
pub(crate) mod results;
pub(crate) mod review;
pub(crate) mod size_set;
pub(crate) mod sizes;
pub(crate) mod slips;
pub(crate) mod stats;
mod translate;
pub(crate) mod verdict;
