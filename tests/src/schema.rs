//! Schemata as plain trees, which share nothing with the product's formulas.

use std::fmt;

use stabcert_formats::{Connective, Formula, FormulaId, Junction, Pool, Term, Variable};

/// A constant and multiples of named variables.
#[derive(Clone, Debug, Default)]
pub struct Linear(pub i64, pub Vec<(String, i64)>);

/// A schema.
#[derive(Clone, Debug)]
pub enum Schema {
    /// `P` or `P_index`.
    Atom(String, Option<Linear>),
    /// `term >= 0`.
    AtLeastZero(Linear),
    /// A negation.
    Not(Box<Schema>),
    /// Operands under a connective, given by its sign. Only `/\` and `\/` take other than two.
    Join(&'static str, Vec<Schema>),
    /// A sign, a counter, its bounds, and the body.
    Iteration(&'static str, String, [Linear; 2], Box<Schema>),
}

/// The sign of conjunction.
pub const AND: &str = r"/\";
/// The sign of disjunction.
pub const OR: &str = r"\/";

impl fmt::Display for Linear {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.0)?;
        self.1
            .iter()
            .filter(|part| part.1 != 0)
            .try_for_each(|(name, factor)| write!(out, "{factor:+}{name}"))
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Atom(name, None) => write!(out, "{name}"),
            Self::Atom(name, Some(index)) => write!(out, "{name}_{index}"),
            Self::AtLeastZero(term) => write!(out, "({term} >= 0)"),
            Self::Not(inner) => write!(out, "~{inner}"),
            Self::Join(sign, operands) if operands.is_empty() => write!(out, "{}", *sign == AND),
            Self::Join(sign, operands) => {
                let operands = Vec::from_iter(operands.iter().map(Self::to_string));
                write!(out, "({})", operands.join(&format!(" {sign} ")))
            }
            Self::Iteration(sign, counter, [lower, upper], body) => {
                write!(out, "{sign}{counter}={lower}..{upper} {body}")
            }
        }
    }
}

impl Schema {
    /// The conjunction of some of the product's formulas.
    pub fn of(pool: &Pool, formulas: impl IntoIterator<Item = FormulaId>) -> Self {
        Self::Join(
            AND,
            formulas.into_iter().map(|formula| Self::inside(pool, formula, 0)).collect(),
        )
    }

    fn inside(pool: &Pool, id: FormulaId, level: u32) -> Self {
        let name = |number: u32| pool.names()[number as usize].to_string();
        let variable = |variable| match variable {
            Variable::Parameter(parameter) => name(parameter.0),
            Variable::Counter(index) => format!("c'{}", level - 1 - index),
        };
        let linear = |term: &Term| {
            Linear(term.constant(), term.monomials().iter().map(|m| (variable(m.0), m.1)).collect())
        };
        let junction = |junction| if junction == Junction::And { AND } else { OR };
        let join = |sign| {
            Self::Join(
                sign,
                pool[id].operands().iter().map(|&f| Self::inside(pool, f, level)).collect(),
            )
        };
        match &pool[id] {
            _ if id.is_negated() => Self::Not(Self::inside(pool, !id, level).into()),
            Formula::Atom(symbol, index) => Self::Atom(name(symbol.0), index.as_ref().map(linear)),
            Formula::Comparison(term) => Self::AtLeastZero(linear(term)),
            Formula::Junction(kind, _) => join(junction(*kind)),
            Formula::Binary(Connective::Xor, _) => join("(+)"),
            Formula::Binary(Connective::Iff, _) => join("<->"),
            Formula::Binary(Connective::Implies, _) => join("->"),
            Formula::Iteration(it) => {
                let body = Self::inside(pool, it.body, level + 1).into();
                Self::Iteration(
                    junction(it.junction),
                    format!("c'{level}"),
                    [&it.lower, &it.upper].map(linear),
                    body,
                )
            }
        }
    }
}
