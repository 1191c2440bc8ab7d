//! The plain text: the opening, the statement, τ steps, tableau.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::mem;

use stabcert_formats::certificate::Step;
use stabcert_formats::{FormulaId, legible};

use super::narrator::Narrator;
use super::outline::{Block, Outline};
use super::summary::{self, Hypothesis, Summary};
use super::transcript::{Transcript, is_rewrite};
use super::{Detail, shorten};
use crate::models::Model;
use crate::presenting::explain::prose::wrap;

const SHORTEST_FOLD: usize = 8;
/// Cases are indented no further than this. Each names its step, so the tree can still be read.
const DEEPEST: usize = 16;
const WIDTH: usize = 100;
/// Unless the detail is full, a formula of a hypothesis is cut after so many characters.
const LONGEST_FORMULA: usize = 400;

struct Writer<'a> {
    transcript: &'a Transcript,
    narrator: Narrator<'a>,
    detail: Detail,
    /// The digits of the largest step number.
    margin: usize,
    out: String,
}

pub(super) fn write(transcript: &Transcript, detail: Detail) -> String {
    let (narrator, margin) =
        (Narrator::new(transcript, detail), transcript.steps().len().to_string().len());
    let mut writer = Writer { transcript, narrator, detail, margin, out: String::new() };
    writer.claim();
    if let Some(model) = Model::of(&transcript.verified) {
        writer.heading("Model");
        writer.quote(&model.to_string());
    } else {
        writer.paragraph(&summary::census(transcript));
        writer.hypotheses();
        writer.rewrites();
        writer.tableau();
    }
    writer.out
}

