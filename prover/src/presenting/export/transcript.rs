//! The checker's replay, recorded as a tree. A node is stored as its difference from its parent.

use std::collections::BTreeMap;
use std::iter;

use stabcert_formats::certificate::{Certificate, Evidence, Step, Witness};
use stabcert_formats::{
    Budget, Dossier, Formula, FormulaId, Id, Limits, Map, Named, Pool, Problem, Set, Source, Term,
    legible,
};
use stabcheck::rules::{Child, Node};
use stabcheck::{Event, Observer, Reason, Rejection, Settled, Verified};

use super::abbreviations::{self, Abbreviation};
use super::companions::{Companion, companion_of};
pub(super) use crate::presenting::explain::fresh::is_rewrite;
use crate::presenting::explain::opening::Opening;
use crate::presenting::explain::openings;
use crate::proof::naming::rule_name;

#[derive(Debug)]
pub(super) struct Transcript {
    pub verified: Verified,
    pub dossier: Dossier,
    pub problem_id: Id,
    pub statement: String,
    /// Which claims the text and the page open with.
    explained: Explained,
    /// By step number. Empty for a model.
    pub records: Vec<Record>,
    /// By the number of their drop step.
    pub companions: BTreeMap<usize, Companion>,
    pub abbreviations: Map<FormulaId, Abbreviation>,
}

#[derive(Debug)]
enum Explained {
    All,
    Only(String),
    /// The proof is a part of a census, and not that of a claim.
    None,
}

/// What the checker saw at one step.
#[derive(Debug, Default)]
pub(super) struct Record {
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// How the node that the step applies to differs from the parent's.
    pub change: Change,
    /// Each witness, after the term that it shows to be at least 0.
    pub witnesses: Vec<(Term, Witness)>,
    /// For a τ step, the closed formulas that it changes, before and after.
    pub rewritten: Vec<[FormulaId; 2]>,
    /// For a τ step, the formulas that it adds about its fresh symbols.
    pub axioms: Vec<FormulaId>,
}

#[derive(Debug, Default)]
pub(super) struct Change {
    pub added: Vec<FormulaId>,
    /// `None` if the node inherits nothing.
    pub removed: Option<Vec<FormulaId>>,
}

pub(super) fn is_connective(pool: &Pool, formula: FormulaId) -> bool {
    matches!(pool[formula], Formula::Junction(..) | Formula::Binary(..))
}

fn steps_of(certificate: &Certificate) -> &[Step] {
    match &certificate.evidence {
        Evidence::Proof(steps) => steps,
        Evidence::Model(_) => &[],
    }
}

/// The author's text, with the settings that it is read under and the files that it includes.
fn in_full(Source { text, constants, includes, .. }: &Source) -> String {
    let setting = |Named { name, text, .. }: &Named| format!("// --set {name}={text}\n");
    let file = |Named { name, text, .. }: &Named| {
        format!("\n\n// included as {name:?}\n{}", text.trim_end())
    };
    String::from_iter(constants.iter().map(setting))
        + text.trim_end()
        + &String::from_iter(includes.iter().map(file))
}

impl Transcript {
    pub fn record(bytes: &[u8], claim: Option<&str>, limits: Limits) -> Result<Self, Rejection> {
        let mut recorder = Recorder::default();
        let verified = match claim {
            Some(name) => Choice::replay(bytes, name, limits, &mut recorder)?,
            None => stabcheck::observe(bytes, None, limits, &mut |event| recorder.see(event))?,
        };
        let dossier = Dossier::decode(bytes, &mut Budget::new(limits)).map_err(Reason::Decode)?;
        let problem_id = verified.problem_id()?;
        let transcript = Self::new(verified, dossier, problem_id, recorder)?;
        let explained = claim.map_or(Explained::All, |name| Explained::Only(name.into()));
        Ok(Self { explained, ..transcript })
    }

    pub fn new(
        mut verified: Verified,
        dossier: Dossier,
        problem_id: Id,
        recorder: Recorder,
    ) -> Result<Self, Rejection> {
        let (limits, statement) =
            (verified.pool.budget.limits, legible(&in_full(&verified.source)));
        let Recorder { records, mut companions, .. } = recorder;
        let looped = companions.values_mut().filter(|companion| !companion.loops.is_empty());
        looped.zip(1..).for_each(|(companion, number)| companion.hypothesis = Some(number));
        let (pool, steps) = (&mut verified.pool, steps_of(&verified.certificate));
        let abbreviations = limits.with_stack(|| abbreviations::find(pool, steps, &companions))?;
        Ok(Self {
            verified,
            dossier,
            problem_id,
            statement,
            explained: Explained::None,
            records,
            companions,
            abbreviations,
        })
    }

    /// The explanation of the chosen claim, or of each. It takes a search, and is not kept.
    pub fn openings(&self) -> Vec<Opening> {
        let (certificate, limits) = (self.dossier.encode(), self.pool().budget.limits);
        match &self.explained {
            Explained::All => openings(&certificate, None, limits).unwrap_or_default(),
            Explained::Only(name) => openings(&certificate, Some(name), limits).unwrap_or_default(),
            Explained::None => Vec::new(),
        }
    }

    pub fn pool(&self) -> &Pool {
        &self.verified.pool
    }

    pub fn name(&self, number: u32) -> &str {
        &self.pool().names()[number as usize]
    }

