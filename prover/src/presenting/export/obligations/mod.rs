//! The resolution steps and arithmetic witnesses of a proof, as problems for other solvers.

mod lrat;
mod smt;

use std::collections::BTreeMap;

use serde_json::json;
use stabcert_formats::certificate::Step;

use super::summary::Summary;
use super::transcript::Transcript;
use super::witness;

const NOT_COVERED: [&str; 5] = [
    "that the statement is read correctly, and that the root of the proof is the statement",
    "that the premises in these files are formulas of the node or clauses that define a connective",
    "that the goal of each witness is the side condition that its rule needs",
    "any step other than resolution and arithmetic, beyond its witnesses: see other_steps",
    "that every branch is closed, and that every loop implies its companion at smaller parameters",
];
const MODEL_NOT_COVERED: [&str; 1] =
    ["the model: it has no steps, and only stabcheck evaluates it"];

pub(super) fn write(transcript: &Transcript) -> Vec<(String, String)> {
    let Summary { claim, certificate, problem, .. } = Summary::of(transcript);
    let (pool, digits) = (transcript.pool(), transcript.steps().len().to_string().len());
    let (mut files, mut obligations) = (Vec::new(), Vec::new());
    let mut other_steps = BTreeMap::<_, usize>::new();
    for (number, step) in transcript.steps().iter().enumerate() {
        let (stem, rule) = (format!("step-{number:0digits$}"), transcript.rule(number));
        let title = format!("step {number} ({rule}) of certificate {certificate}");
        match step {
            Step::Resolution(lemmas) => {
                let refutation = lrat::Refutation::new(pool, &transcript.node(number), lemmas);
                let [cnf, lrat] = ["cnf", "lrat"].map(|extension| format!("{stem}.{extension}"));
                obligations
                    .push(json!({"step": number, "rule": rule, "dimacs": cnf, "lrat": lrat}));
                files.extend([(cnf, refutation.dimacs(&title)), (lrat, refutation.lrat())]);
            }
            Step::Arithmetic(_) => {}
            _ => *other_steps.entry(rule).or_default() += 1,
        }
        for (position, (goal, proof)) in transcript.records[number].witnesses.iter().enumerate() {
            let (name, shows) =
                (format!("{stem}-{position}.smt2"), witness::conclusion(pool, goal));
            obligations.push(json!({"step": number, "rule": rule, "smtlib": name, "shows": shows}));
            files.push((name, smt::script(pool, &title, goal, proof)));
        }
    }
    let manifest = json!({
        "claim": claim,
        "certificate": certificate.to_string(),
        "problem": problem.to_string(),
        "expected": "every DIMACS file and every SMT-LIB script is unsatisfiable",
        "not_covered": if transcript.steps().is_empty() { &MODEL_NOT_COVERED[..] } else { &NOT_COVERED },
        "other_steps": other_steps,
        "obligations": obligations,
    });
    files.push(("manifest.json".into(), format!("{manifest:#}\n")));
    files
}
