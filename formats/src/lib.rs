//! Propositional schemata, the languages that are read into them, and the certificate format.
//!
//! With `stabcheck`, this crate is the trusted base: it has no `unsafe` and no search, and all
//! its arithmetic is checked.
//!
//! ```
//! use stabcert_formats::{Language, Limits, Pool, Reader};
//!
//! let mut pool = Pool::new(Limits::default());
//! let problem = Reader::new(&mut pool).read(Language::Schema, r"/\k=1..n P_{k}").unwrap();
//! assert_eq!(pool.show(problem.formula), r"/\i=1..n P_i");
//! ```

#![forbid(unsafe_code)]

pub mod certificate;
mod codec;
mod dossier;
mod formula;
mod hash;
mod identity;
mod limits;
mod metered;
mod pool;
mod print;
mod problem;
mod read;
mod source;
mod substitute;
mod term;
mod text;

pub use codec::{DecodeError, Id, MAGIC, VERSION};
pub use dossier::{Dossier, Part};
pub use formula::{Connective, Formula, FormulaId, Iteration, Junction, Symbol};
pub use hash::{FoldHasher, FoldState, Map, Set};
pub use limits::{Budget, Exceeded, Limits};
pub use pool::Pool;
pub use problem::{Conjunct, Meaning, Problem};
pub use read::{Reader, aiger, declare, design, ltlf, schema, words};
pub use source::{Goal, Language, Named, Source, Wish};
pub use term::{Parameter, Term, Variable};
pub use text::{Diagnostic, decode_text, legible};
