//! DECLARE process models.

pub(crate) mod decide;
mod legend;
mod letters;
mod monitor;
mod walk;

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::json;
use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::declare::{Declared, REDUNDANT};
use stabcert_formats::{Conjunct, Exceeded, Set, Source, Symbol};
use stabcheck::Settled;

use super::interface::{Frontend, Measure};
use super::legend::Legend;
use crate::deciding::options::Options;
use crate::deciding::search::Found;
use crate::deciding::task::Task;
use crate::models::{Model, Signal};
use crate::solving::meter::{Meter, Outcome};

pub(super) struct Declare;

impl Frontend for Declare {
    fn world(&self) -> &'static str {
        "trace"
    }

    fn translation(&self) -> Option<&'static str> {
        Some(
            "The checker reads the constraints that the proof uses as this schema over the trace \
             0..n. A symbol a'… is an activity, d'… says that an attribute reaches a threshold, and \
             t'… looks along the trace. After the bar, it defines them.",
        )
    }

    fn legend(&self, task: &Task, claim: Claim) -> Legend {
        legend::legend(task, claim, decide::declared(task))
    }

    fn search(&self, task: &Task, options: &Options, meter: &mut Meter) -> Outcome<Found> {
        decide::search(task, &[], options, meter).map(|(found, _)| found)
    }

    fn measure(&self, _: Settled) -> Measure {
        Measure { is_position: true, ..Measure::default() }
    }

    /// A trace of activity names, with the data that the conditions look at.
    fn model(&self, goal: Settled, evidence: &certificate::Model) -> Model {
        let mut model = Model::of_instance(goal, evidence);
        let Some(declared) = goal.problem.details::<Declared>() else { return model };
        let (Declared { process, symbols, .. }, last) =
            (declared, model.parameter("n").unwrap_or(0));
        model.retain(|_| false);
        for (&activity, &symbol) in &symbols.activities {
            let (name, runs) = (&process.activities[activity], evidence.runs_of(symbol));
            model.set_track(name, 0..=last, runs.iter().map(|run| run.1..=run.2));
            model.signals.push(Signal { name: name.clone(), bits: vec![name.clone()] });
        }
        let (mut trace, mut data, mut account) = (Vec::new(), Vec::new(), String::new());
        let width = (last + 1).to_string().len();
        for position in 0..=last {
            let holds = |symbol: Symbol| evidence.holds(symbol, position);
            let activity = symbols.activities.iter().find(|it| holds(*it.1)).map(|it| *it.0);
            let name = activity.map(|activity| &*process.activities[activity]);
            let values = activity.map(|it| attributes(declared, it, holds)).unwrap_or_default();
            _ = write!(
                account,
                "{:>width$}  {}",
                position + 1,
                name.unwrap_or("(any other activity)")
            );
            values.iter().for_each(|(name, value)| _ = write!(account, "  {name} = {value}"));
            account += if position < last { "\n" } else { "" };
            trace.push(name);
            data.push(values);
        }
        model.account = Some(account);
        model.fields.insert("trace".into(), json!(trace));
        if !process.domains.is_empty() {
            model.fields.insert("data".into(), json!(data));
        }
        model
    }

    fn conjuncts(&self, task: &Task, claim: Claim) -> Vec<Conjunct> {
        if claim == Claim::Valid { Vec::new() } else { task.statement.conjuncts.clone() }
    }

    /// Empties the lines of the other constraints, so that every line keeps its number.
    fn restrict(&self, task: &Task, _: Claim, kept: &[Conjunct]) -> Result<Source, Exceeded> {
        let (process, mut source) = (&decide::declared(task).process, Source::clone(&task.source));
        let kept = Set::from_iter(kept.iter().map(|conjunct| conjunct.span.start));
        let (mut text, mut copied) = (String::new(), 0);
        for constraint in &process.constraints {
            let is_asked_about = source.goals.contains(&format!("{REDUNDANT}{}", constraint.line));
            if !kept.contains(&constraint.span.start) && !is_asked_about {
                text += &source.text[copied..constraint.span.start];
                copied = constraint.span.end;
            }
        }
        text += &source.text[copied..];
        process.activities[process.declared..]
            .iter()
            .for_each(|it| _ = write!(text, "\nactivity {it}"));
        source.text = text;
        Ok(source)
    }
}

/// The value of each attribute of an event, given which symbols hold of it.
fn attributes(
    Declared { process, symbols, .. }: &Declared,
    activity: usize,
    holds: impl Fn(Symbol) -> bool,
) -> BTreeMap<&str, String> {
    let mut values = BTreeMap::new();
    for (name, domain) in process.domains.iter().filter(|it| process.has(activity, it.0)) {
        let ladder = || symbols.thresholds.get(name).into_iter().flatten();
        let reached = ladder().rfind(|it| holds(*it.1)).map(|it| *it.0);
        let missed = ladder().find(|it| !holds(*it.1)).map(|it| *it.0);
        values.insert(&**name, domain.value(reached, missed));
    }
    values
}
