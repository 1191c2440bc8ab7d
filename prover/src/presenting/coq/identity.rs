//! An identity between words as a proposition about integers modulo `2^n`.

use stabcert_formats::certificate::{Claim, Model};
use stabcert_formats::words::{Graph, NodeId, Op, Words};
use stabcert_formats::{Budget, Language, Map};
use stabcheck::Settled;

use super::names::Identifiers;
use super::statement::Phrase;

/// The most operators in an identity. Its proof spells out each subterm.
const MOST_NODES: usize = 600;
/// The farthest shift.
const MOST_PLACES: i64 = 255;
const MODULUS: &str = "2 ^ Z.of_nat n";

#[derive(Clone)]
pub(super) struct Identity<'a> {
    words: &'a Words,
    pub graph: &'a Graph,
    pub root: NodeId,
    /// The nodes that are written as variables, which all unknowns are.
    pub names: Map<NodeId, String>,
}

impl<'a> Identity<'a> {
    /// The goal, if it is an identity with no quotient, no `n` and no shift by an unknown amount.
    pub fn of(goal: Settled<'a>) -> Option<Self> {
        let words: &Words = goal.problem.details()?;
        let (graph, root) = (&words.statement.graph, words.statement.claims.first()?.0);
        let is_known = |id: NodeId| match (&graph[id].op, &graph[id].operands[..]) {
            (Op::Left | Op::Right, &[_, by]) => matches!(graph.integer(by), Some(0..=MOST_PLACES)),
            (Op::Unknown(_) | Op::Number(_) | Op::Literal(_), _) => true,
            (Op::Not | Op::And | Op::Or | Op::Xor | Op::Add | Op::Subtract, _) => true,
            (op, _) => matches!(op, Op::Multiply | Op::Equal | Op::Less),
        };
        let nodes = graph.cone([root], |_, operands| operands);
        let fits = nodes.len() <= MOST_NODES && nodes.into_iter().all(is_known);
        let unknowns = words.statement.unknowns.iter();
        let names = unknowns.map(|it| (it.node, format!("x{}", it.node.0))).collect();
        (fits && goal.source.language == Language::Identities).then_some(Self {
            words,
            graph,
            root,
            names,
        })
    }

    /// The same identity in the user's names.
    pub fn as_written(&self) -> Self {
        let mut taken = Identifiers::default();
        taken.fresh("n");
        let unknowns = self.words.statement.unknowns.iter();
        Self { names: unknowns.map(|it| (it.node, taken.fresh(&it.name))).collect(), ..*self }
    }

    /// The names of the unknowns, each after a space.
    pub fn unknowns(&self) -> String {
        let unknowns = self.words.statement.unknowns.iter();
        unknowns.map(|unknown| [" ", &self.names[&unknown.node]].concat()).collect()
    }

    /// Whether the claim must leave out width 0, where all words are equal.
    pub fn needs_a_bit(&self) -> bool {
        self.graph[self.root].op != Op::Equal
    }

    /// The statement of the theorem.
    pub fn theorem(&self, claim: Claim) -> String {
        let words = match self.unknowns().trim_start() {
            "" => String::new(),
            names => format!(" ({names} : Z)"),
        };
        let body = self.claim(self.root);
        match claim {
            Claim::Valid if self.needs_a_bit() => {
                format!("  forall (n : nat){words}, (0 < n)%nat ->\n  {}", body.at(200))
            }
            Claim::Valid => format!("  forall (n : nat){words},\n  {}", body.at(200)),
            _ => format!("  exists (n : nat){words}, (0 < n)%nat /\\\n  ~ {}", body.at(0)),
        }
    }

    /// The proof that the identity fails.
    pub fn counterexample(&self, model: &Model, budget: &mut Budget) -> Option<String> {
        let valuation = self.words.valuation(model, budget).ok()??;
        let unknowns = self.words.statement.unknowns.iter();
        let values = unknowns.map(|it| format!(", {}", hexadecimal(&valuation.bits[&it.node])));
        let width = valuation.sizes[0];
        Some(format!("exists {width}%nat{}; Integers.evaluate.", String::from_iter(values)))
    }

