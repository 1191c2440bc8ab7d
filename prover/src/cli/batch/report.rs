//! The results as a table, JSON, CSV and JUnit XML. In each, a file's name is only ever text.

use serde_json::{Value, json};

use super::row::{Row, Status};
use crate::cli::corpus::text::{count, printable};
use crate::cli::search::Verdict;

pub struct Report<'a> {
    pub rows: &'a [Row],
    pub expected: Option<Verdict>,
}

impl Report<'_> {
    pub fn count(&self, status: Status) -> usize {
        self.rows.iter().filter(|row| row.status == status).count()
    }

    pub fn unexpected(&self) -> usize {
        self.rows.iter().filter(|row| self.is_unexpected(row)).count()
    }

    fn reused(&self) -> usize {
        self.rows.iter().filter(|row| row.reused).count()
    }

    fn is_unexpected(&self, row: &Row) -> bool {
        matches!(
            (self.expected, row.status),
            (Some(Verdict::Sat), Status::Unsat) | (Some(Verdict::Unsat), Status::Sat)
        )
    }

    /// Why the row counts as a failure, if it does.
    fn reason<'a>(&self, row: &'a Row) -> Option<&'a str> {
        row.reason.as_deref().or(self.is_unexpected(row).then_some("not the expected verdict"))
    }

    pub fn table(&self) -> String {
        let line = |[verdict, class, seconds, id, from, file]: [&str; 6]| {
            format!("{verdict:13}  {class:13}  {seconds:>8}  {id:12.12}  {from:6}  {file}\n")
        };
        let mut table = line(["verdict", "class", "seconds", "certificate", "", "file"]);
        for row in self.rows {
            table += &line([
                &row.verdict(),
                row.class.as_deref().unwrap_or("-"),
                &format!("{:.3}", row.seconds),
                row.certificate.as_deref().unwrap_or("-"),
                if row.reused { "reused" } else { "" },
                &printable(&row.file),
            ]);
            let notes = row.warnings.as_deref().into_iter().chain(self.reason(row));
            table.extend(
                notes.flat_map(str::lines).map(|note| format!("    {}\n", printable(note))),
            );
            for claim in row.claims.iter().filter(|claim| claim.holds != Some(true)) {
                table += &format!("    {}: {}\n", printable(&claim.name), claim.verdict());
            }
        }
        let counts = Status::ALL.map(|status| format!("{} {}", self.count(status), status.word()));
        let (total, reused) = (count(self.rows.len(), "problem"), self.reused());
        table += &format!("\n{total}: {}; {reused} reused", counts.join(", "));
        table.extend(self.expected.map(|_| format!("; {} unexpected", self.unexpected())));
        table
    }

    pub fn json(&self) -> Value {
        let mut summary = json!({ "total": self.rows.len() });
        Status::ALL
            .into_iter()
            .for_each(|status| summary[status.word()] = self.count(status).into());
        (summary["reused"], summary["unexpected"]) =
            (self.reused().into(), self.unexpected().into());
        json!({ "results": self.rows, "summary": summary })
    }

    pub fn csv(&self) -> String {
        let record = |row: &Row| {
            let fields = [
                &row.file,
                row.status.word(),
                &row.verdict(),
                row.class.as_deref().unwrap_or_default(),
                row.certificate.as_deref().unwrap_or_default(),
                &row.reused.to_string(),
                &row.seconds.to_string(),
                first_line(self.reason(row).unwrap_or_default()),
            ];
            fields.map(csv_field).join(",") + "\r\n"
        };
        let header = "file,status,verdict,class,certificate,reused,seconds,reason\r\n";
        header.to_owned() + &String::from_iter(self.rows.iter().map(record))
    }

    pub fn junit(&self) -> String {
        let cases = Vec::from_iter(self.rows.iter().flat_map(|row| self.test_cases(row)));
        let count = |element| cases.iter().filter(|case| case.element == element).count();
        let totals = format!(
            r#"name="stabcert" tests="{}" failures="{}" errors="{}" time="{:.3}""#,
            cases.len(),
            count("failure"),
            count("error"),
            self.rows.iter().fold(0.0, |sum, row| sum + row.seconds),
        );
        let cases = String::from_iter(cases.iter().map(TestCase::xml));
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  \
             <testsuite {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
        )
    }

    /// A case for each named claim, or else one for the file. A claim says itself what is
    /// expected of it, unless the file is expected to fail.
    fn test_cases<'a>(&self, row: &'a Row) -> Vec<TestCase<'a>> {
        let id = row.certificate.as_deref().unwrap_or_default();
        let case = |[class, name]: [&'a str; 2], verdict, reason: Option<&str>| {
            let (element, text) = match reason {
                Some(reason) if row.status == Status::Error => ("error", reason.into()),
                Some(reason) => ("failure", reason.into()),
                None => ("system-out", format!("{verdict} {id}")),
            };
            let seconds = row.seconds / row.claims.len().max(1) as f64;
            TestCase { class, name, seconds, verdict, element, text }
        };
        if row.claims.is_empty() || self.expected == Some(Verdict::Sat) {
            return vec![case(["stabcert", &row.file], row.verdict(), self.reason(row))];
        }
        Vec::from_iter(row.claims.iter().map(|claim| {
            let failure =
                (claim.holds == Some(false)).then(|| format!("line {} does not hold", claim.line));
            let reason = failure.as_deref().or(claim.reason.as_deref());
            case([&row.file, &claim.name], claim.verdict(), reason)
        }))
    }
}

struct TestCase<'a> {
    class: &'a str,
    name: &'a str,
    seconds: f64,
    verdict: String,
    /// `error`, `failure` or `system-out`.
    element: &'static str,
    text: String,
}

impl TestCase<'_> {
    fn xml(&self) -> String {
        let Self { class, name, seconds, verdict, element, text } = self;
        let (class, name, message) = (xml(class), xml(name), xml(first_line(text)));
        let about = match *element {
            "system-out" => String::new(),
            _ => format!(r#" type="{verdict}" message="{message}""#),
        };
        let text = Vec::from_iter(text.lines().map(xml)).join("\n");
        let attributes = format!(r#"classname="{class}" name="{name}" time="{seconds:.3}""#);
        format!(
            "    <testcase {attributes}>\n      <{element}{about}>{text}</{element}>\n    </testcase>\n"
        )
    }
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

/// A field of RFC 4180. In much of the world spreadsheets split at `;`, and then heed no quote
/// that follows a comma. So a cell may start after any `;` too.
fn csv_field(text: &str) -> String {
    let text = Vec::from_iter(printable(text).split(';').map(inert_cell)).join(";");
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// An apostrophe keeps a spreadsheet from reading a cell as a formula.
fn inert_cell(text: &str) -> String {
    let start = text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
    let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{text}") } else { text.into() }
}

fn xml(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    entities.iter().fold(printable(text), |text, &(letter, entity)| text.replace(letter, entity))
}
