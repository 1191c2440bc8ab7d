//! What a certificate may ask the reader to add to a goal. All of it is true of words.

use super::complaint::{Checked, complain};
use super::graph::{Graph, NodeId, Sort};
use super::infix::{Infix, Names};
use super::laws::LAWS;
use super::ring::Ring;
use crate::{Budget, Set};

/// What has been asked for, and found to be sound.
#[derive(Default)]
pub(super) struct Granted {
    /// Claims that hold whatever the unknowns are.
    pub facts: Vec<NodeId>,
    /// Equations that hold likewise, and are translated as `true`.
    pub cancelled: Set<NodeId>,
    /// Up to this width, opaque nodes are spelt out as circuits.
    pub spelt_out: i64,
}

/// Reads each request: `spell-out; WIDTH`, or `RULE; ANCHOR; WORD; …`.
///
/// The words are in C's notation, where `tN` is node `N` of the goal. All have the anchor's sort.
pub(super) fn grant(
    graph: &mut Graph,
    requests: &[String],
    budget: &mut Budget,
) -> Checked<Granted> {
    let (mut granted, mut ring, known) = (Granted::default(), Ring::default(), graph.size());
    let node =
        |name: &str| name.strip_prefix('t')?.parse().ok().filter(|&id| id < known).map(NodeId);
    for request in requests {
        budget.reserve(request.len(), 16)?;
        let malformed = || complain(format!("the request `{request:.80}` is not granted"));
        let fields = Vec::from_iter(request.split(';').map(str::trim));
        let [rule, anchor, ref texts @ ..] = fields[..] else { return Err(malformed()) };
        if rule == "spell-out" && texts.is_empty() {
            granted.spelt_out = anchor.parse::<u8>().map_err(|_| malformed())?.into();
            continue;
        }
        let sort = node(anchor).map(|id| graph[id].sort).filter(|&sort| sort != Sort::BOOL);
        let sort = sort.ok_or_else(malformed)?;
        let names =
            &mut |graph: &mut Graph, name: &str| node(name).filter(|&id| graph[id].sort == sort);
        let words = texts.iter().map(|text| read(graph, text, [sort, sort], names, budget));
        let words = words.collect::<Option<Vec<_>>>().ok_or_else(malformed)?;
        if let ("ring" | "cancel", &[x, y]) = (rule, &words[..]) {
            let widest = graph.width(sort).as_constant().unwrap_or(i64::MAX);
            if ring.agreement(graph, [x, y], budget)? < widest {
                return Err(malformed());
            }
            match graph.equal(x, y) {
                equation if rule == "ring" => granted.facts.push(equation),
                equation => _ = granted.cancelled.insert(equation),
            }
        } else {
            granted.facts.push(graph.instance(rule, sort, &words, budget).ok_or_else(malformed)?);
        }
    }
    Ok(granted)
}

/// Reads a text over words of the first sort, whose result has the second.
fn read(
    graph: &mut Graph,
    text: &str,
    [sort, result]: [Sort; 2],
    names: Names,
    budget: &mut Budget,
) -> Option<NodeId> {
    Infix { graph, budget, sort, names, rest: text, end: text.len() }.read(result).ok()
}

impl Graph {
    /// What a law says of these words of one sort, if there is such a law and the budget suffices.
    pub fn instance(
        &mut self,
        law: &str,
        sort: Sort,
        words: &[NodeId],
        budget: &mut Budget,
    ) -> Option<NodeId> {
        let &(_, variables, text) = LAWS.iter().find(|row| row.0 == law)?;
        let place = |name: &str| variables.split(' ').position(|variable| variable == name);
        let names = &mut |_: &mut Self, name: &str| words.get(place(name)?).copied();
        read(self, text, [sort, Sort::BOOL], names, budget)
    }
}
