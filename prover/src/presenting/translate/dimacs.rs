//! One instance, for any SAT solver.

use std::fmt::Write;

use stabcert_formats::FormulaId;

use crate::proof::Proof;
use crate::solving::circuit::Circuit;
use crate::solving::ground::{Grounder, Leaf, Line};
use crate::solving::meter::{Outcome, Stop};
use crate::solving::sat::Lit;

pub(super) fn write(
    proof: &mut Proof,
    root: &[FormulaId],
    values: &[(String, i64)],
) -> Outcome<String> {
    let (pool, mut circuit) = (&*proof.pool, Circuit::default());
    let name = |number: u32| &*pool.names()[number as usize];
    let parameters = pool.parameters(root.iter().copied());
    if let Some((unknown, _)) =
        values.iter().find(|value| parameters.iter().all(|p| name(p.0) != value.0))
    {
        return Err(Stop::GaveUp(format!("the problem has no parameter `{unknown}`")));
    }
    let (mut text, mut lines) = (String::new(), Vec::new());
    for parameter in parameters {
        let name = name(parameter.0);
        let Some(&(_, value @ 0..)) = values.iter().rfind(|value| value.0 == name) else {
            return Err(Stop::GaveUp(format!(
                "`{name}` needs a value of 0 or more, as in --set {name}=8"
            )));
        };
        _ = writeln!(text, "c {name} = {value}");
        lines.push((parameter, Line::constant(value)));
    }
    let mut grounder = Grounder::new(pool, lines, &mut circuit, proof.meter);
    let (holds, leaves) = (grounder.all(root)?, grounder.leaves);

    // Gate `g` is variable `g + 1`.
    let number =
        |literal: Lit| (literal.variable() as i64 + 1) * if literal.is_negated() { -1 } else { 1 };
    for (leaf, input) in leaves.order {
        if let Leaf::Atom(symbol, index) = leaf {
            let index = index.map(|line| format!("_{}", line.offset)).unwrap_or_default();
            _ = writeln!(text, "c {} {}{index}", number(input), name(symbol.0));
        }
    }
    let (mut clauses, mut count) = (String::new(), 0);
    let mut add = |clause: &[Lit]| {
        clause.iter().for_each(|&literal| _ = write!(clauses, "{} ", number(literal)));
        clauses += "0\n";
        count += 1;
    };
    for gate in circuit.cone([holds]) {
        circuit.gate(gate).clauses(Lit::of(gate), |operand| operand, &mut add);
    }
    add(&[holds]);
    Ok(format!("{text}p cnf {} {count}\n{clauses}", circuit.size()))
}
