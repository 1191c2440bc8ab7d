//! Puts single steps into words. The text, the graph and the page all use the same ones.

use std::cell::RefCell;

use stabcert_formats::certificate::{Rewrite, Shift, Step, Unfolding};
use stabcert_formats::{FormulaId, Map, Term};

use super::abbreviations::Abbreviation;
use super::transcript::Transcript;
use super::{Detail, counted, witness};
use crate::presenting::explain::fresh::{is_rewrite, meanings};
use crate::proof::naming::excerpt;

pub(super) struct Narrator<'a> {
    transcript: &'a Transcript,
    detail: Detail,
    /// A large proof mentions the same few formulas over and over.
    mentions: RefCell<Map<FormulaId, String>>,
}

impl<'a> Narrator<'a> {
    pub fn new(transcript: &'a Transcript, detail: Detail) -> Self {
        Self { transcript, detail, mentions: RefCell::default() }
    }

    /// A formula on one line.
    pub fn whole(&self, formula: FormulaId) -> String {
        self.transcript.pool().show(formula).replace('\n', " ")
    }

    /// The short name of a formula, as in `~[H1 with n-1 for n]`. No formula has square brackets.
    pub fn abbreviation(&self, formula: FormulaId) -> Option<String> {
        let Abbreviation { hypothesis, leaf } =
            self.transcript.abbreviations.get(&formula.positive())?;
        let sign = if formula.is_negated() { "~" } else { "" };
        let shift = leaf.map_or(String::new(), |leaf| format!(" with {}", self.shift(leaf)));
        Some(format!("{sign}[H{hypothesis}{shift}]"))
    }

    /// A formula on one line: abbreviated or cut short, unless the detail is full.
    pub fn mention(&self, formula: FormulaId) -> String {
        let show = || match self.detail {
            Detail::Folded => self
                .abbreviation(formula)
                .unwrap_or_else(|| excerpt(self.transcript.pool(), formula)),
            Detail::Full => self.whole(formula),
        };
        self.mentions.borrow_mut().entry(formula).or_insert_with(show).clone()
    }

    /// Mentions of formulas, side by side.
    pub fn list(&self, formulas: &[FormulaId]) -> String {
        Vec::from_iter(formulas.iter().map(|&formula| self.mention(formula))).join(", ")
    }

    /// What a step does, to be read after the name of its rule.
    pub fn caption(&self, number: usize) -> String {
        let transcript = self.transcript;
        match &transcript.steps()[number] {
            Step::Decompose(FormulaId::FALSE) => "false cannot hold".into(),
            Step::Decompose(formula) | Step::Cut(formula) => self.mention(*formula),
            Step::Clash(formula) => format!("{} is both true and false", self.mention(*formula)),
            Step::Closure(positive, negative) => {
                let [positive, negative] = [positive, negative].map(|&atom| self.mention(atom));
                format!("{positive} and {negative} differ in their index")
            }
            Step::Arithmetic(_) => "the comparisons have no solution".into(),
            Step::Drop(kept) => {
                let role = match transcript.hypothesis(number) {
                    Some(hypothesis) => format!(" as hypothesis {hypothesis}"),
                    None if transcript.companions.contains_key(&number) => " for reuse".into(),
                    None => String::new(),
                };
                match kept.first().and_then(|&first| self.abbreviation(first)) {
                    Some(_) => format!("keep {}{role}", self.list(kept)),
                    None => format!("keep {}{role}", counted(kept.len(), "formula")),
                }
            }
            Step::Loop(link, _) => {
                let hypothesis = transcript.hypothesis(link.companion as usize).unwrap_or_default();
                let shift = self.shift(number);
                format!("hypothesis {hypothesis} (step {}) with {shift}", link.companion)
            }
            Step::Reuse(link) => format!("already refuted at step {}", link.companion),
            Step::Unfold(iteration, how) => {
                let part = match how {
                    Unfolding::Last(_) => "the last rank",
                    Unfolding::Empty(_) => "the empty range",
                    Unfolding::All => "all ranks",
                };
                format!("{part} of {}", self.mention(*iteration))
            }
            Step::Instantiate(n, value, ..) => format!("{} = {value}", transcript.name(n.0)),
            Step::Normalize(n) => format!("{} is even or odd", transcript.name(n.0)),
            Step::Resolution(lemmas) => {
                format!("a contradiction, in {}", counted(lemmas.len(), "lemma"))
            }
            Step::Rewrite(_, rewrite) => self.rewrite_caption(rewrite),
            Step::Tau9(renaming) => {
                format!("move atoms to {}", counted(renaming.tracks.len(), "fresh track"))
            }
        }
    }

