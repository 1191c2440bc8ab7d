//! A problem as input for other tools.

mod aiger;
mod dimacs;
mod mona;

use crate::deciding::problem::Problem;
use crate::deciding::problem::Unsupported;

impl Problem {
    /// One instance in DIMACS CNF, with a comment `c VARIABLE ATOM` for each atom. Every parameter
    /// needs a value.
    pub fn to_dimacs(&self, values: &[(String, i64)]) -> Result<String, Unsupported> {
        self.transform(|proof, root, _| dimacs::write(proof, root, values))
    }

    /// A circuit in binary AIGER, whose output can become true exactly if the problem has a model.
    /// The problem must be flat, over ranges `a..n+b`.
    pub fn to_aiger(&self) -> Result<Vec<u8>, Unsupported> {
        self.transform(aiger::write)
    }

    /// A WS1S program for MONA that is satisfiable exactly if the problem is. Each index and bound
    /// must be a constant, or one variable plus a constant, and every number fit in 32 bits.
    pub fn to_mona(&self) -> Result<String, Unsupported> {
        self.transform(|proof, root, _| mona::write(proof.pool, root))
    }
}
