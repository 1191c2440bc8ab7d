//! The instances of laws that may say something about a set of opaque nodes.

use stabcert_formats::Map;
use stabcert_formats::words::{Graph, NodeId, Op, Sort};

/// A law, or `ring`, with the words for its variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lemma {
    pub rule: &'static str,
    pub words: Vec<NodeId>,
}

/// A lemma, and how far it strays from the goal. At rank 0 it has no opaque node that is new.
pub(super) struct Offer {
    pub lemma: Lemma,
    pub rank: usize,
    /// The generation of the opaque nodes that it brings in.
    pub generation: usize,
}

/// The ranks that each generation of opaque nodes adds.
const GENERATION: usize = 2;

struct Triggers<'a> {
    graph: &'a mut Graph,
    sort: Sort,
    /// The generation of the nodes that the offers are about.
    generation: usize,
    offers: Vec<Offer>,
}

/// The offers for these nodes, of which those of the goal have generation 0.
pub(super) fn offers(
    graph: &mut Graph,
    nodes: &[NodeId],
    generations: &Map<NodeId, usize>,
) -> Vec<Offer> {
    let mut triggers = Triggers { graph, sort: Sort::BOOL, generation: 0, offers: Vec::new() };
    for &id in nodes {
        (triggers.sort, triggers.generation) = (triggers.graph[id].sort, generations[&id]);
        triggers.alone(id);
        for &other in nodes {
            if other != id && triggers.graph[other].sort == triggers.sort {
                triggers.generation = generations[&id].max(generations[&other]);
                triggers.beside(id, other);
            }
        }
    }
    triggers.offers
}

