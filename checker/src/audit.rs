//! Checks a whole certificate: that its parts settle the goals of its source, and then each part.

use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::{Budget, Diagnostic, Dossier, Goal, Limits, Part, Pool, Problem, Reader};
use stabcert_formats::{Set, Source, sizes::Census};

use crate::rejection::{Reason, Rejection, require};
use crate::replay::{self, Event};
use crate::target::{Other, Target};
use crate::verified::{Settled, Verified};
use crate::{census, model, table};

/// Is shown what the checker has accepted, as it goes.
pub trait Observer: Send {
    /// A step of a proof.
    fn step(&mut self, _event: Event) {}

    /// A goal, after all its steps.
    fn settled(&mut self, _goal: Settled) {}
}

impl<F: FnMut(Event) + Send> Observer for F {
    fn step(&mut self, event: Event) {
        self(event);
    }
}

struct Audit<'a> {
    version: u32,
    source: &'a Source,
    goals: &'a [Goal],
    other: Option<Other>,
    /// Each part gets the memory that is left here, and all share the work.
    budget: Budget,
    warnings: Vec<Diagnostic>,
    observer: &'a mut dyn Observer,
}

pub(crate) fn audit(
    bytes: &[u8],
    target: Option<Target>,
    limits: Limits,
    observer: &mut dyn Observer,
) -> Result<Verified, Rejection> {
    let mut budget = Budget::new(limits);
    budget.reserve(3, bytes.len())?;
    let dossier = Dossier::decode(bytes, &mut budget).map_err(Reason::Decode)?;
    let (version, Dossier { source, mut parts, census, .. }) = (dossier.version(), dossier);
    let goals = source.list_goals(&mut budget).map_err(Reason::Statement)?;
    let other = target.map(|target| Other::of(target, &source, &goals, &mut budget));
    let other = other.transpose()?.flatten();
    let (numbers, first_failure) = coverage(&goals, &parts)?;
    let shown = first_failure.unwrap_or(if census.is_some() { parts.len() - 1 } else { 0 });

    let mut audit = Audit {
        version,
        source: &source,
        goals: &goals,
        other,
        budget,
        warnings: Vec::new(),
        observer,
    };
    let (mut claims, mut kept) = (vec![None; goals.len()], None);
    for (position, (part, &number)) in parts.iter().zip(&numbers).enumerate() {
        let read = audit.part(part, number, position == shown, census.as_ref());
        let read = read.map_err(|rejection| rejection.about(&goals[number]))?;
        claims[number] = Some(part.claim);
        kept = kept.or((position == shown).then_some(read));
    }
    let (warnings, (problem, pool)) = (audit.warnings, kept.expect("one part is shown"));
    let certificate = parts.swap_remove(shown).into_certificate(&source);
    let verdict = problem.goal.wish.verdict(certificate.claim);
    let (id, goals) = (blake3::hash(bytes), goals.into_iter().zip(claims).collect());
    Ok(Verified { id, certificate, problem, pool, source, verdict, goals, warnings, census })
}

/// The number of each part's goal, and the first part whose goal fails.
///
/// One goal that fails is enough to say that the source does. To say that it holds takes them all.
fn coverage(goals: &[Goal], parts: &[Part]) -> Result<(Vec<usize>, Option<usize>), Reason> {
    let (mut rest, mut numbers) = (goals.iter().enumerate(), Vec::new());
    let (mut holding, mut first_failure) = (Set::default(), None);
    for (position, Part { goal: name, claim, .. }) in parts.iter().enumerate() {
        let found = rest.find(|(_, goal)| goal.name == *name);
        let (number, goal) = found.ok_or_else(|| Reason::NoSuchGoal(name.clone()))?;
        let answers = goal.wish.claims().is_none_or(|claims| claims.contains(claim));
        require(answers, || Reason::OtherQuestion(name.clone()))?;
        if let Some(needed) = goal.needs.iter().find(|needed| !holding.contains(needed)) {
            return Err(Reason::Unsettled(needed.clone()));
        }
        if goal.wish.is_denied_by(*claim) {
            first_failure.get_or_insert(position);
        } else {
            holding.insert(name);
        }
        numbers.push(number);
    }
    match (first_failure, goals.iter().find(|goal| !holding.contains(&goal.name))) {
        (None, Some(open)) => Err(Reason::Unsettled(open.name.clone())),
        _ => Ok((numbers, first_failure)),
    }
}

impl Audit<'_> {
    /// Checks one part, in a pool of its own.
    fn part(
        &mut self,
        part: &Part,
        goal: usize,
        shown: bool,
        census: Option<&Census>,
    ) -> Result<(Problem, Pool), Rejection> {
        let mut pool = Pool::within(&self.budget);
        let table = table::load(&mut pool, part, self.version)?;
        let problem = self.read(&mut pool, part, goal)?;
        let Part { claim, ref evidence, .. } = *part;
        require(problem.meaning.carries(claim), || Reason::NotCarried)?;
        match (claim, evidence) {
            (Claim::Unsatisfiable | Claim::Valid, Evidence::Proof(steps)) => {
                let observer = &mut |event: Event| self.observer.step(Event { shown, ..event });
                replay::replay(&mut pool, table, problem.root(claim), steps, observer)?;
            }
            (Claim::Satisfiable | Claim::Invalid, Evidence::Model(model)) => {
                model::check(&mut pool, table, &problem, claim, model)?;
            }
            _ => return Err(Reason::WrongEvidence.into()),
        }
        if let Some(census) = census.filter(|_| shown) {
            let observer = &mut |event: Event| self.observer.step(Event { shown: false, ..event });
            census::check(&mut pool, table, &problem, part, census, observer)?;
        }
        self.budget.catch_up(&pool.budget);
        let source = self.source;
        self.observer.settled(Settled { source, problem: &problem, pool: &pool, claim, evidence });
        Ok((problem, pool))
    }

    /// Reads a goal, and compares it with that of the user's file.
    fn read(&mut self, pool: &mut Pool, part: &Part, goal: usize) -> Result<Problem, Reason> {
        let mut reader = Reader::new(pool);
        let own = reader.read_goal(self.source, &self.goals[goal], &part.requests);
        let own = own.map_err(Reason::Statement)?;
        let mut warnings = own.warnings.clone();
        if let Some(other) = &self.other {
            let file = reader.read_goal(&other.source, &other.goals[goal], &part.requests);
            let file = file.map_err(Reason::Subject)?;
            other.compare(pool, [&own, &file], part.claim)?;
            warnings = file.warnings;
        }
        warnings.retain(|new| self.warnings.len() < 100 && !self.warnings.contains(new));
        self.warnings.append(&mut warnings);
        Ok(own)
    }
}
