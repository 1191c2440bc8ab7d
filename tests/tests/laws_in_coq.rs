//! The laws that `checker/coq/laws` proves are those that the checker grants. Coq is not needed.

use stabcert_formats::words::LAWS;

const COQ_LAWS: &str = include_str!("../../checker/coq/laws/Laws.v");
const COQ_READER: &str = include_str!("../../checker/coq/laws/Infix.v");
const RUST_READER: &str = include_str!("../../formats/src/read/words/infix.rs");

/// The strings in each row of the table that `source` declares with `head`. The rows start on the
/// next line and end in `closer`, and the table ends at a line that starts with `]`.
fn table<'a>(source: &'a str, head: &str, closer: char) -> Vec<Vec<&'a str>> {
    let (_, rest) = source.split_once(head).unwrap_or_else(|| panic!("`{head}` is missing"));
    let lines = rest.lines().skip(1).take_while(|line| !line.starts_with(']'));
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    for (place, piece) in lines.flat_map(|line| line.split('"').enumerate()) {
        if place % 2 == 1 {
            row.push(piece);
            continue;
        }
        assert!(piece.chars().all(|c| " &[](),;".contains(c)), "`{piece}` is no part of a table");
        if piece.contains(closer) {
            rows.push(std::mem::take(&mut row));
        }
    }
    assert!(!rows.is_empty() && row.is_empty(), "`{head}` is not followed by whole rows");
    rows
}

#[test]
fn coq_proves_the_laws_that_the_checker_grants() {
    let proved = table(COQ_LAWS, "Definition laws :", ')');
    for (proved, &(name, variables, text)) in proved.iter().zip(LAWS) {
        assert_eq!(proved, &[name, variables, text], "`Laws.v` and `laws.rs` differ");
    }
    assert_eq!(proved.len(), LAWS.len(), "`Laws.v` and `laws.rs` differ in length");
}

#[test]
fn operators_bind_alike_in_both_readers() {
    assert_eq!(
        table(COQ_READER, "Definition levels :", ']'),
        table(RUST_READER, "const LEVELS:", ']')
    );
}
