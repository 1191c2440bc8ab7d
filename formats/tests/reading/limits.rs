//! Large input is read, and excessive input is refused with the flag to raise.

use stabcert_formats::Language::{self, Ltlf, Schema};
use stabcert_formats::{Limits, Reader};

use crate::read_within;

/// The length of the statement once it is read and printed, or the message.
fn outcome(limits: Limits, language: Language, text: &str) -> Result<usize, String> {
    let job = || {
        let (pool, problem) = read_within(limits, language, text).map_err(|error| error.message)?;
        problem.statement(&pool).map(|text| text.len()).map_err(|limit| limit.to_string())
    };
    limits.with_stack(job).unwrap()
}

#[track_caller]
fn needs(flag: &str, limits: Limits, language: Language, text: &str) {
    let message = outcome(limits, language, text).unwrap_err();
    assert!(message.ends_with(&format!("raise it with --max-{flag}")), "{message}");
}

fn conjunction(terms: usize) -> String {
    Vec::from_iter((0..terms).map(|index| format!("P_{index}"))).join(r" /\ ")
}

/// `count` macros, each with this body around the one before, which is called `F`.
fn macros(count: usize, body: &str) -> String {
    let define = |k| format!("let F{k}(i) := {} in\n", body.replace('F', &format!("F{}", k - 1)));
    format!("let F0(i) := P_i in {} F{count}(n)", String::from_iter((1..=count).map(define)))
}

/// Each way to nest, `levels` deep as the limit counts them.
fn nestings(levels: usize) -> [(Language, String); 8] {
    let around = |open: &str, close: &str, count| open.repeat(count) + "P" + &close.repeat(count);
    [
        (Schema, around("(", ")", levels - 1)),
        (Schema, around("~", "", levels - 1)),
        (Schema, around(r"/\i=1..n ", "", levels - 1)),
        (Schema, around("P (+) ", "", levels)),
        (Schema, around(r"(P <-> P -> P (+) P \/ P /\ ", ")", (levels - 1) / 6)),
        (Schema, macros(levels - 2, "F(i+1)")),
        (Ltlf, around("X ", "", levels - 1)),
        (Ltlf, around("(P U ", ")", (levels - 1) / 2)),
    ]
}

#[test]
fn a_flat_conjunction_needs_no_depth() {
    let (text, shallow) = (conjunction(100_000), Limits { depth: 2, ..Limits::default() });
    assert_eq!(outcome(shallow, Schema, &text), Ok(text.len()));
}

#[test]
fn sixty_doubling_macros_stay_small() {
    let length = outcome(Limits::default(), Schema, &macros(60, r"F(i) /\ F(i)")).unwrap();
    assert!(length < 3000, "{length}");
}

#[test]
fn nesting_up_to_the_limit_fits_the_stack_and_more_is_refused() {
    let limits = Limits { depth: 20_000, ..Limits::default() };
    for (language, text) in nestings(20_000) {
        assert_eq!(outcome(limits, language, &text).err(), None, "{text:.40}");
    }
    for (language, text) in nestings(20_006) {
        needs("depth", limits, language, &text);
    }
}

#[test]
fn a_remembered_expansion_still_counts_as_depth() {
    // No call expands more than ten macros, but the formula is thirty deep.
    let text = macros(30, r"F(i) /\ Q").replace(" F30(n)", r" F10(n) /\ F20(n) /\ F30(n)");
    needs("depth", Limits { depth: 25, ..Limits::default() }, Schema, &text);
}

#[test]
fn macros_that_really_double_are_refused() {
    let text = macros(60, r"F(2i) /\ F(2i+1)");
    needs("expansion", Limits { expansion: 10_000, ..Limits::default() }, Schema, &text);
    needs("memory", Limits { memory_mib: 2, ..Limits::default() }, Schema, &text);
}

#[test]
fn long_names_are_paid_for_at_each_use() {
    let (name, limits) = ("a".repeat(10_000), Limits { file_mib: 1, ..Limits::default() });
    let repeated = format!("let F := {name} in {}", ["F"; 200].join(r" /\ "));
    needs("file-size", limits, Schema, &repeated);
    let passed = format!("let F(P) := {} in F({name})", conjunction(100));
    needs("work", Limits { work: 1_000_000, ..limits }, Schema, &passed);
}

#[test]
fn a_term_has_at_most_256_variables() {
    let sum = |count| format!("P_0{}", String::from_iter((0..count).map(|k| format!("+n{k}"))));
    assert!(outcome(Limits::default(), Schema, &sum(256)).is_ok());
    let message = outcome(Limits::default(), Schema, &sum(257)).unwrap_err();
    assert_eq!(message, "a term may have at most 256 variables");
}

#[test]
fn tokens_are_paid_for_only_while_their_text_is_read() {
    let limits = Limits { memory_mib: 1, ..Limits::default() };
    let text = |count| "(~~~~~~~~P) /\\ ".repeat(count) + "P";
    needs("memory", limits, Schema, &text(3000));
    let (mut pool, first) = read_within(limits, Schema, &text(1500)).unwrap();
    let again = Reader::new(&mut pool).read(Schema, &text(1500)).unwrap();
    assert_eq!(again.formula, first.formula);
}

#[test]
fn an_endless_file_is_refused() {
    let limits = Limits { file_mib: 1, ..Limits::default() };
    assert_eq!(limits.read_all(&vec![b' '; 1 << 20][..]).unwrap().len(), 1 << 20);
    let message = limits.read_all(std::io::repeat(b' ')).unwrap_err().to_string();
    assert_eq!(message, "over the file size limit of 1 MiB; raise it with --max-file-size");
}
