//! Connectives that leave out their constant operands, so that `k > 0 /\ r[k-1]` can guard a read.

use crate::{Connective, Exceeded, Formula, FormulaId, Junction, Pool};

type Gate = Result<FormulaId, Exceeded>;

/// The value of a formula that is `true` or `false`.
pub(super) fn constant(formula: FormulaId) -> Option<bool> {
    (formula.positive() == FormulaId::TRUE).then_some(formula == FormulaId::TRUE)
}

pub(super) fn truth(value: bool) -> FormulaId {
    FormulaId::TRUE.negated_if(!value)
}

pub(super) fn join(pool: &mut Pool, junction: Junction, mut operands: Vec<FormulaId>) -> Gate {
    if operands.contains(&!junction.unit()) {
        return Ok(!junction.unit());
    }
    operands.retain(|&operand| operand != junction.unit());
    pool.add(Formula::Junction(junction, operands))
}

pub(super) fn same(pool: &mut Pool, a: FormulaId, b: FormulaId) -> Gate {
    match (constant(a), constant(b)) {
        (Some(value), _) => Ok(b.negated_if(!value)),
        (_, Some(value)) => Ok(a.negated_if(!value)),
        _ => pool.iff(a, b),
    }
}

/// Applies a connective, by its sign, to any number of operands.
pub(super) fn combine(pool: &mut Pool, sign: &str, operands: Vec<FormulaId>) -> Gate {
    let mut each = operands.iter().copied();
    match sign {
        r"/\" => join(pool, Junction::And, operands),
        r"\/" => join(pool, Junction::Or, operands),
        "<->" => each.try_fold(FormulaId::TRUE, |a, b| same(pool, a, b)),
        "(+)" => each.try_fold(FormulaId::FALSE, |a, b| match constant(a).or(constant(b)) {
            Some(_) => same(pool, !a, b),
            None => pool.add(Formula::Binary(Connective::Xor, [a, b])),
        }),
        _ => {
            let last = each.next_back().unwrap_or(FormulaId::TRUE);
            each.try_rfold(last, |b, a| match constant(a).or(constant(b)) {
                Some(_) => join(pool, Junction::Or, vec![!a, b]),
                None => pool.add(Formula::Binary(Connective::Implies, [a, b])),
            })
        }
    }
}

/// `if condition then a else b`.
pub(super) fn choice(pool: &mut Pool, condition: FormulaId, [a, b]: [FormulaId; 2]) -> Gate {
    let then = join(pool, Junction::And, vec![condition, a])?;
    let otherwise = join(pool, Junction::And, vec![!condition, b])?;
    join(pool, Junction::Or, vec![then, otherwise])
}

/// Takes one more operand into a count. Element `j` says that more than `j` operands are true.
pub(super) fn count(
    pool: &mut Pool,
    more_than: &mut [FormulaId],
    operand: FormulaId,
) -> Result<(), Exceeded> {
    let mut reached = FormulaId::TRUE;
    pool.budget.spend(20 * more_than.len())?;
    for passed in more_than {
        let passes = join(pool, Junction::And, vec![reached, operand])?;
        reached = *passed;
        *passed = join(pool, Junction::Or, vec![reached, passes])?;
    }
    Ok(())
}
