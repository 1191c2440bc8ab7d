//! LTL on the finite trace `0..n`, in our own syntax or another tool's, as a flat schema.

mod choice;
mod dialects;
mod grammar;
pub(super) mod tracks;
mod translate;
mod tree;
mod words;

use std::sync::Arc;

pub use dialects::Dialect;
pub use translate::symbol_name;
pub use tree::{Node, Operator, Strength, Tree, Window};

use super::frontend::{Fault, Frontend, Order, Parsed, Translation};
use crate::{Conjunct, Exceeded, Meaning};
use choice::{Choice, choose};

pub(super) const FRONTEND: Frontend = Frontend::of_formulas(read);

/// How many bytes of the bracketed formula are shown.
const LONGEST_READING: usize = 1 << 16;

/// What the reader knows of an LTLf formula.
#[derive(Debug)]
#[non_exhaustive]
pub struct Temporal {
    /// If it is an implication: the conjuncts of its premises, and then its conclusion.
    pub implication: Vec<Conjunct>,
    /// The dialect that it was read in, whether or not the source names one.
    pub dialect: Option<Dialect>,
    /// The formula.
    pub tree: Tree,
    /// If it is one formula in our own syntax, its tokens in their standard spelling.
    spelling: Option<String>,
}

impl Meaning for Temporal {
    fn statement(&self) -> Option<String> {
        self.spelling.clone().or_else(|| Some(self.tree.bracketed(self.tree.root(), usize::MAX)))
    }

    fn reading(&self) -> Option<String> {
        self.spelling.is_none().then(|| self.tree.bracketed(self.tree.root(), LONGEST_READING))
    }

    fn assumes_nothing(&self) -> bool {
        true
    }
}

fn read(Order { pool, source, tracks, .. }: Order) -> Parsed<Translation> {
    let Choice { mut parse, dialect, warnings } = choose(source, &mut pool.budget)?;
    parse.budget.catch_up(&pool.budget);
    pool.budget = parse.budget;
    let (tree, at_start) = (parse.tree, |limit: Exceeded| Fault(0, limit.to_string()));
    let (formulas, root) = (translate::translate(&tree, pool, tracks)?, tree.root());
    let assumption = tracks.definitions(pool).map_err(at_start)?;
    let formula = pool.rank(formulas[root], &0.into()).map_err(at_start)?;

    let conjunct =
        |node: usize| Conjunct { formula: formulas[node], span: tree.nodes[node].span.clone() };
    let conjuncts = Vec::from_iter(tree.conjuncts(root).into_iter().map(conjunct));
    let implication = Vec::from_iter(premises_and_conclusion(&tree).into_iter().map(conjunct));
    pool.budget
        .reserve(conjuncts.len() + implication.len(), size_of::<Conjunct>())
        .map_err(at_start)?;
    let is_own = dialect.is_none() && tree.nodes[root].operator != Operator::Lines;
    let meaning =
        Temporal { implication, dialect, tree, spelling: is_own.then_some(parse.spelling) };
    Ok(Translation { formula, assumption, conjuncts, warnings, meaning: Arc::new(meaning) })
}

/// Of `a & b -> c -> d`, all four. Of what is no implication, nothing.
fn premises_and_conclusion(tree: &Tree) -> Vec<usize> {
    let (mut parts, mut node) = (Vec::new(), tree.root());
    let end = tree.nodes[node].span.end;
    // An implication that ends earlier is in brackets, and so is the conclusion.
    while tree.nodes[node].operator == Operator::Implies && tree.nodes[node].span.end == end {
        let sides = tree.operands(node);
        parts.extend(tree.conjuncts(sides[0]));
        node = sides[1];
    }
    parts.extend((!parts.is_empty()).then_some(node));
    parts
}
