//! Witness circuits, against Certifaiger's five conditions.

use std::process::Command;

use stabcert::export::WitnessCircuit;
use stabcert::{Language, Limits};
use stabcert_formats::aiger::Circuit;
use stabcert_formats::{Pool, Reader};
use stabcert_tests::random::check;

use crate::machine::Machine;
use crate::{COUNTER, Folder, decide, read};

/// A token goes round three latches, of which no two are ever set. That is not inductive.
const RING: &str = "aag 4 0 3 0 1 1\n2 6 1\n4 2\n6 4\n8\n8 4 2\n";

fn machine(text: &str) -> Machine {
    let problem =
        Reader::new(&mut Pool::new(Limits::default())).read(Language::Aiger, text).unwrap();
    let circuit = problem.details::<Circuit>().unwrap();
    let wide = |literals: &[u32]| literals.iter().map(|&it| it as usize).collect();
    Machine {
        inputs: circuit.inputs,
        latches: circuit.latches.iter().map(|it| (it.next as usize, it.reset)).collect(),
        gates: circuit.gates.iter().map(|gate| gate.map(|it| it as usize)).collect(),
        bad: wide(&circuit.bad),
        constraints: wide(&circuit.constraints),
        ..Machine::default()
    }
}

/// The first condition that fails, over all states and inputs. Both share all inputs and latches.
fn flaw(model: &Machine, witness: &Machine) -> Option<&'static str> {
    assert_eq!((model.inputs, model.latches.len()), (witness.inputs, witness.latches.len()));
    let is_safe = |state| witness.steps(state).all(|step| !step.bad[0]);
    let moments =
        model.states().flat_map(|state| (0..1 << model.inputs).map(move |it| (state, it)));
    let conditions = moments.flat_map(|(state, input)| {
        let (own, other) = (model.step(state, input), witness.step(state, input));
        let is_good = other.allowed && !other.bad[0];
        [
            ("reset", !model.is_initial(state) || witness.is_initial(state)),
            ("transition", !own.allowed || (other.allowed && own.next == other.next)),
            ("property", !(own.allowed && is_good && own.bad.contains(&true))),
            ("base", !witness.is_initial(state) || is_safe(state)),
            ("step", !is_good || is_safe(other.next)),
        ]
    });
    conditions.filter(|condition| !condition.1).map(|condition| condition.0).next()
}

fn witness_of(file: impl AsRef<[u8]>) -> WitnessCircuit {
    WitnessCircuit::new(&decide(file).certificate, Limits::default()).unwrap()
}

#[test]
fn a_witness_is_inductive_where_its_model_is_not() {
    let (ring, witness) = (machine(RING), witness_of(RING));
    assert_eq!(flaw(&ring, &ring), Some("step"));
    assert_eq!(flaw(&ring, &machine(&witness.ascii())), None);
    let binary = machine(&read(witness.binary()).unwrap().source().text);
    assert_eq!(flaw(&ring, &binary), None);
}

#[test]
fn the_witness_of_any_safe_circuit_meets_the_conditions() {
    fn property(mut model: Machine) {
        // The properties are the last literals that no run makes true.
        let variables = 1 + model.inputs + model.latches.len() + model.gates.len();
        model.bad = Vec::from_iter(0..2 * variables);
        let safe = (0..2 * variables).rev().filter(|&literal| model.depth(literal).is_none());
        model.bad = safe.take(3).collect();
        assert_eq!(flaw(&model, &machine(&witness_of(model.binary()).ascii())), None);
    }
    check(16, 200, property as fn(Machine));
}

#[test]
fn what_has_no_witness_is_refused() {
    let folder = Folder::with("c.aag", COUNTER);
    folder.write("ring.aag", RING);
    folder.write("a.stab", r"P /\ ~P");
    for (proof, cause) in [
        ("c.aag", "`three` fails"),
        ("c.aag --claim loose", "some properties are left out"),
        ("ring.aag --engine stab", "--engine induction"),
        ("a.stab", "not about a circuit"),
    ] {
        folder.stabcert(&format!("prove {proof} -o c.cert")).exits(0);
        folder.refuses("export c.cert --to witness-circuit", cause);
    }
}

#[test]
#[ignore = "needs ABC"]
fn abc_finds_a_witness_inductive() {
    let folder = Folder::with("ring.aag", RING);
    folder.stabcert("prove ring.aag -o c.cert").exits(0);
    folder.stabcert("export c.cert --to witness-circuit -o w.aig").exits(0);
    let mut abc = Command::new("berkeley-abc");
    abc.args(["-q", "read w.aig; ind -F 2"]);
    let report = folder.run(abc, "-s").exits(0);
    assert!(report.contains("Networks are equivalent"), "{report}");
}
