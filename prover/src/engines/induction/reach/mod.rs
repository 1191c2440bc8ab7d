//! The exact set of reachable states, as a decision diagram.
//!
//! This wins where no short clauses describe that set (parities, sums, one-hot codes), and where
//! the states are few but the path is long.

mod order;

use stabcert_formats::Map;

use super::machine::Machine;
use super::{Cube, Finding, Invariant, Request};
use crate::solving::circuit::Gate;
use crate::solving::diagrams::{Diagram, Diagrams, Quantifier};
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::Lit;
use order::Placement;

/// Wider machines are hopeless, and their diagrams too deep for the stack.
const MOST_INPUTS: usize = 2000;
/// Diagrams seldom get through a large circuit, so they are dearer by one for each so many gates.
const MANY_GATES: usize = 600;
/// Conjuncts of a relation are merged while they stay below this many nodes.
const CLUSTER_NODES: usize = 500;
/// A diagram is dearer to certify than clauses are: this much for each gate counts in the race.
const PROOF_TICKS: usize = 200;

/// A conjunction, each of whose factors comes with the variables that no later one reads.
type Relation = Vec<(Diagram, Quantifier)>;

/// An input has an even level. The next value of a latch has the odd one just below its own.
struct Reach<'a, 'm> {
    machine: &'a Machine,
    diagrams: Diagrams<'a, 'm>,
    /// The latch at each even level, halved.
    latches: Vec<Option<usize>>,
    built: Vec<bool>,
    gates: Vec<Diagram>,
}

pub(super) fn interleaved(
    machine: &Machine,
    request: Request,
    meter: &mut Meter,
) -> Outcome<Finding> {
    search(machine, Placement::Interleaved, request, meter)
}

pub(super) fn greedy(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    search(machine, Placement::Greedy, request, meter)
}

fn search(
    machine: &Machine,
    placement: Placement,
    request: Request,
    meter: &mut Meter,
) -> Outcome<Finding> {
    let circuit = &machine.circuit;
    if (0..circuit.size()).filter(|&gate| circuit.is_input(Lit::of(gate))).count() > MOST_INPUTS {
        return Err(Stop::GaveUp("too many variables for decision diagrams".into()));
    }
    meter.surcharge(1 + machine.logic().len() / MANY_GATES);
    let inputs = order::inputs(machine, placement, meter)?;
    let mut reach = Reach::new(machine, &inputs, meter)?;
    let (start, goal) = (reach.states(machine.start)?, reach.states(machine.goal)?);
    let mut factors = reach.conjuncts(machine.allowed)?;
    for (level, latch) in (0..).step_by(2).zip(reach.latches.clone()) {
        if let Some(latch) = latch {
            let sides =
                [reach.diagrams.variable(level + 1)?, !reach.function(machine.next[latch])?];
            factors.push(reach.diagrams.xor(sides)?);
        }
    }
    let factors = reach.cluster(factors)?;
    let step = reach.relation(&factors, |level| level % 2 == 0)?;

    let (mut layers, mut reached) = (vec![start], start);
    while let Some(&frontier) = layers.last().filter(|&&layer| layer != Lit::FALSE) {
        let hit = reach.diagrams.and([frontier, goal])?;
        if hit != Lit::FALSE {
            return reach.path(&layers, hit, &factors).map(Finding::Path);
        }
        (request.no_path_below)(layers.len());
        let image = reach.apply(frontier, &step)?;
        let image = reach.diagrams.raise(image)?;
        layers.push(reach.diagrams.and([image, !reached])?);
        reached = reach.diagrams.or([reached, image])?;
    }
    let order = machine.sources(&inputs);
    Ok(Finding::Invariant(Invariant { order, ..reach.invariant(reached)? }))
}

impl<'a, 'm> Reach<'a, 'm> {
    fn new(machine: &'a Machine, inputs: &[usize], meter: &'a mut Meter<'m>) -> Outcome<Self> {
        let (latch_of, size) = (machine.latch_of(), machine.circuit.size());
        let (mut diagrams, mut built, mut gates) =
            (Diagrams::new(meter), vec![false; size], vec![Lit::TRUE; size]);
        for (level, &input) in (0..).step_by(2).zip(inputs) {
            (built[input], gates[input]) = (true, diagrams.variable(level)?);
        }
        let latches = inputs.iter().map(|&input| latch_of[input]).collect();
        Ok(Self { machine, diagrams, latches, built, gates })
    }

    fn function(&mut self, literal: Lit) -> Outcome<Diagram> {
        let mut gates = Vec::new();
        self.machine.circuit.extend_cone([literal], &mut self.built, &mut gates);
        for gate in gates {
            self.gates[gate] = match self.machine.circuit.gate(gate) {
                Gate::Xor(operands) => self.diagrams.xor(operands.map(|x| x.under(&self.gates)))?,
                other => (other.operands().iter().rev())
                    .try_fold(Lit::TRUE, |all, x| self.diagrams.and([all, x.under(&self.gates)]))?,
            };
        }
        Ok(literal.under(&self.gates))
    }

