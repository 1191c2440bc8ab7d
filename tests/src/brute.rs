//! The semantics by brute force: expand an instance, and try both values of each atom.

use std::collections::HashMap;

use crate::schema::{AND, Linear, OR, Schema};

/// A name and its index.
type Atom = (String, Option<i64>);

/// A propositional formula. Constants occur only at the top.
#[derive(Clone, PartialEq)]
enum Ground {
    Constant(bool),
    Variable(usize),
    Not(Box<Ground>),
    All(Vec<Ground>),
    Xor(Box<[Ground; 2]>),
}

use Ground::{All, Constant, Not, Variable, Xor};

fn not(formula: Ground) -> Ground {
    match formula {
        Constant(value) => Constant(!value),
        Not(inner) => *inner,
        other => Not(other.into()),
    }
}

fn all(operands: impl IntoIterator<Item = Ground>) -> Ground {
    let mut kept = Vec::new();
    for operand in operands {
        match operand {
            Constant(false) => return operand,
            Constant(true) => {}
            All(inner) => kept.extend(inner),
            other => kept.push(other),
        }
    }
    if kept.len() > 1 { All(kept) } else { kept.pop().unwrap_or(Constant(true)) }
}

fn xor(a: Ground, b: Ground) -> Ground {
    match (a, b) {
        (Constant(true), other) | (other, Constant(true)) => not(other),
        (Constant(false), other) | (other, Constant(false)) => other,
        pair => Xor(Box::new(pair.into())),
    }
}

fn join(sign: &str, mut operands: Vec<Ground>) -> Ground {
    match sign {
        AND => all(operands),
        OR => not(all(operands.into_iter().map(not))),
        _ => match (operands.remove(0), operands.remove(0)) {
            (a, b) if sign == "->" => not(all([a, not(b)])),
            (a, b) if sign == "<->" => not(xor(a, b)),
            (a, b) => xor(a, b),
        },
    }
}

fn expand(
    schema: &Schema,
    values: &[(&str, i64)],
    atom: &mut impl FnMut(Atom) -> Ground,
) -> Ground {
    let variable =
        |name: &str| values.iter().rfind(|value| value.0 == name).map_or(0, |value| value.1);
    let value = |term: &Linear| {
        term.0 + term.1.iter().map(|(name, factor)| factor * variable(name)).sum::<i64>()
    };
    match schema {
        Schema::Atom(name, index) => atom((name.clone(), index.as_ref().map(value))),
        Schema::AtLeastZero(term) => Constant(value(term) >= 0),
        Schema::Not(inner) => not(expand(inner, values, atom)),
        Schema::Join(sign, operands) => {
            join(sign, operands.iter().map(|x| expand(x, values, atom)).collect())
        }
        Schema::Iteration(sign, counter, [lower, upper], body) => {
            let rank = |k| expand(body, &[values, &[(counter, k)]].concat(), atom);
            join(sign, (value(lower)..=value(upper)).map(rank).collect())
        }
    }
}

impl Ground {
    fn given(&self, variable: usize, value: bool) -> Self {
        match self {
            Variable(own) if *own == variable => Constant(value),
            Constant(_) | Variable(_) => self.clone(),
            Not(inner) => not(inner.given(variable, value)),
            All(operands) => all(operands.iter().map(|operand| operand.given(variable, value))),
            Xor(pair) => xor(pair[0].given(variable, value), pair[1].given(variable, value)),
        }
    }

    /// The number of leaves, and a variable of the smallest part.
    fn simplest(&self) -> (usize, usize) {
        let operands = match self {
            Constant(_) => return (0, 0),
            Variable(variable) => return (1, *variable),
            Not(inner) => return inner.simplest(),
            All(operands) => &operands[..],
            Xor(pair) => &pair[..],
        };
        let parts = Vec::from_iter(operands.iter().map(Self::simplest));
        (parts.iter().map(|part| part.0).sum(), parts.iter().min().map_or(0, |part| part.1))
    }

    fn satisfiable(&self, tries: &mut usize) -> Option<bool> {
        if let Constant(value) = self {
            return Some(*value);
        }
        *tries = tries.checked_sub(1)?;
        let variable = self.simplest().1;
        Some(
            self.given(variable, false).satisfiable(tries)?
                || self.given(variable, true).satisfiable(tries)?,
        )
    }
}

/// Whether the instance at these parameters has a model, or `None` if it is too large to tell.
pub fn satisfiable(schema: &Schema, parameters: &[(&str, i64)]) -> Option<bool> {
    let mut numbers = HashMap::new();
    let mut variable = |atom| {
        let next = numbers.len();
        Variable(*numbers.entry(atom).or_insert(next))
    };
    expand(schema, parameters, &mut variable).satisfiable(&mut 2000)
}

/// The least `n`, up to `most`, at which brute force finds a model.
pub fn least_model(schema: &Schema, most: i64) -> Option<i64> {
    (0..=most).find(|&n| satisfiable(schema, &[("n", n)]) == Some(true))
}

/// Whether a schema is true in one of the prover's models. What that leaves open is false.
pub fn holds(schema: &Schema, model: &stabcert::Model) -> bool {
    let mut value = |(name, index): Atom| match index {
        Some(index) => Constant(model.value(&name, index) == Some(true)),
        None => Constant(model.plain().any(|atom| atom == (&name, true))),
    };
    expand(schema, &Vec::from_iter(model.parameters()), &mut value) == Constant(true)
}
