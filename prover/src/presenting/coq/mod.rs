//! Certificates for the checker that is proved in Coq: see `docs/coq.md`.

mod identity;
mod integers;
mod layout;
mod module;
mod names;
mod polynomial;
mod rows;
mod schemata;
mod statement;
mod subject;
mod terms;

use std::fmt::Write;

use stabcert_formats::certificate::Evidence;
use stabcert_formats::words::Words;
use stabcert_formats::{Language, Limits, Named};
use stabcheck::{Observer, Settled};

use crate::deciding::problem::Unsupported;
use module::Module;
use names::{Binders, Identifiers};
pub use schemata::schemata;
use subject::subject;

const PREAMBLE: &str = "(* Written by stabcert. Compile it with checker/coq/confirm. *)

From Coq Require Import ZArith Bool.
From Stabcert Require Statements Integers Weights.
Local Open Scope Z_scope.
";

const TRANSLATED: &str = "(* This is about the schema that stabcert reads the claim as. That reading is not proved. *)\n";
const ON_BITS: &str = "(* This is about the schema that stabcert reads the claim as, in which w'j i is bit i of unknown j.
   Its premises may include instances of laws. That reading is not proved. *)\n";
const AT_ONE_WIDTH: &str = "(* This is about the circuit of the claim at the model's widths, in which w'j i is bit i of unknown j.
   That circuit is not proved to mean the claim. *)\n";

/// Checks a certificate, and writes a Coq file that states and proves its claims: all of them, or
/// the one called `claim`.
pub fn theorems(
    certificate: &[u8],
    claim: Option<&str>,
    limits: Limits,
) -> Result<String, Unsupported> {
    let mut file = File { wanted: claim, ..File::default() };
    let verified = stabcheck::verify(certificate, None, limits, &mut file)
        .map_err(|rejection| Unsupported(format!("rejected: {rejection}")))?;
    let File { modules, theorems, obstacle, .. } = file;
    let setting = |Named { name, text, .. }: &Named| {
        format!("\n(* The constant {name} is set to {text}. *)\n")
    };
    let settings = String::from_iter(verified.source.constants.iter().map(setting));
    obstacle.map_or_else(|| Ok([PREAMBLE, &modules, &settings, &theorems].concat()), Err)
}

#[derive(Default)]
struct File<'a> {
    wanted: Option<&'a str>,
    modules: String,
    theorems: String,
    names: Identifiers,
    obstacle: Option<Unsupported>,
}

impl Observer for File<'_> {
    fn settled(&mut self, goal: Settled) {
        let name = &goal.problem.goal.name;
        if self.wanted.is_some_and(|wanted| wanted != name) || self.obstacle.is_some() {
            return;
        }
        let over_integers = integers::module(goal).map(|module| (module, ""));
        let Some((Module { statement, body, proof }, note)) =
            over_integers.or_else(|| over_rows(goal))
        else {
            let claim = if name.is_empty() { "the claim".into() } else { format!("`{name}`") };
            let reason =
                "is too large to be written out without sharing; stabcheck-coq can check it";
            self.obstacle = Some(Unsupported(format!("{claim} {reason}")));
            return;
        };
        let name = self.names.fresh(if name.is_empty() { "claim" } else { name });
        let module = self.names.fresh(&format!("Certificate_of_{name}"));
        _ = write!(
            self.modules,
            "\nModule {module}.\nImport Stabcert.Statements.\n{body}End {module}.\n"
        );
        let statement = layout::fold(&statement);
        _ = write!(
            self.theorems,
            "\n{note}Theorem {name} :\n{statement}.\nProof. exact {module}.{proof}. Qed.\n"
        );
    }
}

/// The theorem about a goal's schema, and what a reader must know of that schema.
fn over_rows(goal: Settled) -> Option<(Module, &'static str)> {
    let mut pool = goal.pool.clone();
    let problem = subject(goal.source, goal.problem.clone(), goal.evidence, &mut pool).ok()?;
    let mut goal = goal;
    (goal.problem, goal.pool) = (&problem, &pool);
    let note = match (problem.details::<Words>(), goal.evidence) {
        _ if goal.source.language == Language::Schema => "",
        (Some(_), Evidence::Proof(_)) => ON_BITS,
        (Some(_), Evidence::Model(_)) => AT_ONE_WIDTH,
        (None, _) => TRANSLATED,
    };
    Some((Module::of(goal, &Binders::of(goal))?, note))
}
