//! What the tests and the benchmarks share: the binaries, random schemata, and a second opinion.

pub mod brute;
mod commands;
pub mod families;
pub mod peers;
pub mod random;
pub mod schema;
pub mod tamper;

pub use commands::{Finished, Run, binary, project, stabcert, stabcheck, stabcheck_coq};
