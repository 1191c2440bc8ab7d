//! `activities`.

use std::path::PathBuf;
use std::time::Duration;
use std::{fmt::Write, fs};

use serde_json::{Value, json};
use stabcert::{Finding, Options, Review};
use stabcert_formats::legible;

use super::input::{Input, warnings_json};
use super::search::{EXIT_UNKNOWN, seconds};
use super::{Exit, Failure, files, memory};

const EXAMPLES: &str =
    "Exit codes: 0 all is settled, 1 bad input, 2 wrong usage, 3 something is unknown.

Examples:
  stabcert activities clinic.decl -o proofs     list the dead activities, and keep the certificates
  stabcheck proofs/dead-4.cert clinic.decl --claim dead:Operate
  stabcert activities clinic.decl --redundant   also list the constraints that add nothing";

/// Lists the activities of a DECLARE model that occur in no conforming trace, and why.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write a certificate for each finding into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Also list each constraint that follows from the others
    #[arg(long)]
    redundant: bool,
    /// Give up on one activity or constraint after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

/// What was found about the activities, or about the constraints.
#[derive(Default)]
struct Section {
    asked: usize,
    proved: Vec<Value>,
    unknown: Vec<Value>,
    text: String,
}

pub fn run(arguments: &Arguments) -> Exit {
    let Arguments { input, output, .. } = arguments;
    if !input.source.claim.is_empty() {
        return super::usage(
            "`activities` asks about all activities; for one, use `prove --claim`",
        );
    }
    let job = || {
        let problem = input.problem(&[])?;
        let review = Review::new(&problem, &Options::default().timeout(arguments.timeout));
        let review = review.map_err(|reason| files::at(&input.file, reason))?;
        if let Some(file) = output.as_ref().filter(|path| path.is_file()) {
            return Err(files::at(file, "this is a file; -o takes a folder for the certificates"));
        }
        output
            .iter()
            .try_for_each(|it| fs::create_dir_all(it).map_err(|error| files::at(it, error)))?;
        arguments.report(review, warnings_json(&files::name(&input.file), problem.warnings()))
    };
    memory::on_deep_stack(input.limits.into(), job)
        .map_err(|limit| files::at(&input.file, limit))?
}

impl Arguments {
    fn report(&self, mut review: Review, warnings: Value) -> Exit {
        let (process, mut activities, mut constraints) =
            (review.process(), Section::default(), Section::default());
        let (mut dead, mut undeclared, mut live) = (Vec::new(), Vec::new(), Vec::new());
        for (number, name) in process.activities.iter().enumerate() {
            let finding = review.activity(number);
            match finding {
                Finding::Needed => live.push(name),
                Finding::Proved { .. } if number < process.declared => dead.push(name),
                Finding::Proved { .. } => undeclared.push(name),
                _ => {}
            }
            let (subject, file) =
                (json!({ "activity": name }), format!("dead-{}.cert", number + 1));
            self.note(&mut activities, finding, subject, [name, "is dead"], &file)?;
        }
        for (number, it) in process.constraints.iter().enumerate().filter(|_| self.redundant) {
            let subject = json!({ "line": it.line, "text": it.spelling });
            let title = format!("{}:{}: {}", files::name(&self.input.file), it.line, it.spelling);
            let file = format!("redundant-{}.cert", it.line);
            self.note(
                &mut constraints,
                review.constraint(number),
                subject,
                [&title, "is redundant"],
                &file,
            )?;
        }

        let unknown = [&activities.unknown[..], &constraints.unknown].concat();
        if self.json {
            let mut object = json!({
                "dead": dead, "dead_undeclared": undeclared, "live": live,
                "reasons": activities.proved, "unknown": unknown, "warnings": warnings,
            });
            if self.redundant {
                object["redundant"] = constraints.proved.into();
            }
            files::print(object)?;
        } else {
            let mut text = activities.summary("activities are dead");
            if self.redundant {
                text +=
                    &format!("\n\n{}", constraints.summary("constraints follow from the others"));
            }
            files::print(legible(&text))?;
        }
        Ok(if unknown.is_empty() { 0 } else { EXIT_UNKNOWN })
    }

    /// Adds a finding to its section, and writes its certificate.
    fn note(
        &self,
        section: &mut Section,
        finding: Finding,
        mut subject: Value,
        [title, verdict]: [&str; 2],
        file: &str,
    ) -> Result<(), Failure> {
        section.asked += 1;
        match finding {
            Finding::Proved { claim, because, certificate, .. } => {
                let cause = if because.is_empty() { "since it always holds" } else { "because of" };
                _ = write!(section.text, "\n{title} {verdict}, {cause}");
                for it in &because {
                    _ = write!(
                        section.text,
                        "\n    {}:{}: {}",
                        files::name(&self.input.file),
                        it.line,
                        it.text
                    );
                }
                if let Some(path) = self.output.as_ref().map(|folder| folder.join(file)) {
                    files::check_distinct(&path, &self.input.file)?;
                    files::write(Some(&path), &certificate)?;
                    _ = write!(
                        section.text,
                        "\n    certificate {} for the claim `{claim}`",
                        path.display()
                    );
                    subject["file"] = path.to_string_lossy().into();
                }
                subject["claim"] = claim.into();
                subject["certificate"] = blake3::hash(&certificate).to_string().into();
                subject["because"] = json!(because);
                section.proved.push(subject);
            }
            Finding::Unknown(reason) => {
                _ = write!(
                    section.text,
                    "\n{title} is UNKNOWN: {}",
                    reason.replace('\n', "\n    ")
                );
                subject["reason"] = reason.into();
                section.unknown.push(subject);
            }
            _ => {}
        }
        Ok(())
    }
}

impl Section {
    fn summary(&self, what: &str) -> String {
        let doubt = match self.unknown.len() {
            0 => String::new(),
            count => format!(", and {count} unknown"),
        };
        format!("{} of {} {what}{doubt}{}", self.proved.len(), self.asked, self.text)
    }
}
