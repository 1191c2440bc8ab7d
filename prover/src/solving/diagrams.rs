//! Binary decision diagrams with complemented edges. Nodes are never freed.
//!
//! The operations count ticks and can be stopped midway, which a race needs and libraries lack.

use stabcert_formats::{Map, Set};

use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::Lit;

/// With the tables, about 250 MiB.
const MOST_NODES: usize = 4_000_000;
const LARGEST_CACHE: usize = 1 << 21;
/// The level of the constant node.
const BOTTOM: u32 = u32::MAX;

/// Node 0 is [`Lit::TRUE`].
pub(crate) type Diagram = Lit;

/// `high` is never negated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub level: u32,
    pub low: Diagram,
    pub high: Diagram,
}

/// Quantifiers are numbered from 0, and share the cache with these operations.
const XOR: u32 = u32::MAX;
const AND: u32 = u32::MAX - 1;
const RAISE: u32 = u32::MAX - 2;

/// A set of levels to quantify.
#[derive(Clone, Copy)]
pub(crate) struct Quantifier(u32);

pub(crate) struct Diagrams<'a, 'm> {
    pub meter: &'a mut Meter<'m>,
    nodes: Vec<Node>,
    unique: Map<Node, Diagram>,
    cache: Vec<([u32; 3], Diagram)>,
    /// For each quantifier, whether it binds each level, up to the last that it binds.
    quantifiers: Vec<Vec<bool>>,
}

impl<'a, 'm> Diagrams<'a, 'm> {
    pub fn new(meter: &'a mut Meter<'m>) -> Self {
        let nodes = vec![Node { level: BOTTOM, low: Lit::TRUE, high: Lit::TRUE }];
        let cache = vec![([0; 3], Lit::TRUE); 1 << 10];
        Self { meter, nodes, unique: Map::default(), cache, quantifiers: Vec::new() }
    }

    /// The top of a diagram, with the diagram's sign pushed into both branches.
    pub fn top(&self, diagram: Diagram) -> Node {
        let Node { level, low, high } = self.nodes[diagram.variable()];
        Node {
            level,
            low: low.negated_if(diagram.is_negated()),
            high: high.negated_if(diagram.is_negated()),
        }
    }

