//! Proves an identity about integers: from a schema that is proved for the purpose or, if that has
//! many carries, by algebra.

use std::fmt::Write;
use std::time::Duration;

use stabcert_formats::certificate::{Claim, Evidence};
use stabcheck::{Observer, Settled};

use super::identity::Identity;
use super::module::Module;
use super::names::{Binders, Kind};
use super::polynomial;
use super::rows::Rows;
use crate::deciding::options::Options;
use crate::deciding::problem::Problem;
use crate::presenting::answer::prove;

/// With more rows of carries than this, algebra is much quicker.
const FEW_CARRIES: usize = 4;
/// How long the search for the second proof may take.
const PATIENCE: Duration = Duration::from_secs(2);
/// The largest second proof, in bytes. Coq takes minutes to read more.
const LARGEST_PROOF: usize = 200_000;

/// The goal's theorem over integers, if it is an identity that has one.
pub(super) fn module(goal: Settled) -> Option<Module> {
    let identity = Identity::of(goal)?;
    let (mut body, proof) = match goal.evidence {
        Evidence::Model(model) => {
            (String::new(), identity.counterexample(model, &mut goal.pool.budget.clone())?)
        }
        Evidence::Proof(_) => {
            let algebra = polynomial::script(&identity).map(|script| (String::new(), script));
            let is_apt = |rows: &Rows| algebra.is_none() || rows.scans <= FEW_CARRIES;
            let rows = Rows::of(&identity).filter(is_apt);
            rows.and_then(|rows| by_rows(&identity, &rows, goal)).or(algebra)?
        }
    };
    let statement = identity.theorem(goal.claim);
    _ = write!(body, "Lemma over_integers :\n{statement}.\nProof.\n  {proof}\nQed.\n");
    let statement = identity.as_written().theorem(goal.claim);
    Some(Module { statement, body, proof: "over_integers" })
}

/// The definitions that prove the schema of an identity, and the script that goes on from there.
fn by_rows(identity: &Identity, rows: &Rows, goal: Settled) -> Option<(String, String)> {
    struct Keep(Option<(Module, Binders)>);
    impl Observer for Keep {
        fn settled(&mut self, goal: Settled) {
            let binders = Binders::of(goal);
            self.0 = Module::of(goal, &binders).map(|module| (module, binders));
        }
    }
    let options = Options::default().valid(true).timeout(Some(PATIENCE));
    let answer = prove(&Problem::parse(&rows.schema()).ok()?, &options).ok()?;
    if answer.claim != Claim::Valid || answer.certificate.len() > LARGEST_PROOF {
        return None;
    }
    let mut kept = Keep(None);
    stabcheck::verify(&answer.certificate, None, goal.pool.budget.limits, &mut kept).ok()?;
    let (Module { statement, mut body, proof }, binders) = kept.0?;
    _ = write!(body, "Lemma bits :\n{statement}.\nProof. exact {proof}. Qed.\n");

    let positive = if identity.needs_a_bit() { " Positive" } else { "" };
    let mut script = format!("intros n{}{positive}.\n  pose proof (bits n", identity.unknowns());
    for row in binders.all().iter().filter(|binder| binder.kind == Kind::Indexed) {
        _ = write!(script, "\n    {}", rows.values[&row.identifier]);
    }
    for (_, proof) in &rows.assumptions {
        _ = write!(script, "\n    ltac:({proof})");
    }
    Some((body, script + ") as Bits.\n  Integers.conclude Bits."))
}
