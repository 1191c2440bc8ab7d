//! A file that is no circuit gets a message with the place and the cause.

use stabcert::{Language, Limits, Problem};

use crate::read;

#[test]
fn each_flaw_is_named_at_its_place() {
    let cases: &[(&[u8], &str)] = &[
        (b"", "1:1: an AIGER file starts with"),
        (b"aag 1 1 0\n", "1:10: expected the header's five numbers"),
        (b"aag 0 0 0 0 0\n", "1:1: the circuit has no bad state and no output"),
        (b"aag 1 1 0 0 0 0 0 1\n2\n1\n2\n", "1:19: justice is not supported"),
        (b"aag 1 1 0 0 0 1 0 0 1\n2\n2\n2\n", "1:21: fairness is not supported"),
        (b"aag 0 0 0 1 0 0 0 0 0 0\n0\n", "1:23: expected the end of the line"),
        (b"aag 99999999999 0 0 1 0\n0\n", "1:5: a number must be below 2^32"),
        (b"aag 4000000000 0 0 1 0\n0\n", "1:5: the largest variable must be below 2^31"),
        (b"aag 1 2 0 1 0\n2\n4\n2\n", "1:5: the largest variable is 1, but"),
        (b"aig 2 1 0 1 0\n2\n", "1:5: at byte 4: the largest variable is 2, but"),
        (b"aag 1 1 0 1 0\n3\n2\n", "2:1: an input must be an even literal"),
        (b"aag 1 1 0 1 0\n2\n4\n", "3:1: literal 4 is above the header's largest, 3"),
        (b"aag 1 1 0 1 0\n2\n-2\n", "3:1: expected an output"),
        (b"aag 2 1 0 1 0\n2\n5\n", "3:1: literal 5 is not defined"),
        (b"aag 2 1 0 1 1\n2\n2\n2 1 1\n", "4:1: literal 2 is defined twice"),
        (b"aag 2 0 0 1 2\n2\n2 4 1\n4 3 1\n", "3:1: this gate depends on itself"),
        (
            b"aag 2 1 1 1 0\n2\n4 2 2\n4\n",
            "3:5: a latch resets to 0, to 1, or to its own literal 4",
        ),
        (b"aag 2 1 0 1 1\n2\n4\n4 2", "4:4: the file ends before an operand"),
        (b"aag 9 1 0 1 0\n12\n1", "3:1: the file may be cut short in this number"),
        (b"aag 1 1 0 1 0\n2\n2\n3\n", "4:1: the header announces fewer lines"),
        (b"aag 1 1 0 1 0\n2\n2\ni1 x\n", "4:1: `i1` is not among the 1"),
        (b"aag 1 1 0 1 0\n2\n2\ni0 x\ni0 y\n", "5:1: `i0` has a name already"),
        (b"aag 1 1 0 1 0\n2\n2\ni0\n", "4:1: `i0` lacks its name"),
        (b"aig 0 0 0 1 0\n0\no0 a\x0Cb\n", "3:1: at byte 16: `o0` has a line break in its name"),
        (b"aig 2 1 0 1 1\n4\n\x00\x00", "3:1: at byte 16: the operands of gate 4"),
        (b"aig 2 1 0 1 1\n4\n\x02\x03", "3:1: at byte 16: the operands of gate 4"),
        (b"aig 2 1 0 1 1\n4\n\xFF\xFF\xFF\xFF\xFF\x01", "3:1: at byte 16: the operands of gate 4"),
        (b"aig 2 1 0 1 1\n4\n\x02\x81", "3:3: at byte 18: the file ends before the end of gate 4"),
    ];
    for (file, message) in cases {
        let error = read(file).expect_err(message).to_string();
        assert!(error.starts_with(message), "{}\n{error}", file.escape_ascii());
    }
}

#[test]
fn a_header_that_lies_is_refused_before_anything_is_paid_for() {
    let limits = Limits { memory_mib: 1, ..Limits::default() };
    let refusal = |file: &str| Problem::read(Language::Aiger, file.as_bytes(), limits).unwrap_err();
    for form in ["aag", "aig"] {
        for counts in ["0 2000000000 1 0", "0 0 1 2000000000", "2000000000 0 4000000000 0"] {
            let error = refusal(&format!("{form} 2000000000 {counts}\n2\n")).to_string();
            assert!(error.contains("but only 2 bytes follow"), "{error}");
        }
    }
    // The inputs of the binary form take no room in the file.
    assert!(refusal("aig 2000000000 2000000000 0 1 0\n2\n").to_string().contains("memory limit"));
    let sparse = b"aag 2000000000 1 0 1 0\n4000000000\n4000000001\n";
    assert!(Problem::read(Language::Aiger, sparse, limits).is_ok());
}
