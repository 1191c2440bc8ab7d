//! Linear integer terms, always in one normal form.

use serde::{Deserialize, Serialize};

use crate::Exceeded;
use crate::metered::list;

/// A free arithmetic variable, which ranges over 0, 1, 2, … It holds the number of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Parameter(pub u32);

/// An arithmetic variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Variable {
    /// A parameter.
    Parameter(Parameter),
    /// The counter of an enclosing iteration: 0 is the innermost. It may be negative.
    ///
    /// Counters have no names, so none can be captured and renaming one changes nothing.
    Counter(u32),
}

/// A constant plus multiples of variables, sorted by variable and with no zero multiple.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Term {
    constant: i64,
    monomials: Vec<(Variable, i64)>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Unchecked {
    constant: i64,
    #[serde(deserialize_with = "list")]
    monomials: Vec<(Variable, i64)>,
}

impl TryFrom<Unchecked> for Term {
    type Error = &'static str;

    fn try_from(Unchecked { constant, monomials }: Unchecked) -> Result<Self, Self::Error> {
        let normal = monomials.is_sorted_by(|a, b| a.0 < b.0) && monomials.iter().all(|m| m.1 != 0);
        if monomials.len() > Self::MOST_VARIABLES {
            return Err("a term has more than 256 variables");
        }
        normal.then_some(Self { constant, monomials }).ok_or("a term is not in normal form")
    }
}

impl From<i64> for Term {
    fn from(constant: i64) -> Self {
        Self { constant, monomials: Vec::new() }
    }
}

impl From<Variable> for Term {
    fn from(variable: Variable) -> Self {
        Self { constant: 0, monomials: vec![(variable, 1)] }
    }
}

impl From<Parameter> for Term {
    fn from(parameter: Parameter) -> Self {
        Variable::Parameter(parameter).into()
    }
}

/// `a + factor * b`, which cannot overflow 128 bits.
fn add_product(a: i64, factor: i64, b: i64) -> Result<i64, Exceeded> {
    let sum = i128::from(a) + i128::from(factor) * i128::from(b);
    if sum.abs() <= Term::LARGEST.into() { Ok(sum as i64) } else { Err(Exceeded::Integer) }
}

impl Term {
    /// The largest magnitude that arithmetic may produce.
    pub const LARGEST: i64 = 1 << 62;
    /// The most variables in one term, which bounds the cost of every operation on terms.
    pub const MOST_VARIABLES: usize = 256;

    /// The counter of the iteration `index` levels out.
    pub fn counter(index: u32) -> Self {
        Variable::Counter(index).into()
    }

    /// The constant part.
    pub fn constant(&self) -> i64 {
        self.constant
    }

    /// The variables with their coefficients: parameters, then counters from the inside out.
    pub fn monomials(&self) -> &[(Variable, i64)] {
        &self.monomials
    }

    /// The value of a term without variables.
    pub fn as_constant(&self) -> Option<i64> {
        self.monomials.is_empty().then_some(self.constant)
    }

    /// The coefficient of `variable`, or 0.
    pub fn coefficient(&self, variable: Variable) -> i64 {
        self.monomials.iter().find(|m| m.0 == variable).map_or(0, |m| m.1)
    }

    /// How many iterations must enclose the term.
    pub fn scope(&self) -> u32 {
        match self.monomials.last() {
            Some((Variable::Counter(index), _)) => index.saturating_add(1),
            _ => 0,
        }
    }

    /// `self + amount`.
    pub fn plus(&self, amount: i64) -> Result<Self, Exceeded> {
        Ok(Self { constant: add_product(self.constant, 1, amount)?, ..self.clone() })
    }

    /// `self - other`.
    pub fn minus(&self, other: &Self) -> Result<Self, Exceeded> {
        self.clone().plus_times(-1, other)
    }

    /// `factor * self`.
    pub fn times(&self, factor: i64) -> Result<Self, Exceeded> {
        Self::default().plus_times(factor, self)
    }

    /// `self + factor * other`.
    pub fn plus_times(mut self, factor: i64, other: &Self) -> Result<Self, Exceeded> {
        self.constant = add_product(self.constant, factor, other.constant)?;
        for &(variable, coefficient) in &other.monomials {
            let at = self.monomials.partition_point(|m| m.0 < variable);
            if self.monomials.get(at).is_none_or(|m| m.0 != variable) {
                self.monomials.insert(at, (variable, 0));
            }
            self.monomials[at].1 = add_product(self.monomials[at].1, factor, coefficient)?;
            if self.monomials[at].1 == 0 {
                self.monomials.remove(at);
            }
        }
        if self.monomials.len() > Self::MOST_VARIABLES {
            Err(Exceeded::Variables)
        } else {
            Ok(self)
        }
    }

    /// Divides by a positive divisor of every coefficient, and rounds the constant down.
    pub fn divided(mut self, divisor: i64) -> Option<Self> {
        if divisor <= 0 || self.monomials.iter().any(|m| m.1 % divisor != 0) {
            return None;
        }
        self.monomials.iter_mut().for_each(|m| m.1 /= divisor);
        Some(Self { constant: self.constant.div_euclid(divisor), ..self })
    }

    /// Replaces every variable by its image, all at once.
    pub fn map(
        &self,
        image: impl Fn(Variable) -> Result<Self, Exceeded>,
    ) -> Result<Self, Exceeded> {
        let add = |sum: Self, &(variable, factor): &_| sum.plus_times(factor, &image(variable)?);
        self.monomials.iter().try_fold(self.constant.into(), add)
    }

    /// The same term, seen from inside `levels` more iterations.
    pub fn lifted(mut self, levels: u32) -> Result<Self, Exceeded> {
        for (variable, _) in &mut self.monomials {
            if let Variable::Counter(index) = variable {
                *index = index.checked_add(levels).ok_or(Exceeded::Integer)?;
            }
        }
        Ok(self)
    }

    /// The value of the term, given the values of its variables.
    pub fn evaluate(&self, value: impl Fn(Variable) -> i64) -> Result<i64, Exceeded> {
        self.monomials.iter().try_fold(self.constant, |sum, m| add_product(sum, m.1, value(m.0)))
    }
}
