//! An arithmetic witness as an SMT-LIB script: its premises, and the negation of its goal.

use std::collections::BTreeSet;

use stabcert_formats::certificate::{Premise, Witness};
use stabcert_formats::{Pool, Term, Variable};

use crate::presenting::export::witness;

pub(super) fn script(pool: &Pool, title: &str, goal: &Term, proof: &Witness) -> String {
    let mut premises = BTreeSet::new();
    for &(_, premise) in proof.0.iter().flat_map(|sum| &sum.parts) {
        if let Premise::Comparison(_) | Premise::Parameter(_) = premise {
            premises.insert(witness::premise_term(pool, premise, goal, &[]));
        }
    }
    let monomials = premises.iter().chain([goal]).flat_map(Term::monomials);
    let variables = BTreeSet::from_iter(monomials.map(|monomial| monomial.0));

    let mut lines = vec![format!("; {title}")];
    lines.extend(witness::lines(pool, goal, proof).iter().map(|line| format!("; {line}")));
    lines.push("(set-logic QF_LIA)".into());
    lines.extend(variables.iter().map(|&v| format!("(declare-const {} Int)", symbol(pool, v))));
    lines.extend(premises.iter().map(|term| format!("(assert (>= {} 0))", sum(pool, term))));
    lines.push(format!("(assert (not (>= {} 0)))", sum(pool, goal)));
    lines.push("(check-sat)\n".into());
    lines.join("\n")
}

/// The prefix keeps a parameter called `div` or `and` apart from SMT-LIB's own words.
fn symbol(pool: &Pool, variable: Variable) -> String {
    match variable {
        Variable::Parameter(parameter) => format!("|${}|", pool.names()[parameter.0 as usize]),
        Variable::Counter(index) => format!("|counter {index}|"),
    }
}

fn sum(pool: &Pool, term: &Term) -> String {
    let numeral = |value: i64| match value {
        0.. => value.to_string(),
        _ => format!("(- {})", value.unsigned_abs()),
    };
    let product = |&(v, factor): &_| format!("(* {} {}) ", numeral(factor), symbol(pool, v));
    match term.monomials() {
        [] => numeral(term.constant()),
        monomials => {
            let products = String::from_iter(monomials.iter().map(product));
            format!("(+ {products}{})", numeral(term.constant()))
        }
    }
}
