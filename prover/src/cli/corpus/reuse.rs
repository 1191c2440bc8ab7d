//! `prove --corpus`: taking an answer from a corpus, and leaving one there.

use std::path::{Path, PathBuf};

use serde_json::json;
use stabcert::{Answer, Claim, Id, Limits, Options, Problem, Source};
use stabcert_corpus::{Corpus, Label, LabelKind};
use stabcheck::Reason;

use super::place::Place;
use super::{message, name_of, tag};
use crate::cli::search::SearchFlags;
use crate::cli::{Failure, files};

/// The flags that connect a search to a corpus.
#[derive(Clone, clap::Args)]
pub struct CorpusFlags {
    /// Reuse a certificate from this corpus, after checking it, and store a new one there
    #[arg(long, value_name = "DIR")]
    pub corpus: Option<PathBuf>,
    /// A tag for the certificate in the corpus; may be repeated
    #[arg(long, value_parser = tag, requires = "corpus")]
    pub tag: Vec<Label>,
}

/// One problem's dealings with a corpus.
pub struct Cache {
    corpus: Corpus,
    labels: Vec<Label>,
    /// Stands for all that the bytes of a new certificate depend on.
    origin: Label,
    search: SearchFlags,
}

impl CorpusFlags {
    pub fn open(&self, limits: Limits) -> Result<Option<Corpus>, Failure> {
        Ok(self.corpus.as_deref().map(|dir| Place { dir, limits }.create()).transpose()?)
    }
}

impl Cache {
    pub fn new(
        corpus: Corpus,
        tags: &[Label],
        file: &Path,
        problem: &Problem,
        search: SearchFlags,
    ) -> Self {
        let settings = format!("{:?} least={}\n", search.engine, search.least);
        let Source { text, includes, constants, goals, .. } = problem.source();
        let is_plain = includes.is_empty() && constants.is_empty() && goals.is_empty();
        let text = if is_plain { text.clone() } else { json!(problem.source()).to_string() };
        let hash =
            blake3::Hasher::new().update(settings.as_bytes()).update(text.as_bytes()).finalize();
        let origin = Label::new(LabelKind::Origin, hash.to_string()).expect("a hash is a label");
        Self { corpus, labels: tags.iter().cloned().chain(name_of(file)).collect(), origin, search }
    }

    /// A stored answer that the checker accepts for this problem. With `exact`, only the very
    /// certificate that the search would find.
    pub fn find(&self, problem: &Problem, options: &Options, exact: bool) -> Option<Answer> {
        let ids = self.corpus.answers(problem.id().ok()?).map_err(pass_over).ok()?;
        let entries =
            ids.into_iter().filter_map(|id| self.corpus.entry(id).map_err(pass_over).ok());
        let mut entries = Vec::from_iter(entries);
        entries.sort_by_key(|entry| !entry.labels.contains(&self.origin));
        entries.iter().find_map(|entry| {
            let is_own = entry.labels.contains(&self.origin);
            // No certificate shows that its model is the least.
            let serves = |claim: Claim| match problem.claims(options) {
                [refuted, _] if claim == refuted => is_own || !exact,
                [_, modelled] => claim == modelled && (is_own || !(exact || self.search.least)),
            };
            let answer = serves(entry.claim).then(|| self.confirm(problem, entry.id))?;
            answer.filter(|answer| serves(answer.claim) && answer.sizes.is_none())
        })
    }

    fn confirm(&self, problem: &Problem, id: Id) -> Option<Answer> {
        let confirmed = stabcert::confirm(problem, self.corpus.get(id).map_err(pass_over).ok()?);
        // Other constants can give the same schema, and then nothing is wrong.
        if let Some(cause) =
            confirmed.as_ref().err().filter(|it| it.reason != Reason::OtherConstants)
        {
            files::note(format_args!("warning: {id}: {cause}"));
        }
        confirmed.ok()
    }

    /// Names and tags an answer that was found here. A corpus that is read-only is still of use.
    pub fn label(&self, answer: &Answer) {
        _ = self.corpus.label(answer.id, &self.labels).map_err(pass_over);
    }

    /// Stores the answer of a search.
    pub fn store(&self, answer: &Answer) -> Result<(), Failure> {
        self.add(answer, self.origin.clone())
    }

    /// Stores the refutation of some of the problem's conjuncts.
    pub fn store_core(&self, answer: &Answer) -> Result<(), Failure> {
        self.add(answer, tag("core").expect("a word is a label"))
    }

    fn add(&self, answer: &Answer, label: Label) -> Result<(), Failure> {
        let labels = Vec::from_iter(self.labels.iter().cloned().chain([label]));
        Ok(self.corpus.add(&answer.certificate, &labels).map(drop)?)
    }
}

fn pass_over(fault: stabcert_corpus::Error) {
    files::note(format_args!("warning: {}", message(&fault)));
}
