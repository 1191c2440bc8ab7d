//! A verdict on a file is one on the circuit that it describes.

use stabcert::{Claim, Limits};
use stabcert_tests::random::check;

use crate::machine::Machine;
use crate::{COUNTER, Folder, decide, read};

/// Runs a counterexample in the competition's format, and tells the property that it refutes.
fn replay(machine: &Machine, witness: &[&str]) -> usize {
    let word = |line: &str, width| {
        assert_eq!(line.len(), width);
        line.bytes().rev().fold(0, |word, digit| 2 * word + u32::from(digit - b'0'))
    };
    let ["1", property, first, inputs @ ..] = witness else { panic!("{witness:?}") };
    let property = property[1..].parse::<usize>().unwrap();
    let (mut state, mut fails) = (word(first, machine.latches.len()), false);
    assert!(machine.is_initial(state));
    for input in inputs {
        let step = machine.step(state, word(input, machine.inputs));
        assert!(step.allowed);
        (state, fails) = (step.next, step.bad[property]);
    }
    assert!(fails);
    property
}

#[test]
fn verdicts_and_witnesses_agree_with_simulation() {
    fn property(machine: Machine) {
        let depths = Vec::from_iter((0..machine.bad.len()).map(|bad| machine.depth(bad)));
        for file in [machine.ascii(), machine.binary()] {
            let verdicts = decide(&file).verdicts;
            let found =
                verdicts.iter().map(|it| it.model.as_ref().and_then(|run| run.parameter("n")));
            assert_eq!(Vec::from_iter(found), depths);

            let mut text = Vec::new();
            stabcert::write_witnesses(&read(&file).unwrap(), &verdicts, &mut text).unwrap();
            let lines = Vec::from_iter(str::from_utf8(&text).unwrap().lines());
            let witnesses =
                lines.split(|&line| line == ".").take_while(|it| it.first() == Some(&"1"));
            let refuted = witnesses.map(|witness| replay(&machine, witness));
            assert!(refuted.eq((0..depths.len()).filter(|&bad| depths[bad].is_some())));
        }
    }
    check(14, 150, property as fn(Machine));
}

#[test]
fn a_file_that_is_cut_short_is_never_another_circuit() {
    fn property(machine: Machine) {
        for file in [machine.ascii(), machine.binary()] {
            let id = read(&file).unwrap().id();
            let prefixes = (0..file.len()).filter_map(|length| read(&file[..length]).ok());
            prefixes.for_each(|prefix| assert_eq!(prefix.id(), id));
        }
    }
    Limits::default().with_stack(|| check(15, 40, property as fn(Machine))).unwrap();
}

#[test]
fn a_latch_starts_at_0_at_1_or_at_either() {
    let claims = |reset| {
        let verdicts = decide(format!("aag 1 0 1 0 0 2\n2 2{reset}\n2\n3\n")).verdicts;
        Vec::from_iter(verdicts.iter().map(|verdict| verdict.holds == Some(true)))
    };
    assert_eq!(
        ["", " 0", " 1", " 2"].map(claims),
        [[true, false], [true, false], [false, true], [false, false]]
    );
}

#[test]
fn constraints_hold_up_to_the_bad_step_and_no_further() {
    assert_eq!(decide("aag 1 1 0 0 0 1 1\n2\n2\n3\n").claim, Claim::Unsatisfiable);
    // The latch breaks the constraint from step 1 on.
    assert_eq!(decide("aag 1 0 1 0 0 1 1\n2 1\n3\n3\n").claim, Claim::Satisfiable);
}

#[test]
fn constraints_that_allow_no_run_get_one_warning() {
    let warnings = |reset| {
        let folder = Folder::with("a.aag", format!("aag 1 0 1 0 0 2 1\n2 2 {reset}\n0\n3\n2\n"));
        folder.stabcert("prove a.aag").err.matches("warning: no initial state").count()
    };
    assert_eq!([0, 1, 2].map(warnings), [1, 0, 0]);
}

#[test]
fn outputs_are_properties_only_without_bad_states() {
    assert_eq!(decide("aag 0 0 0 1 0\n1\n").claim, Claim::Satisfiable);
    assert_eq!(decide("aag 0 0 0 1 0 1\n1\n0\n").claim, Claim::Unsatisfiable);
}

#[test]
fn properties_with_one_name_are_numbered() {
    let names = |symbols| {
        let verdicts = decide(format!("aag 0 0 0 0 0 2\n0\n1\n{symbols}")).verdicts;
        Vec::from_iter(verdicts.into_iter().map(|verdict| verdict.name))
    };
    assert_eq!(names("b1 two words\n"), ["b0", "two words"]);
    assert_eq!(names("b0 same\nb1 same\n"), ["b0", "b1"]);
    assert_eq!(names("b0 b1\n"), ["b0", "b1"]);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let utf16 = [0xFEFF].into_iter().chain(COUNTER.encode_utf16()).flat_map(u16::to_le_bytes);
    let texts = [
        COUNTER.replace('\n', " \r\n"),
        format!("\u{FEFF}{COUNTER}\n\n"),
        format!("{COUNTER}c\n7 7 7\nl0 comment"),
        COUNTER.trim_end().into(),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain([utf16.collect()]) {
        assert_eq!(read(file).unwrap().id(), read(COUNTER).unwrap().id());
    }
}

#[test]
fn a_long_chain_of_gates_may_come_in_reverse() {
    let gates = 100_000;
    let mut text = format!("aag {} 1 0 1 {gates}\n2\n{}\n", gates + 1, 2 * gates + 2);
    text.extend((2..=gates + 1).rev().map(|gate| format!("{} {} 2\n", 2 * gate, 2 * gate - 2)));
    assert_eq!(decide(text).claim, Claim::Satisfiable);
}

#[test]
fn the_checker_reads_the_circuit_itself() {
    let folder = Folder::with("a.aag", "aag 3 1 1 0 1 1\n2\n4 6\n4\n6 4 2\n");
    folder.write("a.aig", b"aig 3 1 1 0 1 1\n6\n4\n\x02\x02c\n\xFF");
    folder.write("reset.aig", b"aig 3 1 1 0 1 1\n6 4\n4\n\x02\x02");
    folder.write("short.aig", b"aig 3 1 1 0 1 1\n6\n4\n\x02");
    folder.stabcert("prove a.aig -o a.cert").exits(0);
    for file in ["a.aag", "a.aig"] {
        let report = folder.stabcheck(&format!("a.cert {file}")).exits(0);
        assert!(report.starts_with("VERIFIED UNSATISFIABLE"), "{report}");
    }
    assert!(folder.stabcheck("a.cert reset.aig").exits(1).starts_with("REJECTED"));
    assert!(folder.stabcheck("a.cert short.aig").exits(1).contains("short.aig:4:2: at byte 21"));
}
