//! Bounded model checking: one more copy of the step at a time, in one incremental solver.
//!
//! The copies form one circuit, in which the constants of the start spread and equal gates merge.
//! The solver sees only what is left under the goal and the constraints.

use super::machine::Machine;
use super::{Finding, Request, Run};
use crate::solving::circuit::Circuit;
use crate::solving::covers::Covers;
use crate::solving::loader::Loader;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::{Lit, Solver};

/// About 500 MiB, for either.
const MOST_GATES: usize = 8_000_000;
const MOST_VARIABLES: usize = 1_500_000;
/// Most goals that can be reached are nearer than this.
const DEEP: usize = 20;

struct Unrolling<'a, 'm> {
    machine: &'a Machine,
    meter: &'a mut Meter<'m>,
    circuit: Circuit,
    covers: Covers,
    loader: Loader,
    /// The last copy of each gate of the machine.
    images: Vec<Lit>,
}

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    // Without functions no constant spreads, and the abstraction does the same work to more effect.
    if !machine.is_functional() {
        meter.surcharge((machine.circuit.size() / 2000).clamp(2, 8));
    }
    let (circuit, covers) = (Circuit::default(), Covers::default());
    let (loader, images) =
        (Loader::new(Solver::default(), &covers), vec![Lit::TRUE; machine.circuit.size()]);
    let mut unrolling = Unrolling { machine, meter, circuit, covers, loader, images };
    let start = unrolling.start()?;
    let (latch_of, mut logic) = (machine.latch_of(), machine.logic());
    logic.retain(|&gate| latch_of[gate].is_none());
    let inputs = logic.iter().map(|&gate| Lit::of(gate));
    let inputs = Vec::from_iter(inputs.filter(|&gate| machine.circuit.is_input(gate)));
    let mut steps = Vec::<Vec<Lit>>::new();
    while unrolling.circuit.size() < MOST_GATES
        && unrolling.loader.solver.variables() < MOST_VARIABLES
    {
        unrolling.copy(&logic)?;
        if unrolling.reaches_goal()? {
            let holds = |copy: Lit| copy == Lit::TRUE || unrolling.loader.is_true(copy);
            let value = |(&latch, copy)| Lit::of(latch).negated_if(!holds(copy));
            let chosen = |copies: &Vec<Lit>| {
                inputs.iter().zip(copies).filter(|pair| holds(*pair.1)).map(|p| *p.0).collect()
            };
            let start = machine.live.iter().zip(start).map(value).collect();
            return Ok(Finding::Run(Run { start, steps: steps.iter().map(chosen).collect() }));
        }
        steps.push(inputs.iter().map(|input| input.under(&unrolling.images)).collect());
        (request.no_path_below)(steps.len());
        if steps.len() == DEEP {
            unrolling.meter.surcharge(2);
        }
        unrolling.step()?;
    }
    Err(Stop::GaveUp("the unrolling has grown too large".into()))
}

impl Unrolling<'_, '_> {
    /// Copies the start, and returns the first values of the live latches.
    fn start(&mut self) -> Outcome<Vec<Lit>> {
        let Machine { circuit, current, live, start, .. } = self.machine;
        let (mut done, mut gates) = (vec![false; circuit.size()], Vec::new());
        for fixed in circuit.conjuncts(*start).into_iter().filter(|&x| circuit.is_input(x)) {
            done[fixed.variable()] = true;
            self.images[fixed.variable()] = Lit::TRUE.negated_if(fixed.is_negated());
        }
        let state = live.iter().map(|&latch| current[latch]);
        circuit.extend_cone(state.clone().chain([*start]), &mut done, &mut gates);
        self.copy(&gates)?;
        self.assert(*start)?;
        Ok(state.map(|input| input.under(&self.images)).collect())
    }

    fn copy(&mut self, gates: &[usize]) -> Outcome<()> {
        let before = self.circuit.size();
        for &gate in gates {
            self.images[gate] = self.circuit.copy(self.machine.circuit.gate(gate), &self.images);
        }
        self.meter.spend(50 + 2 * gates.len() + 5 * (self.circuit.size() - before))
    }

    fn cover(&mut self, roots: &[Lit]) -> Outcome<()> {
        self.meter.spend(15 * self.covers.extend(&self.circuit, roots).len())
    }

    fn assert(&mut self, gate: Lit) -> Outcome<()> {
        let conjuncts = self.circuit.conjuncts(gate.under(&self.images));
        self.cover(&conjuncts)?;
        conjuncts.into_iter().for_each(|conjunct| self.loader.assert(&self.covers, conjunct));
        Ok(())
    }

    fn reaches_goal(&mut self) -> Outcome<bool> {
        let goal = self.machine.goal.under(&self.images);
        self.cover(&[goal])?;
        self.loader.solve(&self.covers, &[goal], self.meter)
    }

    /// Moves on to the next state, in which what the solver knows for certain is a constant.
    fn step(&mut self) -> Outcome<()> {
        let Machine { current, next, live, allowed, .. } = self.machine;
        self.assert(*allowed)?;
        let settled = |copy: Lit| match self.loader.get(copy) {
            Some(image) if self.loader.solver.is_fixed(image) => Lit::TRUE,
            Some(image) if self.loader.solver.is_fixed(!image) => Lit::FALSE,
            _ => copy,
        };
        let state = Vec::from_iter(live.iter().map(|&j| settled(next[j].under(&self.images))));
        live.iter().zip(state).for_each(|(&j, value)| self.images[current[j].variable()] = value);
        Ok(())
    }
}
