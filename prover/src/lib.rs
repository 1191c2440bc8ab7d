//! A certifying prover for propositional schemata, and for LTL on finite traces.
//!
//! A schema stands for one formula for each value of its parameter `n`. [`prove`] settles them all
//! at once, and answers with a certificate that [`check`] has already accepted.
//!
//! ```
//! use stabcert::{Claim, Limits, Options, Problem};
//!
//! let chain = Problem::parse(r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n")?;
//! let answer = stabcert::prove(&chain, &Options::default())?;
//! assert_eq!(answer.claim, Claim::Unsatisfiable);
//!
//! // An auditor needs only the bytes, and the crate `stabcheck`.
//! let verified = stabcert::check(&answer.certificate, Some(chain.subject()), Limits::default())?;
//! assert_eq!(verified.certificate.claim, Claim::Unsatisfiable);
//!
//! let broken = Problem::parse(r"P_0 /\ /\i=2..n (P_i-1 -> P_i) /\ ~P_n")?;
//! let model = stabcert::prove(&broken, &Options::default().least(true))?.model.unwrap();
//! assert_eq!(model.parameter("n"), Some(1));
//! assert_eq!(model.value("P", 1), Some(false));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod answer;
mod arithmetic;
mod assemble;
mod cases;
mod circuit;
mod classify;
mod conflict;
mod decide;
mod encode;
pub mod export;
mod ground;
mod induction;
mod meter;
mod model;
mod monitor;
mod options;
mod problem;
mod proof;
mod race;
mod reduce;
mod resolution;
mod sat;
mod stab;
mod stats;
mod translate;

pub use answer::{Answer, Unknown, confirm, prove};
pub use classify::Class;
pub use conflict::{Core, CoreConjunct, minimal_core};
pub use model::Model;
pub use monitor::Monitor;
pub use options::{Engine, Options};
pub use problem::{Problem, ReadError, Unsupported};
pub use stabcert_formats::certificate::Claim;
pub use stabcert_formats::{Id, Language, Limits};
pub use stabcheck::check;
pub use stats::{Seconds, Stats, rule_name};

use stabcert_formats::{FormulaId, Pool};

/// A formula on one line, cut short if it is long.
fn excerpt(pool: &Pool, formula: FormulaId) -> String {
    let text = pool.show_up_to([formula, FormulaId::TRUE], 10_000);
    let line = text.lines().last().unwrap_or_default();
    if line.chars().count() > 100 { format!("{line:.100}…") } else { line.into() }
}