    fn claim(&self, id: NodeId) -> Phrase {
        let graph = self.graph;
        let is_negated = graph[id].op == Op::Not;
        let node = if is_negated { &graph[graph[id].operands[0]] } else { &graph[id] };
        let compare = |a, sign, b| {
            Phrase(format!("{} {sign} {}", self.wrapped(a).at(69), self.wrapped(b).at(69)), 70)
        };
        let join = |a, sign, b, level| {
            Phrase(format!("{} {sign} {}", self.claim(a).at(79), self.claim(b).at(79)), level)
        };
        match (is_negated, &node.op, &node.operands[..]) {
            (false, Op::Equal, &[a, b]) => compare(a, "=", b),
            (true, Op::Equal, &[a, b]) => compare(a, "<>", b),
            (false, Op::Less, &[a, b]) => compare(a, "<", b),
            (true, Op::Less, &[a, b]) => compare(b, "<=", a),
            (true, Op::Xor, &[a, b]) => join(a, "<->", b, 95),
            (false, Op::And, &[a, b]) => join(a, r"/\", b, 80),
            (false, Op::Or, &[a, b]) if graph[a].op == Op::Not => {
                join(graph[a].operands[0], "->", b, 99)
            }
            (false, Op::Or, &[a, b]) => join(a, r"\/", b, 85),
            (false, Op::Xor, &[a, b]) => Phrase(format!("~ {}", join(a, "<->", b, 95).at(0)), 75),
            _ => Phrase(format!("~ {}", self.claim(graph[id].operands[0]).at(0)), 75),
        }
    }

    /// A word as the number that it stands for.
    fn wrapped(&self, id: NodeId) -> Phrase {
        Phrase(format!("{} mod {MODULUS}", self.word(id).at(0)), 40)
    }

    /// An integer whose lowest `n` bits are those of a word.
    pub fn word(&self, id: NodeId) -> Phrase {
        let node = &self.graph[id];
        let call = |f, a: Phrase, b: Phrase| Phrase(format!("Z.{f} {} {}", a.at(0), b.at(0)), 10);
        let infix = |a, sign, b, level| {
            Phrase(
                format!("{} {sign} {}", self.word(a).at(level), self.word(b).at(level - 1)),
                level,
            )
        };
        match (&node.op, &node.operands[..]) {
            _ if self.names.contains_key(&id) => Phrase(self.names[&id].clone(), 0),
            (&Op::Number(value), _) => Phrase(value.to_string(), if value < 0 { 50 } else { 0 }),
            (Op::Literal(bits), _) => Phrase(hexadecimal(bits), 0),
            (Op::Not, &[a]) => Phrase(format!("Z.lnot {}", self.word(a).at(0)), 10),
            (Op::And, &[a, b]) => call("land", self.word(a), self.word(b)),
            (Op::Or, &[a, b]) => call("lor", self.word(a), self.word(b)),
            (Op::Xor, &[a, b]) => call("lxor", self.word(a), self.word(b)),
            (Op::Left, &[a, by]) => call("shiftl", self.word(a), self.wrapped(by)),
            (Op::Right, &[a, by]) => call("shiftr", self.wrapped(a), self.wrapped(by)),
            (Op::Subtract, &[a, b]) if self.graph[a].op == Op::Number(0) => {
                Phrase(format!("- {}", self.word(b).at(10)), 50)
            }
            (Op::Add, &[a, b]) => infix(a, "+", b, 50),
            (Op::Subtract, &[a, b]) => infix(a, "-", b, 50),
            (Op::Multiply, &[a, b]) => infix(a, "*", b, 40),
            _ => unreachable!("`of` admits no other operator"),
        }
    }
}

fn hexadecimal(bits: &[bool]) -> String {
    format!("0x{}", crate::languages::digits(bits, 16))
}
