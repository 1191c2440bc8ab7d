//! What is refused, and where.

use stabcert::{Claim, Language, Limits, Problem};

use crate::{contains, prove};

#[track_caller]
fn refuses(table: &[(&str, &str)]) {
    for (body, message) in table {
        let error = Problem::parse(&format!("input a\n{body}")).expect_err(body);
        contains(&error.to_string(), message);
    }
}

#[test]
fn a_second_definition_names_both_places() {
    refuses(&[
        (
            "x := a\nx := ~a\nclaim c: x_0",
            "3:1: `x` is defined twice at position 0: here and at line 2, column 1",
        ),
        (
            "x_0 := a_0\nx_t := a_t\nclaim c: x_0",
            "3:1: `x` is defined twice at position 0: here and at line 2",
        ),
        ("x_t+1 := a_t\nx_3 := true\nclaim c: x_0", "3:1: `x` is defined twice at position 3"),
        ("x_0 := true\nx_0 := true\nclaim c: x_0", "3:1: `x` is defined twice at position 0"),
        ("wire r[2]\nr[k] := a\nr[1] := a\nclaim c: true", "4:1: `r[1]` is defined twice"),
        ("a_0 := true\nclaim c: a_0", "2:1: `a` is an input (line 1, column 7)"),
        ("block B(x) -> y { x := true; y := x }\nclaim c: B(a)_0", "2:19: `x` is an argument"),
        ("wire a\nclaim c: true", "2:6: `a` is declared twice: here and at line 1, column 7"),
    ]);
}

#[test]
fn a_missing_definition_is_named() {
    refuses(&[
        (
            "x_t+1 := x_t\nclaim c: x_n",
            "2:1: `x` has no definition at position 0; the one at line 2, column 1",
        ),
        ("x_0 := true\nclaim c: x_0", "`x` has no definition at position 1"),
        (
            "x_0 := true\nx_t+2 := x_t\nclaim c: x_0",
            "`x` has no definition at position 1; the one at line 3",
        ),
        ("wire r[2]\nr[0] := a\nclaim c: true", "2:6: `r[1]` has no definition"),
        ("block B(x) -> y { }\nclaim c: B(a)_0", "2:15: `B.1.y` has no definition"),
        ("claim c: b_0", "2:10: `b` is not declared"),
        ("block B() -> y { y := a }\nclaim c: B()_0", "`a` is not declared in this block"),
    ]);
}

#[test]
fn a_loop_without_delay_names_each_link() {
    refuses(&[
        (
            "x := y\ny := ~x\nclaim c: true",
            "`x` reads `y` at line 2, column 6; `y` reads `x` at line 3, column 7",
        ),
        ("x := x\nclaim c: true", "2:6: `x` (line 2, column 1) depends on itself without delay"),
        ("x_t := ~x_t+1\nclaim c: true", "depends on itself"),
        ("x_0 := true\nx_t+1 := ~x_n\nclaim c: true", "depends on itself"),
        ("x_0 := y_1\nx_t+1 := x_t\ny := ~x\nclaim c: true", "depends on itself"),
        ("x_0 := ~x_0\nx_t+1 := x_t\nclaim c: true", "depends on itself"),
        ("x_t := \\/j=0..t ~x_j\nclaim c: true", "depends on itself"),
        ("x_t := (+)j=0..t x_j\nclaim c: true", "depends on itself"),
        ("include std\nx := Mux(a, ~x, a)\nclaim c: true", "of `std`"),
        ("block B(x) -> y { y := B(x) }\nclaim c: B(a)_0", "`B` uses itself"),
    ]);
}

#[test]
fn no_position_below_zero_is_read() {
    refuses(&[
        ("x_t := a_t-1\nclaim c: x_n", "2:8: `a` may be read before position 0"),
        ("claim c: a_n-1", "add `assume n >= 1`"),
        ("claim c: /\\i=0..n a_n-1-i", "before position 0"),
        ("claim c: /\\i=0..n /\\j=i-1..n a_j", "before position 0"),
        ("claim c: n >= 1 \\/ a_n-1", "before position 0"),
        ("waive n >= 1\nclaim c: a_n-1", "before position 0"),
        ("x_t-1 := a_t\nclaim c: true", "positions start at 0"),
    ]);
    for claim in ["n >= 1 -> x_n-1", "n < 2 \\/ x_n-2", "/\\i=0..n-1 (x_n-1-i /\\ x_n-1)"] {
        assert_eq!(prove(&format!("wire x\nx := true\nclaim c: {claim}")).claim, Claim::Valid);
    }
}

