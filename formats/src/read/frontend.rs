//! What a language's reader is given, and what it gives back.

use std::{path::Path, sync::Arc};

use crate::{Budget, Conjunct, Diagnostic, FormulaId, Goal, Map, Meaning, Pool, Source, Symbol};

/// A [place](Source::locate), and what is wrong there.
#[derive(Clone, Debug)]
pub(super) struct Fault(pub usize, pub String);

pub(super) type Parsed<T = FormulaId> = Result<T, Fault>;

type Loader = fn(&mut Source, Option<&Path>, &mut Budget) -> Parsed<()>;

/// The functions that make up a reader.
pub(super) struct Frontend {
    /// Makes the text from a file's bytes.
    pub decode: fn(&[u8], &mut Budget) -> Result<String, Diagnostic>,
    /// Adds the files that a text includes. A language without it has no constants either.
    pub load: Option<Loader>,
    /// The goals of a source, under distinct names and each after those that it needs.
    pub goals: fn(&Source, &mut Budget) -> Parsed<Vec<Goal>>,
    /// Translates one of them.
    pub read: fn(Order) -> Parsed<Translation>,
    /// Whether `read` heeds requests. If not, there must be none.
    pub takes_requests: bool,
}

impl Frontend {
    /// A reader of texts that are one formula.
    pub const fn of_formulas(read: fn(Order) -> Parsed<Translation>) -> Self {
        Self {
            decode: |bytes, _| Ok(crate::decode_text(bytes)),
            load: None,
            goals: |_, _| Ok(vec![Goal::default()]),
            read,
            takes_requests: false,
        }
    }
}

/// A goal to translate.
pub(super) struct Order<'a> {
    pub pool: &'a mut Pool,
    pub source: &'a Source,
    pub goal: &'a Goal,
    pub requests: &'a [String],
    pub tracks: &'a mut Tracks,
}

/// The symbols that stand for temporal subformulas, in all the statements of one reader.
#[derive(Debug, Default)]
pub(super) struct Tracks {
    /// By the direction, the formula that holds and the formula that is waited for.
    pub symbols: Map<(i64, FormulaId, FormulaId), Symbol>,
    /// What holds at every position.
    pub steps: Vec<FormulaId>,
    /// What holds just outside the trace.
    pub ends: Vec<FormulaId>,
}

/// The fields of a [`Problem`](crate::Problem) that a reader fills in.
pub(super) struct Translation {
    pub formula: FormulaId,
    pub assumption: FormulaId,
    pub conjuncts: Vec<Conjunct>,
    pub warnings: Vec<Fault>,
    pub meaning: Arc<dyn Meaning>,
}
