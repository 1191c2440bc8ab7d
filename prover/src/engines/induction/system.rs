//! The transition system of a flat node.
//!
//! Every range is `constant..n+constant`, and an atom inside an iteration has the index
//! `counter + constant`, a constant index, or none. Going from `n - 1` to `n` then adds one rank to
//! each iteration, which touches only a window of atoms near `n`.

use std::collections::BTreeMap;
use std::ops::Range;

use stabcert_formats::{Formula, FormulaId, Iteration, Junction, Parameter, Pool, Set, Symbol};

use crate::proof::surface;
use crate::solving::circuit::Circuit;
use crate::solving::ground::{Grounder, Leaf, Leaves, Line};
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

/// The least and the greatest of some offsets.
#[derive(Clone, Copy)]
struct Span(i64, i64);

fn widen(span: Option<Span>, offset: i64) -> Span {
    span.map_or(Span(offset, offset), |span| Span(span.0.min(offset), span.1.max(offset)))
}

/// Where the indices of one symbol lie.
#[derive(Default)]
struct Indices {
    /// The offsets from `n` in the last ranks.
    stepped: Option<Span>,
    /// The least index in any first rank.
    floor: Option<i64>,
    /// All other atoms, by slope.
    others: BTreeMap<i64, Span>,
}

impl Indices {
    fn note(&mut self, index: Line) {
        self.others
            .insert(index.slope, widen(self.others.get(&index.slope).copied(), index.offset));
    }

    /// The least `n` from which atoms of different slopes meet only by way of the window.
    fn apart_from(&self) -> i64 {
        let mut groups = self.others.clone();
        let mut least = 0;
        if let (Some(stepped), Some(floor)) = (self.stepped, self.floor) {
            // Each step must bring a new atom, above those with a constant index.
            least = groups.get(&0).map_or(0, |constants| constants.1.saturating_sub(stepped.1));
            groups.insert(0, widen(groups.get(&0).copied(), floor));
            groups.insert(1, widen(Some(widen(groups.get(&1).copied(), stepped.0)), stepped.1));
        }
        for (&slope, low) in &groups {
            let above = groups.range(slope + 1..);
            for (&steeper, high) in
                above.filter(|g| self.stepped.is_none() || (slope, *g.0) != (0, 1))
            {
                let gap =
                    Line { slope: steeper, offset: high.0 }.minus(Line { slope, offset: low.1 });
                least = least.max(gap.plus(-1).settles_at());
            }
        }
        least
    }

    /// The offsets of the atoms that a later step, or the end, may look back at.
    fn window(&self) -> Range<i64> {
        let at_end = self.others.get(&1).map_or(i64::MAX, |span| span.0);
        self.stepped
            .map_or(0..0, |span| span.0.saturating_add(1).min(at_end)..span.1.saturating_add(1))
    }
}

/// What a flat node looks like for large `n`.
pub(crate) struct Shape {
    pub n: Parameter,
    /// The conjuncts that hold at `n - 1` if they hold at `n`: those without `n`, and universal
    /// iterations. They constrain the start and the steps, and are no part of the state.
    pub lasting: Vec<FormulaId>,
    /// The other conjuncts.
    passing: Vec<FormulaId>,
    pub iterations: Vec<FormulaId>,
    indices: BTreeMap<Symbol, Indices>,
    /// From this `n` on, a step adds a rank to every range, and no two atoms meet by accident.
    pub regular_from: i64,
    /// From this `n` on, no comparison changes.
    pub settled_from: i64,
}

pub(super) fn iteration(pool: &Pool, id: FormulaId) -> Option<&Iteration> {
    match &pool[id] {
        Formula::Iteration(iteration) => Some(iteration),
        _ => None,
    }
}

impl Shape {
    pub fn of(pool: &Pool, node: &[FormulaId], n: Parameter) -> Self {
        let is_lasting = |&id: &FormulaId| {
            let universal = |it: &Iteration| (it.junction == Junction::And) != id.is_negated();
            !pool.has_parameter(id) || iteration(pool, id).is_some_and(universal)
        };
        let (lasting, passing) =
            pool.conjuncts(node.iter().copied()).into_iter().partition(is_lasting);
        let (iterations, indices) = Default::default();
        let mut shape =
            Self { n, lasting, passing, iterations, indices, regular_from: 0, settled_from: 0 };
        for id in surface(pool, node) {
            match &pool[id] {
                Formula::Atom(symbol, Some(index)) => {
                    shape.indices.entry(*symbol).or_default().note(Line::of(index))
                }
                Formula::Comparison(term) => {
                    shape.settled_from = shape.settled_from.max(Line::of(term).settles_at())
                }
                Formula::Iteration(iteration) => shape.note_iteration(pool, id, iteration),
                _ => {}
            }
        }
        let apart = shape.indices.values().map(Indices::apart_from);
        shape.regular_from = apart.fold(shape.regular_from, i64::max);
        shape
    }

    /// The number of atoms near `n` that are part of the state.
    pub(super) fn width(&self) -> usize {
        let windows = self.indices.values().map(|indices| indices.window().size_hint().0);
        windows.fold(0, usize::saturating_add)
    }

