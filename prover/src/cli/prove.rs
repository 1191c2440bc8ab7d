//! `prove`.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use serde_json::json;
use stabcert::{Answer, Class, Core, Language, Monitor, Options, Unknown};

use super::corpus::reuse::{Cache, CorpusFlags};
use super::files;
use super::input::Input;
use super::replace::{Pace, replace};
use super::search::{EXIT_UNEXPECTED, EXIT_UNKNOWN, SearchFlags, Verdict};
use super::supervise::{end_with_parent, supervise};
use super::{Exit, Failure, memory};

const EXAMPLES: &str =
    "Exit codes: 0 a verdict, 1 bad input, 2 wrong usage, 3 unknown, 4 not the expected verdict.

Examples:
  stabcert prove adder.stab -o adder.cert      decide, and keep the certificate
  stabcert prove lemma.stab --valid --least    prove `F | A`, or find the smallest counterexample
  stabcert prove adder.stab --corpus proofs    prove it once, and only check it from then on
  stabcert prove spec.ltlf --core              find the requirements that conflict";

/// Decides a problem for every n, and checks the certificate before it prints the verdict.
#[derive(Clone, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write the certificate here
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    /// If there is no model, show and certify a minimal set of conjuncts that has none
    #[arg(long)]
    core: bool,
    #[command(flatten)]
    store: CorpusFlags,
    /// Serve `batch`: end when it does, and reuse only the certificate that the search would find
    #[arg(long, hide = true)]
    in_batch: bool,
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

/// A verdict on the whole problem, and the core of a refutation if one was asked for.
struct Found {
    whole: Answer,
    core: Option<Core>,
    cache: Option<Cache>,
    /// Whether the verdict is from the corpus.
    reused: bool,
}

impl Found {
    fn answer(&self) -> &Answer {
        self.core.as_ref().map_or(&self.whole, |core| &core.answer)
    }

    fn store(&self) -> Result<(), Failure> {
        let Some(cache) = &self.cache else { return Ok(()) };
        match self.reused {
            true => cache.label(&self.whole),
            false => cache.store(&self.whole)?,
        }
        self.core.as_ref().map_or(Ok(()), |core| cache.store_core(&core.answer))
    }
}

pub fn run(arguments: Arguments) -> Exit {
    let Arguments { output, search, input, .. } = &arguments;
    if output.as_ref().is_some_and(|path| path.as_os_str() == "-") {
        return Err(Failure(
            "the verdict goes to standard output; give the certificate a file".into(),
        ));
    }
    files::check_output(output.as_deref(), &input.file)?;
    if arguments.in_batch {
        end_with_parent();
    }
    let (monitor, class) = (Monitor::default(), Arc::new(OnceLock::new()));
    let unknown_exit = if arguments.sat_exit_codes { 0 } else { EXIT_UNKNOWN };
    memory::if_exhausted(
        arguments.unknown(None, &Unknown::new("out of memory", &monitor)),
        unknown_exit,
    );

    let shared = (arguments.clone(), monitor.clone(), class.clone());
    let job = move || {
        let (arguments, monitor, class) = shared;
        let decide = || arguments.decide(monitor, &class);
        let result = memory::on_deep_stack(arguments.input.limits.into(), decide);
        result.map_err(|limit| files::at(&arguments.input.file, limit))?
    };
    let found = match supervise(&monitor, search.timeout, search.memory, job) {
        Ok(Ok(Ok(found))) => found,
        Ok(Err(failure)) => return Err(failure),
        Ok(Ok(Err(unknown))) | Err(unknown) => {
            return files::print(arguments.unknown(class.get(), &unknown)).map(|()| unknown_exit);
        }
    };
    if let Some(path) = output {
        let written = replace(path, Pace::Quick, |out| out.write_all(&found.answer().certificate));
        written.map_err(|error| files::at(path, error))?;
    }
    found.store()?;
    files::print(if arguments.json { json(class.get(), &found) } else { arguments.text(&found) })?;
    let verdict = if found.answer().model.is_some() { Verdict::Sat } else { Verdict::Unsat };
    Ok(match verdict {
        _ if arguments.expect.is_some_and(|expected| expected != verdict) => EXIT_UNEXPECTED,
        Verdict::Sat if arguments.sat_exit_codes => 10,
        Verdict::Unsat if arguments.sat_exit_codes => 20,
        _ => 0,
    })
}

