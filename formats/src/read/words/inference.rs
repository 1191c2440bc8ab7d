//! The equations between widths, and what they leave of the size variables.
//!
//! A script is read twice. The first pass collects equations, from the sorts of operands and from
//! the assertions, and solves each for one variable. The second reads every variable as its
//! solution, so that operands of equal width have the same sort.

use super::complaint::{Checked, complain};
use super::graph::{Size, variables};
use crate::{Budget, Exceeded, Parameter, Variable};

/// Where a size variable comes from. An equation is solved for the last kind in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// An `Int` constant.
    Integer,
    /// The width of a `PBitVec` constant.
    Declared,
    /// The width of a quantified `PBitVec`.
    Bound,
}

#[derive(Default)]
pub(super) struct Inference {
    /// The origin of each variable, and its solution in the variables that are their own.
    variables: Vec<(Origin, Size)>,
    /// How many variables this pass has met.
    pub met: usize,
    /// Whether an equation was met, so that the first pass does not stand.
    pub needs_second_pass: bool,
    pub is_second_pass: bool,
}

impl Inference {
    /// The next variable.
    pub fn variable(&mut self, origin: Origin) -> Checked<Size> {
        if !self.is_second_pass {
            self.variables.push((origin, Parameter(self.met as u32).into()));
            self.needs_second_pass |= origin == Origin::Bound;
        }
        let solution = self.variables[self.met].1.clone();
        self.met += 1;
        let is_bound = |(variable, _): (Parameter, _)| self.origin(variable) == Origin::Bound;
        if self.is_second_pass && variables(&solution).any(is_bound) {
            return Err(complain("nothing fixes this width; write `(_ BitVec k)`"));
        }
        Ok(solution)
    }

    fn origin(&self, variable: Parameter) -> Origin {
        self.variables[variable.0 as usize].0
    }

    /// Takes note that two operands must have one width. Only a `PBitVec` lets that be inferred.
    pub fn same_width(&mut self, x: &Size, y: &Size, budget: &mut Budget) -> Checked<()> {
        let difference = x.minus(y)?;
        match difference.as_constant() {
            Some(0) => return Ok(()),
            None if !self.is_second_pass => self.needs_second_pass = true,
            _ => return Err(complain("the widths differ; extend or truncate one word")),
        }
        budget.spend(self.variables.len())?;
        if self.variables.iter().any(|variable| variable.0 != Origin::Integer) {
            self.solve(&difference, budget)?;
        }
        Ok(())
    }

    /// Solves `zero = 0` for a variable with the factor 1 or -1, if it has one.
    pub fn solve(&mut self, zero: &Size, budget: &mut Budget) -> Result<(), Exceeded> {
        let zero = zero.map(|variable| match variable {
            Variable::Parameter(parameter) => Ok(self.variables[parameter.0 as usize].1.clone()),
            Variable::Counter(_) => Ok(variable.into()),
        })?;
        let units = variables(&zero).filter(|(_, factor)| factor.abs() == 1);
        if let Some((variable, sign)) = units.max_by_key(|unit| self.origin(unit.0)) {
            self.needs_second_pass = true;
            for (_, solution) in &mut self.variables {
                budget.spend(8 * (1 + solution.monomials().len()))?;
                let factor = solution.coefficient(Variable::Parameter(variable));
                if factor != 0 {
                    budget.reserve(zero.monomials().len(), 16)?;
                    *solution = solution.clone().plus_times(-sign * factor, &zero)?;
                }
            }
        }
        Ok(())
    }
}
