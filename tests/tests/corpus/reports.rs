//! What `batch` writes.

use crate::*;

const NAMES: [&str; 5] =
    ["-o.stab", "<a b=\"&\">.stab", "=SUM(1,2).stab", "line\nend\x1b[2J.stab", "\u{202e}é.stab"];

/// Proves files with awkward names, of which the second is malformed, and returns the output.
fn awkward(desk: &Desk, flags: &str) -> String {
    NAMES.iter().for_each(|name| desk.write(name, "P"));
    desk.write(NAMES[1], "]]> \x01");
    desk.command(&format!("batch {flags} --")).args(NAMES).run().exits(1)
}

#[test]
fn names_stay_text_in_the_table() {
    let table = awkward(&Desk::new(), "--corpus c");
    assert!(
        table.contains("  line\\nend\\u{1b}[2J.stab\n") && table.contains("  \\u{202e}é.stab\n")
    );
    assert!(!table.contains(|letter: char| letter.is_control() && letter != '\n'), "{table}");
    assert!(table.contains("\n5 problems: 4 sat, 0 unsat, 0 unknown, 1 error; "));
}

#[test]
fn names_are_exact_in_json() {
    let report = serde_json::from_str(&awkward(&Desk::new(), "--json")).unwrap();
    assert_eq!(column(&report, "file"), json!(NAMES));
}

#[test]
fn names_are_no_formulas_in_csv() {
    let csv = awkward(&Desk::new(), "--csv -");
    let starts = [
        "file,status,",
        "'-o.stab,sat,",
        "\"<a b=\"\"&\"\">.stab\",error,",
        "\"'=SUM(1,2).stab\",sat,",
        "line\\nend\\u{1b}[2J.stab,sat,",
        "\\u{202e}é.stab,sat,",
    ];
    assert_eq!(csv.lines().count(), starts.len(), "{csv}");
    assert!(csv.lines().zip(starts).all(|(line, start)| line.starts_with(start)), "{csv}");
}

#[test]
fn no_cell_is_a_formula_where_a_spreadsheet_splits_at_semicolons() {
    let desk = Desk::new();
    desk.write("x;=1+1;y; @z;\"-1.stab", "(");
    let csv = desk.run("batch . --csv -").exits(1);
    assert_eq!(csv.matches("x;'=1+1;y;' @z;'\"\"-1.stab").count(), 2, "{csv}");
}

#[test]
fn names_are_no_markup_in_junit() {
    let xml = awkward(&Desk::new(), "--junit - --expect unsat");
    assert!(xml.contains(r#"tests="5" failures="4" errors="1""#), "{xml}");
    assert!(xml.contains(r#"name="&lt;a b=&quot;&amp;&quot;&gt;.stab""#), "{xml}");
    assert!(!xml.contains(['\x01', '\x1b']) && !xml.contains("]]>"), "{xml}");
}

#[test]
#[ignore = "needs python3"]
fn other_programs_read_the_csv_and_the_junit() {
    let desk = Desk::new();
    awkward(&desk, "--csv out.csv --junit out.xml");
    let script = r#"python3 -c '
import csv, xml.etree.ElementTree as xml
print(list(csv.DictReader(open("out.csv", encoding="utf-8")))[1]["file"])
print(xml.parse("out.xml").find(".//testcase[error]").get("name"))'"#;
    assert_eq!(desk.shell(script).exits(0), format!("{0}\n{0}\n", NAMES[1]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_unicode() {
    use std::os::unix::ffi::OsStrExt;
    let desk = Desk::new();
    desk.write(std::ffi::OsStr::from_bytes(b"p/caf\xe9.stab"), "P");
    assert_eq!(column(&desk.json("batch p --corpus c", 0), "file"), json!(["p/caf\\xe9.stab"]));
    assert_eq!(desk.json("corpus --dir c list", 0)[0]["names"], json!(["p/caf\\xe9.stab"]));
}

#[test]
fn no_output_replaces_a_file_of_the_user() {
    let desk = Desk::new();
    ["a.stab", "b.stab", "plain"].iter().for_each(|name| desk.write(name, "P"));
    fs::create_dir(desk.path("empty")).unwrap();
    for (words, message) in [
        ("--csv a.stab b.stab", "a.stab: this is a problem's name"),
        ("plain --junit plain", "plain: this is the input"),
        ("a.stab --journal plain", "plain: this is not a journal"),
        ("a.stab --csv out --junit out", "out: two outputs"),
        ("a.stab --csv absent/out", "absent/out: its folder does not exist"),
        ("a.stab --csv - --json", "only one report"),
        ("empty", "empty: there is no .stab"),
    ] {
        let said = desk.refusal(&format!("batch {words}"));
        assert!(said.starts_with(message), "{words}: {said}");
    }
    assert_eq!([desk.read("a.stab"), desk.read("plain")], [b"P", b"P"]);
}
