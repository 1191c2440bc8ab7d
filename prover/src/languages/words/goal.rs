//! What a model must satisfy, and the sizes at which it is worth looking for one.

use std::iter::successors;

use stabcert_formats::words::{Gates, Graph, NodeId, Op, Ring, Sort, Valuation, Words};
use stabcert_formats::{Budget, Exceeded, Limits, Problem, Set, Wish};

/// The value of each size variable.
pub(super) type Sizes = Vec<i64>;

/// The sizes and the unknowns of a model.
pub(super) type Witness = Valuation<bool>;

pub(super) fn words(problem: &Problem) -> &Words {
    problem.details().expect("the reader of words has read it")
}

pub(super) struct Goal<'a> {
    pub words: &'a Words,
    /// The goal's nodes, and those that the search adds.
    pub graph: Graph,
    pub ring: Ring,
    /// The conjuncts that hold in a model.
    pub claims: Vec<NodeId>,
    /// Equations, each with the width up to which normal forms show it to hold.
    pub agreements: Vec<(NodeId, i64)>,
    /// The conditions and the conjuncts that speak only of sizes.
    guards: Vec<NodeId>,
    limits: Limits,
}

impl<'a> Goal<'a> {
    pub fn new(words: &'a Words, wish: Wish, limits: Limits) -> Result<Self, Exceeded> {
        let mut graph = words.statement.graph.clone();
        let mut claims = Vec::from_iter(words.statement.claims.iter().map(|claim| claim.0));
        if wish == Wish::Valid {
            claims = vec![graph.apply(Op::Not, [claims[0]])];
        }
        let (mut ring, mut budget) = (Ring::default(), Budget::new(limits));
        let (mut agreements, mut is_on_sizes) = (Vec::new(), vec![false; graph.size()]);
        for id in graph.cone(claims.iter().copied(), |_, operands| operands) {
            let node = &graph[id];
            is_on_sizes[id.0] = node.sort == Sort::BOOL
                && !matches!(node.op, Op::Unknown(_))
                && node.operands.iter().all(|operand| is_on_sizes[operand.0]);
            if let (Op::Equal, &[x, y]) = (&node.op, &node.operands[..]) {
                // Normal forms are only a short cut, so they may run out of budget.
                let width = ring.agreement(&graph, [x, y], &mut budget).unwrap_or(0);
                agreements.extend((width > 0).then_some((id, width)));
            }
        }
        let under_and = |id, operands| if graph[id].op == Op::And { operands } else { &[][..] };
        let mut guards = graph.cone(claims.iter().copied(), under_and);
        guards.retain(|id| is_on_sizes[id.0]);
        guards.extend(&words.statement.conditions);
        Ok(Self { words, graph, ring, claims, agreements, guards, limits })
    }

    /// A budget for one circuit.
    pub fn budget(&self) -> Budget {
        Budget::new(self.limits)
    }

    /// The equations that normal forms show to hold at every size.
    pub fn cancelled(&self) -> impl Iterator<Item = NodeId> {
        let widest = |id: NodeId| {
            self.graph.width(self.graph[self.graph[id].operands[0]].sort).as_constant()
        };
        let holds = move |&&(id, width): &&(NodeId, i64)| width >= widest(id).unwrap_or(i64::MAX);
        self.agreements.iter().filter(holds).map(|agreement| agreement.0)
    }

    /// The opaque nodes that these claims depend on.
    pub fn opaque_under(&self, claims: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let cancelled = Set::from_iter(self.cancelled());
        let mut cone =
            self.graph.cone(claims, |id, all| if cancelled.contains(&id) { &[] } else { all });
        cone.retain(|&id| self.graph.is_opaque(id));
        cone
    }

    /// A valuation in which each unknown has the bits that `word` makes for its width, and the
    /// equations that are cancelled are true.
    pub fn valuation<G: Gates>(
        &self,
        sizes: &Sizes,
        gates: &mut G,
        mut word: impl FnMut(&mut G, usize) -> Vec<G::Bit>,
    ) -> Result<Valuation<G::Bit>, Exceeded> {
        let mut valuation = Valuation::new(sizes.clone());
        for unknown in &self.words.statement.unknowns {
            let width = valuation.width(&self.graph, unknown.node)?;
            gates.budget().reserve(width, 64)?;
            valuation.bits.insert(unknown.node, word(gates, width));
        }
        valuation.bits.extend(self.cancelled().map(|equation| (equation, vec![!G::ZERO])));
        Ok(valuation)
    }

    /// The bit that says whether all the claims hold.
    pub fn holds<G: Gates>(
        &self,
        valuation: &mut Valuation<G::Bit>,
        gates: &mut G,
    ) -> Result<G::Bit, Exceeded> {
        self.claims.iter().try_fold(!G::ZERO, |all, &claim| {
            let bit = valuation.evaluate(&self.graph, claim, gates)?[0];
            gates.both(all, bit)
        })
    }

