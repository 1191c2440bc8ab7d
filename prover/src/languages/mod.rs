//! What the prover must know of each input language. Each has a folder, and a row in [`frontend`].

pub(crate) mod aiger;
pub(crate) mod declare;
mod design;
mod interface;
pub(crate) mod legend;
mod ltlf;
mod schema;
mod tracks;
mod vacuity;
mod words;

use stabcert_formats::Language;

pub(crate) use interface::{Frontend, Measure};
pub(crate) use words::digits;

/// The table of languages.
pub(crate) fn frontend(language: Language) -> &'static dyn Frontend {
    match language {
        Language::Declare => &declare::Declare,
        Language::Ltlf => &ltlf::Ltlf,
        Language::Design => &design::Designs,
        Language::Aiger => &aiger::Aiger,
        Language::Smtlib | Language::Identities => &words::Bitvectors,
        _ => &schema::Schema,
    }
}