impl Writer<'_> {
    fn line(&mut self, text: impl Display) {
        for line in legible(&text.to_string()).split('\n') {
            let indent = line.len() - line.trim_start_matches(' ').len();
            self.out += &(wrap(line, indent + 4) + "\n");
        }
    }

    fn heading(&mut self, title: &str) {
        self.line(format_args!("\n{title}\n{}", "=".repeat(title.chars().count())));
    }

    fn paragraph(&mut self, text: &str) {
        self.line("");
        self.wrapped("", text.split(' '), " ");
    }

    fn quote(&mut self, text: &str) {
        self.line("");
        text.lines().for_each(|line| self.line(format_args!("    {line}")));
    }

    /// Fills lines, each of which starts with `indent`.
    fn wrapped(&mut self, indent: &str, words: impl Iterator<Item: AsRef<str>>, between: &str) {
        let mut line = String::new();
        for word in words {
            let width = indent.len() + line.len() + between.len() + word.as_ref().len();
            if !line.is_empty() && width > WIDTH {
                self.line(format_args!("{indent}{}", mem::take(&mut line)));
            }
            line += if line.is_empty() { "" } else { between };
            line += word.as_ref();
        }
        if !line.is_empty() {
            self.line(format_args!("{indent}{line}"));
        }
    }

    fn claim(&mut self) {
        let Summary { claim, certificate, problem, meaning, statement, translation } =
            Summary::of(self.transcript);
        self.line(format_args!(
            "VERIFIED {claim}\ncertificate {certificate}\nproblem     {problem}"
        ));
        for opening in self.transcript.openings() {
            self.out += &format!("\n{}", opening.text());
        }
        self.heading("Statement");
        self.paragraph(&format!("{meaning}:"));
        // The author's lines are as long as they are.
        self.line("");
        self.out.extend(statement.lines().map(|line| format!("    {line}\n")));
        if let Some((about, translation)) = translation {
            self.paragraph(about);
            self.quote(&translation);
        }
    }

    fn hypotheses(&mut self) {
        let hypotheses = summary::hypotheses(self.transcript, &self.narrator);
        if !hypotheses.is_empty() {
            self.heading("Induction hypotheses");
            self.paragraph(summary::INDUCTION);
        }
        for Hypothesis { number, step, formulas, glossary, loops } in hypotheses {
            self.paragraph(&format!("Hypothesis {number} (step {step}). These never all hold:"));
            let most = if self.detail == Detail::Folded { LONGEST_FORMULA } else { usize::MAX };
            self.quote(&Vec::from_iter(formulas.iter().map(|text| shorten(text, most))).join("\n"));
            self.line("");
            glossary.iter().for_each(|entry| self.line(format_args!("  where {entry}")));
            let mut uses = BTreeMap::<_, Vec<_>>::new();
            for &leaf in loops {
                uses.entry(self.narrator.shift(leaf)).or_default().push(leaf.to_string());
            }
            for (shift, leaves) in uses {
                let plural = if leaves.len() > 1 { "s" } else { "" };
                let sentence = format!("Used with {shift} at step{plural} {}.", leaves.join(", "));
                self.wrapped("  ", sentence.split(' '), " ");
            }
        }
    }

    fn rewrites(&mut self) {
        let steps = self.transcript.steps();
        let rewrites = Vec::from_iter((0..steps.len()).filter(|&step| is_rewrite(&steps[step])));
        if !rewrites.is_empty() {
            self.heading("Rewrites");
        }
        for step in rewrites {
            let (rule, caption) = (self.transcript.rule(step), self.narrator.caption(step));
            self.line(format_args!("\nStep {step}, {rule}: {caption}"));
            for (label, text) in self.narrator.rewrite(step) {
                self.line(format_args!("    {label:<8}{text}"));
            }
        }
    }

    fn tableau(&mut self) {
        self.heading("Tableau");
        self.paragraph(
            "A numbered line applies a rule to the node, which is a set of formulas. \
            After + come formulas that join the node, and after = all that it then holds.",
        );
        if self.detail == Detail::Folded {
            self.paragraph("--full shows the steps that are folded and the formulas cut short.");
        }
        self.line("");
        let outline = Outline::new(self.transcript, self.detail, SHORTEST_FOLD);
        let mut root = self.transcript.records[0].change.added.clone();
        root.retain(|&formula| formula != FormulaId::TRUE);
        self.formulas(0, "=", &root);
        // Each block that has exits left, with its depth and the number of exits taken.
        let mut stack = vec![(self.block(&outline, 0, 0), 0, 0)];
        while let Some((block, outer, taken)) = stack.pop() {
            let Some(&exit) = block.exits.get(taken) else { continue };
            let depth = outer + usize::from(block.exits.len() > 1);
            if depth > outer {
                let parity = self.narrator.parity(exit).map(|p| format!(": {p}"));
                let (indent, case, parity) =
                    (self.indent(outer), taken + 1, parity.unwrap_or_default());
                self.line(format_args!("{indent}case {case} of step {}{parity}", block.first));
            }
            if !is_rewrite(&self.transcript.steps()[block.first]) {
                let inherits = self.transcript.records[exit].change.removed.is_some();
                self.formulas(
                    depth,
                    if inherits { "+" } else { "=" },
                    &outline.gains(&block, exit),
                );
            }
            stack.push((block, outer, taken + 1));
            stack.push((self.block(&outline, exit, depth), depth, 0));
        }
    }

    fn indent(&self, depth: usize) -> String {
        " ".repeat(self.margin + 2 + 2 * depth.min(DEEPEST))
    }

    fn formulas(&mut self, depth: usize, sign: &str, formulas: &[FormulaId]) {
        let mentions = Vec::from_iter(formulas.iter().map(|&id| self.narrator.mention(id)));
        self.wrapped(&format!("{}{sign} ", self.indent(depth)), mentions.iter(), ",  ");
    }

    fn block(&mut self, outline: &Outline, step: usize, depth: usize) -> Block {
        let (block, indent, margin) = (outline.block(step), self.indent(depth), self.margin);
        let (rule, caption) = block.title(self.transcript, &self.narrator);
        self.line(format_args!("{step:>margin$}{}{rule}: {caption}", &indent[margin..]));
        for line in self.narrator.witnesses(step) {
            self.line(format_args!("{indent}  {line}"));
        }
        if let (Step::Resolution(lemmas), Detail::Full) =
            (&self.transcript.steps()[step], self.detail)
        {
            for (number, lemma) in lemmas.iter().enumerate() {
                let literals = lemma.clause.iter().map(|&literal| self.narrator.mention(literal));
                let clause = Vec::from_iter(literals).join("  or  ");
                let clause = if clause.is_empty() { "false" } else { &clause };
                self.line(format_args!("{indent}  lemma {number}: {clause}"));
            }
        }
        block
    }
}
