//! A statement that has been read, and what can be said of it without a search.

use std::fmt;
use std::time::{Duration, Instant};

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Conjunct, FormulaId, Set};
use stabcert_formats::{
    Diagnostic, Exceeded, Id, Language, Limits, Parameter, Pool, Reader, decode_text,
};
use stabcheck::Subject;

use crate::engines::classify::{Class, Obstacle, classify};
use crate::engines::reduce::regularize;
use crate::proof::Proof;
use crate::solving::meter::{Meter, Outcome, Stop};

/// A schema or an LTLf formula.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) text: String,
    pub(crate) limits: Limits,
    pub(crate) pool: Pool,
    pub(crate) statement: stabcert_formats::Problem,
    pub(crate) class: Class,
    pub(crate) reading_time: Duration,
    obstacle: Option<Obstacle>,
}

/// Why a text is not a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadError {
    /// A fault at some place in the text.
    Syntax(Diagnostic),
    /// The limits leave no room to start reading.
    Limit(Exceeded),
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Syntax(diagnostic) => diagnostic.fmt(out),
            Self::Limit(limit) => write!(out, "1:1: {limit}"),
        }
    }
}

impl std::error::Error for ReadError {}

/// Why a problem cannot be put into some other form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsupported(pub(crate) String);

impl fmt::Display for Unsupported {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Unsupported {}

impl Problem {
    /// Reads a schema, under the default limits.
    pub fn parse(schema: &str) -> Result<Self, ReadError> {
        Self::read(Language::Schema, schema.as_bytes(), Limits::default())
    }

    /// Reads the bytes of a file. The limits also hold for proving it, and for checking the proof.
    pub fn read(language: Language, bytes: &[u8], limits: Limits) -> Result<Self, ReadError> {
        let (start, text) = (Instant::now(), decode_text(bytes));
        let read = || {
            let mut pool = Pool::new(limits);
            let statement =
                Reader::new(&mut pool).read(language, &text).map_err(ReadError::Syntax)?;
            // The search is bounded by time. The limit on work is for reading and checking.
            pool.budget.limits.work = u64::MAX;
            let (class, obstacle) = classify(&pool, &statement.root(Claim::Satisfiable));
            Ok(Self {
                text,
                limits,
                pool,
                statement,
                class,
                obstacle,
                reading_time: start.elapsed(),
            })
        };
        limits.with_stack(read).map_err(ReadError::Limit)?
    }

    /// The language that the problem is written in.
    pub fn language(&self) -> Language {
        self.statement.language
    }

    /// What was accepted, but may not be what the author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.statement.warnings
    }

    /// The least class that holds the problem. An LTLf formula has the class of its translation.
    pub fn class(&self) -> Class {
        self.class
    }

    /// The subformula that keeps the problem out of the next smaller class, and why.
    pub fn obstacle(&self) -> Option<String> {
        let obstacle = self.obstacle?;
        self.limits.with_stack(|| obstacle.describe(&self.pool)).ok()
    }

    /// The line of the first top-level conjunct that holds the [`obstacle`](Self::obstacle), which
    /// is printed with its own names for the counters.
    pub fn obstacle_line(&self) -> Option<usize> {
        let formula = self.obstacle?.formula.positive();
        let (mut seen, mut pending) = (Set::default(), Vec::new());
        let holder = self.statement.conjuncts.iter().find(|conjunct| {
            pending.push(conjunct.formula.positive());
            while let Some(id) = pending.pop() {
                if seen.insert(id) {
                    pending.extend(self.pool[id].operands().iter().map(|part| part.positive()));
                }
            }
            seen.contains(&formula)
        });
        holder.map(|conjunct| self.line_of(conjunct))
    }

    pub(crate) fn line_of(&self, conjunct: &Conjunct) -> usize {
        1 + self.text[..conjunct.span.start].matches('\n').count()
    }

    /// The problem's id, which layout, comments and the names of counters do not change.
    pub fn id(&self) -> Result<Id, Exceeded> {
        self.limits.with_stack(|| self.statement.id(&self.pool))?
    }

    /// The problem, for [`check`](crate::check) to compare a certificate with.
    pub fn subject(&self) -> Subject<'_> {
        Subject { language: Some(self.language()), text: &self.text, core: false }
    }

    /// A regular schema that is satisfiable exactly if the problem is. With `steps`, each rewrite
    /// is shown in comments before it.
    pub fn regularize(&self, steps: bool) -> Result<String, Unsupported> {
        self.transform(|proof, root, n| regularize(proof, root, n, steps))
    }

    /// Runs a job on the problem's root and first parameter. A problem without one is given an `n`.
    pub(crate) fn transform<T: Send>(
        &self,
        job: impl FnOnce(&mut Proof, &[FormulaId], Parameter) -> Outcome<T> + Send,
    ) -> Result<T, Unsupported> {
        let result = self.limits.with_stack(|| {
            let (mut pool, root) = (self.pool.clone(), self.statement.root(Claim::Satisfiable));
            let n = match pool.parameters(root).first() {
                Some(&n) => n,
                None => Parameter(pool.name("n")?),
            };
            job(&mut Proof::new(&mut pool, &mut Meter::unlimited()), &root, n)
        });
        result
            .map_err(Stop::from)
            .and_then(|outcome| outcome)
            .map_err(|stop| Unsupported(stop.to_string()))
    }
}
