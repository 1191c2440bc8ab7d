//! Solvers that know nothing of proofs: SAT, diagrams, gates, clauses and arithmetic, and the
//! counted work that lets them race.

pub(crate) mod arithmetic;
pub(crate) mod circuit;
pub(crate) mod covers;
pub(crate) mod diagrams;
pub(crate) mod encode;
pub(crate) mod ground;
pub(crate) mod loader;
pub(crate) mod meter;
pub(crate) mod parity;
mod patience;
pub(crate) mod race;
pub(crate) mod random;
pub(crate) mod sat;
