//! The printer. Its output reads back as the same formula, and is the canonical statement.

use crate::{Connective, Exceeded, Formula, FormulaId, Junction, Map, Pool, Term, Variable};

/// A formula that is used twice and has more nodes than this is printed once, as a macro.
const LARGEST_REPEATED: usize = 24;
/// The precedence of negations, iterations and atoms. Connectives have lower ones.
const TIGHTEST: u8 = 5;

struct Printer<'a> {
    pool: &'a Pool,
    /// For a name without its final primes, how many set it apart from all symbols and parameters.
    primes: Map<&'a str, usize>,
    macros: Map<FormulaId, String>,
    out: String,
    /// The length beyond which no further subformula is printed.
    most: usize,
}

impl Pool {
    /// A formula in the schema language. Its free counters are called `i`, `j`, … from outside in.
    pub fn show(&self, formula: FormulaId) -> String {
        self.show_up_to([formula, FormulaId::TRUE], usize::MAX)
    }

    /// `formula | assumption`, after a macro for each large subformula that it repeats.
    /// The text must be within the limit on the size of a file.
    pub fn show_statement(
        &self,
        formula: FormulaId,
        assumption: FormulaId,
    ) -> Result<String, Exceeded> {
        let limits = self.budget.limits;
        let text = self.show_up_to([formula, assumption], limits.file_bytes());
        if text.len() > limits.file_bytes() {
            Err(Exceeded::File(limits.file_mib))
        } else {
            Ok(text)
        }
    }

    /// Like [`show_statement`](Self::show_statement), but gives up soon after `most` bytes: long
    /// names and deep counters can make the text of a small graph huge.
    pub fn show_up_to(&self, [formula, assumption]: [FormulaId; 2], most: usize) -> String {
        let mut printer = Printer::new(self, most);
        printer.preamble([formula, assumption]);
        printer.formula(formula, self.scope(formula), 0);
        if assumption != FormulaId::TRUE {
            printer.out += "\n| ";
            printer.formula(assumption, 0, 0);
        }
        printer.out
    }

    /// A term in the schema language.
    pub fn show_term(&self, term: &Term) -> String {
        Printer::new(self, usize::MAX).sum(term, term.scope())
    }
}

impl<'a> Printer<'a> {
    fn new(pool: &'a Pool, most: usize) -> Self {
        Self { pool, primes: Map::default(), macros: Map::default(), out: String::new(), most }
    }

    fn preamble(&mut self, roots: [FormulaId; 2]) {
        let pool = self.pool;
        let entries = pool.subformulas(roots);
        let mut uses = Map::<FormulaId, usize>::default();
        let mut taken = Vec::from_iter(pool.parameters(roots).iter().map(|parameter| parameter.0));
        for &id in &entries {
            pool[id].operands().iter().for_each(|f| *uses.entry(f.positive()).or_default() += 1);
            if let Formula::Atom(symbol, _) = pool[id] {
                taken.push(symbol.0);
            }
        }
        taken.sort_unstable();
        taken.dedup();
        for name in taken.into_iter().map(|number| &*pool.names()[number as usize]) {
            let stem = name.trim_end_matches('\'');
            let primes = self.primes.entry(stem).or_default();
            *primes = (name.len() - stem.len() + 1).max(*primes);
        }
        let mut sizes = Map::<FormulaId, usize>::default();
        for id in entries {
            let size = 1 + pool[id].operands().iter().map(|f| sizes[&f.positive()]).sum::<usize>();
            let shared = size > LARGEST_REPEATED && uses.get(&id).is_some_and(|&count| count > 1);
            sizes.insert(id, if shared { 1 } else { size });
            if shared && self.out.len() <= self.most {
                let name = self.fresh(format!("F{}", self.macros.len() + 1));
                self.out += &format!("let {name}{} := ", self.arguments(id, pool.scope(id)));
                self.formula(id, pool.scope(id), 0);
                self.out += " in\n";
                self.macros.insert(id, name);
            }
        }
    }

    fn fresh(&self, stem: String) -> String {
        let primes = self.primes.get(stem.as_str()).copied().unwrap_or(0);
        stem + &"'".repeat(primes)
    }

    /// The name of the counter that is bound inside `level` other iterations.
    fn counter(&self, level: u32) -> String {
        let letter = ["i", "j", "k"].get(level as usize);
        self.fresh(letter.map_or_else(|| format!("i{level}"), |&letter| letter.into()))
    }

