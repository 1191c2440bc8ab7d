//! A statement that has been read, and what can be said of it without a search.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Budget, Diagnostic, Exceeded, FormulaId, Goal, Id, Language, Limits};
use stabcert_formats::{Parameter, Set, Source};
use stabcheck::{Subject, Target};

use super::options::Options;
use super::task::Task;
use crate::engines::classify::{Class, Obstacle, classify};
use crate::engines::fragment::{Fragment, fragment};
use crate::engines::reduce::regularize;
use crate::proof::Proof;
use crate::solving::meter::{Meter, Outcome, Stop};

/// More warnings than this would only hide the first.
const MOST_WARNINGS: usize = 100;

/// A source that has been read: one formula, or several named claims.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) goals: Vec<Goal>,
    /// The first goal of the widest class. The others are read again when their turn comes.
    pub(crate) task: Task,
    pub(crate) reading_time: Duration,
    class: Class,
    obstacle: Option<Obstacle>,
    warnings: Vec<Diagnostic>,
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

impl ReadError {
    /// `FILE:LINE:COLUMN: cause`, if the problem's file is called `problem`.
    pub fn report(&self, problem: &str) -> String {
        match self {
            Self::Syntax(diagnostic) => diagnostic.report(problem),
            Self::Limit(_) => format!("{problem}:{self}"),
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
        let mut source = Source::decode(language, bytes, limits).map_err(ReadError::Syntax)?;
        source.load(None, limits).map_err(ReadError::Syntax)?;
        Self::new(source, limits)
    }

    /// Like [`read`](Self::read), for a source with any settings.
    pub fn new(source: Source, limits: Limits) -> Result<Self, ReadError> {
        let read = || Self::read_goals(&Arc::new(source), limits).map_err(ReadError::Syntax);
        limits.with_stack(read).map_err(ReadError::Limit)?
    }

    fn read_goals(source: &Arc<Source>, limits: Limits) -> Result<Self, Diagnostic> {
        let (start, goals) = (Instant::now(), source.list_goals(&mut Budget::new(limits))?);
        let (mut widest, mut warnings) = (None::<(Class, _, _)>, Vec::new());
        for goal in &goals {
            let task = Task::read(source, goal, Vec::new(), limits)?;
            for warning in &task.statement.warnings {
                if warnings.len() < MOST_WARNINGS && !warnings.contains(warning) {
                    warnings.push(warning.clone());
                }
            }
            let (class, obstacle) = classify(&task.pool, &task.statement.root(Claim::Satisfiable));
            if widest.as_ref().is_none_or(|widest| widest.0 < class) {
                widest = Some((class, obstacle, task));
            }
        }
        let (class, obstacle, task) = widest.expect("a source has a goal");
        Ok(Self { goals, task, reading_time: start.elapsed(), class, obstacle, warnings })
    }

    /// The task of one goal. Run this inside [`Limits::with_stack`].
    pub(crate) fn task_of(&self, goal: &Goal) -> Outcome<Cow<'_, Task>> {
        if goal.name == self.task.statement.goal.name {
            return Ok(Cow::Borrowed(&self.task));
        }
        let task = Task::read(&self.task.source, goal, Vec::new(), self.task.limits);
        task.map(Cow::Owned).map_err(Stop::bug)
    }

    /// The text and its settings.
    pub fn source(&self) -> &Source {
        &self.task.source
    }

    /// The two verdicts that [`prove`](crate::prove) can give: by refutation, and by a failure.
    pub fn claims(&self, options: &Options) -> [Claim; 2] {
        let wish = self.task.statement.goal.wish;
        wish.claims().unwrap_or(options.claims()).map(|claim| wish.verdict(claim))
    }

    /// The language that the problem is written in.
    pub fn language(&self) -> Language {
        self.task.statement.language
    }

    /// What was accepted, but may not be what the author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The least class that holds the problem. An LTLf formula has the class of its translation.
    pub fn class(&self) -> Class {
        self.class
    }

    /// The decided fragment that holds a problem of the class [`Class::General`], or else the
    /// subformula that keeps it out of them all, and why. `None` for the smaller classes.
    pub fn fragment(&self) -> Option<Result<Fragment, String>> {
        let (pool, root) = (&self.task.pool, self.task.statement.root(Claim::Satisfiable));
        let find = || fragment(pool, &root).map_err(|obstacle| obstacle.describe(pool));
        (self.class == Class::General).then(|| self.task.limits.with_stack(find).ok())?
    }

    /// The subformula that keeps the problem out of the next smaller class, and why.
    pub fn obstacle(&self) -> Option<String> {
        let obstacle = self.obstacle?;
        self.task.limits.with_stack(|| obstacle.describe(&self.task.pool)).ok()
    }

    /// The line of the first top-level conjunct that holds the [`obstacle`](Self::obstacle), which
    /// is printed with its own names for the counters.
    pub fn obstacle_line(&self) -> Option<usize> {
        let formula = self.obstacle?.formula.positive();
        let (mut seen, mut pending) = (Set::default(), Vec::new());
        let holder = self.task.statement.conjuncts.iter().find(|conjunct| {
            pending.push(conjunct.formula.positive());
            while let Some(id) = pending.pop() {
                if seen.insert(id) {
                    pending
                        .extend(self.task.pool[id].operands().iter().map(|part| part.positive()));
                }
            }
            seen.contains(&formula)
        });
        holder.map(|conjunct| self.source().diagnostic(conjunct.span.start, "").line)
    }

    /// The problem's id, which layout, comments and the names of counters do not change.
    pub fn id(&self) -> Result<Id, Exceeded> {
        self.task.limits.with_stack(|| self.source().id(self.task.limits))?
    }

    /// The problem, for [`check`](crate::check) to compare a certificate with. A subject has no
    /// settings: for a source with some, use [`target`](Self::target).
    pub fn subject(&self) -> Subject<'_> {
        Subject { language: Some(self.language()), text: &self.source().text, core: false }
    }

    /// The problem, for [`stabcheck::verify`] to compare a certificate with.
    pub fn target(&self) -> Target<'_> {
        Target::new(self.source())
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
        if self.goals.len() > 1 {
            return Err(Unsupported("there are several claims; choose one with --claim".into()));
        }
        let [claim, _] = self.task.claims(&Options::default());
        let result = self.task.limits.with_stack(|| {
            let (mut pool, root) = (self.task.pool.clone(), self.task.statement.root(claim));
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
