//! `conform`.

mod census;
mod formula;
mod judge;
mod log;
mod process;
mod report;
mod values;

use std::fs::File;
use std::io::{self, BufWriter, Read};
use std::path::PathBuf;

use serde_json::{Value, json};
use stabcert::Source;
use stabcert_formats::declare::Declared;
use stabcert_formats::ltlf::Temporal;
use stabcert_formats::{Goal, Pool, Problem, Reader, legible};
use stabcheck::{LimitFlags, SourceFlags};

use super::corpus::text::printable;
use super::input;
use super::search::{EXIT_UNEXPECTED, EXIT_UNKNOWN};
use super::{Exit, Failure, files, usage};
use census::Census;
use judge::Judge;
use log::{Case, Columns, Fault, Sink};
use report::Report;

const EXAMPLES: &str = "\
Exit codes: 0 every case is decided, 1 bad input, 2 wrong usage, 3 a case is undecided, 4 a case
fails under --strict.

Examples:
  stabcert conform clinic.decl visits.csv       say what each failing case breaks, and where
  stabcert conform clinic.decl visits.xes.gz --json
  stabcert prove spec.ltlf --json | stabcert conform other.ltlf -";

/// Checks the cases of an event log against a DECLARE model or an LTLf formula.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Exit with 4 if a case fails
    #[arg(long)]
    strict: bool,
    /// The model or the formula, or `-` for standard input
    file: PathBuf,
    /// The log as CSV or XES, or models as JSON; plain or gzipped, and `-` for standard input
    traces: PathBuf,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    columns: Columns,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(arguments: &Arguments) -> Exit {
    let Arguments { file, source: flags, .. } = arguments;
    if files::is_standard(file) && files::is_standard(&arguments.traces) {
        return usage("only one of the two files can be standard input");
    } else if !flags.claim.is_empty() {
        return usage("`conform` checks the whole file, and takes no --claim");
    }
    let (source, problem) = arguments.read()?;
    let judge: Box<dyn Judge> = match (problem.details::<Declared>(), problem.details::<Temporal>())
    {
        (Some(declared), _) => Box::new(process::Constraints::new(&declared.process)),
        (_, Some(temporal)) => Box::new(formula::Formula::new(&temporal.tree)),
        _ => return Err(files::at(file, "traces are checked against an .ltlf or a .decl file")),
    };
    // What the reader says of conditions is about proofs. Here they are evaluated on the log.
    let mut warnings = problem.warnings.clone();
    warnings.retain(|warning| !warning.message.contains("is not decided"));
    input::warn(file, &warnings);
    arguments.check(&source, &*judge, input::warnings_json(&files::name(file), &warnings))
}

impl Arguments {
    fn read(&self) -> Result<(Source, Problem), Failure> {
        let (Self { file, source: flags, .. }, limits) = (self, self.limits.into());
        let source = input::source(file, flags, limits)?;
        let read = || {
            let mut pool = Pool::new(limits);
            let goal: Goal = source.list_goals(&mut pool.budget)?.remove(0);
            Reader::new(&mut pool).read_goal(&source, &goal, &[]).map(|problem| (source, problem))
        };
        let read = limits.with_stack(read).map_err(|limit| files::at(file, limit))?;
        read.map_err(|error| Failure(legible(&error.report(&files::name(file)))))
    }

    fn check(&self, source: &Source, judge: &dyn Judge, mut all_warnings: Value) -> Exit {
        let log: Box<dyn Read> = match files::is_standard(&self.traces) {
            true => Box::new(io::stdin()),
            false => {
                Box::new(File::open(&self.traces).map_err(|error| files::at(&self.traces, error))?)
            }
        };
        let out = BufWriter::new(io::stdout().lock());
        let mut report = Report::new(out, &files::name(&self.file), self.json, source, judge);
        let (mut census, mut warnings, attributes) =
            (Census::new(judge), Vec::new(), judge.attributes());
        let case = &mut |case: &Case| match case.events.is_empty() {
            true => report.case(case, &[]),
            false => report.case(case, &judge.check(case, census.take(case))),
        };
        let read = log::read(
            log,
            &self.columns,
            &mut Sink { attributes: &attributes, case, warnings: &mut warnings },
        );
        let (name, finished) = (files::name(&self.traces), |error: io::Error| match error.kind() {
            io::ErrorKind::BrokenPipe => Ok(()),
            _ => Err(Failure(format!("standard output: {error}"))),
        });
        match read {
            Err(Fault::Log(line, reason)) => {
                let line = line.map_or(String::new(), |line| format!(":{line}"));
                return Err(Failure(format!("{name}{line}: {}", printable(reason))));
            }
            Err(Fault::Stopped(error)) => finished(error)?,
            Ok(()) if report.cases == 0 => {
                return Err(files::at(&self.traces, "the log has no case"));
            }
            Ok(()) => {
                for message in
                    warnings.into_iter().chain(census.doubts(&attributes)).chain(judge.doubt())
                {
                    files::note(format_args!("{name}: warning: {}", printable(&message)));
                    all_warnings
                        .as_array_mut()
                        .into_iter()
                        .for_each(|all| all.push(json!({ "file": name, "message": message })));
                }
                report.finish(&all_warnings).or_else(finished)?;
            }
        }
        Ok(match report {
            Report { failing: 1.., .. } if self.strict => EXIT_UNEXPECTED,
            Report { undecided: 1.., .. } => EXIT_UNKNOWN,
            _ => 0,
        })
    }
}
