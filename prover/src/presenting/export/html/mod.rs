//! The web page. All but the tableau is written here; `page.js` draws that from `data`.

mod data;
mod opening;
mod waveform;

use super::narrator::Narrator;
use super::summary::{self, Hypothesis, Summary};
use super::transcript::{Transcript, is_rewrite};
use super::{Detail, counted, escape};
use crate::models::Model;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const TABLEAU: &str = include_str!("tableau.html");
/// The page can load nothing, whatever it holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
/// A section with more items than this starts closed, so that the tableau stays in reach.
const MOST_OPEN: usize = 4;
/// So does one with more bytes than this.
const LONGEST_OPEN: usize = 4000;
/// The loops that are linked from a hypothesis. The tableau has them all.
const MOST_LINKS: usize = 12;

pub(super) fn write(transcript: &Transcript) -> String {
    let summary = Summary::of(transcript);
    let evidence = match Model::of(&transcript.verified) {
        Some(model) => waveform::section(&model),
        None => proof(transcript),
    };
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{}: Stabcert certificate {:.12}</title>
<style>
{STYLE}</style>
<main>
{}
{evidence}
</main>
</html>
"#,
        summary.claim,
        summary.certificate.to_string(),
        header(&summary, &String::from_iter(transcript.openings().iter().map(opening::write))),
    )
}

fn header(summary: &Summary, openings: &str) -> String {
    let Summary { claim, certificate, problem, meaning, statement, translation } = summary;
    let (meaning, statement) = (escape(meaning), escape(statement));
    let translation = translation.as_ref().map_or(String::new(), |(about, schema)| {
        let schema = escape(schema);
        format!(
            "<details><summary>As a schema</summary><p>{about}</p><pre>{schema}</pre></details>"
        )
    });
    format!(
        r#"<header>
<h1><span class="verified">VERIFIED</span> {claim}</h1>
<dl class="hashes"><dt>certificate<dd>{certificate}<dt>problem<dd>{problem}</dl>
<p class="aside">This page shows what the checker accepted, but anyone can edit a page.
To be sure, run <code>stabcheck</code> on the certificate and compare the hashes.</p>
</header>
{openings}<h2>Statement</h2>
<p>{meaning}:</p>
<pre id="statement">{statement}</pre>{translation}"#
    )
}

fn proof(transcript: &Transcript) -> String {
    let narrator = Narrator::new(transcript, Detail::Folded);
    let steps = transcript.steps();
    let rewrites = (0..steps.len()).filter(|&step| is_rewrite(&steps[step]));
    let rewrites = rewrites.map(|step| rewrite(transcript, &narrator, step));
    let hypotheses = summary::hypotheses(transcript, &narrator);
    let about_rewrites = "The τ rules bring the statement into a shape that allows induction.";
    [
        format!("<p>{}</p>", summary::census(transcript)),
        section("Rewrites", about_rewrites, rewrites.collect()),
        section(
            "Induction hypotheses",
            summary::INDUCTION,
            hypotheses.iter().map(hypothesis).collect(),
        ),
        TABLEAU.into(),
        // Without `<`, no text can end the element.
        format!(
            r#"<script id="proof" type="application/json">{}</script>"#,
            data::write(transcript, &narrator).replace('<', r"\u003c")
        ),
        format!("<script type=\"module\">\n{SCRIPT}</script>"),
    ]
    .join("\n")
}

fn section(title: &str, about: &str, items: Vec<String>) -> String {
    if items.is_empty() {
        return String::new();
    }
    let is_short = items.iter().map(String::len).sum::<usize>() <= LONGEST_OPEN;
    let open = if items.len() <= MOST_OPEN && is_short { " open" } else { "" };
    let (count, items) = (items.len(), items.join("\n"));
    format!(
        "<details{open}><summary><h2>{title} ({count})</h2></summary><p>{about}</p>\n{items}</details>"
    )
}

fn link(step: usize) -> String {
    format!("<a href=\"#step-{step}\">step {step}</a>")
}

fn rewrite(transcript: &Transcript, narrator: &Narrator, step: usize) -> String {
    let row = |(label, text): &(&str, String)| format!("<dt>{label}<dd>{}", escape(text));
    let rows = String::from_iter(narrator.rewrite(step).iter().map(row));
    let (rule, caption) = (transcript.rule(step), escape(&narrator.caption(step)));
    format!("<article><h3>{rule}: {caption} ({})</h3><dl>{rows}</dl></article>", link(step))
}

fn hypothesis(Hypothesis { number, step, formulas, glossary, loops }: &Hypothesis) -> String {
    let formulas = String::from_iter(formulas.iter().map(|text| format!("<li>{}", escape(text))));
    let entry = |entry: &String| format!("<dt>where<dd>{}", escape(entry));
    let glossary = String::from_iter(glossary.iter().map(entry));
    let mut uses = Vec::from_iter(loops.iter().take(MOST_LINKS).map(|&leaf| link(leaf)));
    uses.extend((loops.len() > MOST_LINKS).then(|| "…".into()));
    format!(
        "<article><h3>Hypothesis {number} ({}): these never all hold</h3>\
        <ul class=\"formulas\">{formulas}</ul><dl>{glossary}</dl><p>Used by {}: {}</p></article>",
        link(*step),
        counted(loops.len(), "loop"),
        uses.join(", "),
    )
}
