//! Folds the stretches of a tableau that are only propositional reasoning.

use stabcert_formats::certificate::Step;
use stabcert_formats::{FormulaId, Set};

use super::narrator::Narrator;
use super::transcript::{Transcript, is_connective};
use super::{Detail, counted};

pub(super) struct Outline<'a> {
    transcript: &'a Transcript,
    /// For each step, how many propositional steps are connected to it from there down.
    stretches: Vec<usize>,
    shortest: usize,
}

/// One step, or a folded stretch.
pub(super) struct Block {
    pub first: usize,
    /// What a folded stretch consists of.
    folded: Option<String>,
    /// The steps that follow, in order.
    pub exits: Vec<usize>,
}

impl Block {
    /// The name of the rule, and what is done with it.
    pub fn title(&self, transcript: &Transcript, narrator: &Narrator) -> (&'static str, String) {
        match &self.folded {
            Some(folded) => ("propositional", folded.clone()),
            None => (transcript.rule(self.first), narrator.caption(self.first)),
        }
    }
}

impl<'a> Outline<'a> {
    /// Unless the detail is full, stretches of at least `shortest` steps are folded.
    pub fn new(transcript: &'a Transcript, detail: Detail, shortest: usize) -> Self {
        let mut stretches = vec![0; transcript.records.len()];
        for (number, step) in transcript.steps().iter().enumerate().rev() {
            let propositional = match *step {
                Step::Decompose(formula) => is_connective(transcript.pool(), formula),
                _ => matches!(step, Step::Clash(_)),
            };
            if propositional && detail == Detail::Folded {
                let below = transcript.records[number].children.iter().map(|&c| stretches[c]);
                stretches[number] = 1 + below.sum::<usize>();
            }
        }
        Self { transcript, stretches, shortest }
    }

    pub fn block(&self, first: usize) -> Block {
        let children = |step: usize| &self.transcript.records[step].children;
        if self.stretches[first] < self.shortest {
            return Block { first, folded: None, exits: children(first).clone() };
        }
        let (mut exits, mut closed, mut stack) = (Vec::new(), 0, vec![first]);
        while let Some(step) = stack.pop() {
            if self.stretches[step] == 0 {
                exits.push(step);
            } else {
                closed += usize::from(children(step).is_empty());
                stack.extend(children(step).iter().rev());
            }
        }
        let mut folded = counted(self.stretches[first], "step");
        if closed > 0 {
            folded += &format!(", closing {}", counted(closed, "case"));
        }
        Block { first, folded: Some(folded), exits }
    }

    /// What is learnt from a block to one of its exits. A fold leaves out the connectives.
    pub fn gains(&self, block: &Block, exit: usize) -> Vec<FormulaId> {
        let transcript = self.transcript;
        let path = Vec::from_iter(transcript.branch(exit).take_while(|&step| step != block.first));
        let added = path.iter().rev().flat_map(|&step| &transcript.records[step].change.added);
        let shown = |&id: &_| block.folded.is_none() || !is_connective(transcript.pool(), id);
        let mut seen = Set::from_iter([FormulaId::TRUE]);
        added.copied().filter(shown).filter(|&id| seen.insert(id)).collect()
    }
}
