//! From text to formulas. Each language has a folder, and a row in [`LANGUAGES`].

pub mod aiger;
pub mod declare;
pub mod design;
mod frontend;
mod lexer;
pub mod ltlf;
mod parser;
pub mod schema;
pub mod words;

use std::path::Path;

use frontend::{Fault, Frontend, Order, Tracks, Translation};

use crate::text::is_line_end;
use crate::{Budget, Diagnostic, Goal, Language, Limits, Pool, Problem, Set, Source};

struct Row {
    language: Language,
    /// As in `--format`.
    name: &'static str,
    extensions: &'static [&'static str],
    id_prefix: &'static str,
    frontend: Frontend,
}

static LANGUAGES: &[Row] = &[
    Row {
        language: Language::Schema,
        name: "stab",
        extensions: &["stab"],
        id_prefix: "",
        frontend: schema::FRONTEND,
    },
    Row {
        language: Language::Ltlf,
        name: "ltlf",
        extensions: &["ltlf", "pltl"],
        id_prefix: "// ltlf\n",
        frontend: ltlf::FRONTEND,
    },
    Row {
        language: Language::Design,
        name: "design",
        extensions: &[],
        id_prefix: "// design\n",
        frontend: design::FRONTEND,
    },
    Row {
        language: Language::Aiger,
        name: "aiger",
        extensions: &["aig", "aag"],
        id_prefix: "// aiger\n",
        frontend: aiger::FRONTEND,
    },
    Row {
        language: Language::Declare,
        name: "decl",
        extensions: &["decl"],
        id_prefix: "// decl\n",
        frontend: declare::FRONTEND,
    },
    Row {
        language: Language::Smtlib,
        name: "smt2",
        extensions: &["smt2"],
        id_prefix: "// smt2\n",
        frontend: words::SMTLIB,
    },
    Row {
        language: Language::Identities,
        name: "bv",
        extensions: &["bv"],
        id_prefix: "// bv\n",
        frontend: words::IDENTITIES,
    },
];

impl Language {
    fn row(self) -> &'static Row {
        LANGUAGES.iter().find(|row| row.language == self).expect("each language has a row")
    }

    /// Every language.
    pub fn all() -> impl Iterator<Item = Self> {
        LANGUAGES.iter().map(|row| row.language)
    }

    /// The language that a file's extension stands for, if any.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        Self::all().find(|language| language.extensions().contains(&&*extension))
    }

    /// Its name in `--format`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The extensions of its files.
    pub fn extensions(self) -> &'static [&'static str] {
        self.row().extensions
    }
}

impl Source {
    /// A text with no settings. Schemata and designs share an extension, so the text tells which.
    pub fn new(language: Language, text: impl Into<String>) -> Self {
        let text = text.into();
        let is_design = language == Language::Schema && design::recognises(&text);
        Self::plain(if is_design { Language::Design } else { language }, text)
    }

    /// Adds the files that the text includes, from its folder. Without one there is only `std`.
    pub fn load(&mut self, folder: Option<&Path>, limits: Limits) -> Result<(), Diagnostic> {
        let load = self.language.row().frontend.load;
        let loaded = load.map_or(Ok(()), |load| load(self, folder, &mut Budget::new(limits)));
        loaded.map_err(|Fault(place, message)| self.diagnostic(place, message))
    }

    /// The bytes of a file, with no settings.
    pub fn decode(language: Language, bytes: &[u8], limits: Limits) -> Result<Self, Diagnostic> {
        let text = (language.row().frontend.decode)(bytes, &mut Budget::new(limits))?;
        Ok(Self::new(language, text))
    }

