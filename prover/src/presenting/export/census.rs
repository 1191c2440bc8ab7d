//! A certificate of sizes: its set, its models and lassos, and each refutation as a proof of its own.

use std::mem;

use serde_json::{Value, json};
use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::sizes::{Census, Lasso, Piece};
use stabcert_formats::{Exceeded, Language, Limits, Map, Source, legible};
use stabcheck::{Event, Observer, Rejection, Settled, Verified};

use super::transcript::{Recorder, Transcript};
use super::{Detail, dot, escape, html, obligations, text};
use crate::deciding::sizes::lassos::starts;
use crate::languages::frontend;
use crate::presenting::explain::prose::wrap;
use crate::presenting::size_set::{SizeSet, list};
use crate::solving::ground::Line;

/// One of the proofs behind a set of sizes.
#[derive(Debug)]
pub(super) struct Refutation {
    /// A stem for the names of files.
    name: String,
    title: String,
    transcript: Transcript,
}

/// The records of all refutations, by goal.
#[derive(Default)]
struct Recorders {
    open: Vec<Recorder>,
    settled: Map<String, Vec<Recorder>>,
}

impl Observer for Recorders {
    fn step(&mut self, mut event: Event) {
        self.open.extend((event.number == 0).then(Recorder::default));
        event.shown = true;
        self.open.last_mut().expect("a proof starts at step 0").see(event);
    }

    fn settled(&mut self, goal: Settled) {
        self.settled.insert(goal.problem.goal.name.clone(), mem::take(&mut self.open));
    }
}

/// The refutations of a certificate's census, in the checker's order. The empty set has none.
pub(super) fn refutations(
    whole: &Transcript,
    bytes: &[u8],
    limits: Limits,
) -> Result<Vec<Refutation>, Rejection> {
    let Verified { census, certificate, problem, pool, .. } = &whole.verified;
    let (Some(census), Evidence::Model(_)) = (census, &certificate.evidence) else {
        return Ok(Vec::new());
    };
    let mut recorders = Recorders::default();
    stabcheck::verify(bytes, None, limits, &mut recorders)?;
    let recorders = recorders.settled.remove(&problem.goal.name).unwrap_or_default();
    let (root, n) = (problem.root(certificate.claim), &pool.names()[census.parameter.0 as usize]);
    let lassos = starts(census).into_iter().zip(&census.lassos).map(Some);
    let refutation = |(lasso, recorder): (Option<(u32, &Lasso)>, Recorder)| {
        let mut verified = whole.verified.clone();
        let (name, title, root, steps) = match lasso {
            None => {
                let root = census.outside(&mut verified.pool, root)?;
                ("outside".into(), format!("No other {n} is in the set"), root, &census.proof)
            }
            Some((start, lasso)) => {
                let title = format!("The lasso for {} is right", sizes_of(n, census, start));
                let root = census.inside(&mut verified.pool, root, start, lasso)?;
                (format!("lasso-{start}"), title, root, &lasso.proof)
            }
        };
        let problem = &mut verified.problem;
        [problem.formula, problem.assumption] = root;
        (problem.language, problem.goal, problem.conjuncts) =
            (Language::Schema, Default::default(), Vec::new());
        (verified.verdict, verified.census) = (Claim::Unsatisfiable, None);
        verified.certificate.claim = Claim::Unsatisfiable;
        verified.certificate.evidence = Evidence::Proof(steps.clone());
        verified.source =
            Source::new(Language::Schema, folded(&verified.pool.show_up_to(root, 1 << 20)));
        let transcript =
            Transcript::new(verified, whole.dossier.clone(), whole.problem_id, recorder)?;
        Ok(Refutation { name, title, transcript })
    };
    limits
        .with_stack(|| [None].into_iter().chain(lassos).zip(recorders).map(refutation).collect())?
}

/// `n = 9, 11, 13, …`
fn sizes_of(n: &str, census: &Census, start: u32) -> String {
    let [first, second, third] =
        [0, 1, 2].map(|laps| u64::from(start) + laps * u64::from(census.stride));
    format!("{n} = {first}, {second}, {third}, …")
}

/// A piece of the opening.
enum Passage {
    Paragraph(String),
    Title(String),
    Quote(String),
}

