//! Real certificates, edited or moved onto other statements: whatever still verifies must be true.

use quickcheck::{Arbitrary, Gen};
use stabcert::{Claim, Engine, Limits, Options, Problem};
use stabcert_formats::certificate::{Certificate, Evidence};
use stabcert_tests::brute::{holds, least_model};
use stabcert_tests::random::{BOUND_LINEAR, FLAT, Random, long_run, pick};
use stabcert_tests::schema::Schema;
use stabcert_tests::tamper::edited;
use stabcert_tests::{Run, stabcheck_coq};

/// Whether the checker accepts a certificate. If it does, brute force must agree with the claim.
fn verifies(certificate: &Certificate) -> bool {
    let limits = Limits { work: 10_000_000, depth: 1000, ..Limits::default() };
    let Ok(verified) = stabcheck::check(&certificate.encode(), None, limits) else { return false };
    let schema = Schema::of(&verified.pool, verified.problem.root(certificate.claim));
    match stabcert::Model::of(&verified) {
        Some(model) => {
            assert!(holds(&schema, &model), "a false model of {schema}: {certificate:?}")
        }
        None => {
            assert_eq!(least_model(&schema, 5), None, "a false proof of {schema}: {certificate:?}")
        }
    }
    true
}

/// The statement with one digit, sign or connective changed.
fn neighbour(random: &mut Gen, text: &str) -> String {
    const CHANGES: [(&str, &str); 9] = [
        ("~", ""),
        (r"/\", r"\/"),
        (r"\/", r"/\"),
        ("(+)", "<->"),
        ("1", "2"),
        ("2", "1"),
        ("0", "1"),
        ("P", "Q"),
        (">=", "<"),
    ];
    let found = CHANGES
        .iter()
        .flat_map(|&(old, new)| text.match_indices(old).map(move |(at, _)| (at, old.len(), new)));
    let (at, length, new) = pick(random, &Vec::from_iter(found.chain([(0, 0, "~")])));
    [&text[..at], new, &text[at + length..]].concat()
}

#[test]
fn whatever_verifies_after_tampering_is_true() {
    tamper(verifies);
}

#[test]
#[ignore = "needs Coq and OCaml"]
fn the_proved_checker_gives_the_same_answers() {
    tamper(|certificate| {
        let (verifies, theirs) =
            (verifies(certificate), stabcheck_coq().arg("-").feed(certificate.encode()));
        assert_eq!(theirs.code, Some((!verifies).into()), "{theirs:?} on {certificate:?}");
        verifies
    });
}

fn tamper(verifies: impl Fn(&Certificate) -> bool) {
    let random = &mut Gen::from_size_and_seed(100, 20);
    let (mut accepted, mut rejected, mut moved_onto_models) = (0, 0, 0);
    for round in 0..long_run().unwrap_or(200) {
        let schema = if round % 2 == 0 {
            Random::<FLAT>::arbitrary(random).0
        } else {
            Random::<BOUND_LINEAR>::arbitrary(random).0
        };
        let options = Options::default().engine(if round % 4 == 0 {
            Engine::Stab
        } else {
            Engine::Induction
        });
        let bytes = stabcert::prove(&Problem::parse(&schema.to_string()).unwrap(), &options)
            .unwrap()
            .certificate;
        let verified = stabcheck::check(&bytes, None, Limits::default()).unwrap();
        // In the printed form no digit is a coefficient, so a neighbour stays decidable.
        let original =
            Certificate { statement: verified.statement().unwrap(), ..verified.certificate };
        let tree = serde_json::to_value(&original).unwrap();
        let is_proof = matches!(original.evidence, Evidence::Proof(_));
        for attempt in 0..if is_proof && bytes.len() < 5000 { 60 } else { 6 } {
            let tree = edited(random, &tree, attempt % 3);
            let Ok(mut edited) = serde_json::from_value::<Certificate>(tree) else { continue };
            // An edited proof of a true claim could never verify a false one.
            if attempt % 3 == 0 || is_proof && attempt % 2 == 0 {
                edited.statement = neighbour(random, &original.statement);
                let verdict = Problem::parse(&edited.statement)
                    .ok()
                    .and_then(|p| stabcert::prove(&p, &Options::default()).ok());
                moved_onto_models +=
                    usize::from(is_proof && verdict.is_some_and(|a| a.claim == Claim::Satisfiable));
            }
            *if verifies(&edited) { &mut accepted } else { &mut rejected } += 1;
        }
    }
    assert!(
        accepted > 50 && rejected > 1000 && moved_onto_models > 200,
        "{accepted}, {rejected}, {moved_onto_models}"
    );
}
