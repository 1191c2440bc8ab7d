//! Inputs that would take more memory than they pay for, if the checker allocated first. Each goes
//! to the command under the documented limit on address space, where that would be an abort.

use std::io::Write;
use std::process::{Command, Stdio};

use stabcert_formats::certificate::{Certificate, Claim, Evidence, Rewrite, Step};
use stabcert_formats::{Formula, FormulaId, Junction};

use crate::builder::*;

/// 1 GiB, less the stack for the default depth, whose size depends on the build.
const SCRIPT: &str = r#"ulimit -v 810000; exec "$0" - --max-depth 1000"#;

#[track_caller]
fn assert_refused(certificate: &Certificate, reason: &str) {
    let mut child = Command::new("sh")
        .args(["-c", SCRIPT, env!("CARGO_BIN_EXE_stabcheck")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&certificate.encode()).unwrap();
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", output.status);
    assert!(said.starts_with("REJECTED\n") && said.contains(reason), "{said}");
}

/// A proof whose steps are about a disjunction of so many copies of one formula.
fn about_wide(operand: &str, copies: usize, steps: impl Fn(FormulaId) -> Vec<Step>) -> Certificate {
    let operands = vec![formula(operand); copies];
    let mut proof = refutation("P", &[]);
    proof.formulas.push(Formula::Junction(Junction::Or, operands));
    proof.evidence = Evidence::Proof(steps(FormulaId(2 * proof.formulas.len() as u32)));
    proof
}

#[test]
fn the_children_of_a_wide_disjunction_are_paid_for_before_they_are_made() {
    let proof = about_wide("P", 12_000_000, |wide| vec![Step::Cut(wide), Step::Decompose(wide)]);
    assert_refused(&proof, "step 1: over the memory limit");
}

#[test]
fn a_walk_over_a_wide_formula_needs_room_only_for_its_depth() {
    // The new symbol is looked for in the whole target.
    let name = |wide| vec![Step::Rewrite(wide, Rewrite::Tau2(symbol("Q")))];
    assert_refused(&about_wide(r"P /\ Q", 36_000_000, name), "the symbol `Q` is not fresh");
}

#[test]
fn a_statement_is_not_written_out_past_the_limit_on_files() {
    let (name, calls) = ("P".repeat(100_000), r" \/ A".repeat(20_000));
    let statement = format!("let A := {name} in true{calls}");
    let example = certificate(&statement, Claim::Satisfiable, model(&[], &[], &[]));
    assert_refused(&example, "over the file size limit");
}
