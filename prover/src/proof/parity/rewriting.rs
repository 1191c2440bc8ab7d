//! Proves, gate by gate, that a formula is equivalent to its normal form.

use stabcert_formats::certificate::{Hint, Lemma};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool};

use super::lemmas::{Known, Lemmas, definition};
use crate::solving::circuit::Gate;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::parity::{Normal, Reading, Sums};
use crate::solving::sat::Lit;

pub(super) struct Rewriting<'a, 'm> {
    pool: &'a mut Pool,
    meter: &'a mut Meter<'m>,
    /// What each gate of the source computes.
    sources: &'a [FormulaId],
    reading: &'a Reading<'a>,
    normal: Normal,
    /// The same for the normal form, as far as `written`.
    formulas: Vec<FormulaId>,
    written: Vec<bool>,
    lemmas: Lemmas,
    /// For a gate of the source, the clauses that equate it with its image.
    equivalences: Vec<Vec<Known>>,
    /// For two trees, the clauses that tie them to their sum.
    additions: Map<[Lit; 2], Vec<Known>>,
}

impl<'a, 'm> Rewriting<'a, 'm> {
    pub fn new(
        pool: &'a mut Pool,
        meter: &'a mut Meter<'m>,
        sources: &'a [FormulaId],
        reading: &'a Reading<'a>,
        normal: Normal,
    ) -> Self {
        let size = normal.sums.circuit.size();
        let (mut formulas, written) = (vec![FormulaId::TRUE; size], vec![false; size]);
        for &gate in &reading.order {
            if *reading.source[gate] == Gate::Input && reading.definitions[gate].is_none() {
                formulas[normal.images[gate].variable()] = sources[gate];
            }
        }
        let (lemmas, additions) = Default::default();
        let equivalences = vec![Vec::new(); sources.len()];
        Self {
            pool,
            meter,
            sources,
            reading,
            normal,
            formulas,
            written,
            lemmas,
            equivalences,
            additions,
        }
    }

    /// The formula that some facts imply the claims, and a refutation of its negation. Each claim
    /// equates a pair of gates with one image.
    pub fn prove(
        mut self,
        claims: &[FormulaId],
        pairs: &[[Lit; 2]],
    ) -> Outcome<(FormulaId, Vec<Lemma>)> {
        let gates = self.needed(pairs.iter().flatten().map(|x| x.variable()));
        let definitions = gates.iter().flat_map(|&gate| self.inner(gate));
        let mut facts = Vec::from_iter(
            definitions.filter_map(|gate| Some(self.reading.definitions[gate]?.fact)),
        );
        facts.sort_unstable();
        facts.dedup();
        // The constants keep both junctions from collapsing into a single operand.
        let cases = facts.iter().map(|&fact| !self.source(fact));
        let cases = Vec::from_iter(cases.chain([FormulaId::FALSE]));
        let conclusion = self
            .pool
            .add(Formula::Junction(Junction::And, [claims, &[FormulaId::TRUE]].concat()))?;
        let formula = self.pool.or([&cases[..], &[conclusion]].concat())?;

        let mut units = Map::default();
        for (number, case) in (0..).zip(cases.into_iter().chain([conclusion])) {
            units.insert(
                !case,
                self.lemmas.push(vec![!case], vec![Hint::Definition(formula, number)]),
            );
        }
        for gate in gates {
            self.equate(gate, &units)?;
        }
        for (&claim, pair) in claims.iter().zip(pairs) {
            let mut support = vec![units[&FormulaId::TRUE].clone()];
            support.extend(pair.iter().flat_map(|x| self.equivalences[x.variable()].clone()));
            support.extend(definition(self.pool, claim));
            self.lemmas.derive(vec![claim], &mut support, self.meter)?;
        }
        self.lemmas.push(Vec::new(), vec![Hint::Definition(conclusion, claims.len() as u32 + 1)]);
        Ok((formula, self.lemmas.all))
    }

    fn source(&self, literal: Lit) -> FormulaId {
        self.sources[literal.variable()].negated_if(literal.is_negated())
    }

