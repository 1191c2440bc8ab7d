//! What a certificate says as a whole: its claim, and the induction hypotheses of its proof.

use stabcert_formats::certificate::{Claim, Step};
use stabcert_formats::{FormulaId, Id, Wish};

use super::counted;
use super::narrator::Narrator;
use super::transcript::Transcript;
use crate::languages::frontend;

pub(super) const INDUCTION: &str = "Each hypothesis says that some formulas never hold together. \
    A loop uses it only at smaller parameters, so all of them follow by induction.";

pub(super) struct Summary {
    pub claim: Claim,
    pub certificate: Id,
    pub problem: Id,
    /// The claim, as a sentence about the statement.
    pub meaning: String,
    pub statement: String,
    /// If the statement is no schema: a sentence on the one that it stands for, and that schema.
    pub translation: Option<(&'static str, String)>,
}

impl Summary {
    pub fn of(transcript: &Transcript) -> Self {
        let (verified, pool) = (&transcript.verified, transcript.pool());
        let (claim, problem) = (verified.certificate.claim, &verified.problem);
        let language = frontend(problem.language);
        let is_schema = language.translation().is_none();
        let parameters = pool.parameters(problem.root(claim));
        let names = Vec::from_iter(parameters.iter().map(|n| transcript.name(n.0))).join(", ");
        let world = language.world();
        let (article, truth) = match claim {
            Claim::Unsatisfiable => ("No", "true"),
            Claim::Satisfiable => ("Some", "true"),
            Claim::Valid => ("No", "false"),
            Claim::Invalid => ("Some", "false"),
        };
        let mut meaning = match &*problem.goal.name {
            "" => format!("{article} {world} makes this statement {truth}"),
            name if problem.goal.wish == Wish::Unreachable => {
                format!("{article} {world} violates `{name}` in this statement")
            }
            name => format!("{article} {world} makes `{name}` {truth} in this statement"),
        };
        if is_schema && problem.assumption != FormulaId::TRUE {
            meaning += " under the assumption after the bar";
        }
        if is_schema && !names.is_empty() && !transcript.steps().is_empty() {
            meaning += &format!(", for any {names} ≥ 0");
        }
        Self {
            claim,
            certificate: verified.id,
            problem: transcript.problem_id,
            meaning,
            statement: transcript.statement.clone(),
            translation: language.translation().map(|about| {
                (about, pool.show_up_to([problem.formula, problem.assumption], usize::MAX))
            }),
        }
    }
}

/// The size of a proof, as a sentence.
pub(super) fn census(transcript: &Transcript) -> String {
    let count = |pick: fn(&Step) -> bool| transcript.steps().iter().filter(|s| pick(s)).count();
    let loops = count(|step| matches!(step, Step::Loop(..)));
    let reuses = count(|step| matches!(step, Step::Reuse(_)));
    let leaves = transcript.records.iter().filter(|record| record.children.is_empty()).count();
    let ends = [(leaves - loops - reuses, "contradiction"), (loops, "loop"), (reuses, "reuse")];
    let ends = ends.iter().filter(|end| end.0 > 0).map(|&(count, noun)| counted(count, noun));
    format!(
        "The proof supposes the opposite, and refutes every case in {}: {}.",
        counted(transcript.steps().len(), "step"),
        Vec::from_iter(ends).join(", ")
    )
}

/// A companion that some leaf loops onto.
pub(super) struct Hypothesis<'a> {
    pub number: usize,
    pub step: usize,
    /// The formulas that never hold together.
    pub formulas: Vec<String>,
    /// How their symbols and parameters relate to those of the statement.
    pub glossary: Vec<String>,
    pub loops: &'a [usize],
}

pub(super) fn hypotheses<'a>(
    transcript: &'a Transcript,
    narrator: &Narrator,
) -> Vec<Hypothesis<'a>> {
    let companions = transcript.companions.iter();
    Vec::from_iter(companions.filter_map(|(&step, companion)| {
        Some(Hypothesis {
            number: companion.hypothesis?,
            step,
            formulas: kept(transcript, step).into_iter().map(|id| narrator.whole(id)).collect(),
            glossary: glossary(transcript, narrator, step),
            loops: &companion.loops,
        })
    }))
}

/// The conjuncts of what a drop step keeps.
pub(super) fn kept(transcript: &Transcript, step: usize) -> Vec<FormulaId> {
    transcript.pool().conjuncts(transcript.records[step + 1].change.added.iter().copied())
}

fn glossary(transcript: &Transcript, narrator: &Narrator, step: usize) -> Vec<String> {
    let entries = |step| narrator.parity_note(step).into_iter().chain(narrator.meanings(step));
    let abbreviation = transcript.records[step + 1].change.added.first().and_then(|&first| {
        let conjuncts = counted(transcript.pool().conjuncts([first]).len(), "formula");
        Some(format!(
            "{} is short for the first {conjuncts} together",
            narrator.abbreviation(first)?
        ))
    });
    let branch = Vec::from_iter(transcript.branch(step)).into_iter().rev();
    branch.flat_map(entries).chain(abbreviation).collect()
}
