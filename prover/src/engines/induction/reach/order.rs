//! Variable orders from the circuit's structure. Neither is always the better one, so both race.

use crate::engines::induction::machine::Machine;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

/// How to place the latches, and the inputs that they read.
#[derive(Clone, Copy)]
pub(super) enum Placement {
    /// Next to the last input that they share with what is placed. Suits data that is read twice,
    /// in different orders.
    Interleaved,
    /// At the end, those first that need the fewest new inputs. Suits data that flows one way.
    Greedy,
}

/// A list of inputs, as the successor of each. Gate 0 is its head.
struct Order {
    after: Vec<Option<usize>>,
    placed: Vec<bool>,
    last: usize,
}

impl Order {
    fn insert(&mut self, input: usize, before: usize) {
        if !std::mem::replace(&mut self.placed[input], true) {
            self.after[input] = self.after[before].replace(input);
            if before == self.last {
                self.last = input;
            }
        }
    }

    /// A new input goes right after the one before it in the group, or else to the end.
    fn interleave(&mut self, group: Vec<usize>) {
        let mut anchor = self.last;
        for input in group {
            self.insert(input, anchor);
            anchor = input;
        }
    }

    fn append_cheapest_first(&mut self, mut groups: Vec<Vec<usize>>) {
        while let Some(next) = (0..groups.len()).min_by_key(|&at| self.cost(&groups[at])) {
            groups.remove(next).into_iter().for_each(|input| self.insert(input, self.last));
        }
    }

    fn cost(&self, group: &[usize]) -> (usize, usize) {
        (group.iter().filter(|&&input| !self.placed[input]).count(), group.len())
    }
}

/// The inputs of a machine, from the top level down.
pub(super) fn inputs(
    machine: &Machine,
    placement: Placement,
    meter: &mut Meter,
) -> Outcome<Vec<usize>> {
    let (circuit, size) = (&machine.circuit, machine.circuit.size());
    let support = |roots: &[Lit]| {
        let gates = circuit.cone(roots.iter().copied()).into_iter();
        Vec::from_iter(gates.filter(|&gate| circuit.is_input(Lit::of(gate))))
    };
    let mut order = Order { after: vec![None; size], placed: vec![false; size], last: 0 };
    meter.spend(machine.live.len() * size / 8)?;
    let latches = machine.live.iter().map(|&latch| (machine.current[latch], machine.next[latch]));
    match placement {
        Placement::Interleaved => {
            latches.for_each(|(own, next)| order.interleave(support(&[next, own])))
        }
        Placement::Greedy => {
            let groups = Vec::from_iter(latches.map(|(own, next)| {
                let others = support(&[next]).into_iter().filter(|&input| input != own.variable());
                Vec::from_iter(others.chain([own.variable()]))
            }));
            meter.spend(groups.len() * groups.iter().map(Vec::len).sum::<usize>() / 16)?;
            order.append_cheapest_first(groups);
        }
    }
    for root in [machine.allowed, machine.goal, machine.start] {
        circuit.conjuncts(root).into_iter().for_each(|part| order.interleave(support(&[part])));
    }
    Ok(std::iter::successors(order.after[0], |&input| order.after[input]).collect())
}
