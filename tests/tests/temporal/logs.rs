//! `conform` on logs as people save them.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use quickcheck::Gen;
use serde_json::json;
use stabcert_tests::random::{long_run, number, pick};

use crate::Desk;

const MODEL: &str = "Init[Café]\nResponse[Café, Pay] |A.cost > 1.5 |\nExistence[Pay]";
const LOG: &str = "case,activity,cost\n1,Café,2\n2,Wait,\n1,Pay,\n2,Café,1.75\n";
const XES: &str = r#"<?xml version="1.0"?><log><global><string key="concept:name" value="?"/></global>
<trace><string key="concept:name" value="1"/><int key="cost" value="2"/>
<event><string key="concept:name" value="Caf&#233;"><string key="concept:name" value="?"/></string></event>
<event><string value="Pay" key="concept:name"/></event></trace>
<trace><event><string key="concept:name" value="Wait"/></event>
<event><float key="cost" value="1.75"/><string key="concept:name" value="Café"/></event></trace></log>"#;
const REPORT: &str = "case 2 fails
    at event 1 (Wait): m.decl:1: Init[Café]
    at event 2 (Café): m.decl:2: Response[Café, Pay] |A.cost > 1.5 |
    at the end: m.decl:3: Existence[Pay]
1 of 2 cases conform
";

