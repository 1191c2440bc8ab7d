//! Derives a clause from a handful of others, by trying all cases.

use stabcert_formats::certificate::{Hint, Lemma};
use stabcert_formats::{FormulaId, Pool};
use stabcheck::rules::defining_clause;

use crate::solving::meter::{Meter, Outcome, Stop};

/// A clause, and the hint that names it.
pub(super) type Known = (Hint, Vec<FormulaId>);

/// The clauses that tie a formula to its operands.
pub(super) fn definition(pool: &Pool, formula: FormulaId) -> impl Iterator<Item = Known> {
    (0..).map_while(move |number| {
        let mut clause = Vec::new();
        defining_clause(pool, formula, number, &mut clause)?;
        Some((Hint::Definition(formula.positive(), number), clause))
    })
}

/// The lemmas of one resolution step.
#[derive(Default)]
pub(super) struct Lemmas {
    pub all: Vec<Lemma>,
    /// By formula: whether it is assumed in the case at hand.
    assumed: Vec<bool>,
}

impl Lemmas {
    pub fn push(&mut self, clause: Vec<FormulaId>, hints: Vec<Hint>) -> Known {
        self.all.push(Lemma { clause: clause.clone(), hints });
        (Hint::Lemma(self.all.len() as u32 - 1), clause)
    }

    /// The clauses that say that an even number of the formulas hold.
    pub fn even(
        &mut self,
        formulas: &[FormulaId],
        support: &mut Vec<Known>,
        meter: &mut Meter,
    ) -> Outcome<Vec<Known>> {
        let mut clauses = Vec::new();
        for case in (0..1u32 << formulas.len()).filter(|case| case.count_ones() % 2 == 1) {
            let signed = formulas.iter().enumerate().map(|(k, x)| x.negated_if(case >> k & 1 == 1));
            let clause = Vec::from_iter(signed.filter(|&literal| literal != FormulaId::FALSE));
            if !clause.iter().any(|&x| x == FormulaId::TRUE || clause.contains(&!x)) {
                clauses.push(self.derive(clause, support, meter)?);
            }
        }
        Ok(clauses)
    }

    /// A lemma for a clause that follows from the support, after one for each case that it takes.
    pub fn derive(
        &mut self,
        clause: Vec<FormulaId>,
        support: &mut Vec<Known>,
        meter: &mut Meter,
    ) -> Outcome<Known> {
        let given = support.len();
        loop {
            meter.spend(10 + 2 * support.len())?;
            match self.propagate(&clause, support) {
                Ok(hints) => {
                    support.truncate(given);
                    return Ok(self.push(clause, hints));
                }
                Err(open) => {
                    let open = open.ok_or_else(|| Stop::bug("a parity does not follow"))?;
                    let case = self.derive([&clause[..], &[open]].concat(), support, meter)?;
                    support.push(case);
                }
            }
        }
    }

    /// The hints that refute the negation of a clause, or else a formula to split on.
    fn propagate(
        &mut self,
        clause: &[FormulaId],
        support: &[Known],
    ) -> Result<Vec<Hint>, Option<FormulaId>> {
        let (mut trail, mut hints) = (Vec::new(), Vec::new());
        clause.iter().for_each(|&literal| self.assume(!literal, &mut trail));
        let result = 'passes: loop {
            let (before, mut split) = (trail.len(), None);
            for (hint, literals) in support {
                if literals.iter().any(|&literal| self.holds(literal)) {
                    continue;
                }
                let mut open = literals.iter().copied().filter(|&literal| !self.holds(!literal));
                let Some(first) = open.next() else {
                    hints.push(*hint);
                    break 'passes Ok(hints);
                };
                match open.filter(|&other| other != first).count() {
                    0 => {
                        hints.push(*hint);
                        self.assume(first, &mut trail);
                    }
                    others if split.is_none_or(|(fewest, _)| others < fewest) => {
                        split = Some((others, first))
                    }
                    _ => {}
                }
            }
            if trail.len() == before {
                break Err(split.map(|split| split.1));
            }
        };
        trail.into_iter().for_each(|literal| self.assumed[literal.0 as usize] = false);
        result
    }

    fn holds(&self, literal: FormulaId) -> bool {
        self.assumed.get(literal.0 as usize) == Some(&true)
    }

    fn assume(&mut self, literal: FormulaId, trail: &mut Vec<FormulaId>) {
        self.assumed.resize(self.assumed.len().max(literal.0 as usize + 1), false);
        self.assumed[literal.0 as usize] = true;
        trail.push(literal);
    }
}
