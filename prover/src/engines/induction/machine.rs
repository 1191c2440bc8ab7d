//! A system that runs in one direction, as a sequential circuit.

use stabcert_formats::Map;

use super::definitions::{self, Role};
use super::system::{End, System};
use crate::solving::circuit::{Circuit, Gate};
use crate::solving::ground::Leaf;
use crate::solving::sat::Lit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    /// From the threshold up to the `n` of a model.
    Forward,
    /// From that `n` down to the threshold.
    Backward,
}

impl System {
    /// The start and the goal.
    pub(super) fn ends(&self, direction: Direction) -> [&End; 2] {
        match direction {
            Direction::Forward => [&self.first, &self.last],
            Direction::Backward => [&self.last, &self.first],
        }
    }

    /// The step's inputs for the current state and for the next.
    pub(super) fn states(&self, direction: Direction) -> [&[Lit]; 2] {
        match direction {
            Direction::Forward => [&self.before, &self.step.state],
            Direction::Backward => [&self.step.state, &self.before],
        }
    }
}

/// `start`, `allowed` and `goal` read the current state, and further inputs. The goal may share some
/// with the step, but not their values: no step is taken from the state that is in the goal.
#[derive(Clone)]
pub(crate) struct Machine {
    pub circuit: Circuit,
    /// An input for each latch.
    pub current: Vec<Lit>,
    pub next: Vec<Lit>,
    /// The latches that the goal and the constraints depend on, over any number of steps.
    pub live: Vec<usize>,
    pub start: Lit,
    /// What a step must satisfy. A state need not have a successor.
    pub allowed: Lit,
    pub goal: Lit,
    /// What has been shown of every reachable state.
    pub known: Lit,
    /// What each gate of the system's step has become.
    pub(super) images: Vec<Lit>,
}

impl Machine {
    pub fn new(system: &System, direction: Direction) -> Self {
        let ([start, goal], [current, next]) = (system.ends(direction), system.states(direction));
        let mut roles = vec![Role::Free; system.circuit.size()];
        next.iter().for_each(|input| roles[input.variable()] = Role::Next);
        current.iter().for_each(|input| roles[input.variable()] = Role::Fixed);
        let (mut circuit, state) = (Circuit::default(), current.iter().chain(next).copied());
        let (images, allowed) =
            definitions::substitute(&system.circuit, system.step.holds, state, roles, &mut circuit);
        let [current, next] =
            [current, next].map(|state| state.iter().map(|x| x.under(&images)).collect());
        let mut machine = Self {
            circuit,
            current,
            next,
            live: Vec::new(),
            start: Lit::TRUE,
            allowed,
            goal: Lit::TRUE,
            known: Lit::TRUE,
            images,
        };
        let shared = if direction == Direction::Forward { machine.twins(system) } else { vec![] };
        let all = Vec::from_iter(0..system.latches.len());
        machine.goal = machine.embed(&system.circuit, goal, &all, &shared);
        machine.live = machine.cone_of_influence();
        machine.start = machine.embed(&system.circuit, start, &machine.live.clone(), &[]);
        machine
    }

    /// The atoms that the goal reads at `n` and the step at `n - 1`, with the step's inputs for them.
    /// Where the two compute the same, they can then share their gates.
    fn twins(&self, system: &System) -> Vec<(Lit, Lit)> {
        let (mut taken, mut twins) = (vec![false; self.circuit.size()], Vec::new());
        self.current.iter().for_each(|input| taken[input.variable()] = true);
        let stepped = Map::from_iter(system.step.leaves.order.iter().copied());
        for &(leaf, input) in &system.last.leaves.order {
            if let Leaf::Atom(symbol, Some(index)) = leaf
                && let Some(earlier) = stepped.get(&Leaf::Atom(symbol, Some(index.plus(-1))))
                && let twin = earlier.under(&self.images)
                && self.circuit.is_input(twin)
                && !std::mem::replace(&mut taken[twin.variable()], true)
            {
                twins.push((input, twin));
            }
        }
        twins
    }

    /// Copies an end of the system, as a condition on the current values of some latches.
    fn embed(
        &mut self,
        source: &Circuit,
        end: &End,
        latches: &[usize],
        shared: &[(Lit, Lit)],
    ) -> Lit {
        let (mut copied, mut images) = (vec![false; source.size()], vec![Lit::TRUE; source.size()]);
        let mut computed = Vec::new();
        for &latch in latches {
            let value = end.state[latch];
            if source.is_input(value) && !std::mem::replace(&mut copied[value.variable()], true) {
                images[value.variable()] = self.current[latch].negated_if(value.is_negated());
            } else {
                computed.push((self.current[latch], value));
            }
        }
        for &(input, twin) in shared {
            if !std::mem::replace(&mut copied[input.variable()], true) {
                images[input.variable()] = twin;
            }
        }
        let mut gates = Vec::new();
        source.extend_cone(
            computed.iter().map(|pair| pair.1).chain([end.holds]),
            &mut copied,
            &mut gates,
        );
        for gate in gates {
            images[gate] = self.circuit.copy(source.gate(gate), &images);
        }
        let equalities = Vec::from_iter(
            computed.iter().map(|pair| self.circuit.xor(!pair.0, pair.1.under(&images))),
        );
        self.circuit.and(equalities.into_iter().chain([end.holds.under(&images)]))
    }

