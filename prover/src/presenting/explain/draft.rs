//! The opening for one claim, in the version that needs no further proof and in the one that does.

use stabcert_formats::certificate::{Claim, Evidence, Model, Step};
use stabcert_formats::{Diagnostic, FormulaId, Part, Pool, Set, Wish};

use super::argument::{Allowance, argue};
use super::credits::Credits;
use super::duties::Uses;
use super::induction::Induction;
use super::opening::{Item, Opening, Section};
use super::reasoning::Reasoning;
use super::simplify::{Simplified, Simplifier};
use super::speaker::Speaker;
use super::state::State;
use super::{diagram, outcome, preamble};
use crate::deciding::task::Task;
use crate::languages::frontend;
use crate::languages::legend::{Legend, quoted};
use crate::proof::{Proof, assemble};

pub(super) struct Draft {
    /// It says only what the certificate holds.
    pub plain: Opening,
    /// It may be shown once the checker has accepted the part that comes with it.
    pub simplified: Option<(Opening, Part)>,
}

pub(super) struct Drafter<'a> {
    pub task: &'a Task,
    pub part: &'a Part,
    pub warnings: &'a [Diagnostic],
    pub allowance: &'a mut Allowance,
}

impl Drafter<'_> {
    /// `node` is what the cut on the induction hypothesis applies to, if there is one.
    pub fn draft(mut self, node: &[FormulaId]) -> Draft {
        let (Task { statement, pool, .. }, claim) = (self.task, self.part.claim);
        let (legend, mut pool) =
            (frontend(statement.language).legend(self.task, claim), pool.clone());
        let sections = match &self.part.evidence {
            Evidence::Model(model) => self.model(&mut pool, &legend, model),
            Evidence::Proof(steps) => match self.induction(&mut pool, &legend, steps, node) {
                Some(draft) => return draft,
                None => vec![outcome::other_proof(steps)],
            },
        };
        Draft { plain: self.opening(&legend, None, sections), simplified: None }
    }

    fn opening(&self, legend: &Legend, used: Option<&Set<usize>>, rest: Vec<Section>) -> Opening {
        let mut sections = preamble::claim(self.task, self.part.claim, legend, used);
        sections.push(preamble::warnings(self.warnings));
        sections.extend(rest);
        sections.retain(|section| !section.sentence.is_empty() || !section.items.is_empty());
        Opening { name: self.part.goal.clone(), sections }
    }

    fn model(&mut self, pool: &mut Pool, legend: &Legend, model: &Model) -> Vec<Section> {
        let (statement, claim) = (&self.task.statement, self.part.claim);
        // A translation's other parameters are for the model's own text to explain.
        let is_literal = legend.size.is_none();
        let values =
            model.parameters.iter().map(|(n, value)| (&*pool.names()[n.0 as usize], value));
        let values = values.filter(|(name, _)| is_literal || *name == "n");
        let sizes = Vec::from_iter(values.map(|(name, value)| format!("{name} = {value}")));
        let search = |proof: &mut Proof| outcome::first_failure(proof, statement.formula, model);
        let is_failure = is_literal && claim == Claim::Invalid;
        let failure = is_failure.then(|| self.allowance.attempt(pool, search)).flatten().flatten();
        let size = legend.size.iter().filter(|_| !sizes.is_empty());
        vec![
            outcome::model(claim, statement.goal.wish != Wish::Unreachable, &sizes, failure),
            Section::new("Legend", "").with(size.map(|size| Item::prose(quoted("n"), size))),
        ]
    }

    fn induction(
        &mut self,
        pool: &mut Pool,
        legend: &Legend,
        steps: &[Step],
        node: &[FormulaId],
    ) -> Option<Draft> {
        let root = self.task.statement.root(self.part.claim);
        let induction = &Induction::of(pool, root, steps, node).ok()??;
        let mut speaker = Speaker::new(pool, induction, legend);
        let (state, credits) = (
            State::of(pool, induction, &mut speaker).ok()?,
            &Credits::new(pool, legend, induction),
        );
        let simplifier = Simplifier { induction, state: &state, style: speaker.style };
        let argument = argue(pool, &simplifier, &|it| credits.is_assumed(it), self.allowance);
        let mut write = |invariant: &Simplified, uses: Option<&Uses>, is_drawn: bool| {
            let draw = |proof: &mut Proof| diagram::draw(proof, &state, &invariant.rest);
            let is_drawn = is_drawn && !invariant.rest.is_empty();
            let diagram = is_drawn.then(|| self.allowance.attempt(pool, draw)).flatten().flatten();
            let reasoning =
                Reasoning { pool, induction, speaker: &speaker, credits, invariant, uses };
            let used = uses.map(|uses| credits.used(uses));
            self.opening(legend, used.as_ref(), reasoning.sections(diagram))
        };
        let original = Simplified { facts: Vec::new(), rest: induction.invariant.clone() };
        let plain = write(&original, None, argument.is_none());
        let Some(mut argument) = argument else { return Some(Draft { plain, simplified: None }) };
        let opening = write(&argument.invariant, Some(&argument.uses), true);

        let formulas = assemble::table(pool, &mut argument.steps);
        let mut part = Part::new(&self.part.goal, self.part.claim, Evidence::Proof(argument.steps));
        part.names = pool.names().iter().map(|name| name.to_string()).collect();
        (part.formulas, part.requests) = (formulas, self.part.requests.clone());
        Some(Draft { plain, simplified: Some((opening, part)) })
    }
}
