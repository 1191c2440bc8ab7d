//! The version-2 certificates in `tests/v2/`, one for each reader, which every later release must
//! verify as the same problems. Never regenerate them.

use std::process::Command;

/// Each file with its verdict and its problem's id.
const FILES: &[(&str, &str, &str)] = &[
    (
        "aiger",
        "VERIFIED UNSATISFIABLE",
        "9104d47b706032a922454b287c9f73b253bd5e6bc5aeae9fbe4827f30d9c548b",
    ),
    (
        "declare",
        "VERIFIED UNSATISFIABLE",
        "aebb194f5fb5ca45f813bd0f3bba65e04df9f6fa7f9d16bc3d74744e249afcd6",
    ),
    (
        "design",
        "VERIFIED VALID",
        "ab64d61dcbfb6853153e75f2a1f41545b90d13fa524eb5ebe6bcabfe358fe5ea",
    ),
    (
        "dialect",
        "VERIFIED UNSATISFIABLE",
        "44582d230f9f06af796538f79454798477b09e471999fd46de134ff3d557de0d",
    ),
    (
        "identities",
        "VERIFIED INVALID",
        "95282d173a76000fc164069090476849f1b7d536d0b2311d0ae36b7b05799e33",
    ),
    ("sizes", "VERIFIED SIZES", "77534c3abdbe3ee345c002690132c3a1f57beeba333dacc79ec28d5755d94c4d"),
    (
        "smtlib",
        "VERIFIED UNSATISFIABLE",
        "8d74825c3576da852d891a2849aee77b25571791ea7ebbac0ac970ca6df01510",
    ),
];

#[test]
fn each_file_is_verified_with_its_claim_and_id() {
    for (name, verdict, problem) in FILES {
        let path = format!("{}/tests/v2/{name}.cert", env!("CARGO_MANIFEST_DIR"));
        let output = Command::new(env!("CARGO_BIN_EXE_stabcheck")).arg(path).output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        assert_eq!(report.lines().next(), Some(*verdict), "{name}");
        assert!(report.contains(&format!("\nproblem     {problem}\n")), "{report}");
    }
}
