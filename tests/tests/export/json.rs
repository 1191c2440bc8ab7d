//! The JSON form loses nothing, and is as the manual says.

use std::fs;

use stabcert::export::import;
use stabcert_tests::project;

use crate::{assert_has, certificates, checked, pinned};

#[test]
fn import_gives_back_the_same_bytes() {
    for (name, certificate) in certificates() {
        let json = checked(&certificate).json();
        assert_eq!(import(json.as_bytes()).unwrap(), certificate, "{name}");
        let laid_out = format!("\u{FEFF}{:#}", json.parse::<serde_json::Value>().unwrap());
        assert_eq!(import(laid_out.as_bytes()).unwrap(), certificate, "{name}");
    }
}

#[test]
fn the_certificate_in_the_manual_is_verified() {
    let manual = fs::read_to_string(project("docs/exports.md")).unwrap();
    let (json, _) = manual.split_once("```json\n").unwrap().1.split_once("```").unwrap();
    assert_eq!(checked(&import(json.as_bytes()).unwrap()).json(), json);
}

#[test]
fn errors_have_a_place_and_a_cause() {
    let cases = [
        ("", "1:1: EOF while parsing a value"),
        ("7", "1:1: invalid type: integer `7`, expected an object with `version`"),
        ("{\"version\": 3}", "this release reads format versions 1 and 2, not 3"),
        ("{\"version\": 1}", "version 1 needs the field `certificate`"),
        ("{\n\"vérsion\": 1}", "2:9: unknown field `vérsion`"),
        (r#"{"certificate": {"evidence": {"proof": [{"magic": 2}"#, "unknown variant `magic`"),
    ];
    for (json, message) in cases {
        assert_has(&import(json.as_bytes()).unwrap_err().to_string(), message);
    }
    assert_has(&import(&pinned("loop.cert")).unwrap_err().cause, "already a certificate");
}
