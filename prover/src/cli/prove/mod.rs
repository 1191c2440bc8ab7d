//! `prove`.

mod report;
mod traces;
mod verilog;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use stabcert::{Claim, Language, Monitor, Options, Unknown};

use super::corpus::reuse::{Cache, CorpusFlags};
use super::input::{self, Input};
use super::replace::{Pace, replace};
use super::search::{EXIT_UNEXPECTED, EXIT_UNKNOWN, SearchFlags, Verdict};
use super::supervise::{end_with_parent, supervise};
use super::{Exit, Failure, files, memory};
use report::{Found, Reading, Report};
use traces::TraceFlags;
use verilog::{Origin, VerilogFlags};

const EXAMPLES: &str =
    "Exit codes: 0 a verdict, 1 bad input, 2 wrong usage, 3 unknown, 4 not the expected verdict.

Examples:
  stabcert prove adder.stab -o adder.cert      decide, and keep the certificate
  stabcert prove lemma.stab --valid --least    prove `F | A`, or find the smallest counterexample
  stabcert prove adder.stab --corpus proofs    prove it once, and only check it from then on
  stabcert prove fifo.sv --top fifo            prove the assertions of a Verilog module
  stabcert prove spec.ltlf --core              find the requirements that conflict";

/// Decides a problem for every n, and checks the certificate before it prints the verdict.
#[derive(Clone, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write the certificate here
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    traces: TraceFlags,
    #[command(flatten)]
    verilog: VerilogFlags,
    /// What is known of the Verilog, if the input was made from that.
    #[arg(skip)]
    origin: Origin,
    #[command(flatten)]
    search: SearchFlags,
    /// How many cores to use; the certificate does not depend on it [default: all]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// If there is no model, show and certify a minimal set of conjuncts that has none
    #[arg(long)]
    core: bool,
    #[command(flatten)]
    store: CorpusFlags,
    /// Serve `batch`: end when it does, and reuse only the certificate that the search would find
    #[arg(long, hide = true)]
    in_batch: bool,
    /// Show only these signals of a model
    #[arg(long, value_name = "NAME")]
    show: Vec<String>,
    /// Also say why: the invariant in a few facts, the base case, the step and the conclusion
    #[arg(long, conflicts_with = "json")]
    explain: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also print what the proof consists of, and the time by phase
    #[arg(long)]
    stats: bool,
    /// Exit with 4 if the verdict is the other one; under --valid, `unsat` means valid
    #[arg(long, value_enum)]
    expect: Option<Verdict>,
    /// Exit as SAT solvers do: 10 satisfiable, 20 unsatisfiable, 0 unknown
    #[arg(long)]
    sat_exit_codes: bool,
    #[command(flatten)]
    input: Input,
}

/// How a search ends, unless the input is at fault.
type Outcome = Result<(Found, Option<Cache>), Unknown>;

pub fn run(mut arguments: Arguments) -> Exit {
    arguments.show = arguments.show.iter().flat_map(|list| names(list)).collect();
    let Arguments { output, input, .. } = &arguments;
    if arguments.search.valid && input.language() == Some(Language::Smtlib) {
        return Err(files::at(
            &input.file,
            "--valid is not for SMT-LIB; assert that the claim fails",
        ));
    }
    if output.as_ref().is_some_and(|path| path.as_os_str() == "-") {
        return Err(Failure(
            "the verdict goes to standard output; give the certificate a file".into(),
        ));
    }
    files::check_output(output.as_deref(), &input.file)?;
    let circuit = arguments.verilog.circuit(&input.file, output.as_deref())?;
    let is_circuit = circuit.is_some() || input.language() == Some(Language::Aiger);
    if arguments.core && is_circuit {
        return Err(files::at(&input.file, "a circuit has no conjuncts for --core to choose from"));
    }
    arguments.traces.check(&input.file, is_circuit, output.as_deref(), circuit.as_deref())?;
    if arguments.in_batch {
        end_with_parent();
    }
    let (monitor, reading) = (Monitor::default(), Arc::new(OnceLock::new()));
    let unknown_exit = if arguments.sat_exit_codes { 0 } else { EXIT_UNKNOWN };
    let search = arguments.search;
    if let Some(circuit) = circuit {
        let outputs = arguments.outputs();
        let origin = arguments.verilog.compile(&mut arguments.input, circuit, &outputs, search)?;
        let Some(origin) = origin else {
            let late =
                Unknown::new("Yosys has not finished; raise the limit with --timeout", &monitor);
            return files::print(arguments.report(None).unknown(&late)).map(|()| unknown_exit);
        };
        arguments.origin = origin;
    }
    let last_words = arguments.report(None).unknown(&Unknown::new("out of memory", &monitor));
    memory::if_exhausted(last_words, unknown_exit);

    let shared = (arguments.clone(), monitor.clone(), reading.clone());
    let job = move || {
        let (arguments, monitor, reading) = shared;
        let decide = || arguments.decide(monitor, &reading);
        let result = memory::on_deep_stack(arguments.input.limits.into(), decide);
        result.map_err(|limit| files::at(&arguments.input.file, limit))?
    };
    let start = Instant::now();
    let outcome = supervise(&monitor, search.timeout, search.memory, job);
    let report = arguments.report(reading.get());
    let (found, cache) = match outcome {
        Ok(Ok(Ok(found))) => found,
        Ok(Err(failure)) => return Err(failure),
        Ok(Ok(Err(unknown))) | Err(unknown) => {
            return files::print(report.unknown(&unknown)).map(|()| unknown_exit);
        }
    };
    // The verdict is printed whatever becomes of the files, and each file whatever of the others.
    let pace = Pace::after(start.elapsed());
    let kept = [
        arguments.write(&found, pace),
        arguments.traces.write(&found.problem, found.answer(), &arguments.show, pace),
        cache.map_or(Ok(()), |cache| store(&cache, &found)),
    ];
    files::print(report.found(&found))?;
    kept.into_iter().collect::<Result<(), _>>()?;
    arguments.check_shown(&found);
    if arguments.explain {
        let why = stabcert::explain(&found.answer().certificate, arguments.input.limits.into());
        let why = why.map_err(|rejection| files::at(&arguments.input.file, rejection))?;
        files::print(format!("\n{}", why.trim_end()))?;
    }
    let verdict = if found.is_sat() { Verdict::Sat } else { Verdict::Unsat };
    // The process ends, and freeing a large problem piece by piece takes a while.
    std::mem::forget(found);
    Ok(match verdict {
        _ if arguments.expect.is_some_and(|expected| expected != verdict) => EXIT_UNEXPECTED,
        Verdict::Sat if arguments.sat_exit_codes => 10,
        Verdict::Unsat if arguments.sat_exit_codes => 20,
        _ => 0,
    })
}

