//! The engine `stab`: the paper's tableau procedure, on any schema.
//!
//! The proof grows in *layers*. A layer starts at a companion and picks a parameter. Either that has
//! its least value, and is instantiated; or it is larger, and the iterations whose length depends on it lose
//! a rank. The tableau rules then run to the end. Each open leaf drops its pure literals, and loops
//! onto a known companion or becomes a new one. Layers are explored breadth first, so a companion
//! is always found at its least depth, where every other leaf can loop onto it.

mod companions;
mod emit;
mod leaf;
mod purity;
mod tableau;

use std::collections::VecDeque;

use stabcert_formats::certificate::Step;
use stabcert_formats::{Formula, FormulaId, Map, Parameter, Variable};

use crate::proof::{Closed, Proof, Solution};
use crate::solving::meter::Stop;
use companions::{Companion, Companions, Jump, Place};
use purity::{Bounds, Occurrences};
pub(crate) use tableau::DEEPEST;
use tableau::{Branch, Expansions};

/// After this many steps on a node without parameters, resolution takes over.
const GROUND_STEPS: usize = 300;

/// A leaf's way out, or a rule.
#[derive(Clone)]
enum Item {
    Step(Step),
    Jump(Jump),
}

/// Why a tableau was left open.
enum Open {
    /// A branch without parameters is saturated, or has used up its steps.
    Ground,
    Stopped(Stop),
}

impl<S: Into<Stop>> From<S> for Open {
    fn from(stop: S) -> Self {
        Self::Stopped(stop.into())
    }
}

struct Stab<'a, 'p, 'm> {
    proof: &'a mut Proof<'p, 'm>,
    parameters: Vec<Parameter>,
    companions: Companions,
    /// The companions that some leaf needs, and that have no proof yet.
    queue: VecDeque<usize>,
    expansions: Expansions,
    occurrences: Occurrences,
}

/// Closes a node, or finds the parameters of a model. On a regular schema it always ends.
pub(crate) fn decide(proof: &mut Proof, node: &[FormulaId]) -> Closed {
    let parameters = proof.pool.parameters(node.iter().copied());
    let place = Place { depth: 0, offsets: vec![0; parameters.len()], values: Vec::new() };
    let (companions, queue, expansions, occurrences) = Default::default();
    let mut stab = Stab { proof, parameters, companions, queue, expansions, occurrences };
    let mut root = Vec::new();
    if let Some(solution) = stab.close(node, place, Map::default(), &mut root)? {
        return Ok(Some(solution));
    }
    while let Some(companion) = stab.queue.pop_front() {
        let mut items = Vec::new();
        if let Some(solution) = stab.layer(companion, &mut items)? {
            return Ok(Some(solution));
        }
        stab.companions[companion].proof = items;
    }
    emit::emit(stab.proof, stab.companions, root);
    Ok(None)
}

impl Stab<'_, '_, '_> {
    fn layer(&mut self, number: usize, items: &mut Vec<Item>) -> Closed {
        let Companion { formulas, place, .. } = &self.companions[number];
        let (mut node, mut place) =
            (formulas.clone(), Place { depth: place.depth + 1, ..place.clone() });
        // Parameters take turns, which makes the search fair.
        let present = self.proof.pool.parameters(node.iter().copied());
        let Some(&n) = present.get((place.depth - 1) % present.len().max(1)) else {
            return self.close(&node, place, Map::default(), items);
        };
        let least = Bounds::of(self.proof.pool, &node)?.least(n);
        let larger = self.proof.at_least(n, least + 1)?;
        let instantiation =
            self.proof.instantiation(&[&node[..], &[!larger]].concat(), n, least)?;
        items.extend([Step::Cut(!larger), instantiation].map(Item::Step));

        let instance = self.proof.substitute(&node, n, least.into())?;
        let fixed = Place { values: [&place.values[..], &[(n, least)]].concat(), ..place.clone() };
        if let Some(solution) = self.close(&instance, fixed, Map::default(), items)? {
            return Ok(Some(solution));
        }

        let mut due = Map::default();
        for &id in &node {
            if let Formula::Iteration(iteration) = &self.proof.pool[id] {
                due.insert(
                    id,
                    iteration
                        .upper
                        .minus(&iteration.lower)?
                        .coefficient(Variable::Parameter(n))
                        .abs(),
                );
            }
        }
        let position = self.parameters.iter().position(|&parameter| parameter == n);
        position.into_iter().for_each(|position| place.offsets[position] += 1);
        node.push(larger);
        self.close(&node, place, due, items)
    }

    /// Appends a tableau for the node whose leaves are all closed or jump to a companion. `due`
    /// says how many ranks each iteration is to lose.
    fn close(
        &mut self,
        node: &[FormulaId],
        place: Place,
        due: Map<FormulaId, i64>,
        items: &mut Vec<Item>,
    ) -> Closed {
        let ground = !node.iter().any(|&id| self.proof.pool.has_parameter(id));
        let (known, values) = (self.companions.count(), place.values.clone());
        match Branch::new(self, place, due, ground.then_some(GROUND_STEPS)).prove(node) {
            Ok(tableau) => {
                self.queue.extend(self.companions.settle(known, &tableau));
                self.proof.pool.budget.reserve(tableau.len(), size_of::<Item>())?;
                items.extend(tableau);
                Ok(None)
            }
            Err(Open::Ground) => {
                let start = self.proof.steps.len();
                let open = self.proof.propositional(node, &[])?.is_some();
                items.extend(self.proof.steps.drain(start..).map(Item::Step));
                // Pure literals were dropped on the way, so the atoms are no model of the root.
                Ok(open.then_some(Solution { values, atoms: None }))
            }
            Err(Open::Stopped(stop)) => Err(stop),
        }
    }
}
