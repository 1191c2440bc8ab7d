//! Brings the rows of each case together, in bounded memory: a stable merge sort through files.

use std::cmp::Ordering;
use std::fs::File;
use std::io::{self, Seek};

use csv::{ByteRecord, Reader, ReaderBuilder, Writer, WriterBuilder};

/// The bytes of the rows that are sorted at once, with what it costs to hold each.
const RUN_BYTES: usize = 4 << 20;
const ROW_BYTES: usize = 200;
/// So many files of one size are merged into one of the next.
const FAN_IN: usize = 64;

/// Sorts rows by their first field.
#[derive(Default)]
pub struct Sorter {
    rows: Vec<ByteRecord>,
    bytes: usize,
    /// Sorted files, oldest first, each with the number of merges that made it.
    runs: Vec<(u32, File)>,
}

/// Shorter ids come first, so that numbers are in their order.
fn order(one: &ByteRecord, other: &ByteRecord) -> Ordering {
    (one[0].len(), &one[0]).cmp(&(other[0].len(), &other[0]))
}

impl Sorter {
    pub fn push(&mut self, row: ByteRecord) -> io::Result<()> {
        self.bytes += ROW_BYTES + row.as_slice().len() + 8 * row.len();
        self.rows.push(row);
        if self.bytes > RUN_BYTES { self.spill() } else { Ok(()) }
    }

    /// Hands over all rows, in order.
    pub fn drain<E: From<io::Error>>(
        mut self,
        mut take: impl FnMut(&ByteRecord) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.runs.is_empty() {
            self.rows.sort_by(order);
            return self.rows.iter().try_for_each(take);
        }
        self.spill()?;
        merge(self.runs, &mut take)
    }

    fn spill(&mut self) -> io::Result<()> {
        self.rows.sort_by(order);
        let run = written(|out| {
            self.rows.drain(..).try_for_each(|row| Ok(out.write_byte_record(&row)?))
        })?;
        self.runs.push((0, run));
        self.bytes = 0;
        while let Some(first) = self.runs.len().checked_sub(FAN_IN)
            && let level = self.runs[first].0
            && self.runs[first..].iter().all(|run| run.0 == level)
        {
            let runs = self.runs.split_off(first);
            let run = written(|out| merge(runs, &mut |row| Ok(out.write_byte_record(row)?)))?;
            self.runs.push((level + 1, run));
        }
        Ok(())
    }
}

fn written(fill: impl FnOnce(&mut Writer<&File>) -> io::Result<()>) -> io::Result<File> {
    let write = || {
        let mut file = tempfile::tempfile()?;
        // Quotes keep an id that starts like a byte-order mark whole.
        let mut out = WriterBuilder::new().quote_style(csv::QuoteStyle::Always).from_writer(&file);
        fill(&mut out).and_then(|()| out.flush())?;
        drop(out);
        file.rewind().map(|()| file)
    };
    write().map_err(|error| io::Error::other(format!("cannot sort the log in TMPDIR: {error}")))
}

fn merge<E: From<io::Error>>(
    runs: Vec<(u32, File)>,
    take: &mut impl FnMut(&ByteRecord) -> Result<(), E>,
) -> Result<(), E> {
    // The runs that have a row left, with the least row last and, among equals, the oldest run.
    let mut queue = Vec::<(ByteRecord, usize, Box<Reader<File>>)>::new();
    let advance =
        |queue: &mut Vec<_>, (mut row, age, mut run): (ByteRecord, usize, Box<Reader<File>>)| {
            if run.read_byte_record(&mut row)? {
                let is_later =
                    |other: &(_, usize, _)| order(&other.0, &row).then(other.1.cmp(&age)).is_gt();
                queue.insert(queue.partition_point(is_later), (row, age, run));
            }
            io::Result::Ok(())
        };
    for (age, (_, file)) in runs.into_iter().enumerate() {
        let run = ReaderBuilder::new().has_headers(false).from_reader(file);
        advance(&mut queue, (ByteRecord::new(), age, run.into()))?;
    }
    while let Some(least) = queue.pop() {
        take(&least.0)?;
        advance(&mut queue, least)?;
    }
    Ok(())
}
