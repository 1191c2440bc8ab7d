//! Says formulas in the user's names, at the position `i` that the invariant speaks of.

use std::collections::BTreeMap;

use stabcert_formats::{Exceeded, Formula, FormulaId, Iteration, Limits, Map, Pool};
use stabcert_formats::{Symbol, Term, Variable};

use super::fact::{Phrase, Style};
use super::induction::{Induction, leaves};
use super::prose::some_of;
use crate::languages::legend::{Legend, quoted};
use crate::solving::ground::Line;

/// A formula that is longer than this is not part of a fact's line.
const LONGEST_INLINE: usize = 70;
/// A formula with more parts than this is not written out at all.
const MOST_PARTS: usize = 60;
/// Follows each symbol while it is printed, so that a signal called `i` does not rename the position.
const APART: char = '\u{e000}';

pub(super) struct Speaker<'a> {
    pub legend: &'a Legend,
    pub style: Style,
    /// The position `i` is `n` plus this.
    pub offset: i64,
    /// Each iteration that is too long for a fact's line, its name, and what it stands for.
    pub ranges: Vec<(FormulaId, String, String)>,
}

impl<'a> Speaker<'a> {
    /// The position is the one at which most of the state is.
    pub fn new(pool: &Pool, induction: &Induction, legend: &'a Legend) -> Self {
        let mut counts = BTreeMap::<i64, usize>::new();
        for leaf in leaves(pool, &induction.invariant) {
            if let Formula::Atom(_, Some(index)) = &pool[leaf]
                && let Line { slope: 1, offset } = Line::of(index)
            {
                *counts.entry(offset).or_default() += 1;
            }
        }
        let commonest = counts.into_iter().max_by_key(|count| count.1).map_or(0, |count| count.0);
        let (style, offset) =
            if legend.is_temporal { (Style::Prose, 0) } else { (Style::Signs, commonest) };
        Self { legend, style, offset, ranges: Vec::new() }
    }

    /// An index, with the `_` before it.
    pub fn index(&self, index: Option<&Term>) -> String {
        index.map_or(String::new(), |index| format!("_{}", self.position(index)))
    }

    fn position(&self, index: &Term) -> String {
        let term = self.at_position(index, 0).unwrap_or_default();
        Pool::new(Limits::default()).show_term(&term)
    }

    /// A term inside `level` iterations, with the position in place of `n`.
    fn at_position(&self, term: &Term, level: u32) -> Result<Term, Exceeded> {
        term.map(|variable| match variable {
            Variable::Parameter(_) => Term::counter(level).plus(-self.offset),
            counter => Ok(counter.into()),
        })
    }

    /// An atom, a comparison or an iteration.
    pub fn leaf(&mut self, pool: &Pool, leaf: FormulaId) -> Phrase {
        if let Formula::Atom(symbol, index) = &pool[leaf] {
            return self.atom(pool, leaf, *symbol, index.as_ref());
        }
        if let Some(claim) = self.claim_in(leaf) {
            let [holds, fails] = ["holds", "fails"].map(|verb| format!("the claim {verb} so far"));
            return Phrase::new(claim, holds, fails).negated_if(claim != leaf);
        }
        let text = match self.formula(pool, leaf) {
            Some(text) if matches!(pool[leaf], Formula::Comparison(_)) => format!("({text})"),
            Some(text) if text.len() <= LONGEST_INLINE => text,
            text => {
                let name = format!("[range {}]", self.ranges.len() + 1);
                let meaning = text.map_or_else(|| self.outline(pool, leaf), |text| quoted(&text));
                self.ranges.push((leaf, name.clone(), meaning));
                name
            }
        };
        if self.style == Style::Prose {
            let [holds, fails] = ["holds", "fails"].map(|verb| format!("{} {verb}", quoted(&text)));
            return Phrase::new(leaf, holds, fails);
        }
        let denial = format!("~{text}");
        Phrase::new(leaf, text, denial)
    }

    /// The leaf or its negation, if that is the whole claim.
    pub fn claim_in(&self, leaf: FormulaId) -> Option<FormulaId> {
        let claim = !self.legend.claim.as_ref()?.formula;
        (claim.positive() == leaf).then_some(claim)
    }

    fn atom(&self, pool: &Pool, atom: FormulaId, symbol: Symbol, index: Option<&Term>) -> Phrase {
        let name = self.legend.name(pool, symbol);
        let saying = self.legend.entry(pool, symbol).and_then(|entry| entry.saying.as_ref());
        let [text, denial] = match (self.style, saying, index) {
            (Style::Prose, Some(saying), Some(index))
                if Line::of(index) == Line::N.plus(saying.offset) =>
            {
                let phrase = Phrase::new(atom, saying.holds.clone(), saying.fails.clone());
                let plain = phrase.negated_if(saying.is_negative);
                return Phrase::new(plain.formula, plain.text, plain.denial)
                    .negated_if(saying.is_negative);
            }
            (Style::Prose, _, Some(index)) => ["holds", "fails"].map(|verb| {
                format!("{} {verb} at position {}", quoted(name), self.position(index))
            }),
            _ => ["", "~"].map(|sign| format!("{sign}{name}{}", self.index(index))),
        };
        Phrase::new(atom, text, denial)
    }

    /// What can be said of an iteration that is too long to be written out.
    fn outline(&self, pool: &Pool, iteration: FormulaId) -> String {
        let names = self.legend.signals(pool, &[iteration]);
        format!("a long iteration of the statement, over {}", some_of(&names, 8))
    }

    /// A formula on one line, unless it is large.
    pub fn formula(&self, pool: &Pool, formula: FormulaId) -> Option<String> {
        if pool.subformulas([formula]).len() > MOST_PARTS {
            return None;
        }
        let mut copy = Renaming {
            speaker: self,
            pool,
            own: Pool::new(Limits::default()),
            done: Map::default(),
        };
        let image = copy.formula(formula, 0).ok()?;
        Some(copy.own.show(image).replace('\n', " ").replace(APART, ""))
    }
}

/// A formula on its way into a pool that has the user's names.
struct Renaming<'a> {
    speaker: &'a Speaker<'a>,
    pool: &'a Pool,
    own: Pool,
    done: Map<(FormulaId, u32), FormulaId>,
}

impl Renaming<'_> {
    fn formula(&mut self, id: FormulaId, level: u32) -> Result<FormulaId, Exceeded> {
        if let Some(&image) = self.done.get(&(id, level)) {
            return Ok(image);
        }
        let (speaker, pool) = (self.speaker, self.pool);
        let term = |term| speaker.at_position(term, level);
        let formula = match &pool[id] {
            Formula::Atom(symbol, index) => Formula::Atom(
                Symbol(self.own.name(&format!("{}{APART}", speaker.legend.name(pool, *symbol)))?),
                index.as_ref().map(term).transpose()?,
            ),
            Formula::Comparison(compared) => Formula::Comparison(term(compared)?),
            Formula::Junction(junction, parts) => {
                let parts = parts.iter().map(|&part| self.formula(part, level));
                Formula::Junction(*junction, parts.collect::<Result<_, _>>()?)
            }
            &Formula::Binary(connective, [a, b]) => {
                Formula::Binary(connective, [self.formula(a, level)?, self.formula(b, level)?])
            }
            Formula::Iteration(it) => Formula::Iteration(Iteration {
                junction: it.junction,
                lower: term(&it.lower)?,
                upper: term(&it.upper)?,
                body: self.formula(it.body, level + 1)?,
            }),
        };
        let image = self.own.add(formula)?.negated_if(id.is_negated());
        self.done.insert((id, level), image);
        Ok(image)
    }
}