/// All but the refutations.
fn opening(whole: &Transcript, census: &Census) -> Result<Vec<Passage>, Exceeded> {
    use Passage::{Paragraph, Quote, Title};
    let (verified, n) = (&whole.verified, whole.name(census.parameter.0));
    let (set, language) =
        (SizeSet::of(verified).expect("there is a census"), frontend(verified.source.language));
    let subject = match &*verified.problem.goal.name {
        "" => "This statement".into(),
        name => format!("In this statement, `{name}`"),
    };
    let mut all = vec![Paragraph(format!("{subject} {set}:")), Quote(whole.statement.clone())];
    all.extend(set.legend.map(|legend| Paragraph(legend + ".")));
    let noun = if set.counterexamples { "Counterexample" } else { "Model" };
    for model in &census.models {
        let size = model.parameter(census.parameter).unwrap_or_default();
        let shown = language.model(verified.shown(), model).to_string();
        all.extend([Title(format!("{noun} at {n} = {size}")), Quote(folded(&shown))]);
    }
    if let Evidence::Proof(_) = verified.certificate.evidence {
        return Ok(all);
    }
    if let Some(about) = language.translation() {
        let root = [verified.problem.formula, verified.problem.assumption];
        let schema = folded(&whole.pool().show_up_to(root, 1 << 20));
        all.extend([Title("The schema".into()), Paragraph(about.into()), Quote(schema)]);
    }
    for (start, lasso) in starts(census).into_iter().zip(&census.lassos) {
        all.push(Title(format!("Lasso for {}", sizes_of(n, census, start))));
        all.push(Quote(folded(&rows(whole, census, lasso)?.join("\n"))));
    }
    let (clock, Census { sizes, stride, .. }) = (whole.name(census.clock.0), census);
    let lassos = (*stride != sizes.period).then(|| format!(" In that of a lasso, of {stride}."));
    all.push(Paragraph(format!(
        "In the proofs below, {clock}_i says that i is a multiple of {}.{}",
        sizes.period,
        lassos.unwrap_or_default()
    )));
    Ok(all)
}

/// The values that a lasso gives, with a line for each symbol.
fn rows(whole: &Transcript, census: &Census, lasso: &Lasso) -> Result<Vec<String>, Exceeded> {
    let show = |(slope, offset)| {
        Line { slope, offset }.term(census.parameter).map(|term| whole.pool().show_term(&term))
    };
    let mut rows =
        Vec::from_iter(lasso.plain.iter().map(|it| format!("{}: true", whole.name(it.0))));
    for pieces in lasso.pieces.chunk_by(|a, b| a.symbol == b.symbol) {
        let mut values = Vec::new();
        let is_uniform = |a: &Piece, b: &Piece| {
            let ((slope, last), next) = (a.range[1], b.range[0]);
            a.exceptions.is_empty()
                && b.exceptions.is_empty()
                && a.value == b.value
                && next == (slope, last.saturating_add(1))
        };
        for run in pieces.chunk_by(is_uniform) {
            let (Piece { range: [first, _], value, exceptions, .. }, last) =
                (&run[0], run[run.len() - 1].range[1]);
            let mut text = format!("{} at {}", u8::from(*value), show(*first)?);
            if *first != last {
                text += &format!("..{}", show(last)?);
            }
            if !exceptions.is_empty() {
                text += &format!(" unless the index mod {} is {}", census.stride, list(exceptions));
            }
            values.push(text);
        }
        rows.push(format!("{}: {}", whole.name(pieces[0].symbol.0), values.join("; ")));
    }
    Ok(rows)
}

fn heading(title: &str) -> String {
    format!("\n{title}\n{}\n", "#".repeat(title.chars().count()))
}

/// Generated text, in lines that fit a page once they are quoted.
fn folded(text: &str) -> String {
    let fold = |line| wrap(&format!("    {line}"), 8).replace("\n    ", "\n").split_off(4);
    Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()).map(fold)).join("\n")
}

impl Passage {
    fn text(&self) -> String {
        match self {
            Self::Paragraph(text) => format!("\n{}\n", wrap(text, 0)),
            Self::Title(title) => heading(title),
            Self::Quote(text) => {
                text.lines().fold("\n".into(), |all: String, line| all + "    " + line + "\n")
            }
        }
    }