#[test]
fn every_form_of_a_log_gets_the_same_report() {
    let latin = |text: &str| Vec::from_iter(text.chars().map(|c| c as u8));
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(XES.as_bytes()).unwrap();
    let forms = [
        LOG.into(),
        format!("\u{FEFF}{}", LOG.replace('\n', "\r\n")).into(),
        format!("\u{FEFF}{}", LOG.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        latin(LOG),
        "sep=;\nMay;;\nCost;Activity;Case ID\n2;\"Café\";1\n;;\n; Pay ;1\n;Wait;2\n1,75;Café;2"
            .into(),
        "concept:name,time:timestamp,case:concept:name,cost\nPay,2024-01-01T10:00:00Z,1\n\
         Café,2024-01-01 11:00:00+02:00,1,2\nCafé,2024/01/02 00:01,2,9\nWait,2024-01-02,2"
            .into(),
        XES.into(),
        latin(&XES.replace("?>", " encoding='ISO-8859-1'?>")),
        packed.finish().unwrap(),
        r#"["Café","Pay"] {"model":{"trace":["Wait","Café"],"data":[{},{"cost":2}]}}"#.into(),
    ];
    let desk = Desk::with(&[("m.decl", MODEL)]);
    for (number, form) in forms.into_iter().enumerate() {
        desk.write("log", form);
        let report = desk.cert("conform m.decl log").exits(0);
        assert!(report.starts_with(REPORT), "form {number}: {report}");
    }
    desk.cert("conform m.decl log --strict").exits(4);
}

#[test]
fn a_bad_log_is_refused_with_its_line() {
    let table = [
        ("", "log: the file is empty"),
        ("case,activity\n", "log: the log has no case"),
        ("id,what\n1,a", "log:1: no case and activity columns among `id`, `what`"),
        ("case,activity\n1,a\n,b", "log:3: this row has no case"),
        ("case,activity\n1,a, b", "log:2: this row has more fields than the header"),
        ("case,activity\n1,\"a\n1,b\n", "log:2: a case or an activity runs over several lines"),
        ("<log>\n<trace><event/>", "log:2: this event has no `concept:name`"),
        ("<log>\n<trace>\n", "log:3: the file ends before `</log>`"),
        (r#"{"status":"unsat","model":null}"#, "log: value 1 is not a model"),
    ];
    for (log, message) in table {
        let done = Desk::with(&[("m.decl", MODEL), ("log", log)]).cert("conform m.decl log");
        assert!(done.code == Some(1) && done.err.starts_with(message), "{done:?}");
    }
}

/// This fuzzes the readers of logs.
#[test]
fn a_damaged_log_gets_a_report_or_an_error_that_names_it() {
    let timed =
        "case;activity;timestamp\n1;\"Café\";2024-01-01 11:00:00+02:00\n1;Pay;2024/01/02 00:01";
    let models =
        r#"["Café",null] {"model":{"parameters":{"n":1},"true":{"Pay":[[0,1]]},"trace":["Pay"]}}"#;
    let (desk, random) = (Desk::with(&[("m.decl", MODEL)]), &mut Gen::from_size_and_seed(100, 13));
    let mut reports = 0;
    for _ in 0..long_run().unwrap_or(300) {
        let mut log = Vec::from(pick(random, &[LOG, XES, timed, models]));
        for _ in 0..number(random, 1..=3) {
            let mut at = || number(random, 0..=log.len() as i64 - 1) as usize;
            let (from, to) = (at(), at());
            let piece = match number(random, 0..=3) {
                0 => log[from..log.len().min(from + 12)].to_vec(),
                1 => vec![number(random, 0..=255) as u8],
                2 => pick(random, &["-", "9999999999999999999", "\"", "\n", "<", "&", "["]).into(),
                _ => Vec::new(),
            };
            log.splice(to..=to, piece);
        }
        desk.write("log", &log);
        let finished = desk.cert("conform m.decl log");
        let is_report = matches!(finished.code, Some(0 | 3));
        let is_error = finished.code == Some(1) && finished.err.contains("log:");
        assert!(is_report || is_error, "{finished:?} on {}", log.escape_ascii());
        reports += u32::from(is_report);
    }
    assert!(reports > 30, "{reports}");
}

#[test]
fn cases_that_are_mixed_over_more_rows_than_are_held_keep_their_order() {
    let rows =
        ["a", "b", "c"].iter().flat_map(|it| (0..20_000).map(move |case| format!("{it},{case}\n")));
    let model = "Init[a]\nChain Succession[a, b]\nChain Succession[b, c]\nEnd[c]";
    let desk = Desk::with(&[
        ("m.decl", model),
        ("log", &format!("what,who\n{}", String::from_iter(rows))),
    ]);
    let report = desk.cert("conform m.decl log --case-column who --activity-column what").exits(0);
    assert_eq!(report, "20000 of 20000 cases conform\n");
}

#[test]
fn conditions_on_two_events_and_on_time_are_evaluated_or_said_not_to_be() {
    let log = "case,activity,who,time\n1,a,Al,2024-01-01 10:00\n1,b,Al,2024-01-01 11:30\n\
               2,a,Al,2024-01-01 10:00\n2,b,Bo,2024-01-01 11:30\n\
               3,a,Al,2024-01-01 10:00\n3,b,Al,2024-01-01 13:00\n4,a,Al,\n4,b,Al,";
    let desk = Desk::with(&[("m.decl", "Succession[a, b] | |same who |1,2,h"), ("log", log)]);
    let report: serde_json::Value =
        desk.cert("conform m.decl log --json").exits(3).parse().unwrap();
    let verdicts = report["cases"].as_array().unwrap().iter().map(|case| &case["conforms"]);
    assert_eq!(json!(Vec::from_iter(verdicts)), json!([true, false, false, null]));
}

#[test]
fn the_models_that_prove_prints_conform() {
    let model = "r: float between 0 and 1\nExistence[a] |A.r > 0.25 and A.r < 0.26\nEnd[b]\nNot Chain Response[a, b]";
    let desk = Desk::with(&[
        ("m.decl", model),
        ("f.ltlf", "X (a & b) & G (a -> X c)"),
        ("g.ltlf", "F c & G !b"),
    ]);
    for file in ["m.decl", "f.ltlf"] {
        desk.write("model", desk.cert(&format!("prove {file} --json --least")).exits(0));
        assert_eq!(desk.json(&format!("conform {file} model"))["conforming"], 1);
    }
    assert!(desk.cert("conform g.ltlf model").exits(0).contains("g.ltlf:1: G !b"));
}

#[test]
fn values_as_programs_write_them_are_read_or_said_not_to_be() {
    let desk = Desk::with(&[("m.decl", "Response[a, b] |A.cost > 0.001 or A.urgent is true | |")]);
    let check = |row: &str| {
        desk.write("log", format!("[Export]\ncase,activity,cost,urgent\n1,{row}"));
        desk.cert("conform m.decl log --strict")
    };
    for row in ["a,0.0012345678901234567,", "a,1e30,", "a,0,TRUE", "a,0,True"] {
        check(row).exits(4);
    }
    check("a,1e-30,FALSE").exits(0);
    for row in ["a,\"1,500\",", "a,$15,", "a,none,"] {
        let finished = check(row);
        assert!(finished.err.contains("is no number"), "{finished:?}");
        finished.exits(3);
    }
}

#[test]
fn an_activity_that_is_nearly_one_of_the_model_gets_a_warning() {
    let desk = Desk::with(&[("m.decl", "Response[Café, Pay]")]);
    for name in ["café", "Cafe\u{301}"] {
        desk.write("log", format!("case,activity\n1,{name}\n2,Pay"));
        let finished = desk.cert("conform m.decl log");
        assert!(finished.err.contains("otherwise than the file's `Café`"), "{finished:?}");
    }
}