impl Triggers<'_> {
    /// A lemma of cost 0 has no new opaque node, and a higher cost says that it is less often of use.
    fn offer(&mut self, cost: usize, rule: &'static str, words: &[NodeId]) {
        let rank = if cost == 0 { 0 } else { cost + GENERATION * self.generation };
        let lemma = Lemma { rule, words: words.into() };
        self.offers.push(Offer { lemma, rank, generation: self.generation + 1 });
    }

    /// A lemma that moves an operator towards the leaves. That ends by itself, so it strays nowhere.
    fn push_down(&mut self, rule: &'static str, words: &[NodeId]) {
        self.offer(1, rule, words);
        self.offers.last_mut().into_iter().for_each(|offer| offer.generation = self.generation);
    }

    fn parts(&self, id: NodeId) -> Option<(Op, NodeId, NodeId)> {
        let node = &self.graph[id];
        <[NodeId; 2]>::try_from(&node.operands[..]).ok().map(|[x, y]| (node.op.clone(), x, y))
    }

    fn apply(&mut self, op: Op, x: NodeId, y: NodeId) -> NodeId {
        self.graph.apply(op, [x, y])
    }

    /// 0, 1, 2 and `~0`, as the laws write them.
    fn constants(&mut self) -> [NodeId; 4] {
        let [zero, one, two] = [0, 1, 2].map(|value| self.graph.number(value, self.sort));
        [zero, one, two, self.graph.apply(Op::Not, [zero])]
    }

    /// The width, and one less.
    fn width(&mut self) -> [NodeId; 2] {
        let (width, one) = (self.graph.width(self.sort).clone(), self.graph.number(1, self.sort));
        let n = self.graph.size_value(&width, self.sort);
        [n, self.apply(Op::Subtract, n, one)]
    }

    fn alone(&mut self, id: NodeId) {
        match self.parts(id) {
            Some((Op::Multiply, x, y)) => self.product(id, x, y),
            Some((Op::Left, x, s)) => self.left(id, x, s),
            Some((Op::Right, x, s)) => self.right(x, s),
            Some((Op::Divide, x, y)) => self.quotient(x, y),
            Some((_, x, y)) => {
                for law in ["rem-small", "rem-below", "rem-bound", "rem-power"] {
                    self.offer(0, law, &[x, y]);
                }
                self.offer(3, "div-rem", &[x, y]);
            }
            // The width as a word is known only by what a shift by it does.
            None => {
                let [n, last] = self.width();
                self.offer(0, "mask-above", &[last]);
                let small = Vec::from_iter((0..8).map(|value| self.graph.number(value, self.sort)));
                for amount in small.into_iter().chain([n, last]) {
                    self.offer(0, "mask-range", &[amount]);
                }
            }
        }
    }

    /// Multiplies a sum out, with `times` for each of its terms.
    fn distribute(&mut self, id: NodeId, sum: NodeId, times: impl Fn(&mut Self, NodeId) -> NodeId) {
        let parts = match self.graph[sum].op {
            Op::Not => Some((Op::Subtract, self.constants()[3], self.graph[sum].operands[0])),
            _ => self.parts(sum),
        };
        if let Some((op @ (Op::Add | Op::Subtract), a, b)) = parts {
            let (a, b) = (times(self, a), times(self, b));
            let expanded = self.apply(op, a, b);
            self.offer(2, "ring", &[id, expanded]);
        }
    }

    fn product(&mut self, id: NodeId, x: NodeId, y: NodeId) {
        let constants @ [_, one, ..] = self.constants();
        for constant in constants {
            self.offer(0, "same-mul", &[x, y, x, constant]);
            self.offer(0, "same-mul", &[x, y, constant, y]);
        }
        self.offer(0, "mul-low", &[x, y]);
        self.offer(1, "mul-low", &[y, x]);
        for (x, y) in [(x, y), (y, x)] {
            self.distribute(id, y, |this, term| this.apply(Op::Multiply, x, term));
            let less = self.apply(Op::Subtract, y, one);
            let fewer = self.apply(Op::Multiply, x, less);
            let sum = self.apply(Op::Add, fewer, x);
            self.offer(4, "ring", &[id, sum]);
            if let Some((op @ (Op::Multiply | Op::Left), a, b)) = self.parts(y) {
                let inner = self.apply(Op::Multiply, x, a);
                let regrouped = self.apply(op, inner, b);
                self.offer(2, "ring", &[id, regrouped]);
            }
        }
    }

    /// What the two shifts have in common. `laws` are for congruence, `&`, `|`, `^` and `+`.
    fn shift(
        &mut self,
        op: Op,
        x: NodeId,
        s: NodeId,
        [same, and, or, xor, sum]: [&'static str; 5],
    ) {
        let ([zero, one, two, ones], [_, last]) = (self.constants(), self.width());
        for amount in [zero, one, two] {
            self.offer(0, same, &[x, s, x, amount]);
        }
        self.offer(2, same, &[x, s, x, last]);
        match self.parts(x) {
            Some((Op::And, a, b)) => self.push_down(and, &[a, b, s]),
            Some((Op::Or, a, b)) => self.push_down(or, &[a, b, s]),
            Some((Op::Xor, a, b)) => self.push_down(xor, &[a, b, s]),
            Some((inner, a, t)) if inner == op => self.offer(2, sum, &[a, t, s]),
            None if self.graph[x].op == Op::Not && x != ones => {
                self.push_down(xor, &[self.graph[x].operands[0], x, s]);
            }
            _ => {}
        }
        if let Some((Op::Add | Op::Or, a, b)) = self.parts(s) {
            self.offer(2, sum, &[x, a, b]);
            self.offer(2, sum, &[x, b, a]);
        }
    }

    fn left(&mut self, id: NodeId, x: NodeId, s: NodeId) {
        let [zero, one, two, ones] = self.constants();
        self.shift(Op::Left, x, s, ["same-shl", "shl-and", "shl-or", "shl-xor", "shl-sum"]);
        if x == ones {
            for law in ["mask-block", "mask-above"] {
                self.offer(0, law, &[s]);
            }
            for amount in [zero, one, two] {
                self.offer(0, "mask-order", &[amount, s]);
            }
            return self.offer(1, "mask-range", &[s]);
        }
        self.push_down("shl-mask", &[x, s]);
        self.offer(1, "same-shl", &[x, s, zero, s]);
        let (mask, power) = (self.apply(Op::Left, ones, s), self.apply(Op::Left, one, s));
        if x == one {
            let negative = self.graph.negative(mask);
            return self.offer(1, "ring", &[id, negative]);
        }
        self.offer(2, "mul-low", &[x, power]);
        self.offer(3, "same-shl", &[x, s, one, s]);
        self.offer(3, "shl-and", &[x, one, s]);
        self.offer(3, "shl-shr", &[x, s]);
        self.distribute(id, x, |this, term| this.apply(Op::Left, term, s));
        match self.parts(x) {
            Some((Op::Right, a, _)) => self.push_down("shr-shl", &[a, s]),
            Some((op @ (Op::Multiply | Op::Left), a, b)) => {
                let inner = self.apply(Op::Left, a, s);
                let regrouped = self.apply(op, inner, b);
                self.offer(2, "ring", &[id, regrouped]);
            }
            _ => {}
        }
    }

    fn right(&mut self, x: NodeId, s: NodeId) {
        let [zero, one, _, ones] = self.constants();
        self.shift(Op::Right, x, s, ["same-shr", "shr-and", "shr-or", "shr-xor", "shr-sum"]);
        self.offer(0, "shr-further", &[x, zero, s]);
        self.offer(0, "shr-further", &[x, one, s]);
        self.push_down("shr-zero", &[x, s]);
        if x != ones {
            self.offer(2, "shr-order", &[x, ones, s]);
            self.offer(3, "shr-shl", &[x, s]);
        }
        match self.parts(x) {
            Some((Op::Left, a, _)) => self.push_down("shl-shr", &[a, s]),
            Some((Op::Right, a, t)) => self.offer(1, "shr-swap", &[a, t, s]),
            _ => self.offer(4, "shr-swap", &[x, s, one]),
        }
    }

    fn quotient(&mut self, x: NodeId, y: NodeId) {
        let [_, one, two, _] = self.constants();
        for law in ["div-zero", "div-one", "div-small", "div-once"] {
            self.offer(0, law, &[x, y]);
        }
        self.offer(1, "div-power", &[x, one]);
        self.offer(2, "div-swap", &[x, y, two]);
        self.offer(3, "div-rem", &[x, y]);
        let quotient = self.apply(Op::Divide, x, y);
        self.offer(4, "div-swap", &[x, y, quotient]);
    }

    /// The lemmas that relate two nodes. Each pair comes in both orders.
    fn beside(&mut self, id: NodeId, other: NodeId) {
        let (Some((op, x, y)), Some((other_op, u, v))) = (self.parts(id), self.parts(other)) else {
            return;
        };
        let same = match op {
            Op::Multiply => "same-mul",
            // It holds in both directions, and so gives congruence.
            Op::Divide => "div-order",
            Op::Remainder => "same-rem",
            Op::Left => "same-shl",
            _ => "same-shr",
        };
        if op == other_op && (id < other || op == Op::Divide) {
            self.offer(0, same, &[x, y, u, v]);
        }
        // A shift by `y`, beside one by `y - t`, can be split at `t`.
        if let (Op::Left | Op::Right, Op::Left | Op::Right, Some((Op::Subtract, whole, part))) =
            (&op, &other_op, self.parts(v))
            && whole == y
        {
            let sum = if op == Op::Left { "shl-sum" } else { "shr-sum" };
            self.offer(1, sum, &[x, part, v]);
        }
        let ones = self.constants()[3];
        match (op, other_op) {
            (Op::Multiply, Op::Multiply) => self.offer(2, same, &[x, y, v, u]),

            (Op::Remainder, Op::Multiply) => self.offer(1, "div-rem", &[x, y]),
            (Op::Divide, Op::Left | Op::Right) => self.offer(2, "div-power", &[x, v]),
            (Op::Left, Op::Left) if [x, u] == [ones; 2] => self.offer(0, "mask-order", &[y, v]),
            (Op::Left, Op::Left) if y == v && id < other => self.offer(3, "shl-and", &[x, u, y]),
            (Op::Right, Op::Right) => {
                if x == u {
                    self.offer(0, "shr-further", &[x, y, v]);
                } else {
                    self.offer(if y == v { 0 } else { 3 }, "shr-order", &[x, u, y]);
                }
                if y == v && id < other {
                    self.offer(3, "shr-and", &[x, u, y]);
                }
            }
            _ => {}
        }
    }
}
