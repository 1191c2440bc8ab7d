//! The verdicts on a circuit, as the Hardware Model Checking Competition writes them.

use std::io::{self, Write};

use stabcert_formats::Map;
use stabcert_formats::aiger::Circuit;

use super::verdict::Verdict;
use crate::deciding::problem::Problem;
use crate::languages::aiger::stimulus;

/// Writes an AIGER witness for each verdict on a circuit: `1` and a counterexample if the property
/// fails, `0` if it holds, and `2` if it is not settled. Those that fail come first, since many
/// tools read no further than one.
pub fn write_witnesses(
    problem: &Problem,
    verdicts: &[Verdict],
    out: &mut dyn Write,
) -> io::Result<()> {
    let circuit = problem.task.statement.details::<Circuit>();
    let circuit = circuit.ok_or_else(|| io::Error::other("only a circuit has a witness"))?;
    let positions = Map::from_iter(circuit.property_names().into_iter().zip(0_usize..));
    let mut verdicts = Vec::from_iter(verdicts);
    verdicts.sort_by_key(|verdict| verdict.holds != Some(false));
    for Verdict { name, holds, model, .. } in verdicts {
        let position = positions.get(name);
        let position = position.ok_or_else(|| io::Error::other("a verdict on another circuit"))?;
        writeln!(out, "{}\nb{position}", holds.map_or(2, |holds| u8::from(!holds)))?;
        model.iter().try_for_each(|run| stimulus(circuit, run, out))?;
        writeln!(out, ".")?;
    }
    Ok(())
}
