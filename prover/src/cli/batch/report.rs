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
        let totals = format!(
            r#"name="stabcert" tests="{}" failures="{}" errors="{}" time="{:.3}""#,
            self.rows.len(),
            self.count(Status::Unknown) + self.unexpected(),
            self.count(Status::Error),
            self.rows.iter().fold(0.0, |sum, row| sum + row.seconds),
        );
        let cases = String::from_iter(self.rows.iter().map(|row| self.test_case(row)));
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  \
             <testsuite {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
        )
    }

    fn test_case(&self, row: &Row) -> String {
        let (name, seconds, verdict) = (xml(&row.file), row.seconds, row.verdict());
        let body = match self.reason(row) {
            Some(reason) => {
                let element = if row.status == Status::Error { "error" } else { "failure" };
                let (message, text) =
                    (xml(first_line(reason)), Vec::from_iter(reason.lines().map(xml)).join("\n"));
                format!(r#"<{element} type="{verdict}" message="{message}">{text}</{element}>"#)
            }
            None => {
                let id = xml(row.certificate.as_deref().unwrap_or_default());
                format!("<system-out>{verdict} {id}</system-out>")
            }
        };
        let attributes = format!(r#"classname="stabcert" name="{name}" time="{seconds:.3}""#);
        format!("    <testcase {attributes}>\n      {body}\n    </testcase>\n")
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
