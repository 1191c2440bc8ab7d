//! `corpus list` and `corpus show`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};
use stabcert::{Claim, Limits};
use stabcert_corpus::{Corpus, Entry, Label, LabelKind};
use stabcert_formats::legible;
use stabcheck::SourceFlags;

use super::place::classify;
use super::text::printable;
use super::{message, tag};
use crate::cli::{Exit, Failure, files, input};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  stabcert corpus --dir proofs list --verdict unsat --tag release-1
  stabcert corpus --dir proofs list --problem adder.stab --json")]
#[command(mut_group("SourceFlags", |group| group.requires("problem")))]
pub struct List {
    /// Only those with this verdict
    #[arg(long, value_parser = verdicts())]
    verdict: Option<Claim>,
    /// Only those whose problem has this as its least class
    #[arg(long, value_parser = ["propositional", "regular", "bound-linear", "general"])]
    class: Option<String>,
    /// Only those with this tag; may be repeated
    #[arg(long, value_parser = tag)]
    tag: Vec<Label>,
    /// Only those about the problem in this file
    #[arg(long, value_name = "FILE")]
    problem: Option<PathBuf>,
    #[command(flatten)]
    source: SourceFlags,
    /// Print one JSON array
    #[arg(long)]
    json: bool,
}

fn verdicts() -> impl TypedValueParser<Value = Claim> {
    PossibleValuesParser::new(["sat", "unsat", "valid", "invalid"]).map(|word| match &*word {
        "sat" => Claim::Satisfiable,
        "unsat" => Claim::Unsatisfiable,
        "valid" => Claim::Valid,
        _ => Claim::Invalid,
    })
}

impl List {
    pub fn run(&self, corpus: &Corpus, limits: Limits) -> Exit {
        let found: Vec<_> = match &self.problem {
            Some(file) => {
                let id = input::problem(file, &self.source, limits)?.id();
                let answers = corpus.answers(id.map_err(|limit| files::at(file, limit))?)?;
                answers.into_iter().map(|id| corpus.entry(id)).collect()
            }
            None => corpus.entries()?.collect(),
        };
        let faults = Vec::from_iter(found.iter().filter_map(|entry| entry.as_ref().err()));
        let entries = found.iter().flatten().filter(|entry| self.admits(entry));
        match self.json {
            true => files::print(Value::from_iter(entries.map(object)))?,
            false => files::write(None, String::from_iter(entries.map(line)).as_bytes())?,
        }
        faults.iter().for_each(|fault| files::note(message(fault)));
        Ok(u8::from(!faults.is_empty()))
    }

    fn admits(&self, entry: &Entry) -> bool {
        self.verdict.is_none_or(|claim| claim == entry.claim)
            && self.class.as_ref().is_none_or(|class| *class == entry.class)
            && self.tag.iter().all(|tag| entry.labels.contains(tag))
    }
}

fn line(entry: &Entry) -> String {
    let names = entry.texts(LabelKind::Name).map(printable);
    let tags = entry.texts(LabelKind::Tag).map(|tag| format!("[{}]", printable(tag)));
    let labels = Vec::from_iter(names.chain(tags)).join(" ");
    let line =
        format!("{}  {:13}  {:13}  {labels}", entry.id, entry.claim, printable(&entry.class));
    format!("{}\n", line.trim_end())
}

fn object(entry: &Entry) -> Value {
    let [names, tags] =
        [LabelKind::Name, LabelKind::Tag].map(|kind| Vec::from_iter(entry.texts(kind)));
    json!({
        "id": entry.id.to_string(), "claim": entry.claim, "class": entry.class,
        "problem": entry.problem.to_string(), "names": names, "tags": tags,
    })
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  stabcert corpus --dir proofs show 3fa9")]
pub struct Show {
    /// Its id, or the first four or more digits
    id: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Show {
    pub fn run(&self, corpus: &Corpus, limits: Limits) -> Exit {
        let id = corpus.resolve(&self.id)?;
        let (certificate, mut entry) = (corpus.get(id)?, corpus.entry(id)?);
        let rejected = |rejection| Failure(format!("{id}: rejected: {rejection}"));
        let verified = stabcert::check(&certificate, None, limits).map_err(rejected)?;
        let statement = verified.statement().map_err(rejected)?;
        // With the certificate at hand, nothing need be taken from the index.
        entry.problem = verified.problem_id().map_err(rejected)?;
        (entry.claim, entry.class) = (verified.verdict, classify(&verified));
        if self.json {
            let mut object = object(&entry);
            (object["bytes"], object["statement"]) = (certificate.len().into(), statement.into());
            verified.census.iter().for_each(|census| object["sizes"] = json!(census.sizes));
            return files::print(object).map(|()| 0);
        }
        let mut rows = vec![
            ("certificate", id.to_string()),
            ("verdict", entry.claim.to_string()),
            ("class", entry.class.clone()),
            ("problem", entry.problem.to_string()),
            ("size", format!("{} bytes", certificate.len())),
        ];
        let constants = verified.source.constants.iter();
        rows.extend(
            constants.map(|it| ("constant", printable(format!("{} = {}", it.name, it.text)))),
        );
        rows.extend(stabcert::SizeSet::of(&verified).map(|set| ("sizes", set.to_string())));
        for (title, kind) in [("name", LabelKind::Name), ("tag", LabelKind::Tag)] {
            rows.extend(entry.texts(kind).map(|text| (title, printable(text))));
        }
        let rows = rows.iter().map(|(title, value)| format!("{title:12}{value}\n"));
        files::print(format_args!("{}\n{}", String::from_iter(rows), legible(&statement)))
            .map(|()| 0)
    }
}
