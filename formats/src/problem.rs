//! One goal of a source, once it has been read into a schema.

use std::{any::Any, fmt::Debug, ops::Range, panic::RefUnwindSafe, sync::Arc};

use crate::certificate::{Claim, Model};
use crate::{Budget, Diagnostic, Exceeded, FormulaId, Goal, Id, Language, Pool};

/// A statement that has been read into a [`Pool`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The language it was written in.
    pub language: Language,
    /// The goal that it stands for.
    pub goal: Goal,
    /// The `F` of `F | A`. For LTLf, the formula at position 0.
    pub formula: FormulaId,
    /// The `A` of `F | A`. For LTLf, the definitions of the temporal subformulas.
    pub assumption: FormulaId,
    /// The top-level conjuncts as they were written: those of `F`, then those of `A`.
    pub conjuncts: Vec<Conjunct>,
    /// What was accepted, but may not be what the author meant.
    pub warnings: Vec<Diagnostic>,
    /// What the reader knows beyond the schema.
    pub meaning: Arc<dyn Meaning>,
    /// What sets the ids of its language apart from those of others.
    pub(crate) id_prefix: &'static str,
}

/// A top-level conjunct and its place.
#[derive(Clone, Debug)]
pub struct Conjunct {
    /// The conjunct. For LTLf its position is a free counter.
    pub formula: FormulaId,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

/// What a reader knows beyond the schema. By default the schema is exactly the goal.
pub trait Meaning: Any + Debug + Send + Sync + RefUnwindSafe {
    /// The statement in its own language and free of layout, unless that is the schema itself.
    fn statement(&self) -> Option<String> {
        None
    }

    /// How the text was read, where an auditor could be in doubt.
    fn reading(&self) -> Option<String> {
        None
    }

    /// What the schema leaves out, free of layout. Goals are equal if this and their schemata are.
    fn remainder(&self) -> String {
        String::new()
    }

    /// Whether the assumption only defines symbols of the translation, and so excludes nothing.
    fn assumes_nothing(&self) -> bool {
        false
    }

    /// Whether evidence for this claim on the schema is evidence for it on the goal.
    fn carries(&self, _claim: Claim) -> bool {
        true
    }

    /// What the parameter counts, if at each of its values the schema is exactly the goal at
    /// that size. Only then can the goal have a [set of sizes](crate::sizes).
    fn size(&self) -> Option<String> {
        None
    }

    /// Whether a model supports a claim on the goal, if that is not for the schema to say.
    fn judge(&self, _: Claim, _: &Model, _: &mut Budget) -> Result<Option<bool>, Exceeded> {
        Ok(None)
    }
}

impl Problem {
    /// The statement in its own language, free of layout and comments.
    pub fn statement(&self, pool: &Pool) -> Result<String, Exceeded> {
        let schema = || pool.show_statement(self.formula, self.assumption);
        self.meaning.statement().map_or_else(schema, Ok)
    }

    /// The problem's id: the BLAKE3 of the schema that it denotes, as the printer writes it.
    pub fn id(&self, pool: &Pool) -> Result<Id, Exceeded> {
        let schema = pool.show_statement(self.formula, self.assumption)?;
        let mut hasher = blake3::Hasher::new();
        for part in [self.id_prefix, &schema, &self.meaning.remainder()] {
            hasher.update(part.as_bytes());
        }
        Ok(hasher.finalize())
    }

    /// The formulas that a model must satisfy, or a proof refute, to support `claim`.
    pub fn root(&self, claim: Claim) -> [FormulaId; 2] {
        [self.formula.negated_if(matches!(claim, Claim::Valid | Claim::Invalid)), self.assumption]
    }

    /// The [`meaning`](Self::meaning), if it is of this type.
    pub fn details<T: Meaning>(&self) -> Option<&T> {
        (&*self.meaning as &dyn Any).downcast_ref()
    }
}
