//! The Coq module that runs the proved checker on one goal.

use std::fmt::Write;

use stabcert_formats::certificate::Evidence;
use stabcheck::Settled;

use super::names::{Binder, Binders};
use super::{statement, terms};

/// A theorem, and the definitions that lead to its proof.
pub(super) struct Module {
    pub statement: String,
    pub body: String,
    /// The name of the proof in the body.
    pub proof: &'static str,
}

impl Module {
    /// The claim about the goal's schema, unless it is too large to be written out.
    pub fn of(goal: Settled, binders: &Binders) -> Option<Self> {
        let statement = statement::of(goal, binders)?;
        let body = terms::definitions(goal) + &lemma(goal, binders);
        Some(Self { statement, body, proof: "conclusion" })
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
