//! Event logs, read one case at a time.

mod json;
mod sort;
mod table;
mod xes;

use std::io::{self, BufRead, BufReader, Read};

use chrono::{DateTime, NaiveDate, NaiveDateTime};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

pub use table::Columns;

/// How many bytes are looked at to tell the format.
const HEAD: u64 = 1 << 16;

/// One trace.
#[derive(Default)]
pub struct Case {
    pub id: String,
    pub events: Vec<Event>,
}

#[derive(Clone, Default)]
pub struct Event {
    /// Its activity. In a model of a formula, all the propositions that hold.
    pub names: Vec<String>,
    /// In nanoseconds from 1970.
    pub time: Option<i128>,
    /// The value of each attribute that was asked for.
    pub data: Vec<Option<String>>,
}

/// Why a log cannot be read to its end.
pub enum Fault {
    /// What is wrong with it, and in which line if that is known.
    Log(Option<u64>, String),
    /// The receiver of the cases wants no more.
    Stopped(io::Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Log(None, error.to_string())
    }
}

/// Takes the cases, and says what it needs of them.
pub struct Sink<'a> {
    pub attributes: &'a [String],
    pub case: &'a mut dyn FnMut(&Case) -> io::Result<()>,
    pub warnings: &'a mut Vec<String>,
}

impl Sink<'_> {
    fn take(&mut self, case: &Case) -> Result<(), Fault> {
        (self.case)(case).map_err(Fault::Stopped)
    }
}

/// The first bytes of a stream, and the stream from its start.
fn peek<'a>(mut input: impl Read + 'a) -> io::Result<(Vec<u8>, impl BufRead + 'a)> {
    let mut head = Vec::new();
    input.by_ref().take(HEAD).read_to_end(&mut head)?;
    Ok((head.clone(), BufReader::with_capacity(HEAD as usize, io::Cursor::new(head).chain(input))))
}

/// Reads CSV, XES or JSON, which may be gzipped. The first bytes tell which it is.
pub fn read(input: impl Read, columns: &Columns, sink: &mut Sink) -> Result<(), Fault> {
    let (head, input) = peek(input)?;
    let unpacked: Box<dyn Read> = match head[..] {
        [0x1F, 0x8B, ..] => Box::new(MultiGzDecoder::new(input)),
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(Fault::Log(
                None,
                "this is a workbook or an archive; save the log as CSV".into(),
            ));
        }
        _ => Box::new(input),
    };
    let (head, input) = peek(unpacked)?;
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder
        .encoding(unmarked_encoding(&head))
        .bom_override(true)
        .utf8_passthru(true)
        .strip_bom(true);
    let (head, input) = peek(decoder.build(input))?;
    match head.trim_ascii_start() {
        [] => Err(Fault::Log(None, "the file is empty".into())),
        [b'<', ..] => xes::read(input, sink),
        // A note above a table may well start with a bracket.
        [b'[', rest @ ..]
            if rest.first().is_some_and(u8::is_ascii_alphanumeric)
                && !rest.starts_with(b"null") =>
        {
            table::read(&head, input, columns, sink)
        }
        [b'{' | b'[', ..] => json::read(input, sink),
        _ => table::read(&head, input, columns, sink),
    }
}

/// The encoding of a text that has no byte-order mark, if it shows to be other than UTF-8.
fn unmarked_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [1..0x80, 0, 1..0x80, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0, 1..0x80, 0, 1..0x80, ..] => Some(encoding_rs::UTF_16BE),
        _ => {
            let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
            let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
            let encoding = Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
            Some(encoding).filter(|it| it.output_encoding() != encoding_rs::UTF_8)
        }
    }
}

/// A time that starts with its year. One without a zone counts as UTC.
fn time(text: &str) -> Option<i128> {
    let in_utc = || {
        let text = text.replace('/', "-").replacen('T', " ", 1);
        let text = text.trim_end_matches(" UTC").trim_end_matches('Z');
        let plain = |format| NaiveDateTime::parse_from_str(text, format).ok();
        (plain("%Y-%m-%d %H:%M:%S%.f").or_else(|| plain("%Y-%m-%d %H:%M")))
            .or_else(|| {
                Some(DateTime::parse_from_str(text, "%Y-%m-%d %H:%M:%S%.f%#z").ok()?.naive_utc())
            })
            .or_else(|| NaiveDate::parse_from_str(text, "%Y-%m-%d").ok()?.and_hms_opt(0, 0, 0))
    };
    text.get(..4).filter(|year| year.bytes().all(|byte| byte.is_ascii_digit()))?;
    let time =
        DateTime::parse_from_rfc3339(text).ok().map(|it| it.naive_utc()).or_else(in_utc)?.and_utc();
    Some(i128::from(time.timestamp()) * 1_000_000_000 + i128::from(time.timestamp_subsec_nanos()))
}
