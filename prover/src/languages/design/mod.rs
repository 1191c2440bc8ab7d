//! Designs.

mod constants;
mod legend;

use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::design::{Design, Role};
use stabcert_formats::{Conjunct, Diagnostic, Exceeded, Formula, Set, Source, Symbol};
use stabcheck::Settled;

use super::interface::Frontend;
use super::legend::Legend;
use super::vacuity;
use crate::deciding::task::Task;
use crate::models::{Model, Signal, number};

/// The widest word that is also shown as a number.
const WIDEST_NUMBER: i64 = 4096;

pub(super) struct Designs;

impl Frontend for Designs {
    fn world(&self) -> &'static str {
        "run"
    }

    fn translation(&self) -> Option<&'static str> {
        Some(
            "The checker reads the claim as this schema. After the bar come the definitions, and then \
             the assumptions. `Add.2.carry` is the wire `carry` in the second use of the block `Add`.",
        )
    }

    fn legend(&self, task: &Task, claim: Claim) -> Legend {
        legend::legend(task, claim)
    }

    fn slips(&self, task: &Task, _: Claim) -> Vec<Diagnostic> {
        let (pool, premises) = (&task.pool, &task.statement.conjuncts);
        let assumed = Set::from_iter(pool.conjuncts(premises.iter().map(|it| it.formula)));
        let mut definitions = pool.conjuncts([task.statement.assumption]);
        definitions.retain(|formula| !assumed.contains(formula));
        vacuity::check(task, &definitions, premises).into_iter().collect()
    }

    /// The inputs come first. No position is shown that the claim does not reach.
    fn model(&self, goal: Settled, evidence: &certificate::Model) -> Model {
        let mut model = Model::of_instance(goal, evidence);
        let Some(Design { signals, reach, .. }) = goal.problem.details() else { return model };
        let n = model.parameter("n").unwrap_or(0);
        let last = reach.iter().filter_map(|term| term.evaluate(|_| n).ok()).max().unwrap_or(0);
        let name = |symbol: &Symbol| goal.pool.names()[symbol.0 as usize].to_string();
        let (inputs, wires): (Vec<_>, Vec<_>) =
            signals.iter().partition(|it| it.role != Role::Wire);
        model.cut_after(last);
        for input in &inputs {
            let last = if input.role == Role::Word { last.min(n - 1) } else { last };
            input.bits.iter().for_each(|bit| model.extend_track(&name(bit), 0..=last));
        }
        let has_words = inputs.iter().any(|input| input.role == Role::Word);
        for signal in inputs.into_iter().chain(wires) {
            let bits = Vec::from_iter(signal.bits.iter().map(name));
            let is_word = signal.role == Role::Word
                || has_words && signal.role == Role::Wire && !signal.has_start && bits.len() == 1;
            if is_word && (1..=WIDEST_NUMBER).contains(&n) {
                let values: Option<Vec<_>> = (0..n).map(|at| model.value(&bits[0], at)).collect();
                model.numbers.extend(values.map(|values| (signal.name.clone(), number(&values))));
            }
            model.signals.push(Signal { name: signal.name.clone(), bits });
        }
        model
    }

    /// A bound on `n` is no candidate: the reader may need it to rule out a negative position.
    fn conjuncts(&self, task: &Task, _: Claim) -> Vec<Conjunct> {
        let is_bound = |it: &Conjunct| matches!(task.pool[it.formula], Formula::Comparison(_));
        task.statement.conjuncts.iter().filter(|it| !is_bound(it)).cloned().collect()
    }

    /// The other assumptions are waived, which leaves the definitions exactly as they were.
    fn restrict(&self, task: &Task, claim: Claim, kept: &[Conjunct]) -> Result<Source, Exceeded> {
        let mut source = Source::clone(&task.source);
        for Conjunct { span, .. } in self.conjuncts(task, claim) {
            if kept.iter().all(|conjunct| conjunct.span != span) {
                let (file, _, at) = task.source.locate(span.start);
                let included = source.includes.iter_mut().find(|it| Some(&*it.name) == file);
                let text = included.map_or(&mut source.text, |file| &mut file.text);
                text.replace_range(at..at + "assume".len(), "waive ");
            }
        }
        Ok(source)
    }
}