    fn note_iteration(&mut self, pool: &Pool, id: FormulaId, iteration: &Iteration) {
        let (first, last) = (iteration.lower.constant(), iteration.upper.constant());
        self.iterations.push(id);
        self.regular_from = self.regular_from.max(first.saturating_sub(last).saturating_sub(1));
        for part in pool.subformulas([iteration.body]) {
            if let Formula::Atom(symbol, Some(index)) = &pool[part] {
                let (indices, offset) =
                    (self.indices.entry(*symbol).or_default(), index.constant());
                if index.scope() == 0 {
                    indices.note(Line::constant(offset));
                } else {
                    indices.stepped = Some(widen(indices.stepped, last.saturating_add(offset)));
                    indices.floor =
                        Some(indices.floor.unwrap_or(i64::MAX).min(first.saturating_add(offset)));
                }
            }
        }
    }
}

/// A condition on the state at one end of a run.
pub(super) struct End {
    pub holds: Lit,
    /// The value of each latch.
    pub state: Vec<Lit>,
    pub leaves: Leaves,
}

/// Three parts of one circuit, which share no input. It has no direction yet.
pub(crate) struct System {
    pub(super) n: Parameter,
    /// The `n` of the first state.
    pub(super) threshold: i64,
    pub(super) circuit: Circuit,
    /// What each latch holds: an iteration, an atom near `n`, or an atom that never moves.
    pub(super) latches: Vec<Leaf>,
    /// The lasting conjuncts at the threshold.
    pub(super) first: End,
    /// The relation between the inputs `before`, the state at `n - 1`, and `step.state`, at `n`.
    pub(super) step: End,
    pub(super) before: Vec<Lit>,
    /// The passing conjuncts.
    pub(super) last: End,
}

impl System {
    /// Comparisons that have not settled at `threshold` are free: the system then has every run
    /// that the node has, and perhaps more.
    pub fn new(pool: &Pool, shape: &Shape, threshold: i64, meter: &mut Meter) -> Outcome<Self> {
        let (mut circuit, n) = (Circuit::default(), shape.n);
        let mut last = Grounder::new(pool, [(n, Line::N)], &mut circuit, meter);
        last.opaque_comparisons = threshold < shape.settled_from;
        let holds_last = last.all(&shape.passing)?;
        let latches = Self::latches(pool, shape, &last.leaves)?;
        let state = latches.iter().map(|&latch| last.leaf(latch)).collect();
        let last = End { holds: holds_last, state, leaves: last.leaves };

        let mut step = Grounder::new(pool, [(n, Line::N)], &mut circuit, meter);
        let (mut before, mut state, mut conditions) = (Vec::new(), Vec::new(), Vec::new());
        for &id in &shape.lasting {
            if let Some(iteration) = iteration(pool, id) {
                conditions.push(
                    step.rank(iteration.body, Line::of(&iteration.upper))?
                        .negated_if(id.is_negated()),
                );
            }
        }
        for &latch in &latches {
            let (old, new) = (step.previous(latch), step.leaf(latch));
            if let Leaf::Opaque(id) = latch
                && let Some(iteration) = iteration(pool, id)
            {
                let parts = [old, step.rank(iteration.body, Line::of(&iteration.upper))?];
                let value = match iteration.junction {
                    Junction::And => step.circuit.and(parts),
                    Junction::Or => step.circuit.or(parts),
                };
                conditions.push(step.circuit.xor(!new, value));
            }
            before.push(old);
            state.push(new);
        }
        let step = End { holds: step.circuit.and(conditions), state, leaves: step.leaves };

        let mut first = Grounder::new(pool, [(n, Line::constant(threshold))], &mut circuit, meter);
        let holds = first.all(&shape.lasting)?;
        let value = |&latch: &Leaf| match latch {
            Leaf::Atom(symbol, index) => {
                Ok(first.leaf(Leaf::Atom(symbol, index.map(|i| Line::constant(i.at(threshold))))))
            }
            Leaf::Opaque(id) => first.all(&[id]),
        };
        let state = latches.iter().map(value).collect::<Outcome<_>>()?;
        let first = End { holds, state, leaves: first.leaves };
        Ok(Self { n, threshold, circuit, latches, first, step, before, last })
    }

    fn latches(pool: &Pool, shape: &Shape, at_end: &Leaves) -> Outcome<Vec<Leaf>> {
        let mut budget = pool.budget.clone();
        let mut latches = Vec::new();
        for (&symbol, indices) in &shape.indices {
            budget.reserve(indices.window().size_hint().0, 1000)?;
            latches.extend(
                indices.window().map(|offset| Leaf::Atom(symbol, Some(Line { slope: 1, offset }))),
            );
        }
        let bodies =
            shape.iterations.iter().filter_map(|&id| iteration(pool, id)).map(|it| it.body);
        let in_bodies = pool.subformulas(bodies).into_iter().filter_map(|id| match &pool[id] {
            Formula::Atom(symbol, index) if pool.scope(id) == 0 => {
                Some(Leaf::Atom(*symbol, index.as_ref().map(Line::of)))
            }
            _ => None,
        });
        let carried = at_end.order.iter().map(|leaf| leaf.0).filter(|leaf| match *leaf {
            Leaf::Atom(_, index) => index.is_none_or(|line| line.slope == 0),
            Leaf::Opaque(id) => iteration(pool, id).is_some(),
        });
        let mut seen = Set::default();
        latches.extend(in_bodies.chain(carried).filter(|&leaf| seen.insert(leaf)));
        Ok(latches)
    }
}

impl Grounder<'_, '_> {
    /// The input for what a latch held one step earlier.
    fn previous(&mut self, latch: Leaf) -> Lit {
        match latch {
            Leaf::Atom(symbol, index) => {
                self.leaf(Leaf::Atom(symbol, index.map(|line| line.plus(-line.slope))))
            }
            Leaf::Opaque(_) => self.circuit.input(),
        }
    }
}