    fn conjuncts(&mut self, literal: Lit) -> Outcome<Vec<Diagram>> {
        self.machine.circuit.conjuncts(literal).into_iter().map(|x| self.function(x)).collect()
    }

    /// The states in which some values of the other inputs make a gate true.
    fn states(&mut self, literal: Lit) -> Outcome<Diagram> {
        let (factors, latches) = (self.conjuncts(literal)?, self.latches.clone());
        let factors = self.cluster(factors)?;
        let relation = self.relation(&factors, |level| latches[level as usize / 2].is_none())?;
        self.apply(Lit::TRUE, &relation)
    }

    fn cluster(&mut self, factors: Vec<Diagram>) -> Outcome<Vec<Diagram>> {
        let (mut clusters, mut open) = (Vec::new(), Lit::TRUE);
        for factor in factors {
            let merged = self.diagrams.and([open, factor])?;
            if open == Lit::TRUE || self.diagrams.nodes(merged)?.len() <= CLUSTER_NODES {
                open = merged;
            } else {
                clusters.push(std::mem::replace(&mut open, factor));
            }
        }
        clusters.push(open);
        Ok(clusters)
    }

    /// Schedules each bound level for the last factor that reads it.
    fn relation(
        &mut self,
        factors: &[Diagram],
        is_bound: impl Fn(u32) -> bool,
    ) -> Outcome<Relation> {
        let mut last_use = vec![0; 2 * self.latches.len()];
        for (number, &factor) in factors.iter().enumerate() {
            for node in self.diagrams.nodes(factor)? {
                last_use[self.diagrams.top(node).level as usize] = number;
            }
        }
        let scheduled = factors.iter().enumerate().map(|(number, &factor)| {
            let due =
                (0..).zip(&last_use).filter(|&(level, &last)| last == number && is_bound(level));
            (factor, self.diagrams.quantifier(due.map(|(level, _)| level)))
        });
        Ok(scheduled.collect())
    }

    fn apply(&mut self, set: Diagram, relation: &Relation) -> Outcome<Diagram> {
        relation
            .iter()
            .try_fold(set, |set, &(factor, bound)| self.diagrams.product([set, factor], bound))
    }

    /// Walks back through the layers, one state in each.
    fn path(
        &mut self,
        layers: &[Diagram],
        mut set: Diagram,
        factors: &[Diagram],
    ) -> Outcome<Vec<Cube>> {
        let latches = self.latches.clone();
        let back = self
            .relation(factors, |level| level % 2 == 1 || latches[level as usize / 2].is_none())?;
        let mut cubes = Vec::new();
        for &earlier in layers.iter().rev().skip(1) {
            let (cube, as_next) = self.pick(set)?;
            cubes.push(cube);
            let both = self.diagrams.and([earlier, as_next])?;
            set = self.apply(both, &back)?;
        }
        cubes.push(self.pick(set)?.0);
        cubes.reverse();
        Ok(cubes)
    }

    /// A cube inside a set that is not empty, and the same cube over the next values.
    fn pick(&mut self, mut set: Diagram) -> Outcome<(Cube, Diagram)> {
        let mut choices = Vec::new();
        while set != Lit::TRUE {
            let node = self.diagrams.top(set);
            choices.push((node.level, node.low == Lit::FALSE));
            set = if node.low == Lit::FALSE { node.high } else { node.low };
        }
        let (mut cube, mut as_next) = (Cube::new(), Lit::TRUE);
        for (level, value) in choices.into_iter().rev() {
            cube.extend(
                self.latches[level as usize / 2].map(|latch| Lit::of(latch).negated_if(!value)),
            );
            let (low, high) = if value { (Lit::FALSE, as_next) } else { (as_next, Lit::FALSE) };
            as_next = self.diagrams.node(level + 1, low, high)?;
        }
        Ok((cube, as_next))
    }

    fn invariant(&mut self, set: Diagram) -> Outcome<Invariant> {
        let mut invariant = Invariant::over(self.machine.current.len());
        let mut gates = Map::from_iter([(0, Lit::TRUE)]);
        let gate =
            |gates: &Map<usize, Lit>, x: Diagram| gates[&x.variable()].negated_if(x.is_negated());
        for diagram in self.diagrams.nodes(set)? {
            let node = self.diagrams.top(diagram);
            let latch =
                self.latches[node.level as usize / 2].ok_or(Stop::bug("a state reads an input"))?;
            let (high, low) = (gate(&gates, node.high), gate(&gates, node.low));
            gates.insert(
                diagram.variable(),
                invariant.circuit.choice(Invariant::latch(Lit::of(latch)), high, low),
            );
        }
        invariant.conjuncts = invariant.circuit.conjuncts(gate(&gates, set));
        self.diagrams.meter.spend(PROOF_TICKS * invariant.circuit.size())?;
        Ok(invariant)
    }
}
