//! Propositional schemata, their two input languages, and the certificate format.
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
mod formula;
mod hash;
mod limits;
mod pool;
mod print;
mod read;
mod substitute;
mod term;

pub use codec::{DecodeError, Id, MAGIC, VERSION};
pub use formula::{Connective, Formula, FormulaId, Iteration, Junction, Symbol};
pub use hash::{FoldHasher, FoldState, Map, Set};
pub use limits::{Budget, Exceeded, Limits};
pub use pool::Pool;
pub use read::{Conjunct, Diagnostic, Language, Problem, Reader, decode_text};
pub use term::{Parameter, Term, Variable};
