//! Any bytes, as a certificate for the checker. Each accepted step must keep the models of its
//! node, and each verified claim must agree with the naive semantics.

#![no_main]

use stabcert_formats::certificate::{Certificate, Evidence, Rewrite, Step};
use stabcert_formats::{Budget, Parameter, Symbol};
use stabcert_fuzz::LIMITS;
use stabcert_fuzz::oracle::{Interpretation, Sample, satisfies};
use stabcheck::Event;

/// A sample with one parameter halved, as `normalize` needs it.
struct Halved(Sample, Option<Parameter>);

impl Interpretation for Halved {
    fn parameter(&self, name: u32) -> i128 {
        self.0.parameter(name) / if self.1 == Some(Parameter(name)) { 2 } else { 1 }
    }

    fn atom(&self, symbol: Symbol, index: Option<i128>) -> bool {
        self.0.atom(symbol, index)
    }
}

fn keeps_models(Event { pool, number, step, node, children, .. }: Event) {
    let halved = match step {
        // These hand on another model than the node's. Only the check of the claim covers them.
        Step::Loop(..) | Step::Reuse(_) | Step::Tau9(_) => return,
        Step::Rewrite(_, Rewrite::Tau2(_) | Rewrite::Tau3(_) | Rewrite::Tau4(_)) => return,
        Step::Normalize(parameter) => Some(*parameter),
        _ => None,
    };
    for sample in (0..24).map(Sample) {
        if satisfies(pool, &sample, node.iter().copied()) == Some(true) {
            let mut outcomes = children.iter().map(|child| {
                satisfies(pool, &Halved(sample, halved), child.formulas().iter().copied())
            });
            assert!(outcomes.any(|truth| truth != Some(false)), "step {number} loses {sample:?}");
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Most inputs end here, and so do not pay for the checker's thread.
    if Certificate::decode(bytes, &mut Budget::new(LIMITS)).is_err() {
        return;
    }
    let verified = match stabcheck::observe(bytes, None, LIMITS, &mut keeps_models) {
        Ok(verified) => verified,
        Err(rejection) => return assert!(!rejection.to_string().is_empty()),
    };
    let root = verified.problem.root(verified.certificate.claim);
    match &verified.certificate.evidence {
        Evidence::Model(model) => assert_ne!(satisfies(&verified.pool, model, root), Some(false)),
        Evidence::Proof(_) => (0..256).map(Sample).for_each(|sample| {
            assert_ne!(satisfies(&verified.pool, &sample, root), Some(true), "{sample:?}");
        }),
    }
});
