//! Joins the layers into one tree: each companion is proved at the first leaf that can be it.

use std::mem;

use stabcert_formats::certificate::{Link, Premise, Step};

use super::Item;
use super::companions::{Companions, Jump};
use crate::proof::Proof;

pub(super) fn emit(proof: &mut Proof, mut companions: Companions, root: Vec<Item>) {
    let (start, steps) = (proof.steps.len(), &mut proof.steps);
    let (mut drops, mut stack) = (vec![None; companions.count()], vec![root.into_iter()]);
    while let Some(items) = stack.last_mut() {
        match items.next() {
            None => drop(stack.pop()),
            Some(Item::Step(step)) => steps.push(step),
            Some(Item::Jump(jump)) if jump.shifts.is_empty() && drops[jump.companion].is_none() => {
                for (comparison, mut witness) in jump.implied {
                    let parts = witness.0.iter_mut().flat_map(|sum| &mut sum.parts);
                    let assumed = parts.filter(|part| part.1 == Premise::NegatedGoal);
                    assumed.for_each(|part| part.1 = Premise::Comparison(!comparison));
                    steps.extend([Step::Cut(!comparison), Step::Arithmetic(witness)]);
                }
                let companion = &mut companions[jump.companion];
                drops[jump.companion] = Some(steps.len() as u32);
                steps.push(Step::Drop(mem::take(&mut companion.formulas)));
                stack.push(mem::take(&mut companion.proof).into_iter());
            }
            Some(Item::Jump(Jump { companion, shifts, implied })) => {
                let link = Link {
                    companion: companion as u32,
                    implied: implied.into_iter().map(|i| i.1).collect(),
                };
                steps.push(if shifts.is_empty() {
                    Step::Reuse(link)
                } else {
                    Step::Loop(link, shifts)
                });
            }
        }
    }
    // A loop may come before its companion, so only now can companions become step numbers.
    for step in &mut steps[start..] {
        if let Step::Loop(link, _) | Step::Reuse(link) = step {
            link.companion = drops[link.companion as usize].unwrap_or(u32::MAX);
        }
    }
}