    fn rewrite_caption(&self, rewrite: &Rewrite) -> String {
        let term = |term: &Term| self.transcript.pool().show_term(term);
        match rewrite {
            Rewrite::Tau1(pivot) => format!("split on {}", self.mention(*pivot)),
            Rewrite::Tau2(symbol) => format!("name a formula {}", self.transcript.name(symbol.0)),
            Rewrite::Tau3(prefix) | Rewrite::Tau4(prefix) => {
                format!("read a range from the track {}", self.transcript.name(prefix.symbol.0))
            }
            Rewrite::Tau5(offset) => format!("move a range down by {}", term(offset)),
            Rewrite::Tau6(_) => "unroll a range".into(),
            Rewrite::Tau7(at, ..) => format!("split a range after {}", term(at)),
            Rewrite::Tau8(_) => "reverse a range".into(),
            Rewrite::Tau10(from, to, _) => {
                format!("narrow a range to {}..{}", term(from), term(to))
            }
            Rewrite::Count => "turn a comparison into an iteration".into(),
            Rewrite::Divide(divisor) => format!("divide a comparison by {divisor}"),
            Rewrite::Simplify => "remove the constants".into(),
            Rewrite::Separate(at) => format!("split a range where {} turns", self.mention(*at)),
        }
    }

    /// The shift of a loop, as in `n-1 for n`. Empty for any other step.
    pub fn shift(&self, number: usize) -> String {
        let Step::Loop(_, shifts) = &self.transcript.steps()[number] else { return String::new() };
        let describe = |Shift { parameter, amount, .. }: &Shift| {
            format!("{0}-{amount} for {0}", self.transcript.name(parameter.0))
        };
        Vec::from_iter(shifts.iter().map(describe)).join(", ")
    }

    /// If a step starts a case of normalize, what takes the place of the parameter.
    pub fn parity(&self, number: usize) -> Option<String> {
        let parent = self.transcript.records[number].parent?;
        let Step::Normalize(n) = self.transcript.steps()[parent] else { return None };
        let remainder = if number == parent + 1 { "" } else { "+1" };
        Some(format!("2{0}{remainder} for {0}", self.transcript.name(n.0)))
    }

    /// The same, as a remark on the formulas below that step.
    pub fn parity_note(&self, number: usize) -> Option<String> {
        self.parity(number).map(|parity| format!("this case has put {parity}"))
    }

    /// What sets the case that a step starts apart from its siblings, given what it gains.
    pub fn case(&self, number: usize, gains: &[FormulaId]) -> String {
        self.parity(number).unwrap_or_else(|| self.list(gains))
    }

    /// What the symbols that a step introduces stand for.
    pub fn meanings(&self, number: usize) -> Vec<String> {
        let meanings = meanings(self.transcript.pool(), &self.transcript.steps()[number]);
        meanings.iter().map(|(symbol, meaning)| format!("{symbol} stands for {meaning}")).collect()
    }

    /// What a τ step changes, each line after its label. Empty for any other step.
    pub fn rewrite(&self, number: usize) -> Vec<(&'static str, String)> {
        if !is_rewrite(&self.transcript.steps()[number]) {
            return Vec::new();
        }
        let record = &self.transcript.records[number];
        let sides = record.rewritten.iter().flat_map(|&[a, b]| [("before", a), ("after", b)]);
        let formulas = sides.chain(record.axioms.iter().map(|&axiom| ("axiom", axiom)));
        let branch = Vec::from_iter(self.transcript.branch(number));
        let parities = branch.iter().rev().filter_map(|&step| self.parity_note(step));
        let meanings = parities.chain(self.meanings(number)).map(|meaning| ("where", meaning));
        formulas.map(|(label, formula)| (label, self.whole(formula))).chain(meanings).collect()
    }

    /// The witnesses of a step, line by line.
    pub fn witnesses(&self, number: usize) -> Vec<String> {
        let witnesses = self.transcript.records[number].witnesses.iter();
        witnesses.flat_map(|(goal, w)| witness::lines(self.transcript.pool(), goal, w)).collect()
    }
}
