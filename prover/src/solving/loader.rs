//! A solver that is asked about the gates of a circuit, and loads their covers as it needs them.

use crate::solving::covers::Covers;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

/// Each clause is tagged with the number of its cube, or else with 0.
pub(crate) struct Loader {
    pub solver: Solver,
    /// For each gate, one more than its literal, or 0. Pages of zeros cost no memory.
    images: Vec<u32>,
    pending: Vec<usize>,
    clause: Vec<Lit>,
}

impl Loader {
    pub fn new(solver: Solver, covers: &Covers) -> Self {
        Self { solver, images: vec![0; covers.size()], pending: Vec::new(), clause: Vec::new() }
    }

    /// Goes on to a new copy of the circuit, in which some inputs stand for literals of the solver.
    pub fn start_copy(&mut self, bound: impl Iterator<Item = (Lit, Lit)>) {
        self.images.fill(0);
        bound.for_each(|(input, image)| self.images[input.variable()] = 1 + image.0);
    }

    /// The solver's literal for a gate, if it is loaded.
    #[inline]
    pub fn get(&self, literal: Lit) -> Option<Lit> {
        let image = Lit(self.images.get(literal.variable())?.checked_sub(1)?);
        Some(image.negated_if(literal.is_negated()))
    }

    /// Whether the model makes a gate true. One that the query did not need is neither.
    #[inline]
    pub fn is_true(&self, literal: Lit) -> bool {
        self.get(literal).is_some_and(|image| self.solver.is_true(image))
    }

    /// The solver's literal for a gate, whose cone is loaded if need be.
    pub fn literal(&mut self, covers: &Covers, literal: Lit) -> Lit {
        if let Some(image) = self.get(literal) {
            return image;
        }
        self.images.resize(covers.size(), 0);
        self.pending.push(literal.variable());
        while let Some(&gate) = self.pending.last() {
            let depth = self.pending.len();
            if self.images[gate] == 0 {
                let leaves = covers.leaves(gate).iter().rev().map(|leaf| leaf.variable());
                self.pending.extend(leaves.filter(|&leaf| self.images[leaf] == 0));
                if self.pending.len() > depth {
                    continue;
                }
                self.define(covers, gate);
            }
            self.pending.pop();
        }
        image(&self.images, literal)
    }

    fn define(&mut self, covers: &Covers, gate: usize) {
        let leaves = covers.leaves(gate).iter().map(|&leaf| image(&self.images, leaf));
        self.images[gate] = 1 + self.solver.function_of(leaves).0;
        for output in [Lit::of(gate), !Lit::of(gate)] {
            for (number, cube) in covers.numbered(output) {
                self.clause.clear();
                self.clause.extend(cube.iter().map(|&x| !image(&self.images, x)));
                self.clause.push(image(&self.images, output));
                self.solver.add_tagged(&self.clause, number);
            }
        }
    }

    pub fn literals(&mut self, covers: &Covers, gates: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        gates.into_iter().map(|gate| self.literal(covers, gate)).collect()
    }

    /// Adds the clause that one of these gates is true.
    pub fn add_clause(&mut self, covers: &Covers, gates: impl IntoIterator<Item = Lit>) {
        let clause = self.literals(covers, gates);
        self.solver.add_clause(&clause);
    }

    /// Adds clauses that say that a gate is true, with no variable for the gate itself.
    pub fn assert(&mut self, covers: &Covers, literal: Lit) {
        if covers.is_input(literal.variable()) {
            return self.add_clause(covers, [literal]);
        }
        let leaves = self.literals(covers, covers.leaves(literal.variable()).iter().copied());
        for (number, cube) in covers.numbered(!literal) {
            self.clause.clear();
            self.clause.extend(cube.iter().map(|&x| !image(&self.images, x)));
            self.solver.add_tagged(&self.clause, number);
        }
        self.solver.pin(&leaves);
    }

    /// Whether these gates can all be true.
    pub fn solve(&mut self, covers: &Covers, gates: &[Lit], meter: &mut Meter) -> Outcome<bool> {
        let assumptions = self.literals(covers, gates.iter().copied());
        self.solver.solve(&assumptions, meter)
    }

    /// After they could not: whether the refutation needed this one.
    pub fn needed(&self, literal: Lit) -> bool {
        self.get(literal).is_some_and(|image| self.solver.core().binary_search(&image).is_ok())
    }
}

#[inline]
fn image(images: &[u32], literal: Lit) -> Lit {
    Lit(images[literal.variable()] - 1).negated_if(literal.is_negated())
}
