//! What `stabcheck` says of a certificate that it accepts.

use std::collections::BTreeSet;

use stabcert_formats::{Goal, Named, Source, ltlf};
use stabcheck::{Rejection, Target, Verified};

/// The verdict, the ids, and as much about the source as the target leaves open.
pub fn describe(verified: &Verified, target: Option<Target>) -> Result<String, Rejection> {
    let Verified { verdict, id, source, .. } = verified;
    let mut report = format!("VERIFIED {verdict}");
    let mut line = |label: &str, text: &str| report += &format!("\n{label:<11} {text}");
    line("certificate", &id.to_string());
    line("problem", &verified.problem_id()?.to_string());
    let shows_text = target.is_none_or(|target| target.core);
    if shows_text || target.is_some_and(|target| target.guessed) {
        // One text can mean different things in two languages.
        line("language", source.language.name());
    }
    source.dialect.parse().into_iter().for_each(|it| line("dialect", ltlf::Dialect::name(it)));
    for Named { name, text, .. } in &source.constants {
        line("constant", &format!("{name} = {text}"));
    }
    for (Goal { name, .. }, claim) in verified.goals.iter().filter(|goal| !goal.0.name.is_empty()) {
        let claim = claim.map_or("not settled".into(), |claim| claim.to_string());
        line("claim", &format!("{name}: {claim}"));
    }
    if !source.goals.is_empty() {
        line("scope", "only these claims; the file may have more");
    }
    if let Some(reading) = verified.problem.meaning.reading() {
        line("read as", &reading);
    }
    if shows_text {
        // Such a letter can look like another, or like a connective.
        for letter in BTreeSet::from_iter(verified.statement()?.chars().filter(|c| !c.is_ascii())) {
            line("letter", &format!("U+{:04X} {letter}", u32::from(letter)));
        }
        report += &texts(source);
    }
    Ok(report)
}

/// The author's text, and then each file that it includes.
fn texts(source: &Source) -> String {
    let mut all = format!("\n\n{}", source.text.trim_end());
    for Named { name, text, .. } in &source.includes {
        all += &format!("\n\n// included as {name:?}\n{}", text.trim_end());
    }
    all
}
