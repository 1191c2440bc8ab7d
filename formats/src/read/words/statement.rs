//! One goal about words, as it was read.

use std::collections::BTreeSet;
use std::ops::Range;

use super::graph::{Graph, NodeId, Op, Size, Sort};
use super::infix::Infix;
use crate::read::frontend::{Fault, Parsed};
use crate::{Budget, Map, Parameter, Set};

/// A word or a truth value that a model chooses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unknown {
    /// Its name in the text.
    pub name: String,
    /// Its node.
    pub node: NodeId,
    /// Whether it stands for a quantified variable.
    pub is_witness: bool,
}

/// Claims about words, and the sizes at which they are well-sorted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// The nodes.
    pub graph: Graph,
    /// The unknowns, by number.
    pub unknowns: Vec<Unknown>,
    /// How many size variables there are. Some may occur nowhere.
    pub variables: usize,
    /// The integer constants of the text.
    pub integers: Vec<(String, Size)>,
    /// What the sizes must meet, so that every width is at least 1 and every slice in range.
    pub conditions: BTreeSet<NodeId>,
    /// The assertions with their places, or the one claim of a line.
    pub claims: Vec<(NodeId, Range<usize>)>,
    pub(super) warning: Option<Fault>,
}

impl Statement {
    pub(super) fn new() -> Self {
        let (unknowns, integers, conditions, claims, warning) = Default::default();
        Self { graph: Graph::new(), unknowns, variables: 0, integers, conditions, claims, warning }
    }

    /// Reads a line of a `.bv` file.
    pub(super) fn of_line(line: &str, span: Range<usize>, budget: &mut Budget) -> Parsed<Self> {
        let (mut graph, width) = (Graph::new(), Size::from(Parameter(0)));
        let (sort, mut unknowns, mut known) = (graph.sort(&width), Vec::new(), Map::default());
        let names = &mut |graph: &mut Graph, name: &str| {
            Some(*known.entry(name.to_string()).or_insert_with(|| {
                let node = graph.add(Op::Unknown(unknowns.len()), &[], sort);
                unknowns.push(Unknown { name: name.into(), node, is_witness: false });
                node
            }))
        };
        let infix = Infix { graph: &mut graph, budget, sort, names, rest: line, end: span.end };
        let claims = vec![(infix.read(Sort::BOOL)?, span)];
        let above_zero = width.plus(-1).expect("1 is small");
        let conditions = [graph.add(Op::Natural(above_zero), &[], Sort::BOOL)].into();
        let integers = vec![("n".into(), width)];
        Ok(Self { graph, unknowns, variables: 1, integers, conditions, claims, warning: None })
    }

    /// Whether some assertion could need a quantifier to hold for *all* values, which no witness shows.
    pub fn is_universal(&self) -> bool {
        let mut pending = Vec::from_iter(self.claims.iter().map(|claim| (claim.0, true)));
        let mut seen = Set::default();
        while let Some((id, is_asserted)) = pending.pop() {
            let signs: &[bool] = match self.graph[id].op {
                _ if !seen.insert((id, is_asserted)) => &[],
                Op::Exists if !is_asserted => return true,
                Op::Exists | Op::And | Op::Or => &[is_asserted],
                Op::Not => &[!is_asserted],
                _ => &[true, false],
            };
            for &operand in &self.graph[id].operands {
                pending.extend(signs.iter().map(|&sign| (operand, sign)));
            }
        }
        false
    }

    /// A hash of all that the goal means.
    pub(super) fn digest(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        for node in (0..self.graph.size()).map(|id| &self.graph[NodeId(id)]) {
            hasher.update(format!("{node:?}\n").as_bytes());
        }
        let claims = Vec::from_iter(self.claims.iter().map(|claim| claim.0));
        let rest = (self.graph.widths(), &self.unknowns, &self.integers, &self.conditions, claims);
        hasher.update(format!("{rest:?}").as_bytes()).finalize().to_string()
    }
}
