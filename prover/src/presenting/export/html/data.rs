//! The tableau as the page's script reads it: see `Proof` in `page.js`.

use serde::Serialize;
use stabcert_formats::{FormulaId, Map};

use crate::presenting::export::companions::companion_of;
use crate::presenting::export::json::compact;
use crate::presenting::export::narrator::Narrator;
use crate::presenting::export::shorten;
use crate::presenting::export::transcript::{Change, Transcript};

/// A formula is cut short after this many characters. The subformulas of a large formula would
/// otherwise make the page quadratic in its size.
const LONGEST_FORMULA: usize = 10_000;

/// One column for each property of the steps. Every text is stored once, and named by its place.
#[derive(Default, Serialize)]
struct Proof {
    texts: Vec<String>,
    parent: Vec<Option<usize>>,
    rule: Vec<usize>,
    caption: Vec<usize>,
    rewrite: Vec<usize>,
    witnesses: Vec<usize>,
    case: Vec<usize>,
    companion: Vec<Option<usize>>,
    added: Vec<Vec<usize>>,
    removed: Vec<Option<Vec<usize>>>,
}

#[derive(Default)]
struct Texts {
    places: Map<String, usize>,
    formulas: Map<FormulaId, usize>,
    texts: Vec<String>,
}

impl Texts {
    fn text(&mut self, text: String) -> usize {
        *self.places.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }

    /// Formulas have places of their own, because two can be cut short to the same text.
    fn formulas(&mut self, narrator: &Narrator, formulas: &[FormulaId]) -> Vec<usize> {
        let place = |&formula: &FormulaId| {
            *self.formulas.entry(formula).or_insert_with(|| {
                self.texts.push(shorten(&narrator.whole(formula), LONGEST_FORMULA));
                self.texts.len() - 1
            })
        };
        formulas.iter().filter(|&&formula| formula != FormulaId::TRUE).map(place).collect()
    }
}

pub(super) fn write(transcript: &Transcript, narrator: &Narrator) -> String {
    let (mut proof, mut texts) = (Proof::default(), Texts::default());
    for (number, (step, record)) in transcript.steps().iter().zip(&transcript.records).enumerate() {
        let rewrite = narrator.rewrite(number).into_iter();
        let rewrite = rewrite.map(|(label, text)| format!("{label:<8}{text}"));
        let Change { added, removed } = &record.change;
        let fork = record.parent.filter(|&parent| transcript.records[parent].children.len() > 1);
        let case = fork.map(|_| narrator.case(number, added));
        proof.parent.push(record.parent);
        proof.rewrite.push(texts.text(Vec::from_iter(rewrite).join("\n")));
        proof.witnesses.push(texts.text(narrator.witnesses(number).join("\n")));
        proof.rule.push(texts.text(transcript.rule(number).into()));
        proof.caption.push(texts.text(narrator.caption(number)));
        proof.case.push(texts.text(case.unwrap_or_default()));
        proof.companion.push(companion_of(step));
        proof.added.push(texts.formulas(narrator, added));
        proof.removed.push(removed.as_ref().map(|removed| texts.formulas(narrator, removed)));
    }
    compact(&Proof { texts: texts.texts, ..proof })
}