    /// The gates whose images that of this one is made of.
    fn parts(&self, gate: usize) -> &'a [Lit] {
        let parity = self.reading.parities[gate].as_ref();
        parity.map_or(self.reading.source[gate].operands(), |parity| &parity.terms)
    }

    /// The gates between this one and its parts.
    fn inner(&self, gate: usize) -> Vec<usize> {
        self.reading.parities[gate].as_ref().map_or(vec![gate], |parity| parity.inner.clone())
    }

    /// The roots and all their parts, in order.
    fn needed(&self, roots: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut needed = vec![false; self.sources.len()];
        roots.for_each(|root| needed[root] = true);
        for &gate in self.reading.order.iter().rev() {
            if needed[gate] {
                self.parts(gate).iter().for_each(|part| needed[part.variable()] = true);
            }
        }
        self.reading.order.iter().copied().filter(|&gate| needed[gate]).collect()
    }

    /// The formula for a gate of the normal form.
    fn formula(&mut self, literal: Lit) -> Outcome<FormulaId> {
        let (circuit, mut gates) = (&self.normal.sums.circuit, Vec::new());
        let image = |all: &[FormulaId], x: Lit| all[x.variable()].negated_if(x.is_negated());
        circuit.extend_cone([literal], &mut self.written, &mut gates);
        for gate in gates {
            let operand = |&x: &Lit| image(&self.formulas, x);
            self.formulas[gate] = match circuit.gate(gate) {
                Gate::Input => continue,
                Gate::And(operands) => {
                    self.pool.and(Vec::from_iter(operands.iter().map(operand)))?
                }
                Gate::Xor(pair) => {
                    self.pool.add(Formula::Binary(Connective::Xor, pair.each_ref().map(operand)))?
                }
            };
        }
        Ok(image(&self.formulas, literal))
    }

    /// Proves a gate of the source equivalent to its image, given the same of its parts.
    fn equate(&mut self, gate: usize, units: &Map<FormulaId, Known>) -> Outcome<()> {
        let (parts, image) = (self.parts(gate), self.formula(self.normal.images[gate])?);
        let mut support = vec![units[&FormulaId::TRUE].clone()];
        support.extend(parts.iter().flat_map(|part| self.equivalences[part.variable()].clone()));
        for inner in self.inner(gate) {
            let fact =
                self.reading.definitions[inner].map(|definition| self.source(definition.fact));
            support.extend(fact.map(|fact| units[&fact].clone()));
            support.extend(definition(self.pool, fact.unwrap_or(self.sources[inner])));
        }
        if self.reading.parities[gate].is_some() {
            let mut sum = Lit::FALSE;
            for part in parts {
                let term = part.under(&self.normal.images);
                support.extend(self.addition(sum, term)?);
                sum = self.normal.sums.add(sum, term, self.meter)?;
            }
        } else {
            support.extend(definition(self.pool, image));
        }
        self.equivalences[gate] =
            self.lemmas.even(&[self.sources[gate], image], &mut support, self.meter)?;
        Ok(())
    }

    /// The clauses that tie two trees to their sum, from those for their halves.
    fn addition(&mut self, a: Lit, b: Lit) -> Outcome<Vec<Known>> {
        let Some((pair, _)) = Sums::proper(a, b) else { return Ok(Vec::new()) };
        if let Some(known) = self.additions.get(&pair) {
            return Ok(known.clone());
        }
        let sum = self.normal.sums.add(pair[0], pair[1], self.meter)?;
        let trees = [self.formula(pair[0])?, self.formula(pair[1])?, self.formula(sum)?];
        let halves = self.normal.sums.halves(pair);
        let [split_a, split_b] =
            [0, 1].map(|side| halves.iter().all(|half| half[side] != pair[side]));
        let clauses = if !split_a && !split_b {
            definition(self.pool, trees[2]).collect()
        } else {
            let mut support = Vec::new();
            for [a, b] in halves {
                support.extend(self.addition(a, b)?);
            }
            let is_split = [split_a, split_b, halves.iter().all(|[a, b]| a != b)];
            for (&tree, _) in trees.iter().zip(is_split).filter(|x| x.1) {
                support.extend(definition(self.pool, tree));
            }
            self.lemmas.even(&trees, &mut support, self.meter)?
        };
        self.additions.insert(pair, clauses.clone());
        Ok(clauses)
    }
}
