//! Finds witnesses by Fourier–Motzkin elimination, rounding at every step.
//!
//! This is complete for one variable, and over the rationals for more.

use stabcert_formats::certificate::{Premise, Sum, Witness};
use stabcert_formats::{FormulaId, Pool, Set, Term, Variable};

/// Elimination can square the number of inequalities with each variable.
const MOST_INEQUALITIES: usize = 2000;

/// A witness that the comparisons among `formulas` imply `goal >= 0`.
pub(crate) fn implies(pool: &Pool, formulas: &[FormulaId], goal: &Term) -> Option<Witness> {
    let mut premises = vec![(Premise::NegatedGoal, Term::from(-1).minus(goal).ok()?)];
    for &formula in formulas {
        premises.extend(pool.inequality(formula).ok()?.map(|t| (Premise::Comparison(formula), t)));
    }
    let mut variables = Vec::from_iter(premises.iter().flat_map(|p| p.1.monomials()).map(|m| m.0));
    variables.sort_unstable();
    variables.dedup();
    for &variable in &variables {
        if let Variable::Parameter(parameter) = variable {
            premises.push((Premise::Parameter(parameter), variable.into()));
        }
    }
    Elimination::default().refute(premises, &variables)
}

/// A witness that the comparisons among `formulas` have no solution.
pub(crate) fn contradiction(pool: &Pool, formulas: &[FormulaId]) -> Option<Witness> {
    implies(pool, formulas, &(-1).into())
}

/// The premises of a witness that are formulas of the node.
pub(crate) fn premises(witness: &Witness) -> impl Iterator<Item = FormulaId> {
    witness.0.iter().flat_map(|sum| &sum.parts).filter_map(|part| match part.1 {
        Premise::Comparison(formula) => Some(formula),
        _ => None,
    })
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

fn content(term: &Term) -> i64 {
    term.monomials().iter().fold(0, |divisor, monomial| gcd(divisor, monomial.1)).max(1)
}

fn is_absurd(term: &Term) -> bool {
    term.as_constant().is_some_and(|constant| constant < 0)
}

type Row = (Premise, Term);

#[derive(Default)]
struct Elimination {
    sums: Vec<Sum>,
}

impl Elimination {
    fn refute(mut self, premises: Vec<Row>, variables: &[Variable]) -> Option<Witness> {
        let mut rows = Vec::new();
        for row in premises {
            let as_it_is = content(&row.1) == 1 && !is_absurd(&row.1);
            let row = if as_it_is { row } else { self.add(&[(1, &row)])? };
            if is_absurd(&row.1) {
                return Some(self.trimmed());
            }
            rows.push(row);
        }
        for &variable in variables {
            let (involved, mut rest): (Vec<_>, Vec<_>) =
                tightest(rows).partition(|row| row.1.coefficient(variable) != 0);
            let (lower, upper): (Vec<_>, Vec<_>) =
                involved.iter().partition(|row| row.1.coefficient(variable) > 0);
            if lower.len() * upper.len() > MOST_INEQUALITIES {
                return None;
            }
            for (low, high) in
                lower.iter().flat_map(|&low| upper.iter().map(move |&high| (low, high)))
            {
                let (a, b) = (low.1.coefficient(variable), -high.1.coefficient(variable));
                let row = self.add(&[(b / gcd(a, b), low), (a / gcd(a, b), high)])?;
                if is_absurd(&row.1) {
                    return Some(self.trimmed());
                }
                rest.push(row);
            }
            rows = rest;
        }
        None
    }

    fn add(&mut self, parts: &[(i64, &Row)]) -> Option<Row> {
        let add = |total: Term, part: &(i64, &Row)| total.plus_times(part.0, &part.1.1).ok();
        let total = parts.iter().try_fold(Term::default(), add)?;
        let divisor = content(&total);
        self.sums
            .push(Sum { parts: parts.iter().map(|part| (part.0, part.1.0)).collect(), divisor });
        Some((Premise::Sum(self.sums.len() as u32 - 1), total.divided(divisor)?))
    }

    /// The last sum, after those that it needs.
    fn trimmed(self) -> Witness {
        let mut needed = vec![self.sums.len() as u32 - 1];
        for (number, sum) in self.sums.iter().enumerate().rev() {
            if needed.contains(&(number as u32)) {
                needed.extend(sum.parts.iter().filter_map(|part| match part.1 {
                    Premise::Sum(earlier) => Some(earlier),
                    _ => None,
                }));
            }
        }
        needed.sort_unstable();
        needed.dedup();
        let mut sums =
            Vec::from_iter(needed.iter().map(|&number| self.sums[number as usize].clone()));
        for part in sums.iter_mut().flat_map(|sum| &mut sum.parts) {
            if let Premise::Sum(number) = &mut part.1 {
                *number = needed.partition_point(|other| other < number) as u32;
            }
        }
        Witness(sums)
    }
}

/// Of the inequalities that differ only in their constant, the strongest.
fn tightest(mut rows: Vec<Row>) -> impl Iterator<Item = Row> {
    rows.sort_by_key(|row| row.1.constant());
    let mut seen = Set::default();
    rows.into_iter().filter(move |row| seen.insert(row.1.monomials().to_vec()))
}