    pub fn steps(&self) -> &[Step] {
        steps_of(&self.verified.certificate)
    }

    pub fn rule(&self, step: usize) -> &'static str {
        rule_name(self.pool(), &self.steps()[step])
    }

    pub fn hypothesis(&self, step: usize) -> Option<usize> {
        self.companions.get(&step)?.hypothesis
    }

    /// A step and those above it, up to the root.
    pub fn branch(&self, step: usize) -> impl Iterator<Item = usize> {
        iter::successors(Some(step), |&step| self.records[step].parent)
    }

    /// The formulas of the node that a step applies to.
    pub fn node(&self, step: usize) -> Node {
        let (mut node, mut gone) = (Node::new(), Set::<FormulaId>::default());
        for Change { added, removed } in self.branch(step).map(|step| &self.records[step].change) {
            node.extend(added.iter().filter(|formula| !gone.contains(formula)));
            let Some(removed) = removed else { break };
            gone.extend(removed);
        }
        node
    }
}

/// Records the proof of one claim, in place of the one that the checker shows.
struct Choice<'a> {
    /// How many parts are still to come before the chosen one.
    ahead: isize,
    recorder: &'a mut Recorder,
    read: Option<(Problem, Pool)>,
}

impl Choice<'_> {
    fn replay(
        bytes: &[u8],
        name: &str,
        limits: Limits,
        recorder: &mut Recorder,
    ) -> Result<Verified, Rejection> {
        let dossier = Dossier::decode(bytes, &mut Budget::new(limits)).map_err(Reason::Decode)?;
        let (Dossier { source, mut parts, .. }, missing) =
            (dossier, Reason::NoSuchGoal(name.into()));
        let at = parts.iter().position(|part| part.goal == name).ok_or(missing)?;
        let mut choice = Choice { ahead: at as isize, recorder, read: None };
        let mut verified = stabcheck::verify(bytes, None, limits, &mut choice)?;
        (verified.problem, verified.pool) = choice.read.expect("the checker settles every part");
        verified.certificate = parts.swap_remove(at).into_certificate(&source);
        // A census is about another claim.
        verified.census = None;
        Ok(verified)
    }
}

impl Observer for Choice<'_> {
    fn step(&mut self, mut event: Event) {
        event.shown = self.ahead == 0;
        self.recorder.see(event);
    }

    fn settled(&mut self, goal: Settled) {
        if self.ahead == 0 {
            self.read = Some((goal.problem.clone(), goal.pool.clone()));
        }
        self.ahead -= 1;
    }
}

#[derive(Default)]
pub(super) struct Recorder {
    records: Vec<Record>,
    companions: BTreeMap<usize, Companion>,
    /// The nodes that no step has been applied to, the next one last, each with its parent.
    open: Vec<(usize, Change)>,
}

impl Recorder {
    pub fn see(
        &mut self,
        Event { pool, number, step, node, children, witnesses, shown, .. }: Event,
    ) {
        if !shown {
            return;
        }
        let mut record = Record::default();
        match self.open.pop() {
            Some((parent, change)) => {
                self.records[parent].children.push(number);
                (record.parent, record.change) = (Some(parent), change);
            }
            None => record.change.added.extend(node),
        }
        record.witnesses.extend(witnesses.iter().map(|(goal, w)| (goal.clone(), (*w).clone())));
        if is_rewrite(step) {
            // The checker lists the image of each formula of the node, in order, then the axioms.
            let (images, axioms) = children[0].formulas().split_at(node.len());
            let pairs = node.iter().zip(images).map(|(&before, &after)| [before, after]);
            (record.rewritten, record.axioms) =
                (narrow(pool, step, pairs.collect()), axioms.into());
        }
        if let Some(target) = companion_of(step) {
            let loops = &mut self.companions.entry(target).or_default().loops;
            loops.extend(matches!(step, Step::Loop(..)).then_some(number));
        }
        self.open.extend(children.iter().rev().map(|child| (number, change(step, node, child))));
        self.records.push(record);
    }
}

fn change(step: &Step, parent: &Node, child: &Child) -> Change {
    match child {
        Child::Extend(added) => Change { added: added.clone(), removed: Some(Vec::new()) },
        Child::Replace(all) if is_rewrite(step) => {
            let node = Node::from_iter(all.iter().copied());
            let removed = Some(parent.difference(&node).copied().collect());
            Change { added: node.difference(parent).copied().collect(), removed }
        }
        Child::Replace(all) => Change { added: all.clone(), removed: None },
    }
}

/// Follows formulas and their images through the connectives, to where a τ step has acted. It
/// enters no iteration, so every counter is shown with its range.
fn narrow(pool: &Pool, step: &Step, mut pairs: Vec<[FormulaId; 2]>) -> Vec<[FormulaId; 2]> {
    let is_target = |id| matches!(step, Step::Rewrite(target, _) if target.positive() == id);
    let (mut seen, mut found) = (Set::default(), Vec::new());
    pairs.reverse();
    while let Some(pair) = pairs.pop() {
        let [before, after] = pair.map(|side| side.negated_if(pair[0].is_negated()));
        if before == after || !seen.insert(before) {
            continue;
        }
        if is_target(before) || !is_connective(pool, before) {
            found.push([before, after]);
        } else {
            let operands = pool[before].operands().iter().zip(pool[after].operands());
            pairs.extend(operands.rev().map(|(&before, &after)| [before, after]));
        }
    }
    found
}
