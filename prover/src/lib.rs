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

// The layers, from the bottom up. Each imports only from those before it.
mod solving;

mod proof;

mod engines;

mod deciding;

mod models;

mod languages;

mod presenting;

pub use deciding::monitor::Monitor;
pub use deciding::options::{Engine, Options};
pub use deciding::problem::{Problem, ReadError, Unsupported};
pub use engines::classify::Class;
pub use engines::fragment::Fragment;
pub use models::Model;
pub use presenting::answer::{Answer, Unknown, confirm, prove};
pub use presenting::conflict::{Core, CoreConjunct, minimal_core};
pub use presenting::explain::explain;
pub use presenting::results::write_witnesses;
pub use presenting::review::{Finding, Review};
pub use presenting::size_set::SizeSet;
pub use presenting::sizes::{model_at, sizes};
pub use presenting::slips::slips;
pub use presenting::stats::{Seconds, Stats};
pub use presenting::verdict::Verdict;
pub use presenting::{coq, export};
pub use proof::naming::rule_name;
pub use stabcert_formats::certificate::Claim;
pub use stabcert_formats::{Diagnostic, Id, Language, Limits, Source, Wish};
pub use stabcheck::check;
