//! A resolution step as a DIMACS file with a strict LRAT refutation.
//!
//! The checker assumes the node's formulas and the unit lemmas without hints, and lets a hint be
//! satisfied or follow the conflict. LRAT allows none of this, so the propagation is redone here.

use stabcert_formats::certificate::{Hint, Lemma};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool, Set};
use stabcheck::rules::{Node, defining_clause};

/// Where a clause comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Node(FormulaId),
    Hint(Hint),
}

pub(super) struct Refutation<'a> {
    pool: &'a Pool,
    lemmas: &'a [Lemma],
    /// The clauses that some hint uses, other than lemmas.
    premises: Vec<Source>,
    /// The number of each premise, from 1.
    numbers: Map<Source, usize>,
    /// Lemmas by number, each with its strict hints.
    derivations: Vec<(u32, Vec<Source>)>,
    /// The entries under the literals of those clauses, and the number of each, from 1.
    entries: Vec<FormulaId>,
    variables: Map<FormulaId, usize>,
}

impl<'a> Refutation<'a> {
    pub fn new(pool: &'a Pool, node: &Node, lemmas: &'a [Lemma]) -> Self {
        let (premises, numbers, derivations, entries, variables) = Default::default();
        let mut this = Self { pool, lemmas, premises, numbers, derivations, entries, variables };
        let mut units = Map::from_iter(node.iter().map(|&id| (id, Source::Node(id))));
        for (lemma, number) in lemmas.iter().zip(0..) {
            if let Some(hints) = this.strict_hints(lemma, &units) {
                hints.iter().for_each(|&hint| this.admit(hint));
                this.declare(&lemma.clause);
                this.derivations.push((number, hints));
            }
            match lemma.clause[..] {
                [] => break,
                [unit] => _ = units.insert(unit, Source::Hint(Hint::Lemma(number))),
                _ => {}
            }
        }
        this
    }

    /// The literals of a clause, each once.
    fn clause(&self, source: Source) -> Vec<FormulaId> {
        let mut clause = Vec::new();
        match source {
            Source::Node(formula) => clause.push(formula),
            Source::Hint(Hint::Lemma(number)) => {
                clause.extend(&self.lemmas[number as usize].clause)
            }
            Source::Hint(Hint::Definition(entry, number)) => {
                defining_clause(self.pool, entry, number, &mut clause).expect("a checked hint");
            }
        }
        clause.sort_unstable();
        clause.dedup();
        clause
    }

    /// Hints that are each unit, but for the last, which is false. A tautology has none, and is
    /// never missed: it cannot be unit or false.
    fn strict_hints(&self, lemma: &Lemma, units: &Map<FormulaId, Source>) -> Option<Vec<Source>> {
        let mut assumed = Set::from_iter(lemma.clause.iter().map(|&literal| !literal));
        if lemma.clause.iter().any(|literal| assumed.contains(literal)) {
            return None;
        }
        let mut hints = Vec::new();
        for hint in lemma.hints.iter().map(|&hint| Source::Hint(hint)) {
            let clause = self.clause(hint);
            let needed =
                clause.iter().filter_map(|&literal| Some((*units.get(&!literal)?, vec![!literal])));
            for (source, clause) in needed.chain([(hint, clause.clone())]) {
                match clause.iter().find(|&&literal| !assumed.contains(&!literal)) {
                    Some(&unit) => hints.extend(assumed.insert(unit).then_some(source)),
                    None => return Some([hints, vec![source]].concat()),
                }
            }
        }
        unreachable!("the checker has found a conflict")
    }

    fn admit(&mut self, source: Source) {
        if !matches!(source, Source::Hint(Hint::Lemma(_))) && !self.numbers.contains_key(&source) {
            self.premises.push(source);
            self.numbers.insert(source, self.premises.len());
            self.declare(&self.clause(source));
        }
    }

    fn declare(&mut self, clause: &[FormulaId]) {
        for entry in clause.iter().map(|literal| literal.positive()) {
            self.variables.entry(entry).or_insert_with(|| {
                self.entries.push(entry);
                self.entries.len()
            });
        }
    }

    fn number(&self, source: Source) -> usize {
        match source {
            Source::Hint(Hint::Lemma(number)) => self.premises.len() + 1 + number as usize,
            _ => self.numbers[&source],
        }
    }

    fn literals(&self, source: Source) -> String {
        let literal = |id: &FormulaId| {
            let sign = if id.is_negated() { "-" } else { "" };
            format!("{sign}{} ", self.variables[&id.positive()])
        };
        String::from_iter(self.clause(source).iter().map(literal)) + "0"
    }

    /// What a variable stands for: a connective of other variables if it can be put so.
    fn legend(&self, entry: FormulaId) -> String {
        let connective = match self.pool[entry] {
            _ if entry == FormulaId::TRUE => return "true".into(),
            Formula::Junction(Junction::And, _) => "and",
            Formula::Junction(Junction::Or, _) => "or",
            Formula::Binary(Connective::Xor, _) => "xor",
            Formula::Binary(Connective::Iff, _) => "iff",
            Formula::Binary(Connective::Implies, _) => "implies",
            _ => return self.pool.show(entry).replace('\n', " "),
        };
        // An operand that no clause mentions has no variable.
        let operand = |id: &FormulaId| match self.variables.get(&id.positive()) {
            Some(variable) if id.is_negated() => format!("-{variable}"),
            Some(variable) => variable.to_string(),
            None => "_".into(),
        };
        let operands = Vec::from_iter(self.pool[entry].operands().iter().map(operand));
        format!("{connective}({})", operands.join(", "))
    }

    pub fn dimacs(&self, title: &str) -> String {
        let mut lines = vec![format!("c {title}")];
        let legend = |(&entry, variable)| format!("c {variable} = {}", self.legend(entry));
        lines.extend(self.entries.iter().zip(1..).map(legend));
        lines.push(format!("p cnf {} {}", self.entries.len(), self.premises.len()));
        lines.extend(self.premises.iter().map(|&premise| self.literals(premise)));
        lines.join("\n") + "\n"
    }

    pub fn lrat(&self) -> String {
        String::from_iter(self.derivations.iter().map(|(number, hints)| {
            let lemma = Source::Hint(Hint::Lemma(*number));
            let hints = String::from_iter(hints.iter().map(|&h| format!("{} ", self.number(h))));
            format!("{} {} {hints}0\n", self.number(lemma), self.literals(lemma))
        }))
    }
}
