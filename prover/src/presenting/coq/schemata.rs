//! What `stabcheck-coq` is told about a source whose language it cannot read.

use serde::Serialize;
use stabcert_formats::certificate::Evidence;
use stabcert_formats::{Budget, Dossier, Formula, FormulaId, Goal, Limits, Part, Pool, Reader};

use super::subject::subject;
use crate::deciding::problem::Unsupported;

/// The schema of one part. The names start with the part's own.
#[derive(Serialize)]
struct Schema {
    names: Vec<String>,
    formulas: Vec<Formula>,
    formula: FormulaId,
    assumption: FormulaId,
    /// Whether the part's claim, if it is true of the schema, is true of the goal.
    carries: bool,
}

/// The goals of a certificate's source and the schema of each part, in the encoding of
/// certificates. No evidence is checked.
pub fn schemata(certificate: &[u8], limits: Limits) -> Result<Vec<u8>, Unsupported> {
    limits.with_stack(|| translate(certificate, limits)).map_err(refuse)?
}

fn refuse(reason: impl ToString) -> Unsupported {
    Unsupported(reason.to_string())
}

fn translate(certificate: &[u8], limits: Limits) -> Result<Vec<u8>, Unsupported> {
    let mut budget = Budget::new(limits);
    let dossier = Dossier::decode(certificate, &mut budget).map_err(refuse)?;
    let goals = dossier.source.list_goals(&mut budget).map_err(refuse)?;
    let mut schemata = Vec::new();
    for part in &dossier.parts {
        let goal = goals.iter().find(|goal| goal.name == part.goal);
        let goal = goal.ok_or_else(|| refuse("a part is about no goal of the source"))?;
        let mut pool = Pool::within(&budget);
        schemata.push(schema(&mut pool, &dossier, goal, part)?);
        budget.catch_up(&pool.budget);
    }
    let goals = Vec::from_iter(goals.iter().map(|goal| (&goal.name, goal.wish, &goal.needs)));
    bincode::serde::encode_to_vec((goals, schemata), bincode::config::standard()).map_err(refuse)
}

fn schema(
    pool: &mut Pool,
    dossier: &Dossier,
    goal: &Goal,
    part: &Part,
) -> Result<Schema, Unsupported> {
    part.names.iter().try_for_each(|name| pool.name(name).map(drop)).map_err(refuse)?;
    let mut problem =
        Reader::new(pool).read_goal(&dossier.source, goal, &part.requests).map_err(refuse)?;
    let mut carries = problem.meaning.carries(part.claim);
    if let Evidence::Model(model) = &part.evidence {
        let judgement = problem.meaning.judge(part.claim, model, &mut pool.budget);
        carries &= judgement.map_err(refuse)? != Some(false);
    }
    // A census is about the schema at every size, which must then be exact.
    if dossier.census.is_some() {
        carries &= matches!(part.evidence, Evidence::Proof(_)) || problem.meaning.size().is_some();
    } else {
        problem = subject(&dossier.source, problem, &part.evidence, pool).map_err(refuse)?;
    }
    Ok(Schema {
        names: pool.names().iter().map(|name| name.to_string()).collect(),
        formulas: (1..pool.size() as u32).map(|entry| pool[FormulaId(2 * entry)].clone()).collect(),
        formula: problem.formula,
        assumption: problem.assumption,
        carries,
    })
}