    fn arguments(&self, id: FormulaId, level: u32) -> String {
        let names = Vec::from_iter((level - self.pool.scope(id)..level).map(|k| self.counter(k)));
        if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) }
    }

    /// Prints inside `level` iterations, in brackets if the formula is looser than `precedence`.
    fn formula(&mut self, id: FormulaId, level: u32, precedence: u8) {
        let formula = &self.pool[id];
        let (own, sign) = match formula {
            _ if self.out.len() > self.most => return,
            _ if id.entry() == 0 => return self.out += ["true", "false"][id.0 as usize],
            Formula::Comparison(term) => {
                let text = self.comparison(term, id.is_negated(), level);
                return self.out +=
                    &if precedence == TIGHTEST { format!("({text})") } else { text };
            }
            _ if id.is_negated() => {
                self.out.push('~');
                return self.formula(!id, level, TIGHTEST);
            }
            _ if self.macros.contains_key(&id) => {
                return self.out += &(self.macros[&id].clone() + &self.arguments(id, level));
            }
            Formula::Atom(symbol, index) => {
                self.out += &self.pool.names()[symbol.0 as usize];
                return index.iter().for_each(|t| self.out += &format!("_{}", self.sum(t, level)));
            }
            Formula::Iteration(iteration) => {
                let sign = if iteration.junction == Junction::And { "/\\" } else { "\\/" };
                let [from, to] = [&iteration.lower, &iteration.upper].map(|t| self.sum(t, level));
                self.out += &format!("{sign}{}={from}..{to} ", self.counter(level));
                return self.formula(iteration.body, level + 1, TIGHTEST);
            }
            Formula::Junction(Junction::And, _) => (4, " /\\ "),
            Formula::Junction(Junction::Or, _) => (3, " \\/ "),
            Formula::Binary(Connective::Xor, _) => (2, " (+) "),
            Formula::Binary(Connective::Implies, _) => (1, " -> "),
            Formula::Binary(Connective::Iff, _) => (0, " <-> "),
        };
        self.out.extend((own < precedence).then_some('('));
        for (position, &operand) in formula.operands().iter().enumerate() {
            self.out += if position > 0 { sign } else { "" };
            let chained = position == 0 && matches!(formula, Formula::Binary(Connective::Xor, _));
            self.formula(operand, level, if chained { own } else { own + 1 });
        }
        self.out.extend((own < precedence).then_some(')'));
    }

    /// `term >= 0` or its negation, with the first variable by name on the left.
    fn comparison(&self, term: &Term, negated: bool, level: u32) -> String {
        let mut parts = self.parts(term, level);
        let mirrored = parts[0].1 < 0;
        parts.iter_mut().filter(|_| mirrored).for_each(|part| part.1 = -part.1);
        let constant = i128::from(term.constant());
        let bound = if mirrored { constant + 1 } else { -constant };
        let (left, mut right): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.1 > 0);
        right.iter_mut().for_each(|part| part.1 = -part.1);
        let sign = if negated == mirrored { ">=" } else { "<" };
        format!("{} {sign} {}", join(left, 0), join(right, bound))
    }

    fn sum(&self, term: &Term, level: u32) -> String {
        let mut parts = self.parts(term, level);
        parts.sort_by_key(|part| part.1 < 0);
        join(parts, term.constant().into())
    }

    fn parts(&self, term: &Term, level: u32) -> Vec<(String, i128)> {
        let name = |variable| match variable {
            Variable::Parameter(parameter) => self.pool.names()[parameter.0 as usize].to_string(),
            Variable::Counter(index) => self.counter((level - 1).saturating_sub(index)),
        };
        let mut parts = Vec::from_iter(term.monomials().iter().map(|m| (name(m.0), m.1.into())));
        parts.sort();
        parts
    }
}

fn join(mut parts: Vec<(String, i128)>, constant: i128) -> String {
    parts.extend((constant != 0 || parts.is_empty()).then_some((String::new(), constant)));
    let mut text = String::new();
    for (name, factor) in parts {
        text.extend(if factor < 0 { Some('-') } else { (!text.is_empty()).then_some('+') });
        text.extend((factor.abs() != 1 || name.is_empty()).then(|| factor.abs().to_string()));
        text += &name;
    }
    text
}