    /// The bit of a claim as the schema has it: a shift by a size goes by the size itself, whatever
    /// bits the valuation gives it as a word.
    pub fn as_in_schema<G: Gates>(
        &mut self,
        claim: NodeId,
        valuation: &mut Valuation<G::Bit>,
        gates: &mut G,
    ) -> Result<G::Bit, Exceeded> {
        let graph = &mut self.graph;
        for id in
            graph.cone([claim], |id, all| if valuation.bits.contains_key(&id) { &[] } else { all })
        {
            if let (op @ (Op::Left | Op::Right), &[x, amount]) =
                (&graph[id].op, &graph[id].operands[..])
                && let Some(size) = graph.value(amount).filter(|size| size.as_constant().is_none())
                && !valuation.bits.contains_key(&id)
            {
                let (op, amount) =
                    (op.clone(), graph.number(valuation.size(size)?, graph[id].sort));
                let twin = graph.apply(op, [x, amount]);
                let bits = valuation.evaluate(graph, twin, gates)?.to_vec();
                valuation.bits.insert(id, bits);
            }
        }
        Ok(valuation.evaluate(graph, claim, gates)?[0])
    }

    /// The values of some nodes, read off one bit at a time.
    pub fn read<B: Copy>(
        &self,
        valuation: &Valuation<B>,
        others: &[NodeId],
        value: impl Fn(B) -> bool,
    ) -> Witness {
        let mut witness = Witness::new(valuation.sizes.clone());
        let unknowns = self.words.statement.unknowns.iter().map(|unknown| &unknown.node);
        for id in unknowns.chain(others) {
            let bits =
                valuation.bits.get(id).map(|bits| bits.iter().map(|&bit| value(bit)).collect());
            witness.bits.extend(bits.map(|bits| (*id, bits)));
        }
        witness
    }

    /// Whether the unknowns of a valuation are a model, whatever it says of other nodes.
    pub fn is_model(&self, valuation: &Witness) -> Result<bool, Exceeded> {
        self.holds(&mut self.read(valuation, &[], |bit| bit), &mut self.budget())
    }

    /// Whether every term is well-sorted at these sizes, and no guard fails.
    pub fn admits(&self, sizes: &Sizes) -> bool {
        let (mut valuation, mut budget) = (Witness::new(sizes.clone()), self.budget());
        self.guards
            .iter()
            .all(|&id| valuation.evaluate(&self.graph, id, &mut budget) == Ok(&[true]))
    }

    /// All sizes that are not negative, in the order of their sum.
    pub fn ascending(&self) -> impl Iterator<Item = Sizes> + use<> {
        let used = Vec::from_iter(self.words.used.iter().map(|variable| variable.0 as usize));
        successors(Some(vec![0; self.words.statement.variables]), move |sizes| {
            // Move one unit to the right, and all else that is on its left back to the front.
            let first = used.iter().position(|&at| sizes[at] > 0).or(used.len().checked_sub(1))?;
            let mut next = sizes.clone();
            let moved = std::mem::take(&mut next[used[first]]);
            match used.get(first + 1) {
                Some(&after) => (next[after], next[used[0]]) = (next[after] + 1, moved - 1),
                None => next[used[0]] = moved + 1,
            }
            Some(next)
        })
    }

    /// The first sizes that the goal admits.
    pub fn smallest(&self) -> impl Iterator<Item = Sizes> {
        const MOST_TRIED: usize = 300;
        self.ascending().take(MOST_TRIED).filter(|sizes| self.admits(sizes))
    }

    /// The widths around the goal's first constants, and those at which they stop wrapping.
    pub fn telling_widths(&self) -> impl Iterator<Item = i64> {
        const WIDEST: i64 = 1024;
        let graph = &self.words.statement.graph;
        let width = |id: usize| match &graph[NodeId(id)].op {
            Op::Number(value @ 8..=WIDEST) => Some(*value),
            Op::Literal(bits) => Some(WIDEST.min(bits.len() as i64)),
            _ => None,
        };
        (0..graph.size()).filter_map(width).take(4).flat_map(|width| [width, width + 1])
    }

    /// Admitted sizes of which the least is `width`, by raising the smallest all alike.
    pub fn near(&self, width: i64) -> Option<Sizes> {
        let mut sizes = self.smallest().next()?;
        let used = || self.words.used.iter().map(|variable| variable.0 as usize);
        let raise = width - used().map(|at| sizes[at]).min()?;
        used().for_each(|at| sizes[at] += raise.max(0));
        self.admits(&sizes).then_some(sizes)
    }
}
