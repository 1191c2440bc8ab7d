//! Loads a certificate's names and formulas, so that its numbers are the pool's own.

use stabcert_formats::{Formula, FormulaId, Part, Pool, Term, Variable};

use crate::rejection::{Reason, require};

/// How many names and formula entries a certificate may refer to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table {
    pub names: usize,
    pub entries: usize,
}

impl Table {
    pub fn of(pool: &Pool) -> Self {
        Self { names: pool.names().len(), entries: pool.size() }
    }

    pub fn formula(self, id: FormulaId) -> Result<(), Reason> {
        require(id.entry() < self.entries, || Reason::NoSuchFormula(id.0))
    }

    pub fn name(self, number: u32) -> Result<(), Reason> {
        require((number as usize) < self.names, || Reason::NoSuchName(number))
    }

    pub fn term(self, term: &Term) -> Result<(), Reason> {
        term.monomials().iter().try_for_each(|monomial| match monomial.0 {
            Variable::Parameter(parameter) => self.name(parameter.0),
            Variable::Counter(_) => Ok(()),
        })
    }
}

/// Fills an empty pool. An entry may use only earlier ones, so the graph has no cycle.
pub(crate) fn load(pool: &mut Pool, part: &Part, version: u32) -> Result<Table, Reason> {
    let signs = if version == 1 { "_'" } else { "_'.[]" };
    for (number, name) in part.names.iter().enumerate() {
        let legible = name.chars().all(|c| c.is_alphanumeric() || signs.contains(c));
        let distinct = pool.name(name)? as usize == number;
        require(legible && distinct && !name.is_empty(), || Reason::BadName(number))?;
    }
    for formula in &part.formulas {
        let earlier = Table::of(pool);
        formula.operands().iter().try_for_each(|&operand| earlier.formula(operand))?;
        formula.terms().try_for_each(|term| earlier.term(term))?;
        if let Formula::Atom(symbol, _) = formula {
            earlier.name(symbol.0)?;
        }
        let id = pool.add(formula.clone())?;
        require(id.0 as usize == 2 * earlier.entries, || Reason::BadEntry(earlier.entries))?;
    }
    Ok(Table::of(pool))
}