/// Splits a list at its commas, but not within a name such as `Add(a, b).carry`.
fn names(list: &str) -> impl Iterator<Item = String> {
    let mut depth = 0;
    let separates = move |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth <= 0
    };
    list.split(separates).map(|name| name.trim().into())
}

fn store(cache: &Cache, found: &Found) -> Result<(), Failure> {
    match found.reused {
        Some(true) => cache.label(&found.whole),
        _ => cache.store(&found.whole)?,
    }
    found.core.as_ref().map_or(Ok(()), |core| cache.store_core(&core.answer))
}

impl Arguments {
    fn decide(&self, monitor: Monitor, reading: &OnceLock<Reading>) -> Result<Outcome, Failure> {
        let SearchFlags { engine, valid, least, timeout, .. } = self.search;
        let (start, problem) = (Instant::now(), self.input.problem(&self.outputs())?);
        let left = || timeout.map(|limit| limit.saturating_sub(start.elapsed()));
        let options = Options::default()
            .engine(engine)
            .valid(valid)
            .least(least)
            .timeout(timeout)
            .jobs(self.jobs)
            .monitor(monitor);
        let slips = stabcert::slips(&problem, &options);
        input::warn(&self.input.file, &slips);
        let warnings = [problem.warnings(), &slips].concat();
        if self.search.deny_warnings && !warnings.is_empty() {
            return Err(files::at(&self.input.file, "--deny-warnings makes a warning an error"));
        }
        let fragment = self.json.then(|| problem.fragment()?.ok()).flatten();
        reading.get_or_init(|| Reading { class: problem.class(), fragment, warnings });
        let corpus = self.store.open(self.input.limits.into())?;
        let cache = corpus.map(|corpus| {
            Cache::new(corpus, &self.store.tag, &self.input.file, &problem, self.search)
        });
        let stored = cache.as_ref().and_then(|cache| cache.find(&problem, &options, self.in_batch));
        let reused = cache.as_ref().map(|_| stored.is_some());
        Ok(stored.map_or_else(|| stabcert::prove(&problem, &options), Ok).map(|whole| {
            let core = (self.core && matches!(whole.claim, Claim::Unsatisfiable | Claim::Valid))
                .then(|| stabcert::minimal_core(&problem, &options.timeout(left()), whole.clone()));
            (Found { problem, whole, core, reused }, cache)
        }))
    }

    fn outputs(&self) -> Vec<PathBuf> {
        self.output.iter().chain(self.traces.paths()).cloned().collect()
    }

    fn report<'a>(&'a self, reading: Option<&'a Reading>) -> Report<'a> {
        let file = files::name(&self.input.file);
        Report {
            file,
            reading,
            json: self.json,
            stats: self.stats,
            show: &self.show,
            origin: &self.origin,
        }
    }

    fn write(&self, found: &Found, pace: Pace) -> Result<(), Failure> {
        let Some(path) = &self.output else { return Ok(()) };
        let written = replace(path, pace, |out| out.write_all(&found.answer().certificate));
        written.map_err(|error| files::at(path, error))
    }

    /// Points out the names after `--show` that no model has.
    fn check_shown(&self, found: &Found) {
        let answer = found.answer();
        let named = answer.verdicts.iter().map(|verdict| &verdict.model);
        let models = Vec::from_iter(named.chain([&answer.model]).flatten());
        for name in self.show.iter().filter(|_| !models.is_empty()) {
            if !models.iter().any(|model| model.shows(name)) {
                files::note(format_args!("warning: --show: the model has no signal `{name}`"));
            }
        }
    }
}