    /// The gates that a step and the goal need, operands first.
    pub(super) fn logic(&self) -> Vec<usize> {
        let next = self.live.iter().map(|&latch| self.next[latch]);
        self.circuit.cone([Lit::TRUE, self.goal, self.allowed].into_iter().chain(next))
    }

    /// The gates that a solver is asked about, or told to be true.
    pub(super) fn roots(&self) -> Vec<Lit> {
        let conditions = [self.start, self.allowed, self.known];
        let mut roots = conditions.map(|all| self.circuit.conjuncts(all)).concat();
        roots.extend(self.live.iter().flat_map(|&latch| [self.current[latch], self.next[latch]]));
        roots.push(self.goal);
        roots
    }

    /// Whether most latches are computed, and not guessed and then constrained.
    pub(super) fn is_functional(&self) -> bool {
        4 * self.circuit.conjuncts(self.allowed).len() <= self.live.len()
    }

    /// A surcharge for the methods whose every query takes in all the constraints.
    pub(super) fn bulk(&self) -> usize {
        if self.is_functional() { 1 } else { (self.circuit.size() / 15_000).clamp(1, 6) }
    }

    /// The machine in which each latch is read as its value here: a constant, or some latch.
    pub(super) fn merged(&self, values: &[Lit]) -> Self {
        let latch_of = self.latch_of();
        let image =
            |circuit: &mut Circuit, gate: usize, images: &[Lit]| match self.circuit.gate(gate) {
                Gate::Input => latch_of[gate].map_or(Lit::of(gate), |latch| values[latch]),
                other => circuit.copy(other, images),
            };
        Self { start: self.start, ..self.rewritten(&self.logic(), image, |_| true) }
    }

    /// The machine with an image in the place of each of these gates, and with only those conjuncts
    /// of the start and of the constraints that are `kept`. Inputs keep their numbers.
    pub(super) fn rewritten(
        &self,
        gates: &[usize],
        image: impl Fn(&mut Circuit, usize, &[Lit]) -> Lit,
        kept: impl Fn(Lit) -> bool,
    ) -> Self {
        let mut new = self.clone();
        let mut images = Vec::from_iter((0..self.circuit.size()).map(Lit::of));
        gates.iter().for_each(|&gate| images[gate] = image(&mut new.circuit, gate, &images));
        [new.start, new.allowed] = [self.start, self.allowed].map(|all| {
            let conjuncts = self.circuit.conjuncts(all).into_iter().filter(|&x| kept(x));
            new.circuit.and(conjuncts.map(|conjunct| conjunct.under(&images)))
        });
        new.next.iter_mut().chain([&mut new.goal]).for_each(|gate| *gate = gate.under(&images));
        new.live = new.cone_of_influence();
        new
    }

    fn cone_of_influence(&self) -> Vec<usize> {
        let (latch_of, mut seen) = (self.latch_of(), vec![false; self.circuit.size()]);
        let (mut live, mut gates) = (Vec::new(), Vec::new());
        self.circuit.extend_cone([self.goal, self.allowed], &mut seen, &mut gates);
        while let Some(gate) = gates.pop() {
            if let Some(latch) = latch_of[gate] {
                live.push(latch);
                self.circuit.extend_cone([self.next[latch]], &mut seen, &mut gates);
            }
        }
        live.sort_unstable();
        live
    }

    /// For each gate, the latch whose current value it is.
    pub fn latch_of(&self) -> Vec<Option<usize>> {
        let mut latches = vec![None; self.circuit.size()];
        self.current
            .iter()
            .enumerate()
            .for_each(|(latch, input)| latches[input.variable()] = Some(latch));
        latches
    }

    /// The inputs of the system's step that these inputs are copies of.
    pub(super) fn sources(&self, inputs: &[usize]) -> Vec<Lit> {
        let mut sources = vec![None; self.circuit.size()];
        for (source, image) in self.images.iter().enumerate() {
            sources[image.variable()].get_or_insert(Lit::of(source));
        }
        inputs.iter().filter_map(|&input| sources[input]).collect()
    }
}
