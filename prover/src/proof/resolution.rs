//! Closes a node with one resolution step, trimmed to the facts and lemmas that it uses.

use stabcert_formats::certificate::{Hint, Lemma, Step};
use stabcert_formats::{Formula, FormulaId, Limits, Map, Pool};
use stabcheck::rules::defining_clause;

use super::builder::{Fact, Proof, surface};
use super::parity::patience;
use crate::solving::ground::Atoms;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::race::{HEAD_START, Runner, race};
use crate::solving::sat::{Lit, Log, Solver, Source};

/// What may help the solver to a refutation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Guide<'a> {
    /// Subformulas that are expected to follow, and are proved one by one.
    pub stones: &'a [FormulaId],
    /// The variables of a decision diagram among the formulas, from the top down. Deciding them in
    /// this order learns about one lemma for each pair of its nodes.
    pub order: &'a [FormulaId],
}

impl<'a> Guide<'a> {
    pub fn by(stones: &'a [FormulaId]) -> Self {
        Self { stones, order: &[] }
    }
}

/// The surface of some formulas, as clauses.
struct Clauses {
    solver: Solver,
    /// The entry of each variable, and the variable of each entry.
    entries: Vec<FormulaId>,
    variables: Map<FormulaId, Lit>,
    /// Tags number the premises first, and then these.
    definitions: Vec<Hint>,
    premises: usize,
}

impl Clauses {
    fn new(pool: &Pool, roots: &[FormulaId]) -> Self {
        let (mut solver, entries) = (Solver::logging(), surface(pool, roots));
        let variables = entries.iter().map(|&id| (id, solver.fresh())).collect();
        Self { solver, entries, variables, definitions: Vec::new(), premises: 0 }
    }

    fn literal(&self, formula: FormulaId) -> Lit {
        self.variables[&formula.positive()].negated_if(formula.is_negated())
    }

    fn define(&mut self, pool: &Pool) {
        let (mut clause, mut literals) = (Vec::new(), Vec::new());
        for position in 0..self.entries.len() {
            let (entry, mut number) = (self.entries[position], 0);
            while defining_clause(pool, entry, number, &mut clause).is_some() {
                literals.clear();
                literals.extend(clause.iter().map(|&formula| self.literal(formula)));
                self.solver.add_tagged(&literals, (self.premises + self.definitions.len()) as u32);
                self.definitions.push(Hint::Definition(entry, number));
                number += 1;
            }
        }
    }

    /// Whether there is a model. If there is an order, a solver that keeps to it races a free one.
    fn solve(&mut self, guide: Guide, meter: &mut Meter) -> Outcome<bool> {
        let negations = Vec::from_iter(guide.stones.iter().map(|&stone| self.literal(!stone)));
        let run = |solver: &mut Solver, meter: &mut Meter| {
            negations
                .iter()
                .try_for_each(|&negation| solver.solve(&[negation], meter).map(drop))?;
            solver.solve(&[], meter)
        };
        if guide.order.is_empty() {
            return run(&mut self.solver, meter);
        }
        let present = guide.order.iter().filter_map(|id| self.variables.get(&id.positive()));
        let order = Vec::from_iter(present.map(|literal| literal.variable()));
        let lane = |order: &[usize], meter: &mut Meter| {
            let mut solver = self.solver.clone();
            solver.keep_to(order);
            Ok((run(&mut solver, meter)?, solver))
        };
        let runners = [
            Runner { name: "ordered", handicap: 0, price: 1, run: &|meter| lane(&order, meter) },
            Runner { name: "free", handicap: HEAD_START, price: 1, run: &|meter| lane(&[], meter) },
        ];
        let (_, (has_model, solver)) = race(&runners, Limits::stack_bytes(0), meter)?;
        self.solver = solver;
        Ok(has_model)
    }

    fn true_atoms(&self, pool: &Pool) -> Atoms {
        let holding = self.entries.iter().filter(|&&id| self.solver.is_true(self.literal(id)));
        let atom = |&id: &FormulaId| match &pool[id] {
            Formula::Atom(symbol, index) => {
                Some((*symbol, index.as_ref().map(|term| term.constant())))
            }
            _ => None,
        };
        holding.filter_map(atom).collect()
    }

    /// The lemmas of the refutation, and which premises they use.
    fn lemmas(self) -> (Vec<Lemma>, Vec<bool>) {
        let log: Log = self.solver.into_log();
        let (kept, mut used) = (log.trimmed(), vec![false; self.premises]);
        let mut renumbered = vec![0; kept.last().map_or(0, |last| last + 1)];
        let formula = |lit: &Lit| self.entries[lit.variable()].negated_if(lit.is_negated());
        let mut lemmas = Vec::with_capacity(kept.len());
        for number in kept {
            let derivation = log.get(number);
            for unit in derivation.units {
                if let Source::Given(premise) = *unit {
                    used[premise as usize] = true;
                }
            }
            let hint = |source: &Source| match *source {
                Source::Given(tag) => self.definitions[tag as usize - self.premises],
                Source::Derived(earlier) => Hint::Lemma(renumbered[earlier as usize]),
            };
            let hints = derivation.hints.iter().map(hint).collect();
            renumbered[number] = lemmas.len() as u32;
            lemmas.push(Lemma { clause: derivation.clause.iter().map(formula).collect(), hints });
        }
        (lemmas, used)
    }
}

impl Proof<'_, '_> {
    /// Closes the node if it is contradictory with its atoms, comparisons and iterations opaque.
    /// Otherwise appends nothing, and returns the atoms that the solver made true.
    pub fn resolve(
        &mut self,
        node: &[FormulaId],
        facts: Vec<Fact>,
        guide: Guide,
    ) -> Outcome<Option<Atoms>> {
        let premises =
            Vec::from_iter(node.iter().copied().chain(facts.iter().map(|fact| fact.formula)));
        let mut clauses = Clauses::new(self.pool, &[&premises, guide.stones].concat());
        self.meter.spend(4 * clauses.entries.len())?;
        clauses.premises = premises.len();
        let mut clash = None;
        for (tag, &premise) in premises.iter().enumerate() {
            let literal = clauses.literal(premise);
            if clauses.solver.is_true(!literal) {
                clash = Some(premise);
            } else if !clauses.solver.is_true(literal) {
                clauses.solver.add_premise(literal, tag as u32);
            }
        }
        let (closing, used) = match clash {
            Some(formula) => {
                let involved = premises.iter().map(|premise| premise.entry() == formula.entry());
                (Step::Clash(formula), involved.collect())
            }
            None => {
                clauses.define(self.pool);
                let quick =
                    self.meter.attempt(patience(clauses.entries.len(), guide.order), |meter| {
                        clauses.solve(guide, meter)
                    })?;
                if quick.is_none()
                    && let Some(fact) = self.parities(&premises)?
                {
                    return self.resolve(node, facts.into_iter().chain([fact]).collect(), guide);
                }
                if quick.map_or_else(|| clauses.solve(guide, self.meter), Ok)? {
                    return Ok(Some(clauses.true_atoms(self.pool)));
                }
                let (lemmas, used) = clauses.lemmas();
                (Step::Resolution(lemmas), used)
            }
        };
        let needed = facts.into_iter().zip(&used[node.len()..]).filter(|(_, used)| **used);
        self.steps.extend(needed.flat_map(|(fact, _)| fact.steps));
        self.steps.push(closing);
        Ok(None)
    }
}
