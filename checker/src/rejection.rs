//! Why a certificate is rejected.

use std::fmt;

use stabcert_formats::{DecodeError, Diagnostic, Exceeded, Goal};

/// A reason, and the step that it was found in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The number of the step, from 0, if a step is at fault.
    pub step: Option<usize>,
    /// The condition that fails.
    pub reason: Reason,
    /// The name of the goal whose evidence is at fault, if it has one.
    pub goal: Option<Box<str>>,
}

impl Rejection {
    pub(crate) fn at(step: usize, reason: Reason) -> Self {
        Self { step: Some(step), ..reason.into() }
    }

    pub(crate) fn about(self, goal: &Goal) -> Self {
        Self { goal: (!goal.name.is_empty()).then(|| goal.name.as_str().into()), ..self }
    }
}

/// A condition that fails. Strings hold the formula, term or name in question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages below say what each one means.
pub enum Reason {
    Decode(DecodeError),
    Limit(Exceeded),
    Statement(Diagnostic),
    Subject(Diagnostic),
    OtherLanguage,
    OtherProblem,
    NotACore,
    WrongEvidence,
    BadName(usize),
    BadEntry(usize),
    NoSuchFormula(u32),
    NoSuchName(u32),
    OpenBranch,
    StepAfterEnd,
    NotInNode(String),
    FreeCounter(String),
    WrongShape(String, &'static str),
    DifferentSymbols,
    NotFresh(String),
    NoSuchTrack(u32),
    NoCompanion(u32),
    UnfinishedCompanion(u32),
    NoDescent,
    BadShift(i64),
    RepeatedParameter(String),
    SpareWitness,
    BadMultiplier(i64),
    BadDivisor(i64),
    NoSuchSum(u32),
    NoContradiction(String),
    NoSuchClause(usize),
    NotUnit(usize),
    NoConflict(usize),
    NoEmptyClause,
    NegativeParameter(String),
    MissingParameter(String),
    UnsortedRuns,
    FalseInModel,
    OtherConstants,
    OtherGoals,
    NoSuchGoal(String),
    OtherQuestion(String),
    Unsettled(String),
    NotCarried,
    Sizes(&'static str),
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        use Reason::*;
        let message = match self {
            Decode(error) => &error.to_string(),
            Limit(limit) => &limit.to_string(),
            Statement(error) => &format!("the certificate's statement is unreadable: {error}"),
            Subject(error) => &format!("the problem file is unreadable: {error}"),
            OtherLanguage => "the certificate and the file differ in language (see --format)",
            OtherProblem => "the certificate is about another problem (for a core, add --core)",
            NotACore => "the certificate does not refute a part of this problem's conjuncts",
            WrongEvidence => "the claim needs a model and has a proof, or the other way round",
            BadName(number) => &format!("name {number} is repeated, or is not a name"),
            BadEntry(number) => &format!("formula entry {number} is repeated or not normalised"),
            NoSuchFormula(id) => &format!("formula {id} is not defined before its use"),
            NoSuchName(number) => &format!("there is no name {number}"),
            OpenBranch => "the proof ends with a branch still open",
            StepAfterEnd => "the proof is finished, but more steps follow",
            NotInNode(formula) => &format!("`{formula}` is not in the node"),
            FreeCounter(formula) => &format!("`{formula}` has a counter outside its iteration"),
            WrongShape(formula, shape) => &format!("`{formula}` is not {shape}"),
            DifferentSymbols => "the two atoms are not of one symbol",
            NotFresh(name) => &format!("the symbol `{name}` is not fresh"),
            NoSuchTrack(number) => &format!("there is no track {number}"),
            NoCompanion(step) => &format!("there is no companion at step {step}"),
            UnfinishedCompanion(step) => &format!("the subproof of step {step} is not finished"),
            NoDescent => "a loop must shift some parameter",
            BadShift(amount) => &format!("the shift {amount} is not positive"),
            RepeatedParameter(name) => &format!("the parameter `{name}` is listed twice"),
            SpareWitness => "there are more witnesses than missing comparisons",
            BadMultiplier(factor) => &format!("the multiplier {factor} is not positive"),
            BadDivisor(divisor) => {
                &format!("{divisor} is not a positive divisor of each coefficient")
            }
            NoSuchSum(number) => &format!("sum {number} is not derived before its use"),
            NoContradiction(last) => {
                &format!("the witness ends in `{last} >= 0`: no contradiction")
            }
            NoSuchClause(lemma) => &format!("a hint of lemma {lemma} names no earlier clause"),
            NotUnit(lemma) => &format!("a hint of lemma {lemma} is not unit"),
            NoConflict(lemma) => &format!("the hints of lemma {lemma} reach no conflict"),
            NoEmptyClause => "the last lemma is not the empty clause",
            NegativeParameter(name) => &format!("the parameter `{name}` is negative"),
            MissingParameter(name) => &format!("the parameter `{name}` has no value"),
            UnsortedRuns => "the model's runs are not sorted, disjoint and non-empty",
            FalseInModel => "the statement is false in the model",
            OtherConstants => "the certificate was made with other constants set (see --set)",
            OtherGoals => "the certificate and the file differ in their claims (see --claim)",
            NoSuchGoal(name) => &format!("the claim `{name:.60}` is unknown, or out of order"),
            OtherQuestion(name) => &format!("the verdict on `{name}` answers another question"),
            Unsettled(name) => &format!("the claim `{name}` is not shown to hold"),
            NotCarried => "the schema only approximates the statement, and cannot show this claim",
            Sizes(flaw) => &format!("the set of sizes is not shown: {flaw}"),
        };
        out.write_str(message)
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.goal.iter().try_for_each(|goal| write!(out, "claim `{goal}`: "))?;
        match self.step {
            Some(step) => write!(out, "step {step}: {}", self.reason),
            None => self.reason.fmt(out),
        }
    }
}

impl std::error::Error for Rejection {}

impl From<Exceeded> for Reason {
    fn from(limit: Exceeded) -> Self {
        Self::Limit(limit)
    }
}

impl<R: Into<Reason>> From<R> for Rejection {
    fn from(reason: R) -> Self {
        Self { step: None, reason: reason.into(), goal: None }
    }
}

/// A side condition: `reason` is why the step is rejected unless it holds.
pub(crate) fn require(holds: bool, reason: impl FnOnce() -> Reason) -> Result<(), Reason> {
    if holds { Ok(()) } else { Err(reason()) }
}
