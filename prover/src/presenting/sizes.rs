//! For which sizes a problem has a model: search, write the certificate, and check it.

use std::time::Instant;

use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::{Budget, Dossier};
use stabcheck::{Reason, Rejection};

use super::answer::{Answer, Unknown, confirm, excuse};
use super::goals::{POLL, search_all};
use crate::deciding::options::Options;
use crate::deciding::problem::{Problem, Unsupported};
use crate::deciding::sizes::{Survey, lassos};
use crate::models::Model;
use crate::solving::meter::{Meter, Outcome, Stop};

/// Like [`prove`](crate::prove), and also settles [`Answer::sizes`].
///
/// It is refused unless the problem has one claim, beside those that it builds on, and at most one
/// parameter.
///
/// ```
/// use stabcert::{Options, Problem};
///
/// let toggle = Problem::parse(r"P_0 /\ /\i=1..n (P_i (+) P_i-1) /\ P_n")?;
/// let answer = stabcert::sizes(&toggle, &Options::default())??;
/// assert_eq!(answer.sizes.as_ref().unwrap().to_string(), "has a model exactly when n is even");
///
/// let model = stabcert::model_at(&toggle, &answer, 1000)?.unwrap();
/// assert_eq!(model.value("P", 999), Some(false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn sizes(problem: &Problem, options: &Options) -> Result<Result<Answer, Unknown>, Unsupported> {
    let (goal, lemmas) = problem.goals.split_last().expect("a source has a goal");
    let is_needed = |lemma| problem.goals.iter().any(|user| user.needs.contains(lemma));
    if !lemmas.iter().all(|lemma| is_needed(&lemma.name)) {
        return Err(Unsupported("there are several claims; choose one with --claim".into()));
    }
    let start = Instant::now();
    let search = problem.task.limits.with_stack(|| {
        let task = problem.task_of(goal).map_err(|stop| Unsupported(stop.to_string()))?;
        if let [first, second, ..] = task.pool.parameters(task.statement.root(Claim::Valid))[..] {
            let [first, second] = [first, second].map(|it| &task.pool.names()[it.0 as usize]);
            let both = format!("`{first}` and `{second}` are both parameters");
            return Err(Unsupported(format!(
                "a size is the value of the only parameter, but {both}"
            )));
        }
        Ok(Survey::new(&task, options).and_then(|survey| search(problem, options, survey)))
    });
    let dossier = search.unwrap_or_else(|limit| Ok(Err(limit.into())))?;
    let searched = start.elapsed();
    options.monitor.enter("checking");
    let answer = dossier.map_err(|stop| stop.to_string());
    let answer = answer.and_then(|dossier| confirm(problem, dossier.encode()).map_err(excuse));
    // What the monitor knows is about the last of many searches, and not about the problem.
    let mut answer = answer.map_err(|reason| Unknown::new(reason, &Default::default()));
    if let Ok(answer) = &mut answer {
        answer.stats.seconds.search = searched.as_secs_f64();
    }
    Ok(answer)
}

fn search(problem: &Problem, options: &Options, survey: Survey) -> Outcome<Dossier> {
    let start = Instant::now();
    let outcomes = search_all(problem, &options.clone().least(true)).into_iter();
    let mut parts = outcomes.map(|found| Ok(found?.part)).collect::<Outcome<Vec<_>>>()?;
    let time = options.timeout.or((!survey.is_decidable()).then_some(Options::UNDECIDABLE_TIMEOUT));
    let checkpoint = |spent: u64| match time {
        _ if options.monitor.is_cancelled() => Err(Stop::Cancelled),
        Some(time) if start.elapsed() >= time => Err(Stop::Timeout(time)),
        _ => Ok(spent + POLL),
    };
    let last = parts.pop().expect("a source has a goal");
    let (last, census) = survey.settle(last, &mut Meter::new(&checkpoint))?;
    parts.push(last);
    let mut dossier = Dossier::new(problem.source().clone(), parts);
    dossier.census = Some(census);
    Ok(dossier)
}

/// The model of one size that an answer of [`sizes`] holds, if that size has any. There is no
/// search, and the model is checked.
pub fn model_at(problem: &Problem, answer: &Answer, size: u64) -> Result<Option<Model>, Rejection> {
    let mut budget = Budget::new(problem.task.limits);
    let mut dossier = Dossier::decode(&answer.certificate, &mut budget).map_err(Reason::Decode)?;
    let (Some(census), Some(part)) = (dossier.census.take(), dossier.parts.last_mut()) else {
        return Ok(None);
    };
    let size = i64::try_from(size).map_err(|_| stabcert_formats::Exceeded::Integer)?;
    let Some(model) = lassos::model_at(&census, size, &mut budget)? else { return Ok(None) };
    (part.formulas, part.evidence) = (Vec::new(), Evidence::Model(model));
    let mut answer = confirm(problem, dossier.encode())?;
    Ok(answer.verdicts.pop().map_or(answer.model, |verdict| verdict.model))
}
