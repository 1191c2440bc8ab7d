//! Sequential circuits in AIGER 1.9. Each safety property is a goal, and `n` is its failing step.

mod circuit;
mod listing;
mod numbering;
mod runs;
mod scanner;

use std::sync::Arc;

pub use circuit::{Circuit, Latch, Literal};
use listing::{Form, Listing};

use super::frontend::{Fault, Frontend, Order, Parsed, Translation};
use crate::{Budget, Diagnostic, Exceeded, FormulaId, Goal, Meaning, Set, Source, Wish};

pub(super) const FRONTEND: Frontend = Frontend { decode, goals, ..Frontend::of_formulas(read) };

impl Meaning for Circuit {
    fn statement(&self) -> Option<String> {
        Some(self.to_string())
    }

    fn reading(&self) -> Option<String> {
        self.bad.is_empty().then(|| "there are no bad states, so each output is one".into())
    }

    /// A counterexample is a run of the whole circuit, under its names.
    fn remainder(&self) -> String {
        self.to_string()
    }
}

impl Circuit {
    /// The name of each property: its symbol, or `b0`, `b1`, … If two would be equal, no symbol
    /// is used.
    pub fn property_names(&self) -> Vec<String> {
        let (section, properties) = self.properties();
        let (positions, numbered) = (0..properties.len(), |position| format!("b{position}"));
        let name = |at| self.symbols.get(&(section, at)).cloned().unwrap_or_else(|| numbered(at));
        let names = Vec::from_iter(positions.clone().map(name));
        let are_distinct = Set::from_iter(&names).len() == names.len();
        if are_distinct { names } else { positions.map(numbered).collect() }
    }
}

/// The text of a binary file is its ASCII form, with the same numbers.
fn decode(bytes: &[u8], budget: &mut Budget) -> Result<String, Diagnostic> {
    if !bytes.starts_with(b"aig") {
        return Ok(crate::decode_text(bytes));
    }
    let locate = |Fault(at, message)| {
        let before = String::from_utf8_lossy(&bytes[..at]);
        let text = before.to_string() + &String::from_utf8_lossy(&bytes[at..]);
        Diagnostic::new(None, &text, before.len(), format!("at byte {at}: {message}"))
    };
    let Listing { circuit, comments, .. } =
        Listing::read(bytes, Form::Binary, budget).map_err(locate)?;
    let text = circuit.to_string() + &String::from_utf8_lossy(&bytes[comments..]);
    if text.len() > budget.limits.file_bytes() {
        let limit = Exceeded::File(budget.limits.file_mib);
        return Err(locate(Fault(0, format!("the circuit's ASCII form is {limit}"))));
    }
    Ok(text)
}

fn goals(source: &Source, budget: &mut Budget) -> Parsed<Vec<Goal>> {
    // The listing is freed on return, so it is paid for from a copy of the budget.
    let mut own = budget.clone();
    let Listing { circuit, lines, .. } =
        Listing::read(source.text.as_bytes(), Form::Ascii, &mut own)?;
    budget.catch_up(&own);
    let count = circuit.properties().1.len();
    if count == 0 {
        return Err(Fault(0, "the circuit has no bad state and no output to decide".into()));
    }
    let names = circuit.property_names();
    let paid = names.iter().try_for_each(|name| budget.reserve(2, size_of::<Goal>() + name.len()));
    paid.map_err(|limit| Fault(0, limit.to_string()))?;
    let end = circuit.inputs + circuit.latches.len() + circuit.outputs.len() + circuit.bad.len();
    let goal = |(name, &at): (String, &usize)| {
        let span = at..at + source.text[at..].lines().next().map_or(0, str::len);
        Goal { name, wish: Wish::Unreachable, span, needs: Vec::new() }
    };
    Ok(names.into_iter().zip(&lines[end - count..]).map(goal).collect())
}

fn read(Order { pool, source, goal, .. }: Order) -> Parsed<Translation> {
    let listing = Listing::read(source.text.as_bytes(), Form::Ascii, &mut pool.budget)?;
    let circuit = numbering::renumber(listing)?;
    let fault = |message| Fault(goal.span.start, message);
    let position = circuit.property_names().iter().position(|name| *name == goal.name);
    let position = position.ok_or_else(|| fault("the circuit has no such property".into()))?;
    let formula = runs::schema(pool, &circuit, circuit.properties().1[position])
        .map_err(|limit| fault(limit.to_string()))?;
    let (conjuncts, warnings, meaning) = (Vec::new(), Vec::new(), Arc::new(circuit));
    Ok(Translation { formula, assumption: FormulaId::TRUE, conjuncts, warnings, meaning })
}
