//! Certificates as bytes.

use stabcert_formats::certificate::{Certificate, Claim, Evidence, Model, Step};
use stabcert_formats::{Budget, Formula, FormulaId, Language, Limits, Parameter, Symbol, Term};

/// The example of `docs/format.md`.
const BYTES: &[u8] = b"STABCERT\x01\0\0\0\
    \x00\x0cP_n-1|~P_n-1\x00\x02\x01P\x01n\
    \x01\x00\x00\x01\x01\x01\x00\x01\x02\
    \x00\x01\x01\x02";

fn example() -> Certificate {
    let index = Term::from(Parameter(1)).plus(-1).unwrap();
    Certificate {
        language: Language::Schema,
        statement: "P_n-1|~P_n-1".into(),
        claim: Claim::Unsatisfiable,
        names: vec!["P".into(), "n".into()],
        formulas: vec![Formula::Atom(Symbol(0), Some(index))],
        evidence: Evidence::Proof(vec![Step::Clash(FormulaId(2))]),
    }
}

fn decode(bytes: &[u8]) -> Result<Certificate, String> {
    let limits = Limits { memory_mib: 1, ..Limits::default() };
    Certificate::decode(bytes, &mut Budget::new(limits)).map_err(|error| error.to_string())
}

/// Why the example is refused once the byte at `at` is replaced by `new`.
fn refusal(at: usize, new: &[u8]) -> String {
    decode(&[&BYTES[..at], new, &BYTES[at + 1..]].concat()).unwrap_err()
}

#[test]
fn the_bytes_are_as_documented() {
    assert_eq!(example().encode(), BYTES);
    assert_eq!(decode(BYTES), Ok(example()));
}

#[test]
fn integers_take_one_three_five_or_nine_bytes() {
    let table: [(i64, &[u8]); 5] = [
        (125, &[250]),
        (-126, &[251, 251, 0]),
        (-32768, &[251, 255, 255]),
        (32768, &[252, 0, 0, 1, 0]),
        (1 << 31, &[253, 0, 0, 0, 0, 1, 0, 0, 0]),
    ];
    for (value, encoding) in table {
        let model = Model { runs: vec![(Symbol(0), 0, value)], ..Model::default() };
        let certificate = Certificate { evidence: Evidence::Model(model), ..example() };
        assert!(certificate.encode().ends_with(&[&[1, 0, 0], encoding].concat()), "{value}");
        assert_eq!(decode(&certificate.encode()), Ok(certificate));
    }
}

#[test]
fn the_header_is_checked_first() {
    assert!(refusal(0, b"s").starts_with("not a certificate"));
    assert_eq!(refusal(8, &[0]), "format version 0 does not exist");
    let later = decode(b"STABCERT\x03\0\0\0anything").unwrap_err();
    assert_eq!(later, "format version 3 is from a later release: upgrade to read it");
}

#[test]
fn nothing_is_missing_and_nothing_follows() {
    for length in 0..BYTES.len() {
        let wanted = if length < 12 { "not a certificate" } else { "the certificate is cut short" };
        assert!(decode(&BYTES[..length]).unwrap_err().starts_with(wanted), "{length}");
    }
    assert_eq!(refusal(BYTES.len() - 1, &[2, 0]), "trailing bytes follow the certificate");
}

#[test]
fn a_certificate_has_one_encoding() {
    let reason = "damaged certificate: an integer is not in its shortest form";
    assert_eq!(refusal(BYTES.len() - 1, &[251, 2, 0]), reason);
    assert!(refusal(14, &[0xFF]).starts_with("damaged certificate"));
    assert!(refusal(BYTES.len() - 2, &[14]).starts_with("cannot decode"));
}

#[test]
fn a_term_is_in_normal_form() {
    let reason = "cannot decode: a term is not in normal form";
    let (count, coefficient) = (BYTES.len() - 8, BYTES.len() - 5);
    assert_eq!(refusal(coefficient, &[0]), reason);
    // A second monomial in front: the same parameter, and then a counter.
    assert_eq!(refusal(count, &[2, 0, 1, 2]), reason);
    assert_eq!(refusal(count, &[2, 1, 0, 2]), reason);
    let wide = [&[251, 1, 1], &[0, 0, 2].repeat(256)[..]].concat();
    assert_eq!(refusal(count, &wide), "cannot decode: a term has more than 256 variables");
}

#[test]
fn a_stated_length_allocates_nothing() {
    let huge = [253, 0, 0, 0, 0, 0, 0, 0, 0x10];
    for length in [13, BYTES.len() - 3] {
        assert_eq!(refusal(length, &huge), "the certificate is cut short");
    }
}

#[test]
fn short_items_pay_for_their_size_in_memory() {
    let steps = Evidence::Proof(vec![Step::Clash(FormulaId(2)); 50_000]);
    let message = decode(&Certificate { evidence: steps, ..example() }.encode()).unwrap_err();
    assert!(message.ends_with("raise it with --max-memory"), "{message}");
}
