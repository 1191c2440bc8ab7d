//! What users see: checked answers, models, cores, statistics, exports and translations.

pub(crate) mod answer;
pub(crate) mod conflict;
pub mod export;
pub(crate) mod model;
pub(crate) mod stats;
mod translate;
