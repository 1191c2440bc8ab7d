//! The DOT graph, and what Graphviz makes of it.

use std::process::Command;

use stabcert::Engine;
use stabcert::export::{Detail, Export};
use stabcert_tests::Run;

use crate::{assert_has, certificates, checked, example, schema};

fn svg(export: &Export, detail: Detail) -> String {
    let finished = Command::new("dot").arg("-Tsvg").feed(export.dot(detail).unwrap());
    assert_eq!(finished.err, "");
    finished.exits(0)
}

#[test]
fn a_loop_is_an_edge_to_its_companion_that_bears_the_shift() {
    let dot = checked(&example("chain.stab", Engine::Stab)).dot(Detail::Folded).unwrap();
    let edge = dot.lines().find(|line| line.contains(" -> step1 [") && !line.contains("step0"));
    assert_has(edge.unwrap(), "n-1 for n");
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_draws_every_certificate_without_a_warning() {
    for (_, certificate) in certificates() {
        assert_has(&svg(&checked(&certificate), Detail::Folded), "<title>claim</title>");
    }
}

#[test]
#[ignore = "needs graphviz"]
fn folding_keeps_the_adder_small() {
    let adder = checked(&example("adder-schema.stab", Engine::Stab));
    let boxes = |detail| svg(&adder, detail).matches(r#"class="node""#).count();
    assert!(boxes(Detail::Folded) < 60 && boxes(Detail::Full) > 100);
}

#[test]
#[ignore = "needs graphviz"]
fn names_stay_text() {
    let export = schema(r"(b<br /\ br>b) /\ N' /\ ~N' /\ φ", Engine::Stab);
    assert_has(&svg(&export, Detail::Folded), "((b &lt; br) ∧ (b &lt; br)) ∧ N&#39; ∧ ¬N&#39; ∧ φ");
}
