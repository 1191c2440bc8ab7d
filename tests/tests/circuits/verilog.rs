//! From Verilog to a certificate, with the real Yosys.

use std::fs;

use serde_json::{Value, json};
use stabcert_tests::{Run, project, stabcert};

use crate::Folder;

const SAFE: &str = "module m(input a); always @* assert (a || !a); endmodule\n";

/// Each assertion's place and name, and whether it holds.
fn verdicts(report: &str) -> Value {
    let claims = serde_json::from_str::<Value>(report).unwrap()["claims"].take();
    let brief = |it: &Value| json!([it["file"], it["line"], it["name"], it["holds"]]);
    claims.as_array().unwrap().iter().map(brief).collect()
}

#[test]
#[ignore = "needs Yosys"]
fn the_examples_fail_until_they_are_repaired() {
    for (top, assertion, bug, repair) in [
        ("fifo", "count_is_distance", "if (push) count", "if (push && !pop) count"),
        ("arbiter", "served_in_time", "(grant[1]) first <= 0", "(grant[1]) first <= 2"),
    ] {
        let text = fs::read_to_string(project(&format!("examples/{top}.sv"))).unwrap();
        let line = 1 + text.lines().position(|line| line.contains(assertion)).unwrap();
        let (folder, prove) =
            (Folder::with("d.sv", &text), format!("prove d.sv --top {top} -o d.cert"));
        let finished = folder.stabcert(&format!("{prove} --vcd d.vcd --witness d.aiw"));
        assert!(finished.err.contains("about d.aig; Yosys is trusted"), "{}", finished.err);
        assert!(finished.exits(0).contains(&format!("d.sv:{line}: {assertion}: SATISFIABLE")));
        assert!(
            folder.text("d.vcd").contains(" clk $end") && folder.text("d.aiw").starts_with('1')
        );
        assert!(folder.stabcheck("d.cert d.aig").exits(0).starts_with("VERIFIED SATISFIABLE"));

        folder.write("d.sv", text.replace(bug, repair));
        assert!(folder.stabcert(&prove).exits(0).starts_with("UNSATISFIABLE"));
        assert!(folder.stabcheck("d.cert d.aig").exits(0).starts_with("VERIFIED UNSATISFIABLE"));
        folder.stabcert("export d.cert --to witness-circuit").exits(0);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn each_assertion_has_its_own_place_and_verdict() {
    let design = "`include \"low.svh\"
        module m(input clk, input [1:0] x);
          reg unset, set = 1;
          always @(posedge clk) {unset, set} <= {unset, set};
          low u(clk, x[0]), v(clk, x[1]);
          always @* begin
            assume (!x[1]);
            z: assert (set);
            a: assert (!unset); assert (x != 2); assert (1'bx);
            cover (x == 1);
          end
          wire [2:0] carry = {carry[1:0] & x, set};
          always @* no_loop: assert (!carry[2]);
        endmodule";
    let folder = Folder::with("d.sv", design);
    folder.write(
        "low.svh",
        "module low(input clk, input b);\nalways @(posedge clk) assert (!b);\nendmodule\n",
    );
    let expected = json!([
        ["d.sv", 8, "z", true],
        ["d.sv", 9, "a", false],
        ["d.sv", 9, "assert@9", true],
        ["d.sv", 9, "assert@9#2", false],
        ["d.sv", 13, "no_loop", true],
        ["low.svh", 2, "u.assert@2", false],
        ["low.svh", 2, "v.assert@2", true],
    ]);
    assert_eq!(verdicts(&folder.stabcert("prove d.sv --top m --json").exits(0)), expected);
}

#[test]
#[ignore = "needs Yosys"]
fn a_file_name_is_only_a_name() {
    let folder = Folder::with("a1.sv", SAFE.replace("||", "&&"));
    for name in ["a[1].sv", "-p x.sv", "\"a\"; help #\n.sv"] {
        folder.write(name, format!("\u{FEFF}{}", SAFE.replace('\n', "\r\n")));
        let mut prover = stabcert();
        prover.current_dir(&folder.0).args(["prove", "--top=m", "--json", "--", name]);
        assert_eq!(verdicts(&prover.run().exits(0)), json!([[name, 1, "assert@1", true]]));
    }
}

#[test]
#[ignore = "needs Yosys"]
fn what_a_circuit_cannot_say_is_refused() {
    let clocked = |edge| {
        format!(
            "reg p, q; always @(posedge a) p <= b; always @({edge}) q <= b; always @* assert (p == q);"
        )
    };
    for (body, cause) in [
        ("assign y = a;".into(), "no `assert`"),
        ("assign y = ;".into(), "d.sv:2: ERROR"),
        (clocked("posedge c"), "several clocks, `posedge a` and `posedge c`"),
        (clocked("negedge a"), "several clocks, `negedge a` and `posedge a`"),
        ("assign y = !(y & a); always @* assert (y);".into(), "logic loop"),
        ("assign y = 1, y = a; always @* assert (a);".into(), "conflicting drivers"),
        (
            "assert property (a); assert property (s_eventually b);".into(),
            "d.sv:2: only safety properties",
        ),
    ] {
        let design = format!("module m(input a, b, c, output y);\n{body}\nendmodule\n");
        Folder::with("d.sv", design).refuses("prove d.sv --top m", cause);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn the_time_limit_ends_yosys() {
    let endless = "module m; integer i; initial for (i = 0; i >= 0; i = i) ; endmodule";
    let report =
        Folder::with("d.sv", endless).stabcert("prove d.sv --top m --timeout 0.2").exits(3);
    assert!(report.starts_with("UNKNOWN\nYosys has not finished"), "{report}");
}

#[test]
fn verilog_in_the_wrong_place_gets_advice() {
    let folder = Folder::with("d.sv", SAFE);
    folder.refuses("prove d.sv", "--top MODULE");
    assert!(folder.stabcert("batch d.sv").exits(1).contains("--top MODULE"));
    folder.write("a.stab", "P");
    folder.stabcert("prove a.stab -o a.cert").exits(0);
    assert!(folder.stabcheck("a.cert d.sv").exits(1).contains("keeps a circuit (.aig)"));
    folder.stabcert("prove d.sv --top m;help").exits(2);

    let mut prover = stabcert();
    prover.env("PATH", folder.path("nowhere"));
    assert!(folder.run(prover, "prove d.sv --top m").err.contains("needs `yosys`"));
}

#[test]
fn the_circuit_replaces_no_file_of_the_user() {
    let folder = Folder::with("d.sv", SAFE);
    folder.write("d.aig", "mine");
    folder.refuses("prove d.sv --top m", "this would be replaced");
    folder.refuses("prove d.sv --top m --aiger d.sv", "this is the input");
    folder.refuses("prove d.sv --top m -o e.aig", "two outputs");
    assert_eq!(folder.text("d.aig"), "mine");
}

#[test]
#[ignore = "needs Yosys"]
fn what_yosys_would_get_wrong_is_refused() {
    let bound =
        format!("module c(input a); always @* assert (a); endmodule\n{SAFE}bind m c it(a);");
    let gated = "module m(input clk, en); wire g = clk & en; reg q = 0;
        always @(posedge g) q <= 1; always @* assert (!q); endmodule";
    for (text, cause) in [
        (&*bound, "d.sv:3: Yosys ignores `bind`"),
        (gated, "is gated, or no input"),
        ("module m; /* bind\n", "d.sv:1: this `/*` is never closed"),
    ] {
        Folder::with("d.sv", text).refuses("prove d.sv --top m", cause);
    }
    let harmless = format!("// bind\n`define bind_it \"bind \\\" bind\"\n{SAFE}");
    Folder::with("d.sv", harmless).stabcert("prove d.sv --top m").exits(0);
}

#[test]
#[ignore = "needs Yosys"]
fn an_included_file_is_read_as_it_is_saved_and_never_replaced() {
    let folder = Folder::with(
        "d.sv",
        "module m(input a);\n`include \"p.svh\"\nalways @* assert (!a);\nendmodule",
    );
    let included = "\u{FEFF}\r\nalways @* inner: assert (a);\r\n";
    folder.write("p.svh", Vec::from_iter(included.encode_utf16().flat_map(u16::to_le_bytes)));
    let report = folder.stabcert("prove d.sv --top m --json").exits(0);
    assert_eq!(
        verdicts(&report),
        json!([["d.sv", 3, "assert@3", false], ["p.svh", 2, "inner", false]])
    );
    folder.refuses("prove d.sv --top m -o p.svh", "p.svh: this is the input");
    folder.refuses(
        "prove d.sv --top m --claim other",
        "no claim called `other`, only assert@3, inner",
    );
}

#[test]
#[ignore = "needs Yosys"]
fn the_warnings_of_yosys_are_warnings() {
    let folder = Folder::with("d.sv", "module m(input a);\nalways @* assert (typo); endmodule");
    let report: Value =
        serde_json::from_str(&folder.stabcert("prove d.sv --top m --json").exits(0)).unwrap();
    assert_eq!(
        [&report["warnings"][0]["file"], &report["warnings"][0]["line"]],
        [&json!("d.sv"), &json!(2)]
    );
    folder.refuses("prove d.sv --top m --deny-warnings", "--deny-warnings");
}
