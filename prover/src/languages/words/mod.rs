//! Bit-vectors of every width.
//!
//! [`search`] looks for a counterexample on the words themselves, by [`simulate`] and [`blast`].
//! For a proof, [`refine`] picks among the instances of laws that [`triggers`] offers, until the
//! engines can refute the schema.

mod account;
mod blast;
mod evidence;
mod goal;
mod legend;
mod refine;
mod search;
mod simulate;
mod slips;
mod spell;
mod triggers;

use stabcert_formats::certificate::{self, Claim};
use stabcert_formats::words::{Gates, Sort, Statement, Valuation};
use stabcert_formats::{
    Conjunct, Diagnostic, Exceeded, Formula, FormulaId, Pool, Problem, Set, Source,
};
use stabcheck::Settled;

use super::interface::{Frontend, Measure};
use super::legend::Legend;
use crate::deciding::options::Options;
use crate::deciding::search::Found;
use crate::deciding::task::Task;
use crate::models::Model;
use crate::solving::meter::{Meter, Outcome};
pub(crate) use spell::digits;

pub(super) struct Bitvectors;

impl Frontend for Bitvectors {
    fn world(&self) -> &'static str {
        "choice of widths and words"
    }

    fn translation(&self) -> Option<&'static str> {
        Some(
            "The checker reads the statement as this schema, in which w'j_i is bit i of unknown j. \
             After the bar, it defines the carries and other rows r'j, and adds instances of laws.",
        )
    }

    fn legend(&self, task: &Task, claim: Claim) -> Legend {
        legend::legend(task, claim)
    }

    fn slips(&self, task: &Task, _claim: Claim) -> Vec<Diagnostic> {
        slips::slips(task)
    }

    fn search(&self, task: &Task, options: &Options, meter: &mut Meter) -> Outcome<Found> {
        search::search(task, options, meter)
    }

    /// An identity has no counterexample of width 0, but nobody would say that it holds there.
    fn measure(&self, goal: Settled) -> Measure {
        let name = goal::words(goal.problem).name_of_size().map(String::from);
        let is_identity = matches!(goal.claim, Claim::Valid | Claim::Invalid);
        Measure { name, least: is_identity.into(), is_position: false }
    }

    fn model(&self, goal: Settled, evidence: &certificate::Model) -> Model {
        account::model(goal::words(goal.problem), goal, evidence).unwrap_or_default()
    }

    fn instance(
        &self,
        problem: &Problem,
        model: &certificate::Model,
        pool: &mut Pool,
    ) -> Result<Option<FormulaId>, Exceeded> {
        let words = goal::words(problem);
        let Some(given) = words.valuation(model, &mut pool.budget)? else { return Ok(None) };
        let Statement { graph, unknowns, claims, .. } = &words.statement;
        let mut valuation = Valuation::new(given.sizes);
        for (unknown, &symbol) in unknowns.iter().zip(&words.symbols) {
            let is_word = graph[unknown.node].sort != Sort::BOOL;
            let bit = |at| pool.add(Formula::Atom(symbol, is_word.then(|| (at as i64).into())));
            let bits = (0..given.bits[&unknown.node].len()).map(bit).collect::<Result<_, _>>()?;
            valuation.bits.insert(unknown.node, bits);
        }
        let holds = |all, (claim, _): &(_, _)| {
            let bit = valuation.evaluate(graph, *claim, pool)?[0];
            pool.both(all, bit)
        };
        claims.iter().try_fold(FormulaId::TRUE, holds).map(Some)
    }

    /// The assertions of a script.
    fn conjuncts(&self, task: &Task, claim: Claim) -> Vec<Conjunct> {
        if claim == Claim::Valid { Vec::new() } else { task.statement.conjuncts.clone() }
    }

    fn restrict(&self, task: &Task, claim: Claim, kept: &[Conjunct]) -> Result<Source, Exceeded> {
        let kept = Set::from_iter(kept.iter().map(|conjunct| &conjunct.span));
        let (mut source, mut done) = (Source::clone(&task.source), 0);
        source.text.clear();
        for Conjunct { span, .. } in self.conjuncts(task, claim) {
            let end = if kept.contains(&span) { span.end } else { span.start };
            source.text += &task.source.text[done..end];
            done = span.end;
        }
        source.text += &task.source.text[done..];
        Ok(source)
    }
}