    /// The goals that are asked about and those that they need, in the order of the text.
    pub fn list_goals(&self, budget: &mut Budget) -> Result<Vec<Goal>, Diagnostic> {
        let frontend = &self.language.row().frontend;
        if frontend.load.is_none() && !(self.includes.is_empty() && self.constants.is_empty()) {
            return Err(self.diagnostic(0, "only a design has constants to set, and includes"));
        }
        if self.language != Language::Ltlf && !self.dialect.is_empty() {
            return Err(self.diagnostic(0, "only LTLf has dialects"));
        }
        // Decoding a file leaves only LF. Any other line end would show as one, and not be read so.
        let is_lenient = self.dialect.is_empty()
            && matches!(self.language, Language::Schema | Language::Ltlf | Language::Design);
        if !is_lenient && let Some(at) = self.text.find(|c| c != '\n' && is_line_end(c)) {
            return Err(self.diagnostic(at, "a line must end in a line feed alone"));
        }
        let mut goals = (frontend.goals)(self, budget)
            .map_err(|Fault(place, message)| self.diagnostic(place, message))?;
        let known = Set::from_iter(goals.iter().map(|goal| &*goal.name));
        if let Some(name) = self.goals.iter().find(|name| !known.contains(name.as_str())) {
            let names = Vec::from_iter(goals.iter().map(|goal| &*goal.name)).join(", ");
            let only = if names.is_empty() { names } else { format!(", only {names:.200}") };
            return Err(self.diagnostic(0, format!("there is no claim called `{name:.60}`{only}")));
        }
        if !self.goals.is_empty() {
            let mut wanted = Set::from_iter(self.goals.iter().cloned());
            for goal in goals.iter().rev() {
                if wanted.contains(&goal.name) {
                    wanted.extend(goal.needs.iter().cloned());
                }
            }
            goals.retain(|goal| wanted.contains(&goal.name));
        }
        if goals.is_empty() {
            Err(self.diagnostic(0, "the file claims nothing"))
        } else {
            Ok(goals)
        }
    }
}

/// Reads statements into a pool. Among the statements of one reader, equal LTLf subformulas
/// become equal formulas.
///
/// Reading and printing recurse: run them inside [`Limits::with_stack`].
#[derive(Debug)]
pub struct Reader<'a> {
    pool: &'a mut Pool,
    tracks: Tracks,
}

impl<'a> Reader<'a> {
    /// A reader that has seen nothing yet.
    pub fn new(pool: &'a mut Pool) -> Self {
        Self { pool, tracks: Tracks::default() }
    }

    /// Reads a text with one goal. [`decode_text`](crate::decode_text) makes it from a file's bytes.
    pub fn read(&mut self, language: Language, text: &str) -> Result<Problem, Diagnostic> {
        let mut source = Source::new(language, text);
        source.load(None, self.pool.budget.limits)?;
        match &source.list_goals(&mut self.pool.budget)?[..] {
            [_, second, ..] => Err(source.diagnostic(second.span.start, "this is a second claim")),
            goals => self.read_goal(&source, &goals[0], &[]),
        }
    }

    /// Reads one of the goals that [`Source::list_goals`] gives, with the requests of a
    /// [`Part`](crate::Part).
    pub fn read_goal(
        &mut self,
        source: &Source,
        goal: &Goal,
        requests: &[String],
    ) -> Result<Problem, Diagnostic> {
        let &Row { language, id_prefix, ref frontend, .. } = source.language.row();
        if !frontend.takes_requests && !requests.is_empty() {
            return Err(source.diagnostic(0, "the reader of this language takes no requests"));
        }
        let order = Order { pool: self.pool, source, goal, requests, tracks: &mut self.tracks };
        let Translation { formula, assumption, conjuncts, warnings, meaning } =
            (frontend.read)(order).map_err(|Fault(at, message)| source.diagnostic(at, message))?;
        let warn = |Fault(at, message)| source.diagnostic(at, format!("warning: {message:.300}"));
        let (goal, warnings) = (goal.clone(), warnings.into_iter().map(warn).collect());
        Ok(Problem { language, goal, formula, assumption, conjuncts, warnings, meaning, id_prefix })
    }
}
