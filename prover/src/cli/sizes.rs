//! `sizes`.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};
use stabcert::{Answer, Diagnostic, Model, Monitor, Options, Problem, SizeSet, Unknown, Verdict};
use stabcert_corpus::{Corpus, Label, LabelKind};
use stabcert_formats::legible;

use super::corpus::name_of;
use super::corpus::reuse::CorpusFlags;
use super::input::{self, Input};
use super::search::{EXIT_UNKNOWN, seconds};
use super::supervise::supervise;
use super::{Exit, Failure, files, memory};

const EXAMPLES: &str = "Exit codes: 0 the set is decided, 1 bad input, 2 wrong usage, 3 unknown.

Examples:
  stabcert sizes ring.stab -o ring.cert    at which n is there a model?
  stabcert sizes rule.stab --valid         at which n does `F | A` hold?
  stabcert sizes spec.ltlf --at 99         also show a trace of length 100";

/// Finds exactly the sizes at which a problem has a model, and checks the certificate of that.
#[derive(Clone, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write the certificate here
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// Ask at which sizes the formula is valid under its assumptions
    #[arg(long)]
    valid: bool,
    /// Also show a model, or a counterexample, of this size
    #[arg(long, value_name = "N")]
    at: Option<u64>,
    /// Treat a warning as an error
    #[arg(long)]
    deny_warnings: bool,
    /// Give up after this time [default: none, but 10 for a problem that is not regular]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up when the process holds this much memory
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..))]
    memory: Option<u64>,
    #[command(flatten)]
    store: CorpusFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Exit {
    let Arguments { output, timeout, input, .. } = arguments;
    if output.as_deref().is_some_and(files::is_standard) {
        let message = "the set goes to standard output; give the certificate a file";
        return Err(Failure(message.into()));
    }
    files::check_output(output.as_deref(), &input.file)?;
    let problem = input.problem(output.as_slice())?;
    let options = Options::default().valid(arguments.valid).timeout(*timeout);
    let slips = stabcert::slips(&problem, &options);
    input::warn(&input.file, &slips);
    let warnings = [problem.warnings(), &slips].concat();
    if arguments.deny_warnings && !warnings.is_empty() {
        return Err(files::at(&input.file, "--deny-warnings makes a warning an error"));
    }
    let (corpus, monitor) = (arguments.store.open(input.limits.into())?, Monitor::default());
    let out_of_memory = Unknown::new("out of memory", &monitor);
    memory::if_exhausted(arguments.unknown(&warnings, &out_of_memory), EXIT_UNKNOWN);

    let outcome = match corpus.as_ref().and_then(|corpus| stored(corpus, &problem, &options)) {
        Some(answer) => Ok(Ok(answer)),
        None => {
            let (problem, options) = (problem.clone(), options.monitor(monitor.clone()));
            let job = move || stabcert::sizes(&problem, &options);
            let abandoned = |it: Unknown| Ok(Err(Unknown::new(it.reason, &Monitor::default())));
            supervise(&monitor, *timeout, arguments.memory, job).unwrap_or_else(abandoned)
        }
    };
    let answer = match outcome
        .map_err(|cause| files::at(&input.file, legible(&cause.to_string())))?
    {
        Ok(answer) => answer,
        Err(why) => return files::print(arguments.unknown(&warnings, &why)).map(|()| EXIT_UNKNOWN),
    };
    // The set is printed whatever becomes of the files and of the model.
    let kept = [
        output.as_deref().map_or(Ok(()), |path| files::write(Some(path), &answer.certificate)),
        corpus.map_or(Ok(()), |corpus| arguments.archive(&corpus, &answer)),
    ];
    let model = arguments.at.map(|size| stabcert::model_at(&problem, &answer, size)).transpose();
    files::print(arguments.decided(&warnings, &answer, model.as_ref().unwrap_or(&None)))?;
    kept.into_iter().collect::<Result<(), _>>()?;
    model.map(|_| 0).map_err(|cause| Failure(format!("--at: cannot show the model: {cause}")))
}

/// An answer to the same question that the corpus holds, and that the checker accepts.
fn stored(corpus: &Corpus, problem: &Problem, options: &Options) -> Option<Answer> {
    corpus.answers(problem.id().ok()?).ok()?.into_iter().find_map(|id| {
        let answer = stabcert::confirm(problem, corpus.get(id).ok()?).ok()?;
        (answer.sizes.is_some() && problem.claims(options).contains(&answer.claim))
            .then_some(answer)
    })
}

impl Arguments {
    fn archive(&self, corpus: &Corpus, answer: &Answer) -> Result<(), Failure> {
        let mut labels = self.store.tag.clone();
        labels.extend(name_of(&self.input.file));
        labels.extend(Label::new(LabelKind::Tag, "sizes"));
        Ok(corpus.add(&answer.certificate, &labels).map(drop)?)
    }

    fn unknown(&self, warnings: &[Diagnostic], unknown: &Unknown) -> String {
        match self.json {
            true => self.finish(warnings, json!({"status": "unknown", "reason": unknown.reason})),
            false => legible(&format!("UNKNOWN\n{unknown}")),
        }
    }

    /// `model` is what `--at` has found, if it was given.
    fn decided(
        &self,
        warnings: &[Diagnostic],
        answer: &Answer,
        model: &Option<Option<Model>>,
    ) -> String {
        let set = answer.sizes.as_ref().expect("the answer is about sizes");
        let SizeSet { members, parameter, counterexamples, legend, .. } = set;
        if self.json {
            let mut object = json!({
                "status": "decided", "parameter": parameter, "below": members.below,
                "from": members.from, "period": members.period, "residues": members.residues,
                "counterexamples": counterexamples, "description": set.to_string(),
                "legend": legend, "certificate": answer.id.to_string(),
            });
            if let Some(model) = model {
                object["model"] = json!(model);
            }
            return self.finish(warnings, object);
        }
        let named = |verdict: &Verdict| format!("{}: {set}", verdict.name);
        let mut lines = vec![answer.verdicts.last().map_or_else(|| set.to_string(), named)];
        lines.extend(legend.clone());
        let noun = if *counterexamples { "counterexample" } else { "model" };
        lines.extend(self.at.zip(model.as_ref()).map(|(size, model)| match model {
            Some(model) => format!("\na {noun} at {parameter} = {size}:\n{model}"),
            None => format!("\nthere is no {noun} at {parameter} = {size}"),
        }));
        legible(lines.join("\n").trim_end())
    }

    fn finish(&self, warnings: &[Diagnostic], mut object: Value) -> String {
        object["warnings"] = input::warnings_json(&files::name(&self.input.file), warnings);
        object.to_string()
    }
}
