//! Certificates for the checker that is proved in Coq: see `docs/coq.md`.

mod names;
mod schemata;
mod statement;
mod terms;

use std::fmt::Write;

use stabcert_formats::certificate::Evidence;
use stabcert_formats::{Language, Limits};
use stabcheck::{Observer, Settled};

use crate::deciding::problem::Unsupported;
use names::{Binder, Binders, Identifiers};
pub use schemata::schemata;

const PREAMBLE: &str = "(* Written by stabcert. Compile it with checker/coq/confirm. *)

From Coq Require Import ZArith Bool.
From Stabcert Require Statements.
Local Open Scope Z_scope.
";

const TRANSLATED: &str = "
(* The problem is not a plain schema. Each theorem is about the schema into which stabcert has
   translated it, and the translation is not proved. *)
";

/// Checks a certificate, and writes a Coq file that states and proves each of its claims.
pub fn theorems(certificate: &[u8], limits: Limits) -> Result<String, Unsupported> {
    let mut file = File::default();
    let verified = stabcheck::verify(certificate, None, limits, &mut file)
        .map_err(|rejection| Unsupported(format!("rejected: {rejection}")))?;
    let note = if verified.source.language == Language::Schema { "" } else { TRANSLATED };
    let File { certificates, theorems, obstacle, .. } = file;
    obstacle.map_or_else(|| Ok([PREAMBLE, &certificates, note, &theorems].concat()), Err)
}

#[derive(Default)]
struct File {
    /// One module for each goal, with its formulas and its evidence.
    certificates: String,
    theorems: String,
    names: Identifiers,
    obstacle: Option<Unsupported>,
}

impl Observer for File {
    fn settled(&mut self, goal: Settled) {
        let binders = Binders::of(goal);
        let Some(statement) = statement::of(goal, &binders) else {
            let reason = "the claim is too large to be written out without sharing";
            self.obstacle = Some(Unsupported(format!("{reason}; stabcheck-coq can check it")));
            return;
        };
        let name = &goal.problem.goal.name;
        let name = self.names.fresh(if name.is_empty() { "claim" } else { name });
        let module = self.names.fresh(&format!("Certificate_of_{name}"));
        _ = write!(
            self.certificates,
            "\nModule {module}.\nImport Stabcert.Statements.\n{}{}End {module}.\n",
            terms::definitions(goal),
            lemma(goal, &binders),
        );
        _ = write!(
            self.theorems,
            "\nTheorem {name} :\n{statement}.\nProof. exact {module}.conclusion. Qed.\n"
        );
    }
}

/// Runs the checker, and concludes what the theorem's statement is convertible to.
fn lemma(goal: Settled, binders: &Binders) -> String {
    let variable = |binder: &Binder| format!("x{}_{}", binder.kind as u8, binder.name);
    let tables = binders.tables(variable);
    let variables = String::from_iter(binders.all().iter().map(|it| format!(" {}", variable(it))));
    let claim = format!("{:?} F A", goal.claim);
    let run = "ltac:(vm_cast_no_check (eq_refl Verified))";
    match goal.evidence {
        Evidence::Proof(_) => format!(
            "Definition checked : check shallow_key {claim} (Refutation steps) = Verified := {run}.\n\
             Definition conclusion{variables} := refuted {tables} {claim} steps checked.\n"
        ),
        Evidence::Model(model) => {
            let value = |binder: &Binder| format!("({})", terms::value(model, binder));
            let values = binders.tables(value);
            let (mut exists, mut choices) = (String::new(), String::new());
            for binder in binders.all() {
                _ = write!(exists, "exists {} : {}, ", variable(binder), binder.kind.coq_type());
                _ = write!(choices, "exists {}. ", value(binder));
            }
            format!(
                "Definition checked :\n  \
                 check shallow_key {claim} (Model (interpretation_of {values})) = Verified := {run}.\n\
                 Lemma conclusion : {exists}example {tables} {claim}.\n\
                 Proof. {choices}exact (exhibited _ _ _ _ _ _ checked). Qed.\n"
            )
        }
    }
}
