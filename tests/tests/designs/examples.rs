//! The examples hold, and each has a twin whose counterexample shows its bug.

use std::fs;

use stabcert::Claim;
use stabcert_tests::project;

use crate::{Folder, contains, prove};

fn example(name: &str) -> String {
    fs::read_to_string(project(&format!("examples/{name}.stab"))).unwrap()
}

/// The least counterexample once `right` is replaced by `wrong`, with only some signals.
fn twin(name: &str, [right, wrong]: [&str; 2], show: &[&str]) -> String {
    let text = example(name);
    contains(&text, right);
    let answer = prove(&text.replace(right, wrong));
    assert_eq!(answer.claim, Claim::Invalid);
    answer
        .model
        .unwrap()
        .only(&Vec::from_iter(show.iter().map(|name| name.to_string())))
        .to_string()
}

#[test]
fn the_examples_hold_and_are_short() {
    let lengths =
        [("adder", 4), ("crc32", 15), ("fifo", 20), ("peterson", 30), ("alu", 20), ("arbiter", 12)];
    for (name, most) in lengths {
        let text = example(name);
        let code = text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with("//"));
        assert!(code.count() <= most, "{name}");
        let folder = Folder::with(&[("d.stab", &text)]);
        assert!(
            folder
                .run("stabcert prove d.stab -o c --deny-warnings")
                .exits(0)
                .starts_with("VALID\n")
        );
        assert!(folder.run("stabcheck c d.stab").exits(0).starts_with("VERIFIED VALID\n"));
    }
}

#[test]
fn a_lost_carry_shows_as_a_wrong_sum() {
    let model = prove(&example("adder-bug")).model.unwrap().to_string();
    let number = |name: &str| -> u32 {
        let line = model.lines().find(|line| line.starts_with(name)).unwrap();
        line.rsplit_once("= ").unwrap().1.parse().unwrap()
    };
    assert!(
        model.starts_with("n = 3\n") && model.lines().nth(2).unwrap().starts_with("a "),
        "{model}"
    );
    assert_eq!(number("Add(a, b)"), (number("a ") + number("b ")) % 8);
    assert_ne!(number("sum"), number("Add(a, b)"));
}

#[test]
fn a_checksum_that_starts_from_ones_is_not_linear() {
    let shown = twin(
        "crc32",
        ["r_0      := 0", "r_0 := 0xFFFFFFFF"],
        &["Crc(a (+) b)", "Crc(a)", "Crc(b)"],
    );
    assert!(shown.starts_with("n = 0\n"), "{shown}");
    assert_eq!(shown.matches("0xffffffff").count(), 3, "{shown}");
}

#[test]
fn a_count_that_lacks_a_bit_makes_a_full_fifo_empty() {
    let shown = twin("fifo", ["log2(DEPTH + 1)", "W"], &["head", "full", "empty"]);
    contains(
        &shown,
        "head   0 1 2 3 4 5 6 7 0\nfull   0 0 0 0 0 0 0 0 1\nempty  1 0 0 0 0 0 0 0 1",
    );
}

#[test]
fn keeping_the_turn_lets_both_processes_in() {
    let shown = twin("peterson", [r"q = IDLE \/ ~turn", r"q = IDLE \/ turn"], &["p", "q"]);
    assert!(shown.starts_with("n = 6\n"), "{shown}");
    assert!(shown.lines().skip(2).all(|row| row.ends_with(" 3")), "{shown}");
}

#[test]
fn a_subtraction_without_its_first_carry_is_one_short() {
    let shown =
        twin("alu", ["carry_0   := op_0 = SUB", "carry_0 := false"], &["op", "result", "expected"]);
    assert!(shown.starts_with("n = 1\n"), "{shown}");
    contains(&shown, "op        1");
    assert!(shown.contains("= 0") && shown.contains("= 1"), "{shown}");
}

#[test]
fn a_priority_that_stays_starves_a_line() {
    let answer = prove(&example("arbiter").replace("grant[(k-1) % LINES]_t", "grant[k]_t"));
    let failing = Vec::from_iter(answer.verdicts.iter().filter(|it| it.holds != Some(true)));
    assert_eq!(Vec::from_iter(failing.iter().map(|it| &*it.name)), ["fair"]);
    let model = failing[0].model.as_ref().unwrap();
    let always = |row: String, value| (0..4).all(|t| model.value(&row, t) == Some(value));
    assert!(
        (0..4)
            .any(|k| always(format!("request[{k}]"), true) && always(format!("grant[{k}]"), false))
    );
}

#[test]
fn a_constant_is_set_for_both_programs() {
    let folder = Folder::with(&[("d.stab", &example("fifo"))]);
    contains(&folder.run("stabcert prove d.stab --set DEPTH=0x3 --least -o c").exits(0), "n = 3");
    contains(&folder.run("stabcheck c d.stab --set DEPTH=3").exits(0), "constant    DEPTH = 0x3");
    contains(&folder.run("stabcheck c d.stab").exits(1), "--set");
    contains(&folder.run("stabcheck c d.stab --set DEPTH=4").exits(1), "another problem");
    contains(&folder.run("stabcert prove d.stab --set WIDTH=3").err, "`WIDTH` is no constant");
    contains(&folder.run("stabcert prove d.stab --set DEPTH=deep").err, "no number");
    let line = "stabcert translate d.stab --claim fills --to dimacs --set DEPTH=2,n=2";
    contains(&folder.run(line).exits(0), "p cnf");
}
