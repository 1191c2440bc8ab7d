//! `batch`.

mod child;
mod journal;
mod report;
mod row;
mod select;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};
use std::thread;

use stabcert::Language;
use stabcert_formats::ltlf::Dialect;
use stabcheck::LimitFlags;

use super::corpus::progress::Progress;
use super::corpus::reuse::CorpusFlags;
use super::search::{EXIT_UNEXPECTED, EXIT_UNKNOWN, SearchFlags, Verdict};
use super::{Exit, Failure, files};
use child::Prover;
use journal::Journal;
use report::Report;
use row::{Row, Status};
use select::{Shard, Task};

const EXAMPLES: &str = "\
Exit codes: 1 if a file has an error, else 4 if a verdict is not the expected one, else 3 if one is
unknown, else 0.

Examples:
  stabcert batch specs/ --timeout 60 --corpus proofs    keep the certificates; run again to resume
  stabcert batch specs/ --expect unsat --junit out.xml  as a CI job
  stabcert batch specs/ --shard 2/8 --corpus shard-2    one of eight machines";

/// Proves many files in parallel, each in a process with its own limits.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A problem, or a folder to search for files with the extension of a language
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// How many cores to use, each for one problem unless there are fewer problems [default: all]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Prove only part K of N, counting from 1
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    store: CorpusFlags,
    /// Note each result in this file, and do not repeat those that it holds, not even unknown ones
    #[arg(long, value_name = "FILE")]
    journal: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    /// Read the LTLf files as this tool does: black, aaltaf, spot, lydia or ltlf2dfa
    #[arg(long, value_name = "TOOL")]
    dialect: Option<Dialect>,
    /// Count the other verdict as a failure; under --valid, `unsat` means valid
    #[arg(long, value_enum)]
    expect: Option<Verdict>,
    /// Print one JSON object, not the table
    #[arg(long)]
    json: bool,
    /// Also write the results as CSV; `-` prints them, not the table
    #[arg(long, value_name = "OUT")]
    csv: Option<PathBuf>,
    /// Also write the results as JUnit XML; `-` prints them, not the table
    #[arg(long, value_name = "OUT")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(arguments: &Arguments) -> Exit {
    let mut tasks = select::tasks(&arguments.paths);
    if tasks.is_empty() {
        return Err(files::at(
            &arguments.paths[0],
            "there is no .stab file here, and none in another language",
        ));
    }
    let prints_table = arguments.check_outputs(&tasks)?;
    select::drop_included(&mut tasks, &arguments.paths, arguments.limits.into());
    tasks.retain(|task| arguments.shard.is_none_or(|shard| shard.holds(task)));
    let limits = arguments.limits.into();
    let (prover, corpus) = (Prover::new(arguments)?, arguments.store.open(limits)?);
    let journal = arguments.journal.as_deref();
    let journal = journal.map(|path| Journal::open(path, &prover, corpus, limits)).transpose()?;

    let jobs = arguments.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let each = (jobs / tasks.len().max(1)).max(1);
    let rows = in_parallel(&tasks, jobs, |Task { path, fault, .. }| match (fault, &journal) {
        (Some(fault), _) => Row::error(path, fault.clone()),
        (None, Some(journal)) => journal.recall_or(path, || prover.prove(path, each)),
        (None, None) => prover.prove(path, each),
    })?;

    // One report that cannot be written must not cost the others.
    let report = Report { rows: &rows, expected: arguments.expect };
    let write = |path: &Path, text: String| files::write(Some(path), text.as_bytes());
    let written = [
        prints_table.then(|| files::print(report.table())),
        arguments.json.then(|| files::print(report.json())),
        arguments.csv.as_deref().map(|path| write(path, report.csv())),
        arguments.junit.as_deref().map(|path| write(path, report.junit())),
    ];
    written.into_iter().flatten().collect::<Result<(), _>>()?;
    let troubles = [
        (report.count(Status::Error), 1),
        (report.unexpected(), EXIT_UNEXPECTED),
        (report.count(Status::Unknown), EXIT_UNKNOWN),
    ];
    Ok(troubles.into_iter().find(|&(rows, _)| rows > 0).map_or(0, |(_, exit)| exit))
}

impl Arguments {
    /// Refuses outputs that would clash or fail. Tells whether standard output is left for the table.
    fn check_outputs(&self, tasks: &[Task]) -> Result<bool, Failure> {
        let outputs = Vec::from_iter([&self.csv, &self.junit, &self.journal].into_iter().flatten());
        for (place, path) in outputs.iter().enumerate() {
            // As in `--csv *.stab`, where the shell makes the first problem the output.
            if Language::of_path(path).is_some() {
                return Err(files::at(path, "this is a problem's name; choose another for output"));
            }
            if outputs[..place].contains(path) {
                return Err(files::at(path, "two outputs cannot go to the same place"));
            }
            tasks.iter().try_for_each(|task| files::check_distinct(path, &task.path))?;
            // A journal that exists is appended to, which its folder has no say in.
            if !(self.journal.as_ref() == Some(path) && path.is_file()) {
                files::check_writable(path)?;
            }
        }
        let prints = |path: &Option<PathBuf>| path.as_deref().is_some_and(files::is_standard);
        match prints(&self.csv) || prints(&self.junit) {
            _ if prints(&self.journal) => Err(Failure("give the journal a file".into())),
            true if self.json => Err(Failure("only one report can go to standard output".into())),
            taken => Ok(!taken && !self.json),
        }
    }
}

/// The row of each task, in the order of the tasks.
fn in_parallel(
    tasks: &[Task],
    jobs: usize,
    job: impl Fn(&Task) -> Row + Sync,
) -> Result<Vec<Row>, Failure> {
    let (queue, (sender, finished)) = (&Mutex::new(tasks.iter().enumerate()), mpsc::channel());
    let (job, mut rows) = (&job, Vec::new());
    thread::scope(|scope| {
        for (number, sender) in
            vec![sender; jobs.clamp(1, tasks.len().max(1))].into_iter().enumerate()
        {
            let next = || queue.lock().ok()?.next();
            let work = move || {
                while let Some((place, task)) = next() {
                    _ = sender.send((place, job(task)));
                }
            };
            match thread::Builder::new().spawn_scoped(scope, work) {
                Err(error) if number == 0 => return Err(Failure(format!("cannot start: {error}"))),
                _ => {}
            }
        }
        Progress::during("proving", |bar| {
            bar.show(0, tasks.len());
            for row in finished {
                rows.push(row);
                bar.show(rows.len(), tasks.len());
            }
        });
        Ok(())
    })?;
    rows.sort_unstable_by_key(|&(place, _)| place);
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}