    fn html(&self) -> String {
        let (tag, text) = match self {
            Self::Paragraph(text) => ("p", text),
            Self::Title(text) => ("h2", text),
            Self::Quote(text) => ("pre", text),
        };
        format!("<{tag}>{}</{tag}>\n", escape(&legible(text)))
    }
}

/// The exports of a certificate that has a census.
pub(super) struct Exports<'a> {
    pub whole: &'a Transcript,
    pub census: &'a Census,
    pub refutations: &'a [Refutation],
}

impl Exports<'_> {
    /// Each proof with its title. That of the empty set is the certificate's own.
    fn proofs(&self) -> Vec<(&str, &Transcript)> {
        match self.refutations {
            [] => vec![("One proof covers all sizes", self.whole)],
            all => all.iter().map(|it| (&*it.title, &it.transcript)).collect(),
        }
    }

    fn ids(&self) -> String {
        format!("certificate {}\nproblem     {}", self.whole.verified.id, self.whole.problem_id)
    }

    pub fn text(&self, detail: Detail) -> Result<String, Exceeded> {
        let mut out = format!("VERIFIED SIZES\n{}\n", self.ids());
        out.extend(opening(self.whole, self.census)?.iter().map(Passage::text));
        for (title, transcript) in self.proofs() {
            out += &format!("{}\n{}", heading(title), text::write(transcript, detail));
        }
        Ok(legible(&out))
    }

    /// A graph for each proof.
    pub fn dot(&self, detail: Detail) -> String {
        let graph = |(title, transcript)| format!("// {title}\n{}", dot::write(transcript, detail));
        legible(&String::from_iter(self.proofs().into_iter().map(graph)))
    }

    /// The opening, and then the page of each proof in a frame.
    pub fn html(&self) -> Result<String, Exceeded> {
        let frame = |(title, transcript)| {
            // Without a base of its own, a link within the page would load the outer one.
            let page = html::write(transcript).replacen(
                "<title>",
                "<base href=\"about:srcdoc\"><title>",
                1,
            );
            let (title, page) = (escape(title), escape(&page));
            format!(
                "<details><summary>{title}</summary>\n<iframe title=\"{title}\" srcdoc=\"{page}\"></iframe></details>\n"
            )
        };
        Ok(format!(
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>SIZES: Stabcert certificate {:.12}</title>
<style>
:root {{ color-scheme: light dark; font-family: system-ui, sans-serif; }}
main {{ max-width: 72rem; margin: auto; }}
pre {{ overflow-x: auto; }}
summary {{ font-weight: bold; padding: 0.5rem 0; cursor: pointer; }}
iframe {{ width: 100%; height: 85vh; box-sizing: border-box; border: 1px solid gray; }}
</style>
<main>
<h1>VERIFIED SIZES</h1>
<pre>{}</pre>
{}{}</main>
</html>
"#,
            self.whole.verified.id.to_string(),
            self.ids(),
            String::from_iter(opening(self.whole, self.census)?.iter().map(Passage::html)),
            String::from_iter(self.proofs().into_iter().map(frame)),
        ))
    }

    /// The files of each proof under its name, and one manifest that holds theirs.
    pub fn obligations(&self) -> Vec<(String, String)> {
        let mut files = Vec::new();
        let mut manifest = json!({
            "sizes": self.census.sizes,
            "certificate": self.whole.verified.id.to_string(),
            "problem": self.whole.problem_id.to_string(),
            "not_covered": ["the models, and the conditions on the set and the lassos"],
        });
        let empty = self.refutations.is_empty().then_some(("empty", self.whole));
        let mut proofs = Vec::new();
        for (stem, transcript) in
            self.refutations.iter().map(|it| (&*it.name, &it.transcript)).chain(empty)
        {
            let mut own = obligations::write(transcript);
            let (_, listing) = own.pop().expect("the manifest comes last");
            let listing = listing.replace("\"step-", &format!("\"{stem}-step-"));
            let mut listing: Value = serde_json::from_str(&listing).expect("a manifest is JSON");
            listing["name"] = stem.into();
            proofs.push(listing);
            files.extend(own.into_iter().map(|(name, text)| (format!("{stem}-{name}"), text)));
        }
        manifest["proofs"] = proofs.into();
        files.push(("manifest.json".into(), format!("{manifest:#}\n")));
        files
    }
}