impl Arguments {
    fn decide(
        &self,
        monitor: Monitor,
        class: &OnceLock<Class>,
    ) -> Result<Result<Found, Unknown>, Failure> {
        let (start, SearchFlags { engine, valid, least, timeout, .. }) =
            (Instant::now(), self.search);
        let problem = self.input.problem()?;
        if self.core && valid && problem.language() == Language::Ltlf {
            let advice =
                "for the core of an entailment `A -> B`, ask for that of `A & !B`, without --valid";
            return Err(files::at(
                &self.input.file,
                format_args!("LTLf has no assumptions; {advice}"),
            ));
        }
        class.get_or_init(|| problem.class());
        let options = Options::default()
            .engine(engine)
            .valid(valid)
            .least(least)
            .timeout(timeout)
            .monitor(monitor);
        let corpus = self.store.open(self.input.limits.into())?;
        let cache = corpus.map(|corpus| {
            Cache::new(corpus, &self.store.tag, &self.input.file, &problem, self.search)
        });
        let stored = cache.as_ref().and_then(|cache| cache.find(&problem, &options, self.in_batch));
        let reused = stored.is_some();
        Ok(stored.map_or_else(|| stabcert::prove(&problem, &options), Ok).map(|whole| {
            let core = (self.core && whole.model.is_none()).then(|| {
                let left = timeout.map(|limit| limit.saturating_sub(start.elapsed()));
                stabcert::minimal_core(&problem, &options.timeout(left), whole.clone())
            });
            Found { whole, core, cache, reused }
        }))
    }

    fn unknown(&self, class: Option<&Class>, unknown: &Unknown) -> String {
        let Unknown { reason, obstacle, ruled_out, .. } = unknown;
        let object = json!({
            "status": "unknown", "class": class, "certificate": null, "model": null, "stats": {},
            "reason": reason, "obstacle": obstacle, "ruled_out_below": ruled_out,
        });
        if self.json { object.to_string() } else { format!("UNKNOWN\n{unknown}") }
    }

    fn text(&self, found: &Found) -> String {
        let answer = found.answer();
        let mut parts = vec![answer.claim.to_string()];
        parts.extend(
            answer.model.as_ref().map(ToString::to_string).filter(|model| !model.is_empty()),
        );
        if let Some(Core { conjuncts, total, minimal, .. }) = &found.core {
            let kind =
                if self.search.valid { "assumptions are needed" } else { "conjuncts conflict" };
            let doubt = if *minimal { "" } else { " (not shown to be minimal)" };
            parts.push(format!("{} of {total} {kind}{doubt}:", conjuncts.len()));
            let file = files::name(&self.input.file);
            parts.extend(
                conjuncts
                    .iter()
                    .map(|c| format!("{file}:{}: {}", c.line, c.text.replace('\n', "\n    "))),
            );
        }
        if found.cache.is_some() {
            let fate = if found.reused { "reused from" } else { "stored in" };
            parts.push(format!("certificate {}, {fate} the corpus", found.whole.id));
            parts.extend(
                found.core.as_ref().map(|_| {
                    format!("certificate {} of the core, stored in the corpus", answer.id)
                }),
            );
        }
        parts.extend(self.stats.then(|| format!("\n{}", answer.stats).trim_end().into()));
        parts.join("\n")
    }
}

fn json(class: Option<&Class>, found: &Found) -> String {
    let Answer { claim, id, model, stats, .. } = found.answer();
    let mut object = json!({
        "status": if model.is_some() { "sat" } else { "unsat" }, "claim": claim, "class": class,
        "certificate": id.to_string(), "model": model, "stats": stats,
    });
    if found.cache.is_some() {
        object["reused"] = found.reused.into();
    }
    if let Some(Core { conjuncts, total, minimal, .. }) = &found.core {
        object["core"] = json!({ "conjuncts": conjuncts, "total": total, "minimal": minimal });
    }
    object.to_string()
}
