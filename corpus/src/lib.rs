//! An archive of Stabcert certificates: a plain folder that holds each under its BLAKE3 id.
//!
//! Nothing gets in before the checker has accepted it, and nothing gets out before its hash has
//! been confirmed. A stored file never changes and is named after its contents, so any number of
//! processes may write at once, without a lock, and two copies merge file by file.
//!
//! ```
//! use stabcert_corpus::{Corpus, Label, LabelKind};
//! # use stabcert_formats::certificate::{Certificate, Claim, Evidence};
//! # let certificate = Certificate {
//! #     language: stabcert_formats::Language::Schema,
//! #     statement: "true".into(),
//! #     claim: Claim::Satisfiable,
//! #     names: Vec::new(),
//! #     formulas: Vec::new(),
//! #     evidence: Evidence::Model(Default::default()),
//! # }
//! # .encode();
//! # let folder = tempfile::tempdir()?;
//!
//! let corpus = Corpus::create(&folder, |_| "any".into())?;
//! let (id, _) = corpus.add(&certificate, &[Label::new(LabelKind::Tag, "release-1")?])?;
//! assert_eq!(corpus.get(corpus.resolve(&id.to_hex()[..8])?)?, certificate);
//!
//! let audit = corpus.verify(&|_, _| {})?;
//! assert!(audit.faults.is_empty());
//! assert_eq!(audit.root, corpus.root()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/corpus.md` describes the files.

#![forbid(unsafe_code)]

mod corpus;
mod disk;
mod error;
mod format;
mod label;
mod layout;
mod members;
mod merge;
mod pack;
mod parallel;
mod query;
mod survey;
mod unpack;
mod verify;

pub use corpus::{Classifier, Corpus};
pub use disk::Stored;
pub use error::{Cause, Error};
pub use label::{Label, LabelKind};
pub use merge::Transfer;
pub use parallel::Progress;
pub use query::Entry;
pub use stabcert_formats::certificate::Claim;
pub use stabcert_formats::{Id, Limits};
pub use verify::Audit;

/// The corpus version that this release writes, and the latest that it reads.
pub const VERSION: u32 = 1;

const LONGEST_LABEL: usize = 16_384;
