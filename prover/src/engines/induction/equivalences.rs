//! Latches that are constant, equal or opposite in every reachable state, then IC3 on what is left.
//!
//! They are what makes two implementations of one circuit easy to compare, and clauses find them
//! late. Random runs suggest the classes. Each start state or step that the solver then finds
//! against them begins more runs, until the classes are inductive.

use stabcert_formats::Map;

use super::machine::Machine;
use super::simulate::{Simulation, start_states};
use super::{Finding, Invariant, Request, ic3};
use crate::solving::circuit::Circuit;
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

/// Runs are given up after so many steps that split no class: those from the start, and the others.
const PATIENCE: [usize; 2] = [16, 2];

struct Classes<'a, 'm> {
    machine: &'a Machine,
    meter: &'a mut Meter<'m>,
    simulation: Simulation<'a>,
    /// What each latch is taken to be: a constant, or the first latch of its class.
    values: Vec<Lit>,
    /// The latches that are taken to be something other than themselves.
    members: Vec<usize>,
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    meter.surcharge(machine.bulk());
    let (simulation, values, members) =
        (Simulation::new(machine), machine.current.clone(), machine.live.clone());
    let mut classes = Classes { machine, meter, simulation, values, members };
    classes.admit_starts()?;
    while !classes.members.is_empty() && classes.admit_steps()? {}
    let Classes { values, members, .. } = classes;
    // With few latches merged, only a different way of searching can beat IC3 alone.
    let is_reduced = 8 * members.len() > machine.live.len();
    meter.surcharge(if is_reduced { 1 } else { 4 });
    let search = if is_reduced { ic3::search } else { ic3::thorough };
    meter.spend(10 * machine.circuit.size())?;
    let mut finding = search(&machine.merged(&values), request, meter)?;
    if let Finding::Invariant(Invariant { circuit, conjuncts, .. }) = &mut finding {
        let latch_of = machine.latch_of();
        let input = |gate: Lit| match latch_of[gate.variable()] {
            Some(latch) => Invariant::latch(Lit::of(latch)).negated_if(gate.is_negated()),
            None => gate,
        };
        let equation = |&j: &usize| circuit.xor(!input(machine.current[j]), input(values[j]));
        conjuncts.splice(..0, members.iter().map(equation));
    }
    Ok(finding)
}

impl Classes<'_, '_> {
    /// Splits the classes by the simulation's states. Returns whether any was split.
    fn split(&mut self) -> Outcome<bool> {
        self.meter.spend(self.members.len())?;
        let (words, mut firsts) = (&self.simulation.values, Map::default());
        self.members.retain(|&latch| {
            let (own, value) = (self.machine.current[latch], &mut self.values[latch]);
            let (difference, negated) = (own.word(words) ^ value.word(words), value.is_negated());
            if difference != 0 {
                let first = firsts.entry((value.variable(), difference));
                *value = first.or_insert(own.negated_if(negated)).negated_if(negated);
            }
            *value != own
        });
        Ok(!firsts.is_empty())
    }

    fn run_on(&mut self, patience: usize) -> Outcome<()> {
        let mut idle = if self.split()? { 0 } else { 1 };
        while idle < patience && !self.members.is_empty() {
            self.simulation.choose_inputs();
            self.simulation.step(self.meter)?;
            idle = if self.split()? { 0 } else { idle + 1 };
        }
        Ok(())
    }

    /// Weakens the classes until they hold in every start state.
    fn admit_starts(&mut self) -> Outcome<()> {
        let current = &self.machine.current;
        let (covers, mut start) = start_states(self.machine, self.meter)?;
        for &latch in &self.members {
            self.values[latch] = Lit::TRUE.negated_if(!start.is_true(current[latch]));
        }
        self.simulation.restart(&start);
        self.run_on(PATIENCE[0])?;
        for latch in self.members.clone() {
            while can_differ([current[latch], self.values[latch]], &covers, &mut start, self.meter)?
            {
                self.simulation.restart(&start);
                self.run_on(PATIENCE[1])?;
                start.solver.shuffle(&mut self.simulation.random);
            }
        }
        Ok(())
    }

