//! Logs as CSV: a row for each event, in any order of columns and with the cases mixed.

use std::borrow::Cow;
use std::io::Read;

use csv::{ByteRecord, Reader, ReaderBuilder};

use super::sort::Sorter;
use super::{Case, Event, Fault, Sink, time};

/// The usual titles, best first, in lower case and with only their letters and digits.
const CASE: &str = "caseconceptname caseid case casename casenumber caseno casekey traceid trace \
                    processinstanceid instanceid";
const ACTIVITY: &str =
    "conceptname activity activityname eventname event task taskname action activityid";
const TIME: &str = "timetimestamp timestamp completetimestamp eventtime endtime endtimestamp \
                    completetime datetime starttimestamp starttime time date \
                    createdat created";
/// How many rows of a title or of notes may stand above the header.
const MOST_ABOVE: usize = 20;

/// The flags that name the columns of a CSV log.
#[derive(Default, clap::Args)]
#[command(next_help_heading = "Columns of a CSV log [default: by their usual titles]")]
pub struct Columns {
    /// The column that tells the cases apart
    #[arg(long, value_name = "TITLE")]
    case_column: Option<String>,
    /// The column of the activities
    #[arg(long, value_name = "TITLE")]
    activity_column: Option<String>,
    /// The column that orders the events of a case; `none` keeps the order of the rows
    #[arg(long, value_name = "TITLE")]
    time_column: Option<String>,
}

/// Where the header is, and what it says.
struct Layout {
    delimiter: u8,
    rows_above: usize,
    titles: Vec<String>,
    case: usize,
    activity: usize,
}

fn rows<R: Read>(input: R, delimiter: u8) -> Reader<R> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(input)
}

/// A field as UTF-8 or else, as spreadsheets in the West write it, as Windows-1252.
fn text(field: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(field) {
        Ok(text) => text.trim().into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode(field).0.trim().to_owned().into(),
    }
}

