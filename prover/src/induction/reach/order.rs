//! A variable order from the circuit's structure: inputs that feed the same gates stay together.

use crate::induction::machine::Machine;
use crate::sat::Lit;

/// The inputs of a machine, from the top level down.
pub(super) fn inputs(machine: &Machine) -> Vec<usize> {
    let circuit = &machine.circuit;
    let latches =
        machine.live.iter().map(|&latch| vec![machine.next[latch], machine.current[latch]]);
    let conditions =
        [machine.allowed, machine.goal, machine.start].map(|root| circuit.conjuncts(root));
    let groups = latches.chain(conditions.into_iter().flatten().map(|conjunct| vec![conjunct]));

    // Interleaving: a new input goes right after the last one met under the same roots.
    let mut after: Vec<Option<usize>> = vec![None; circuit.size()];
    let (mut placed, mut last) = (vec![false; circuit.size()], 0);
    for roots in groups {
        let mut anchor = None;
        for input in circuit.cone(roots).into_iter().filter(|&gate| circuit.is_input(Lit::of(gate)))
        {
            if !std::mem::replace(&mut placed[input], true) {
                let before = anchor.unwrap_or(last);
                after[input] = after[before].replace(input);
                if before == last {
                    last = input;
                }
            }
            anchor = Some(input);
        }
    }
    std::iter::successors(after[0], |&input| after[input]).collect()
}
