//! An arithmetic witness, written out as sums that one can redo by hand.

use stabcert_formats::certificate::{Premise, Witness};
use stabcert_formats::{Pool, Term};

const REPLAYED: &str = "the checker has done the same sum";

/// The `t` of a premise `t >= 0`, in a witness of `goal >= 0` whose earlier sums are `sums`.
pub(super) fn premise_term(pool: &Pool, premise: Premise, goal: &Term, sums: &[Term]) -> Term {
    match premise {
        Premise::Comparison(id) => pool.inequality(id).ok().flatten().expect(REPLAYED),
        Premise::Parameter(parameter) => parameter.into(),
        Premise::NegatedGoal => Term::from(-1).minus(goal).expect(REPLAYED),
        Premise::Sum(number) => sums[number as usize].clone(),
    }
}

/// What a witness shows.
pub(super) fn conclusion(pool: &Pool, goal: &Term) -> String {
    match goal.as_constant() {
        Some(..0) => "a contradiction".into(),
        _ => format!("{} >= 0", pool.show_term(goal)),
    }
}

/// A heading, and a table with a row for each premise and each sum.
pub(super) fn lines(pool: &Pool, goal: &Term, witness: &Witness) -> Vec<String> {
    let (mut rows, mut sums) = (Vec::new(), Vec::new());
    for sum in &witness.0 {
        let mut total = Term::default();
        for (position, &(factor, premise)) in sum.parts.iter().enumerate() {
            let term = premise_term(pool, premise, goal, &sums);
            total = total.plus_times(factor, &term).expect(REPLAYED);
            let source = match premise {
                Premise::Comparison(id) => format!("the node has {}", pool.show(id)),
                Premise::Parameter(_) => "a parameter".into(),
                Premise::NegatedGoal => "suppose the opposite".into(),
                Premise::Sum(number) => format!("sum {number}"),
            };
            let sign = if position == 0 { "" } else { "+ " };
            rows.push((format!("{sign}{factor} ×"), pool.show_term(&term), source));
        }
        let mut operation = "=".to_string();
        if sum.divisor > 1 {
            rows.push((operation, pool.show_term(&total), "to divide and round down".into()));
            total = total.divided(sum.divisor).expect(REPLAYED);
            operation = format!("÷ {} =", sum.divisor);
        }
        let is_last = sums.len() + 1 == witness.0.len();
        let remark = if is_last { "which is false".into() } else { format!("sum {}", sums.len()) };
        rows.push((operation, pool.show_term(&total), remark));
        sums.push(total);
    }
    let left = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
    let middle = rows.iter().map(|row| row.1.chars().count()).max().unwrap_or(0);
    let table = rows.iter().map(|(operation, term, remark)| {
        let padding = " ".repeat(middle - term.chars().count());
        format!("  {operation:>left$}  {padding}{term} >= 0   {remark}")
    });
    [format!("witness of {}:", conclusion(pool, goal))].into_iter().chain(table).collect()
}