    /// Weakens the classes until they hold after each step from where they held before. Returns
    /// whether that took any change.
    fn admit_steps(&mut self) -> Outcome<bool> {
        let Machine { current, next, live, allowed, .. } = self.machine;
        let (circuit, images) = self.assuming_classes();
        let mut after = vec![Lit::TRUE; images.len()];
        live.iter().for_each(|&j| after[current[j].variable()] = next[j].under(&images));
        let pair =
            |latch: usize, values: &[Lit]| [current[latch], values[latch]].map(|x| x.under(&after));

        let (mut covers, conditions) =
            (Covers::default(), circuit.conjuncts(allowed.under(&images)));
        let pairs = self.members.iter().map(|&latch| pair(latch, &self.values));
        let roots =
            Vec::from_iter(pairs.filter(|[a, b]| a != b).flatten().chain(conditions.clone()));
        let covered = covers.extend(&circuit, &roots).len();
        self.meter.spend(2 * images.len() + 6 * circuit.size() + 15 * covered)?;
        let mut step = Loader::new(Solver::focusing(), &covers);
        conditions.into_iter().for_each(|condition| step.assert(&covers, condition));

        let mut changed = false;
        for latch in self.members.clone() {
            while let sides = pair(latch, &self.values)
                && sides[0] != sides[1]
            {
                covers.extend(&circuit, &sides);
                if !can_differ(sides, &covers, &mut step, self.meter)? {
                    break;
                }
                self.follow(&step, &images)?;
                step.solver.shuffle(&mut self.simulation.random);
                changed = true;
            }
        }
        Ok(changed)
    }

    /// The machine's step with one input for each class, and the image of each gate.
    fn assuming_classes(&self) -> (Circuit, Vec<Lit>) {
        let Machine { circuit: source, current, live, .. } = self.machine;
        let (mut circuit, mut images) = (Circuit::default(), vec![Lit::TRUE; source.size()]);
        for &latch in live {
            let (own, value) = (current[latch], self.values[latch]);
            images[own.variable()] =
                if value == own { circuit.input() } else { value.under(&images) };
        }
        self.simulation.inputs.iter().for_each(|&input| images[input] = circuit.input());
        for &gate in self.simulation.logic.iter().filter(|&&gate| !source.is_input(Lit::of(gate))) {
            images[gate] = circuit.copy(source.gate(gate), &images);
        }
        (circuit, images)
    }

    /// Splits the classes by the step in a model, by some steps near it, and by what follows those.
    fn follow(&mut self, model: &Loader, images: &[Lit]) -> Outcome<()> {
        let (Machine { current, live, .. }, simulation) = (self.machine, &mut self.simulation);
        let latches = live.iter().map(|&latch| current[latch].variable());
        let mut words = Map::from_iter([(0, !0)]);
        for input in latches.chain(simulation.inputs.clone()) {
            let image = images[input];
            let word = *words.entry(image.variable()).or_insert_with(|| {
                let near = simulation.random.sparse() & !1;
                simulation.sample(Lit::of(image.variable()), model) ^ near
            });
            simulation.values[input] = if image.is_negated() { !word } else { word };
        }
        self.meter.spend(5 * words.len())?;
        simulation.step(self.meter)?;
        self.run_on(PATIENCE[1])
    }
}

/// Whether two gates differ in some model. If not, the solver learns that.
fn can_differ(
    [a, b]: [Lit; 2],
    covers: &Covers,
    loader: &mut Loader,
    meter: &mut Meter,
) -> Outcome<bool> {
    for sides in [[a, !b], [!a, b]] {
        if loader.solve(covers, &sides, meter)? {
            return Ok(true);
        }
        let clause = loader.literals(covers, sides.map(|side| !side));
        loader.solver.add_tagged(&clause, 0);
    }
    Ok(false)
}
