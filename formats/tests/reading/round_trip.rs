//! Any formula graph prints as a text that reads back as itself.

use quickcheck::{Arbitrary, Gen, QuickCheck};
use stabcert_formats::{Connective, Exceeded, Formula, FormulaId, Junction, Language, Limits};
use stabcert_formats::{Parameter, Pool, Reader, Symbol, Term};

/// Includes the names that the printer would give to counters and macros.
const NAMES: [&str; 7] = ["P", "n", "m", "i", "j'", "F1", "φ"];

/// The choices that build a formula. Shrinking them shrinks the formula.
#[derive(Clone, Debug)]
struct Choices(Vec<u8>);

impl Arbitrary for Choices {
    fn arbitrary(source: &mut Gen) -> Self {
        Self((0..400).map(|_| u8::arbitrary(source)).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

struct Builder {
    pool: Pool,
    choices: Vec<u8>,
    built: Vec<FormulaId>,
}

impl Builder {
    fn below(&mut self, bound: u32) -> u32 {
        u32::from(self.choices.pop().unwrap_or(0)) % bound
    }

    fn name(&mut self) -> Result<u32, Exceeded> {
        let name = NAMES[self.below(NAMES.len() as u32) as usize];
        self.pool.name(name)
    }

    fn term(&mut self, level: u32) -> Result<Term, Exceeded> {
        let mut term = Term::from(i64::from(self.below(7)) - 3);
        for _ in 0..self.below(4) {
            let index = self.below(level + 1);
            let variable =
                if index < level { Term::counter(index) } else { Parameter(self.name()?).into() };
            term = term.plus_times(i64::from(self.below(5)) - 2, &variable)?;
        }
        Ok(term)
    }

    fn formula(&mut self, depth: u32, level: u32) -> Result<FormulaId, Exceeded> {
        let junction = [Junction::And, Junction::Or][self.below(2) as usize];
        let formula = match if depth == 0 { self.below(4) } else { 3 + self.below(7) } {
            0 => Formula::Atom(Symbol(self.name()?), None),
            1 => Formula::Atom(Symbol(self.name()?), Some(self.term(level)?)),
            2 => Formula::Comparison(self.term(level)?),
            3 | 4 => {
                // Repeating one of the latest formulas makes the printer write macros.
                let skipped = self.below(2) as usize;
                let mut fitting = self.built.iter().rev().filter(|&&f| self.pool.scope(f) <= level);
                return Ok(fitting.nth(skipped).copied().unwrap_or(junction.unit()));
            }
            5 | 6 => {
                let operands = (0..2 + self.below(3)).map(|_| self.formula(depth - 1, level));
                Formula::Junction(junction, operands.collect::<Result<_, _>>()?)
            }
            7 | 8 => {
                let all = [Connective::Xor, Connective::Iff, Connective::Implies];
                let operands = [self.formula(depth - 1, level)?, self.formula(depth - 1, level)?];
                Formula::Binary(all[self.below(3) as usize], operands)
            }
            _ => {
                let range = (self.term(level)?, self.term(level)?);
                let body = self.formula(depth - 1, level + 1)?;
                let id = self.pool.iterate(junction, range, body)?;
                Formula::clone(&self.pool[id])
            }
        };
        let id = self.pool.add(formula)?.negated_if(self.below(3) == 0);
        self.built.push(id);
        Ok(id)
    }
}

fn reads_back(Choices(choices): Choices) -> Result<bool, Exceeded> {
    let mut builder = Builder { pool: Pool::new(Limits::default()), choices, built: Vec::new() };
    let (formula, assumption) = (builder.formula(6, 0)?, builder.formula(2, 0)?);
    let text = builder.pool.show_statement(formula, assumption).unwrap();
    let problem = Reader::new(&mut builder.pool).read(Language::Schema, &text).unwrap();
    let same = (problem.formula, problem.assumption) == (formula, assumption);
    Ok(same && crate::canonical(&text) == text)
}

#[test]
fn a_printed_statement_reads_back_as_the_same_graph_and_text() {
    let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(2000);
    check.quickcheck(reads_back as fn(Choices) -> Result<bool, Exceeded>);
}