#[test]
fn every_position_that_is_read_is_defined() {
    let chain = "input a\nx := true\ny_t := x_t+3\nz_t := y_t+2 /\\ x_n+9\n";
    for claim in ["z_n+5", "y_40", "/\\i=0..n z_i+7"] {
        let text = format!("{chain}claim c: {claim}");
        assert_eq!(prove(&text).claim, Claim::Valid, "{claim}");
    }
}

#[test]
fn what_could_be_read_in_two_ways_is_refused() {
    refuses(&[
        ("const a_0 = 1\nclaim c: true", "`a_0` could also be `a` at `0`"),
        ("block B(x, x_0) -> y { y := x_0 }\nclaim c: B(a, a)_0", "`x_0` could also be"),
        ("input x[4], y[4]\nclaim c: ~x_0 = y_0", "3:10: write `(~a) = b` or `~(a = b)`"),
        ("input a_n\nclaim c: true", "`a_n` could also be `a` at `n`"),
        ("x_0 := 0\nx_t+1 := a_t + 1\nclaim c: true", "3:12: this index has a space in it"),
        ("x_0 := 0\nx_t+1 := a\nclaim c: true", "3:10: this needs a position"),
        ("is_ready_t := a_t\nclaim c: true", "declare a name that holds `_`"),
        ("claim c: /\\n=0..3 a_n", "`n` is the size"),
        ("claim c: /\\i=0..n a_i -> a_i", "`i` is not declared"),
        (
            "include std\nclaim c: /\\i=0..n Parity(a_i)_n",
            "an argument or a count cannot depend on it",
        ),
        ("claim c: true\nclaim c: false", "3:7: two claims are called `c`"),
        ("claim c using d: true", "`d` is not a claim above this one"),
    ]);
    let text = "input rst_n, word_count\nwire in_reset\nin_reset := ~rst_n\nclaim c: in_reset_n (+) rst_n_n";
    assert_eq!(prove(text).claim, Claim::Valid);
}

#[test]
fn widths_and_numbers_must_fit() {
    refuses(&[
        ("wire r[2]\nr := a\nclaim c: true", "this has 1 bit(s), where 2 are needed"),
        ("input b[2]\nclaim c: b_0 = 4", "4 does not fit into 2 bit(s)"),
        ("input b[2]\nclaim c: b_0 = -1", "-1 does not fit"),
        ("input b[2]\nclaim c: b[2]_0", "there is no bit 2"),
        ("input b[2], d[3]\nclaim c: (b /\\ d)_0 = 0", "this has 3 bits, not 2"),
        ("input b[2]\nclaim c: b_0 < 1", "BusLess"),
        ("input b[n]\nclaim c: true", "a `word` has n bits"),
        ("const K = 1 / 0\nclaim c: true", "undefined"),
        ("const K = 1 << 127\nclaim c: true", "beyond"),
        ("claim c: a_(n * n)", "terms are linear"),
        ("x := a", "claims nothing"),
    ]);
}

#[test]
fn expansion_and_nesting_have_limits() {
    let limits = Limits { expansion: 50_000, depth: 800, memory_mib: 64, ..Limits::default() };
    let doubling = (1..40)
        .map(|k| format!("block B{k}(x) -> y {{ y := B{0}(x /\\ x_0) (+) B{0}(~x) }}\n", k - 1));
    let table = [
        ("claim c: /\\k=0..1000000000000 true".into(), "--max-expansion"),
        (format!("claim c: {}true", "~".repeat(200)), "--max-depth"),
        (
            format!(
                "input a\nblock B0(x) -> y {{ y := x }}\n{}claim c: B39(a)_0",
                String::from_iter(doubling)
            ),
            "raise it with",
        ),
        ("input a[60000], b[60000]\nclaim c: true".into(), "--max-memory"),
    ];
    for (text, flag) in table {
        contains(
            &Problem::read(Language::Schema, text.as_bytes(), limits).unwrap_err().to_string(),
            flag,
        );
    }
}

#[test]
fn a_schema_may_use_the_words_of_designs_as_names() {
    for text in [
        "input /\\ const",
        "claim",
        "input_1 -> word",
        "block | example",
        "wire' \\/ P",
        "lemma < n",
    ] {
        assert_eq!(Problem::parse(text).unwrap().language(), Language::Schema, "{text}");
    }
}
