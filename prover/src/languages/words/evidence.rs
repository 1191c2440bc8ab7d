//! Between words and the models of a certificate.

use stabcert_formats::certificate::{Claim, Evidence, Model};
use stabcert_formats::words::{Size, Sort};
use stabcert_formats::{Budget, Exceeded, Parameter, Part, Symbol};

use super::goal::{Witness, words};
use crate::deciding::search::model;
use crate::deciding::task::Task;

/// The part that holds a witness. It needs no requests.
pub(super) fn part(Task { pool, statement, .. }: &Task, witness: &Witness, claim: Claim) -> Part {
    let (words, mut atoms, mut values) = (words(statement), Vec::new(), Vec::new());
    for (unknown, &symbol) in words.statement.unknowns.iter().zip(&words.symbols) {
        let is_word = words.statement.graph[unknown.node].sort != Sort::BOOL;
        let ones = (0..).zip(&witness.bits[&unknown.node]).filter(|bit| *bit.1);
        atoms.extend(ones.map(|(at, _)| (symbol, is_word.then_some(at))));
    }
    for (&parameter, &size) in words.parameters.iter().zip(&witness.sizes) {
        values.push((parameter, size.abs()));
        atoms.extend((size < 0).then_some((Symbol(parameter.0), None)));
    }
    // The checker wants a value for the schema's parameter, even where the words do not.
    let n = pool.find_name("n").filter(|_| words.variable.is_none());
    values.extend(n.map(|n| (Parameter(n), 0)));
    let mut part = Part::new(&statement.goal.name, claim, Evidence::Model(model(values, atoms)));
    part.names = pool.names().iter().map(|name| name.to_string()).collect();
    part
}

/// The sizes and the unknowns in a model of the schema, if they are well-sorted.
pub(super) fn witness(task: &Task, model: &Model) -> Result<Option<Witness>, Exceeded> {
    let (words, mut model) = (words(&task.statement), model.clone());
    for &variable in &words.used {
        let Some(&(mask, _, greatest)) = words.masks.get(&Size::from(variable)) else { continue };
        // A mask starts at `-greatest`, and holds up to the size.
        let first =
            model.runs.iter().find(|run| run.0 == mask && (run.1..=run.2).contains(&-greatest));
        let size = first.map_or(-greatest, |run| run.2 + 1);
        let parameter = words.parameters[variable.0 as usize];
        model.parameters.push((parameter, size.abs()));
        model.plain.extend((size < 0).then_some(Symbol(parameter.0)));
    }
    words.valuation(&model, &mut Budget::new(task.limits))
}
