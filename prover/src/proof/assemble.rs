//! Turns steps over the prover's pool into a certificate that holds only the formulas they name.

use stabcert_formats::certificate::{Hint, Link, Premise, Rewrite, Step, Unfolding, Witness};
use stabcert_formats::{Formula, FormulaId, Pool};

type Visitor<'a> = &'a mut dyn FnMut(&mut FormulaId);

/// The table of formulas for `steps`, which are renumbered to refer to it.
pub(crate) fn table(pool: &Pool, steps: &mut [Step]) -> Vec<Formula> {
    let mut needed = vec![false; pool.size()];
    steps.iter_mut().for_each(|step| visit(step, &mut |id| needed[id.entry()] = true));
    let id = |entry: usize| FormulaId(2 * entry as u32);
    for entry in (1..pool.size()).rev() {
        if needed[entry] {
            pool[id(entry)].operands().iter().for_each(|operand| needed[operand.entry()] = true);
        }
    }
    let (mut formulas, mut images) = (Vec::new(), vec![FormulaId::TRUE; pool.size()]);
    let renumber = |old: &mut FormulaId, images: &[FormulaId]| {
        *old = images[old.entry()].negated_if(old.is_negated());
    };
    for entry in (1..pool.size()).filter(|&entry| needed[entry]) {
        let mut formula = pool[id(entry)].clone();
        let operands = match &mut formula {
            Formula::Atom(..) | Formula::Comparison(_) => &mut [][..],
            Formula::Junction(_, operands) => operands,
            Formula::Binary(_, operands) => operands,
            Formula::Iteration(iteration) => std::slice::from_mut(&mut iteration.body),
        };
        operands.iter_mut().for_each(|operand| renumber(operand, &images));
        formulas.push(formula);
        images[entry] = id(formulas.len());
    }
    steps.iter_mut().for_each(|step| visit(step, &mut |old| renumber(old, &images)));
    formulas
}

fn visit(step: &mut Step, each: Visitor) {
    match step {
        Step::Decompose(id) | Step::Clash(id) | Step::Cut(id) => each(id),
        Step::Closure(positive, negative) => [positive, negative].into_iter().for_each(each),
        Step::Arithmetic(witness) => witnesses([witness], each),
        Step::Drop(kept) => kept.iter_mut().for_each(each),
        Step::Loop(Link { implied, .. }, shifts) => {
            witnesses(implied.iter_mut().chain(shifts.iter_mut().map(|s| &mut s.witness)), each);
        }
        Step::Reuse(link) => witnesses(&mut link.implied, each),
        Step::Unfold(id, how) => {
            each(id);
            unfolding(how, each);
        }
        Step::Instantiate(_, _, at_least, at_most) => witnesses([at_least, at_most], each),
        Step::Normalize(_) => {}
        Step::Resolution(lemmas) => {
            for lemma in lemmas {
                lemma.clause.iter_mut().for_each(&mut *each);
                for hint in &mut lemma.hints {
                    if let Hint::Definition(id, _) = hint {
                        each(id);
                    }
                }
            }
        }
        Step::Rewrite(target, rewrite) => {
            each(target);
            match rewrite {
                Rewrite::Tau1(id) | Rewrite::Separate(id) => each(id),
                Rewrite::Tau6(how) => unfolding(how, each),
                Rewrite::Tau7(_, above, below) => witnesses([above, below], each),
                Rewrite::Tau10(_, _, witness) => witnesses([witness], each),
                Rewrite::Tau2(_) | Rewrite::Tau3(_) | Rewrite::Tau4(_) => {}
                Rewrite::Tau5(_) | Rewrite::Tau8(_) => {}
                Rewrite::Count | Rewrite::Divide(_) | Rewrite::Simplify => {}
            }
        }
        Step::Tau9(renaming) => renaming.moves.iter_mut().for_each(|(atom, _)| each(atom)),
    }
}

fn unfolding(how: &mut Unfolding, each: Visitor) {
    if let Unfolding::Last(witness) | Unfolding::Empty(witness) = how {
        witnesses([witness], each);
    }
}

fn witnesses<'a>(all: impl IntoIterator<Item = &'a mut Witness>, each: Visitor) {
    for part in all.into_iter().flat_map(|witness| &mut witness.0).flat_map(|sum| &mut sum.parts) {
        if let Premise::Comparison(id) = &mut part.1 {
            each(id);
        }
    }
}
