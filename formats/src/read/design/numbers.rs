//! Arithmetic: exact on constants, and linear on terms.

use super::gates::truth;
use super::scope::Value;
use crate::{Exceeded, FormulaId, Pool, Term};

type Outcome<T = Value> = Result<T, String>;

fn overflow() -> String {
    "the result is undefined, or beyond ±2^127".into()
}

impl From<Term> for Value {
    fn from(term: Term) -> Self {
        term.as_constant().map_or(Self::Term(term), |constant| Self::Number(constant.into()))
    }
}

impl Value {
    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Term(_))
    }

    pub fn term(&self) -> Outcome<Term> {
        match self {
            Self::Number(value) if value.unsigned_abs() <= Term::LARGEST as u128 => {
                Ok((*value as i64).into())
            }
            Self::Number(_) => Err(Exceeded::Integer.to_string()),
            Self::Term(term) => Ok(term.clone()),
            _ => Err("this needs a number; for signals, use a block such as `BusAdd` or `BusLess`"
                .into()),
        }
    }
}

/// The least `k` such that `2^k` is at least `value`: the bits that number so many things.
pub(super) fn log2(value: i128) -> Outcome {
    let value = u128::try_from(value).ok().filter(|&value| value > 0).ok_or_else(overflow)?;
    Ok(Value::Number(value.next_power_of_two().ilog2().into()))
}

/// `/` rounds so that `%` is never negative.
pub(super) fn apply(sign: &str, left: &Value, right: &Value) -> Outcome {
    if let (&Value::Number(a), &Value::Number(b)) = (left, right) {
        let result = match sign {
            "+" => a.checked_add(b),
            "-" => a.checked_sub(b),
            "*" => a.checked_mul(b),
            "/" => a.checked_div_euclid(b),
            "%" => a.checked_rem_euclid(b),
            _ => (0..127).contains(&b).then(|| a.checked_mul(1 << b)).flatten(),
        };
        return result.map(Value::Number).ok_or_else(overflow);
    }
    let (a, b) = (left.term()?, right.term()?);
    let result = match (sign, a.as_constant(), b.as_constant()) {
        ("+", ..) => a.plus_times(1, &b),
        ("-", ..) => a.minus(&b),
        ("*", Some(factor), _) => b.times(factor),
        ("*", _, Some(factor)) => a.times(factor),
        _ => return Err(format!("terms are linear: `{sign}` needs constants here")),
    };
    result.map(Value::from).map_err(|limit| limit.to_string())
}

pub(super) fn compare(
    pool: &mut Pool,
    sign: &str,
    left: &Value,
    right: &Value,
) -> Outcome<FormulaId> {
    let (left, right) = if matches!(sign, "<=" | ">") { (right, left) } else { (left, right) };
    let is_equation = matches!(sign, "=" | "!=");
    let formula = match (left, right) {
        (Value::Number(a), Value::Number(b)) => {
            Ok(truth(if is_equation { a == b } else { a >= b }))
        }
        _ if is_equation => pool.equal(&left.term()?, &right.term()?),
        _ => pool.at_least(&left.term()?, &right.term()?),
    };
    Ok(formula.map_err(|limit| limit.to_string())?.negated_if(matches!(sign, "<" | ">" | "!=")))
}

/// Bit `k` of a number, in two's complement.
pub(super) fn bit(value: i128, k: usize) -> FormulaId {
    truth(value >> k.min(127) & 1 == 1)
}

/// A number as a bus. It must fit.
pub(super) fn bits(value: i128, width: usize) -> Outcome<Vec<FormulaId>> {
    if value >> width.min(127) != 0 {
        return Err(format!("{value} does not fit into {width} bit(s) without a sign"));
    }
    Ok((0..width).map(|k| bit(value, k)).collect())
}
