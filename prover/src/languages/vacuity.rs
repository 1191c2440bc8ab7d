//! Assumptions that have no model, or none from some size on: under them, anything holds.

use std::cell::Cell;

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Conjunct, Diagnostic, Formula, FormulaId, Goal, Parameter};

use crate::deciding::options::Options;
use crate::deciding::search::settle;
use crate::deciding::task::Task;
use crate::solving::ground::solve_instance;
use crate::solving::meter::{Meter, Outcome, Stop};

/// The ticks for all the searches behind one kind of warning: a few hundredths of a second.
const BUDGET: u64 = 3_000_000;
/// About how many gates the instance has that stands for all large ones.
const PROBE_GATES: usize = 10_000;

/// Runs a search that must stay small.
pub(super) fn briefly<T>(job: impl FnOnce(&mut Meter) -> Outcome<T>) -> Option<T> {
    let checkpoint = |spent| if spent < BUDGET { Ok(BUDGET) } else { Err(Stop::Cancelled) };
    job(&mut Meter::new(&checkpoint)).ok()
}

/// A warning if the premises, beside formulas that exclude nothing, have no large model.
pub(super) fn check(task: &Task, given: &[FormulaId], premises: &[Conjunct]) -> Option<Diagnostic> {
    let formulas = [given, &Vec::from_iter(premises.iter().map(|it| it.formula))].concat();
    let search = Search { task, formulas: &formulas, size: Cell::new(None) };
    let (from, count) = briefly(|meter| search.run(given.len(), meter))??;
    let subject =
        if count == 1 { "this assumption has" } else { "the assumptions up to this one have" };
    let (when, what) = match search.size.get().filter(|_| from > 0) {
        Some(n) => (format!(" from {} = {from} on", task.pool.names()[n.0 as usize]), "there"),
        None => (String::new(), "at all"),
    };
    let message = format!("warning: {subject} no model{when}, so the claim says nothing {what}");
    Some(task.source.diagnostic(premises[count - 1].span.start, message))
}

struct Search<'a> {
    task: &'a Task,
    formulas: &'a [FormulaId],
    /// The parameter that counts as the size.
    size: Cell<Option<Parameter>>,
}

impl Search<'_> {
    /// The least size from which there is no model, and how many premises it takes to say so.
    fn run(&self, given: usize, meter: &mut Meter) -> Outcome<Option<(i64, usize)>> {
        let (pool, all) = (&self.task.pool, self.formulas.len());
        if all == given {
            return Ok(None);
        }
        let (parameters, large) = (pool.parameters(self.formulas.iter().copied()), self.large());
        let values = Vec::from_iter(parameters.iter().map(|&parameter| (parameter, large)));
        if solve_instance(pool, self.formulas, &values, meter)?.is_some() {
            return Ok(None);
        }
        let is_size = |p: &Parameter| parameters.len() == 1 || &*pool.names()[p.0 as usize] == "n";
        self.size.set(parameters.iter().copied().find(is_size));
        let most = if self.size.get().is_some() { large } else { 0 };
        let Some(from) = least(most, |from| self.is_empty(all, from, meter))? else {
            return Ok(None);
        };
        let fewer =
            least((all - given - 1) as i64, |k| self.is_empty(given + 1 + k as usize, from, meter));
        Ok(Some((from, fewer.ok().flatten().map_or(all - given, |k| 1 + k as usize))))
    }

    /// A size that is beyond the constants of the formulas, and large for their own size.
    fn large(&self) -> i64 {
        let pool = &self.task.pool;
        let entries = pool.subformulas(self.formulas.iter().copied());
        let terms = entries.iter().map(|&id| &pool[id]).flat_map(Formula::terms);
        let largest = terms.map(|term| term.constant().saturating_abs()).max().unwrap_or(0);
        largest.min(1 << 40) + (PROBE_GATES / entries.len()).clamp(16, 300) as i64
    }

    /// Whether the first `count` formulas have no model from this size on.
    fn is_empty(&self, count: usize, from: i64, meter: &mut Meter) -> Outcome<bool> {
        let (mut task, mut formulas) = (self.task.clone(), self.formulas[..count].to_vec());
        meter.spend(4 * task.pool.size())?;
        if let Some(n) = self.size.get() {
            formulas.push(task.pool.at_least(&n.into(), &from.into())?);
        }
        (task.statement.formula, task.statement.assumption) =
            (task.pool.and(formulas)?, FormulaId::TRUE);
        task.statement.goal = Goal::default();
        Ok(settle(&task, &Options::default(), meter)?.part.claim == Claim::Unsatisfiable)
    }
}

/// The least number up to `most` that passes a test which all larger ones then pass too. Small
/// numbers are tried first, since they are cheap.
fn least(most: i64, mut test: impl FnMut(i64) -> Outcome<bool>) -> Outcome<Option<i64>> {
    let (mut fails, mut passes) = (-1, 0);
    while !test(passes)? {
        if passes == most {
            return Ok(None);
        }
        (fails, passes) = (passes, most.min(2 * passes + 1));
    }
    while passes - fails > 1 {
        let middle = fails + (passes - fails) / 2;
        *if test(middle)? { &mut passes } else { &mut fails } = middle;
    }
    Ok(Some(passes))
}
