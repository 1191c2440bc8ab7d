//! The whole problem in WS1S: a set for each symbol, and a quantifier for each iteration.
//!
//! WS1S has no negative numbers, so every position is moved up by one constant.

use std::fmt::Write;

use stabcert_formats::{
    Budget, Connective, Formula, FormulaId, Junction, Pool, Set, Term, Variable,
};

use crate::engines::classify::Obstacle;
use crate::solving::ground::Line;
use crate::solving::meter::{Outcome, Stop};

/// MONA reads a number into 32 bits, and silently drops the rest.
const LARGEST: i64 = i32::MAX as i64;

struct Writer<'a> {
    pool: &'a Pool,
    budget: Budget,
    shift: i64,
    /// The least value of any position so far, and of each enclosing counter.
    lowest: i64,
    counters: Vec<i64>,
    text: String,
}

pub(super) fn write(pool: &Pool, root: &[FormulaId]) -> Outcome<String> {
    let mut writer = Writer {
        pool,
        budget: pool.budget.clone(),
        shift: 0,
        lowest: 0,
        counters: Vec::new(),
        text: String::new(),
    };
    // The first pass only finds the shift.
    writer.join(root, " & ")?;
    (writer.shift, writer.text) = (-writer.lowest, String::new());
    writer.join(root, " & ")?;

    let name = |number: u32| &pool.names()[number as usize];
    let (mut program, mut declared) =
        (format!("# Position k is written k + {}.\nws1s;\n", writer.shift), Set::default());
    for parameter in pool.parameters(root.iter().copied()) {
        let (number, shift) = (parameter.0, writer.shift);
        _ = writeln!(program, "var1 n{number}; n{number} >= {shift}; # {}", name(number));
    }
    for id in pool.subformulas(root.iter().copied()) {
        if let Formula::Atom(symbol, index) = &pool[id]
            && declared.insert((symbol, index.is_some()))
        {
            let kind = if index.is_some() { "var2 S" } else { "var0 b" };
            _ = writeln!(program, "{kind}{}; # {}", symbol.0, name(symbol.0));
        }
    }
    Ok(program + &writer.text + ";\n")
}

impl Writer<'_> {
    fn refuse(&self, formula: FormulaId) -> Stop {
        let reason = "has a term that is not one variable plus a constant, which WS1S cannot say";
        Stop::GaveUp(Obstacle { formula, reason }.describe(self.pool))
    }

    /// Passes a number that is about to be written, if MONA can hold it.
    fn held(&self, number: i64, formula: FormulaId) -> Outcome<i64> {
        let reason = "needs a number beyond 2147483647, the largest that MONA can hold";
        let refusal = || Stop::GaveUp(Obstacle { formula, reason }.describe(self.pool));
        (-LARGEST..=LARGEST).contains(&number).then_some(number).ok_or_else(refusal)
    }

    /// A variable's name and its least value.
    fn variable(&self, variable: Variable) -> (String, i64) {
        match variable {
            Variable::Parameter(parameter) => (format!("n{}", parameter.0), 0),
            Variable::Counter(index) => {
                let level = self.counters.len() - 1 - index as usize;
                (format!("i{level}"), self.counters[level])
            }
        }
    }

    /// A position and its least value.
    fn position(&mut self, term: &Term, place: FormulaId) -> Outcome<(String, i64)> {
        let (text, least) = match (term.monomials(), term.constant()) {
            ([], constant) => {
                (self.held(constant.saturating_add(self.shift), place)?.to_string(), constant)
            }
            (&[(variable, 1)], constant) => {
                let ((name, least), constant) =
                    (self.variable(variable), self.held(constant, place)?);
                (
                    if constant == 0 { name } else { format!("({name}{constant:+})") },
                    least.saturating_add(constant),
                )
            }
            _ => return Err(self.refuse(place)),
        };
        self.lowest = self.held(self.lowest.min(least), place)?;
        Ok((text, least))
    }

    fn comparison(&mut self, term: &Term, place: FormulaId) -> Outcome<String> {
        let offset = term.constant();
        Ok(match *term.monomials() {
            [(variable, slope)] => {
                let bound = self.position(&Line { slope, offset }.settles_at().into(), place)?.0;
                format!("({} >= {bound})", self.variable(variable).0)
            }
            [(left, 1), (right, -1)] => {
                let offset = self.held(offset, place)?;
                let (left, right) = (self.variable(left).0, self.variable(right).0);
                format!("({left}+{} >= {right}+{})", offset.max(0), (-offset).max(0))
            }
            _ => return Err(self.refuse(place)),
        })
    }

    fn join(&mut self, operands: &[FormulaId], sign: &str) -> Outcome<()> {
        self.text += if operands.is_empty() { "(true" } else { "(" };
        for (position, &operand) in operands.iter().enumerate() {
            self.text += if position > 0 { sign } else { "" };
            self.formula(operand)?;
        }
        self.text.push(')');
        Ok(())
    }

    fn formula(&mut self, id: FormulaId) -> Outcome<()> {
        // Macros are written out, which can take exponential room.
        self.budget.reserve(1, 32)?;
        self.text.extend(id.is_negated().then_some('~'));
        let leaf = match &self.pool[id] {
            Formula::Atom(symbol, None) => format!("b{}", symbol.0),
            Formula::Atom(symbol, Some(index)) => {
                format!("({} in S{})", self.position(index, id)?.0, symbol.0)
            }
            Formula::Comparison(term) => self.comparison(term, id)?,
            Formula::Junction(Junction::And, operands) => return self.join(operands, " & "),
            Formula::Junction(Junction::Or, operands) => return self.join(operands, " | "),
            Formula::Binary(Connective::Implies, operands) => return self.join(operands, " => "),
            Formula::Binary(Connective::Iff, operands) => return self.join(operands, " <=> "),
            Formula::Binary(Connective::Xor, [a, b]) => return self.join(&[*a, !*b], " <=> "),
            Formula::Iteration(iteration) => {
                let ((lower, least), (upper, _)) =
                    (self.position(&iteration.lower, id)?, self.position(&iteration.upper, id)?);
                let (quantifier, sign) =
                    if iteration.junction == Junction::And { ("all1", "=>") } else { ("ex1", "&") };
                let counter = format!("i{}", self.counters.len());
                _ = write!(
                    self.text,
                    "({quantifier} {counter}: ({lower} <= {counter} & {counter} <= {upper}) {sign} "
                );
                self.counters.push(least);
                self.formula(iteration.body)?;
                self.counters.pop();
                ")".into()
            }
        };
        self.text += &leaf;
        Ok(())
    }
}