    pub fn node(&mut self, level: u32, low: Diagram, high: Diagram) -> Outcome<Diagram> {
        if low == high {
            return Ok(low);
        }
        if self.nodes.len() > self.cache.len() {
            if self.nodes.len() > MOST_NODES {
                return Err(Stop::GaveUp("the decision diagrams have grown too large".into()));
            } else if self.cache.len() < LARGEST_CACHE {
                self.cache = vec![([0; 3], Lit::TRUE); 2 * self.cache.len()];
            }
        }
        let negated = high.is_negated();
        let node = Node { level, low: low.negated_if(negated), high: high.negated_if(negated) };
        let diagram = *self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Lit::of(self.nodes.len() - 1)
        });
        Ok(diagram.negated_if(negated))
    }

    pub fn variable(&mut self, level: u32) -> Outcome<Diagram> {
        self.node(level, Lit::FALSE, Lit::TRUE)
    }

    pub fn quantifier(&mut self, levels: impl Iterator<Item = u32>) -> Quantifier {
        let mut bound = Vec::new();
        for level in levels.map(|level| level as usize) {
            bound.resize(bound.len().max(level + 1), false);
            bound[level] = true;
        }
        self.quantifiers.push(bound);
        Quantifier(self.quantifiers.len() as u32 - 1)
    }

    fn slot(&self, key: [u32; 3]) -> usize {
        let mix =
            |hash: u64, word: u32| (hash ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (key.into_iter().fold(0, mix) >> 32) as usize & (self.cache.len() - 1)
    }

    /// Looks an operation up, or computes it from the top level and both operands' branches.
    #[inline]
    fn cached(
        &mut self,
        operation: u32,
        [a, b]: [Diagram; 2],
        compute: impl FnOnce(&mut Self, u32, [Diagram; 2], [Diagram; 2]) -> Outcome<Diagram>,
    ) -> Outcome<Diagram> {
        let key = [operation, a.0.min(b.0), a.0.max(b.0)];
        let (known, result) = self.cache[self.slot(key)];
        if known == key {
            return Ok(result);
        }
        // A large table misses the processor's caches.
        self.meter.spend(match self.nodes.len() >> 15 {
            0 => 6,
            1..4 => 15,
            _ => 40,
        })?;
        let level = self.top(a).level.min(self.top(b).level);
        let [(a0, a1), (b0, b1)] = [a, b].map(|diagram| match self.top(diagram) {
            node if node.level == level => (node.low, node.high),
            _ => (diagram, diagram),
        });
        let result = compute(self, level, [a0, b0], [a1, b1])?;
        let slot = self.slot(key);
        self.cache[slot] = (key, result);
        Ok(result)
    }

    pub fn and(&mut self, [a, b]: [Diagram; 2]) -> Outcome<Diagram> {
        match (a.min(b), a.max(b)) {
            (Lit::TRUE, other) => Ok(other),
            (low, high) if low == Lit::FALSE || low == !high => Ok(Lit::FALSE),
            _ if a == b => Ok(a),
            _ => self.cached(AND, [a, b], |this, level, low, high| {
                let (low, high) = (this.and(low)?, this.and(high)?);
                this.node(level, low, high)
            }),
        }
    }

    pub fn or(&mut self, [a, b]: [Diagram; 2]) -> Outcome<Diagram> {
        Ok(!self.and([!a, !b])?)
    }

    pub fn xor(&mut self, [a, b]: [Diagram; 2]) -> Outcome<Diagram> {
        let positive = match (a.variable().min(b.variable()), a.variable().max(b.variable())) {
            (low, high) if low == high => Lit::FALSE,
            (0, other) => !Lit::of(other),
            (low, high) => {
                self.cached(XOR, [low, high].map(Lit::of), |this, level, low, high| {
                    let (low, high) = (this.xor(low)?, this.xor(high)?);
                    this.node(level, low, high)
                })?
            }
        };
        Ok(positive.negated_if(a.is_negated() != b.is_negated()))
    }

    /// The conjunction, with the quantifier's levels existentially quantified.
    pub fn product(&mut self, [a, b]: [Diagram; 2], quantifier: Quantifier) -> Outcome<Diagram> {
        let level = self.top(a).level.min(self.top(b).level);
        match self.quantifiers[quantifier.0 as usize].get(level as usize) {
            _ if a == Lit::FALSE || b == Lit::FALSE || a == !b => Ok(Lit::FALSE),
            None => self.and([a, b]),
            Some(&bound) => self.cached(quantifier.0, [a, b], |this, level, low, high| {
                let low = this.product(low, quantifier)?;
                if bound && low == Lit::TRUE {
                    return Ok(low);
                }
                let high = this.product(high, quantifier)?;
                if bound { this.or([low, high]) } else { this.node(level, low, high) }
            }),
        }
    }

    /// Moves every variable up by one level.
    pub fn raise(&mut self, diagram: Diagram) -> Outcome<Diagram> {
        if diagram.variable() == 0 {
            return Ok(diagram);
        }
        self.cached(RAISE, [diagram, Lit::TRUE], |this, level, [low, _], [high, _]| {
            let (low, high) = (this.raise(low)?, this.raise(high)?);
            this.node(level - 1, low, high)
        })
    }

    /// The nodes of a diagram but the constant, branches first.
    pub fn nodes(&mut self, diagram: Diagram) -> Outcome<Vec<Diagram>> {
        let (mut seen, mut stack) = (Set::default(), vec![diagram]);
        while let Some(node) = stack.pop().map(|diagram| Lit::of(diagram.variable())) {
            if node != Lit::TRUE && seen.insert(node) {
                stack.extend([self.top(node).low, self.top(node).high]);
            }
        }
        self.meter.spend(5 * seen.len())?;
        let mut nodes = Vec::from_iter(seen);
        nodes.sort_unstable();
        Ok(nodes)
    }
}