fn key(title: &str) -> String {
    title.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn column(titles: &[String], given: Option<&str>, usual: &str) -> Option<usize> {
    let find = |wanted: &str| titles.iter().position(|title| key(title) == wanted);
    match given {
        Some(given) => titles.iter().position(|title| title == given).or_else(|| find(&key(given))),
        None => usual.split(' ').find_map(find),
    }
}

impl Layout {
    fn find(head: &[u8], columns: &Columns) -> Result<Self, Fault> {
        let mut widest = Vec::new();
        for delimiter in *b",;\t|" {
            let rows = rows(head, delimiter).into_byte_records().map_while(Result::ok);
            for (rows_above, row) in rows.take(MOST_ABOVE).enumerate() {
                let titles = Vec::from_iter(
                    row.iter().map(|title| text(title).trim_matches('"').to_string()),
                );
                if let Some(case) = column(&titles, columns.case_column.as_deref(), CASE)
                    && let Some(activity) =
                        column(&titles, columns.activity_column.as_deref(), ACTIVITY)
                {
                    return Ok(Self { delimiter, rows_above, titles, case, activity });
                }
                if titles.len() > widest.len() {
                    widest = titles;
                }
            }
        }
        let advice = "name them with --case-column and --activity-column";
        let found = widest.join("`, `");
        Err(Fault::Log(
            Some(1),
            format!("no case and activity columns among `{found:.200}`; {advice}"),
        ))
    }

    fn time(&self, columns: &Columns) -> Result<Option<usize>, Fault> {
        let given = columns.time_column.as_deref();
        match (given, column(&self.titles, given, TIME)) {
            (Some("none"), _) => Ok(None),
            (Some(title), None) => Err(Fault::Log(None, format!("there is no column `{title}`"))),
            (_, found) => Ok(found),
        }
    }
}

pub fn read(
    head: &[u8],
    input: impl Read,
    columns: &Columns,
    sink: &mut Sink,
) -> Result<(), Fault> {
    let layout = Layout::find(head, columns)?;
    let Layout { delimiter, rows_above, ref titles, case, activity } = layout;
    let attribute = |name: &String| {
        column(titles, Some(name), "").or_else(|| column(titles, Some(&format!("case:{name}")), ""))
    };
    let mut kept = vec![Some(case), Some(activity), layout.time(columns)?];
    kept.extend(sink.attributes.iter().map(attribute));

    let (mut rows, mut row, mut sorter) =
        (rows(input, delimiter), ByteRecord::new(), Sorter::default());
    let (mut to_skip, mut is_legacy) = (rows_above + 1, false);
    while rows.read_byte_record(&mut row).map_err(std::io::Error::from)? {
        let is_blank = |field: &[u8]| field.trim_ascii().is_empty();
        if to_skip > 0 || row.iter().all(is_blank) {
            to_skip = to_skip.saturating_sub(1);
            continue;
        }
        let line = row.position().map_or(0, |position| position.line());
        let fault = |reason: &str| Err(Fault::Log(Some(line), reason.into()));
        let mut fields = ByteRecord::with_capacity(48, kept.len());
        for column in &kept {
            let field = text(column.and_then(|column| row.get(column)).unwrap_or_default());
            if matches!(field, Cow::Owned(_)) && !std::mem::replace(&mut is_legacy, true) {
                sink.warnings
                    .push(format!("line {line} is not UTF-8, and is read as Windows-1252"));
            }
            fields.push_field(field.as_bytes());
        }
        if row.iter().skip(titles.len()).any(|field| !is_blank(field)) {
            return fault(
                "this row has more fields than the header; put quotes around a field that holds the separator",
            );
        } else if fields[0].is_empty() || fields[1].is_empty() {
            return fault(if fields[0].is_empty() {
                "this row has no case"
            } else {
                "this row has no activity"
            });
        } else if fields[0].contains(&b'\n') || fields[1].contains(&b'\n') {
            return fault("a case or an activity runs over several lines; is a quote not closed?");
        }
        // Files that were joined repeat their header.
        if [case, activity].iter().zip(&fields).any(|(&at, field)| titles[at].as_bytes() != field) {
            sorter.push(fields)?;
        }
    }
    Assembly {
        sink,
        case: Case::default(),
        has_times: kept[2].is_some(),
        has_commas: delimiter != b',',
    }
    .run(sorter)
}

/// Makes cases of sorted rows.
struct Assembly<'a, 'b> {
    sink: &'a mut Sink<'b>,
    case: Case,
    /// Whether there is a column of times, and no warning about it yet.
    has_times: bool,
    /// Whether a number may have a decimal comma.
    has_commas: bool,
}

impl Assembly<'_, '_> {
    fn run(mut self, sorter: Sorter) -> Result<(), Fault> {
        sorter.drain(|row| self.add(row))?;
        self.finish()
    }

    fn add(&mut self, row: &ByteRecord) -> Result<(), Fault> {
        if self.case.id.as_bytes() != &row[0] {
            self.finish()?;
            self.case.id = text(&row[0]).into();
        }
        let time = time(&text(&row[2]));
        if time.is_none() && std::mem::take(&mut self.has_times) {
            self.sink.warnings.push(format!(
                "the time `{:.40}` in case `{:.40}` is not like 2024-12-31 23:59:00; \
                 a case with such a time keeps the order of its rows",
                text(&row[2]),
                self.case.id
            ));
        }
        let value = |field| match text(field) {
            text if self.has_commas && is_decimal_with_comma(&text) => Some(text.replace(',', ".")),
            text => (!text.is_empty()).then(|| text.into()),
        };
        let data = row.iter().skip(3).map(value).collect();
        self.case.events.push(Event { names: vec![text(&row[1]).into()], time, data });
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Fault> {
        if self.case.events.iter().all(|event| event.time.is_some()) {
            self.case.events.sort_by_key(|event| event.time);
        }
        if !self.case.events.is_empty() {
            self.sink.take(&self.case)?;
        }
        self.case.events.clear();
        Ok(())
    }
}

fn is_decimal_with_comma(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches('-')
        .split_once(',')
        .is_some_and(|it| is_digits(it.0) && is_digits(it.1))
}
