//! The version-1 certificates in `tests/v1/`, which every later release must verify, with the same
//! ids. Never regenerate them. In those about rewrites, a drop after each one pins its result.

use stabcert_formats::Limits;
use stabcert_formats::certificate::Claim;
use stabcheck::Verified;

/// Each file with its claim, its id and its problem's id.
const FILES: &[(&str, Claim, &str, &str)] = &[
    (
        "comparisons",
        Claim::Unsatisfiable,
        "a8f3a60782541928f03451559253517fc362fb42e9a309297a6be547addb5d7c",
        "1e53b2e24b8e2651be6cec7c6f669cd1646dafe26a79b1bba4f4c63c19d63c59",
    ),
    (
        "constants",
        Claim::Unsatisfiable,
        "d067413cdb1b8064a641541b29dcc409bde6bff3b7805089c2b550bf7a787fb1",
        "5296e931f673013e8b280a9ca55cbc0ad3ff8986d63e31b0f5c0266ccbffc66e",
    ),
    (
        "definitions",
        Claim::Unsatisfiable,
        "f99474db79602a5dd21bc9c19d9508ba36ac23f18a3db2abce729d9e283a2d3f",
        "7ffb6fde452942e772e1841a27bf26e94bc6797f6d62400453bf03aaae05d9fe",
    ),
    (
        "division",
        Claim::Unsatisfiable,
        "244f28e816151442b886facc52fb4f178d5396867ea14865ddc2f9f33c2ae13c",
        "4d39b42bcefc33d6a83b1b494e8d1b907c187d7e8a04f9b881642054965a15fb",
    ),
    (
        "invalid",
        Claim::Invalid,
        "7150f6563b39d20aa8abdada62c25505680eaea0f445e9ee1873de628b10ae4d",
        "d5af600319358c0aceba02eaf6f903c1e3f75117fe80b5659d56b1cd8df6f48d",
    ),
    (
        "loop",
        Claim::Unsatisfiable,
        "a98ca40b4e5a57cea2f55152b537121bcd6aad6ded25e2e83ab56e316a50acd9",
        "5b5059e683754eaab8e7c4b5b6d11deb7a51780a803cec1df9f7878a30bc11b8",
    ),
    (
        "model",
        Claim::Satisfiable,
        "ac345561ef3ae042a4711b130f4b2827101b27452ad11b0e8697f1b57fc1b44e",
        "bd991b7115096ad63a78dd14224de4fcab39727b8d29eed916e3ae1fcc37815b",
    ),
    (
        "normalize",
        Claim::Unsatisfiable,
        "1457aee10639397b1535f571d7a97302bdd6adb5709497378a8a1d06da0f1547",
        "069068f5974fcec0f3d82644867561e3cd67c60ce5e32c162996fd06287598ff",
    ),
    (
        "prefixes",
        Claim::Unsatisfiable,
        "d3dae90724c5af3c3f097e304f4a4f9690cf26326193881812c42a39893eb356",
        "1d9eccc7a09a8f42cbfe84046e0a8dbcaa7bf89048c1fb034fb75c2f019940c8",
    ),
    (
        "ranges",
        Claim::Unsatisfiable,
        "4033203e808f35808ce425f943b9269e6db571ccb7693db44207fd779082a11c",
        "8a16fbed803d32e69cd4f566c05e23a28c68c719dcb6b10b784910138456adba",
    ),
    (
        "resolution",
        Claim::Unsatisfiable,
        "6048e028d2ca7c1f1b2c898fd30323dd7b08b50857aefbdebd36de304e65fb9b",
        "38530682825bf7d329dcba36e4036e1ab3d952ce9124737d71b4d7a645d9783a",
    ),
    (
        "rounding",
        Claim::Unsatisfiable,
        "fd54420f942ec8973144ef35defae93f59c3d0ffbd6ab01387cbd0d8997e58c6",
        "45a89c954503b55ab2d925d52f4384bccbedb102990b11ce7f497e868f1b43ff",
    ),
    (
        "tracks",
        Claim::Unsatisfiable,
        "c303ad81c0e5cc3665307481b7ac35ca5bdf25868606c7052f152c690cf14b92",
        "9c0451f63b028ee298b4814d50e8362aa68dcff0588ba2852494bf359b39de4c",
    ),
    (
        "unfold",
        Claim::Unsatisfiable,
        "72b840971a131b6192f5ee92ec6c67e4a6373eba4233b6690cec8b3c6f54f033",
        "4fdbab89236d7e84c237f73f7f271ba5964276bd9a2e4a1c0f1f9ac7ee6076b8",
    ),
    (
        "valid",
        Claim::Valid,
        "468817bd0b339736a5d051c732032b8cb4a17985777633e960f8e0cfb688edac",
        "4f12ad998b5d5490cf23e6cf647590a6e92be03dce655bf9ff3fa872ebdec42b",
    ),
];

fn verified(name: &str) -> Verified {
    let path = format!("{}/tests/v1/{name}.cert", env!("CARGO_MANIFEST_DIR"));
    let outcome = stabcheck::check(&std::fs::read(path).unwrap(), None, Limits::default());
    outcome.unwrap_or_else(|rejection| panic!("{name}: {rejection}"))
}

#[test]
fn each_file_is_verified_with_its_claim_and_ids() {
    for &(name, claim, id, problem) in FILES {
        let verified = verified(name);
        assert_eq!(verified.certificate.claim, claim, "{name}");
        assert_eq!(verified.id.to_string(), id, "{name}");
        assert_eq!(verified.problem_id().unwrap().to_string(), problem, "{name}");
    }
}

#[test]
fn together_they_use_every_variant_of_the_format() {
    let dump = |file: &(&str, _, _, _)| format!("{:?}", verified(file.0).certificate);
    let all = String::from_iter(FILES.iter().map(dump));
    let variants = [
        "Schema Ltlf Unsatisfiable Satisfiable Valid Invalid Proof( Model(",
        "Atom( Comparison(Term Junction(And Junction(Or Xor Iff Implies Iteration( Counter(",
        "Decompose( Clash( Closure( Arithmetic( Drop( Loop( Reuse( Cut( Unfold( Instantiate(",
        "Normalize( Resolution( Rewrite( Tau9( Last( Empty( All)",
        "Tau1( Tau2( Tau3( Tau4( Tau5( Tau6( Tau7( Tau8( Tau10( Count) Separate( Divide( Simplify)",
        "Comparison(FormulaId Parameter(Parameter NegatedGoal Sum( Lemma( Definition(",
    ];
    for variant in variants.iter().flat_map(|line| line.split(' ')) {
        assert!(all.contains(variant), "no version-1 certificate has {variant}");
    }
}
