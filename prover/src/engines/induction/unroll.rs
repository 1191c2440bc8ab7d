//! Bounded model checking: one more copy of the step at a time, in one incremental solver.

use super::machine::Machine;
use super::{Finding, Request};
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::Solver;

/// About 300 MiB.
const MOST_VARIABLES: usize = 1_500_000;

pub(super) fn search(machine: &Machine, request: Request, meter: &mut Meter) -> Outcome<Finding> {
    let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&machine.circuit));
    let mut states = vec![machine.encode(&machine.current, &mut encoding, &mut solver)];
    encoding.assert(&mut solver, machine.start);
    while solver.variables() < MOST_VARIABLES {
        let goal = encoding.literal(&mut solver, machine.goal);
        if solver.solve(&[goal], meter)? {
            return Ok(Finding::Path(
                states.iter().map(|state| machine.state(state, &solver)).collect(),
            ));
        }
        (request.no_path_below)(states.len());
        encoding.assert(&mut solver, machine.allowed);
        let next = machine.encode(&machine.next, &mut encoding, &mut solver);
        encoding = Encoding::new(&machine.circuit);
        machine.live.iter().for_each(|&latch| encoding.bind(machine.current[latch], next[latch]));
        meter.spend(50 + next.len() + machine.circuit.size() / 16)?;
        states.push(next);
    }
    Err(Stop::GaveUp("the unrolling has grown too large".into()))
}
