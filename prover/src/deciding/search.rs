//! From one goal to its part of a certificate, which is not yet checked.

use stabcert_formats::certificate::{Evidence, Model};
use stabcert_formats::{Parameter, Part};

use super::options::Options;
use super::strategy::Strategy;
use super::task::Task;
use crate::engines::gaps::{has_gap, stretch};
use crate::proof::{Proof, Solution, assemble};
use crate::solving::ground::{Atoms, solve_instance};
use crate::solving::meter::{Meter, Outcome, Stop};

/// A part, and the methods that found it.
pub(crate) struct Found {
    pub part: Part,
    pub methods: Vec<&'static str>,
}

/// Decides the schema of a task.
pub(crate) fn settle(task: &Task, options: &Options, meter: &mut Meter) -> Outcome<Found> {
    let strategy = Strategy {
        engine: options.engine,
        least: options.least,
        monitor: &options.monitor,
        methods: Default::default(),
    };
    let ([proved, modelled], mut pool) = (task.claims(options), task.pool.clone());
    let (root, name) = (task.statement.root(proved), &task.statement.goal.name);
    let mut proof = Proof::new(&mut pool, meter);
    let (solution, mut steps) = (strategy.decide(&mut proof, &root)?, proof.steps);
    let (mut part, pool) = match solution {
        Some(solution) => {
            let parameters = task.pool.parameters(root).into_iter();
            let values = Vec::from_iter(parameters.map(|p| (p, solution.value(p))));
            let stretched = match solution.atoms {
                None if has_gap(&task.pool) => stretch::model(&task.pool, &root, &values, meter)?,
                _ => None,
            };
            let model = match (stretched, solution) {
                (Some(model), _) => model,
                (None, Solution { atoms: Some(atoms), .. }) => model(values, atoms),
                (None, _) => {
                    let atoms = solve_instance(&task.pool, &root, &values, meter)?;
                    model(values, atoms.ok_or(Stop::bug("an instance has no model"))?)
                }
            };
            (Part::new(name, modelled, Evidence::Model(model)), &task.pool)
        }
        None => {
            let formulas = assemble::table(&pool, &mut steps);
            let mut part = Part::new(name, proved, Evidence::Proof(steps));
            part.formulas = formulas;
            (part, &pool)
        }
    };
    part.names = pool.names().iter().map(|name| name.to_string()).collect();
    part.requests.clone_from(&task.requests);
    Ok(Found { part, methods: strategy.methods.into_inner().unwrap_or_default() })
}

/// The certificate's form of a model.
pub(crate) fn model(parameters: Vec<(Parameter, i64)>, mut atoms: Atoms) -> Model {
    atoms.sort_unstable();
    atoms.dedup();
    let mut model = Model { parameters, ..Model::default() };
    for (symbol, index) in atoms {
        match (index, model.runs.last_mut()) {
            (None, _) => model.plain.push(symbol),
            (Some(index), Some(run)) if (run.0, run.2 + 1) == (symbol, index) => run.2 = index,
            (Some(index), _) => model.runs.push((symbol, index, index)),
        }
    }
    model
}
