//! A counterexample as a table, as JSON, on the page, as a witness and as a waveform.

use serde_json::{Value, json};

use crate::{COUNTER, Folder, decide};

/// The first word of each row of the table.
fn rows(symbols: &[&str]) -> Vec<String> {
    let mut text = format!("aag {0} {0} 0 0 0 1\n", symbols.len());
    text.extend((1..=symbols.len()).map(|input| format!("{}\n", 2 * input)));
    text += "1\n";
    text.extend(symbols.iter().zip(0..).map(|(name, input)| format!("i{input} {name}\n")));
    let table = decide(text).model.unwrap().to_string();
    table.lines().skip(2).map(|row| row.trim_end_matches('0').trim_end().into()).collect()
}

#[test]
fn bits_form_buses_in_the_order_of_the_file() {
    assert_eq!(rows(&["z[1]", "a", "z[0]", "m[2][0]", "m[2][1]"]), ["z", "a", "m[2]"]);
    assert_eq!(rows(&["x<0>", "x<1>", "x<3>", "y[4]", "y[5]"]), ["x[1:0]", "x<3>", "y[5:4]"]);
    assert_eq!(rows(&["a[0] u.b[0]", "a[1] top u.b[1]", "$auto"]), ["a", "u.b", "top"]);
    assert_eq!(rows(&["red light", "same", "same"]), ["red light", "same", "same (i2)"]);
}

#[test]
fn each_property_has_a_verdict_in_the_names_of_the_design() {
    let folder = Folder::with("c.aag", COUNTER);
    let report = folder.stabcert("prove c.aag --least --show count,stuck").exits(0);
    let table = "    n = 3\n           0 1 2 3\n    count  0 1 2 3\n    stuck  0 0 0 0";
    let verdicts = format!("c.aag:6: three: SATISFIABLE\n{table}\nc.aag:7: loose: UNSATISFIABLE");
    assert_eq!(report, format!("SATISFIABLE\n{verdicts}\n"));

    let report = folder.stabcert("prove c.aag --least --json --witness w").exits(0);
    let model = &serde_json::from_str::<Value>(&report).unwrap()["model"];
    assert_eq!(model["buses"], json!({ "count": [[0, "0"], [1, "1"], [2, "2"], [3, "3"]] }));
    let witnesses = folder.text("w");
    assert!(
        witnesses.starts_with("1\nb0\n000\n1\n1\n1\n") && witnesses.ends_with("\n.\n0\nb1\n.\n")
    );
}

#[test]
fn the_page_shows_buses_as_numbers_and_names_as_text() {
    let folder = Folder::with("c.aag", COUNTER.replace("stuck", "<b>"));
    folder.stabcert("prove c.aag --least -o c.cert").exits(0);
    let page = folder.stabcert("export c.cert --to html").exits(0);
    assert!(page.contains("index<li>go<li>count<li>&lt;b&gt;</ul>") && !page.contains("<b>"));
    assert_eq!(page.matches(">3</text>").count(), 2, "the index, and the value of the bus");
}

#[test]
fn a_waveform_has_buses_and_ends_after_the_last_step() {
    let folder = Folder::with("c.aag", COUNTER.replace("stuck", "a $end b"));
    let mut prover = stabcert_tests::stabcert();
    prover.args(["prove", "--show", "count,a $end b"]);
    folder.run(prover, "c.aag --least --vcd c.vcd").exits(0);
    let dump = folder.text("c.vcd");
    assert!(dump.contains("$var wire 2 & count $end\n$var wire 1 ' a__end_b $end\n"), "{dump}");
    assert!(dump.ends_with("b00 &\n0'\n#1\nb01 &\n#2\nb10 &\n#3\nb11 &\n#4\n"), "{dump}");
}

#[test]
fn every_language_has_a_waveform() {
    let folder = Folder::with("a.stab", r"on /\ P_-1 /\ ~P_1");
    folder.stabcert("prove a.stab --vcd a.vcd").exits(0);
    let dump = folder.text("a.vcd");
    assert!(dump.contains("1 % on $end\n$var wire 1 & P $end\n$var integer 64 ' index"), "{dump}");
    let changes = dump.lines().skip_while(|&line| line != "#0").filter(|it| !it.starts_with('b'));
    assert_eq!(Vec::from_iter(changes), ["#0", "1%", "1&", "#1", "x&", "#2", "0&", "#3"]);

    folder.write("a.ltlf", "a & X !a");
    folder.stabcert("prove a.ltlf --least --vcd a.vcd").exits(0);
    assert!(folder.text("a.vcd").ends_with("1&\n#1\n0&\n#2\n"));

    folder.write("none.ltlf", "a & !a");
    assert!(folder.stabcert("prove none.ltlf --vcd none.vcd").err.contains("there is no model"));
    assert!(!folder.path("none.vcd").exists());
}

#[test]
fn no_trace_replaces_the_circuit_or_another_output() {
    let folder = Folder::with("c.aag", COUNTER);
    folder.write("a.stab", "P");
    folder.refuses("prove c.aag --witness c.aag", "this is the input");
    folder.refuses("prove c.aag --vcd out -o ./out", "two outputs");
    folder.refuses("prove c.aag --vcd -", "name a file");
    folder.refuses("prove a.stab --witness w", "--witness is for circuits");
    folder.refuses("prove c.aag --core", "--core");
    assert_eq!(folder.text("c.aag"), COUNTER);
}
