//! What `prove` prints: text for people, or one JSON object.

use std::path::Path;

use serde_json::{Value, json};
use stabcert::{Answer, Claim, Class, Core, Diagnostic, Model, Problem, Unknown, Verdict, Wish};
use stabcert_formats::legible;

use super::verilog::Origin;
use crate::cli::input::warnings_json;

/// What is known of the problem before any search.
pub struct Reading {
    pub class: Class,
    pub fragment: Option<stabcert::Fragment>,
    pub warnings: Vec<Diagnostic>,
}

/// A verdict on the whole problem, and the core of a refutation if one was asked for.
pub struct Found {
    pub problem: Problem,
    pub whole: Answer,
    pub core: Option<Core>,
    /// If there is a corpus, whether the verdict is from it.
    pub reused: Option<bool>,
}

impl Found {
    pub fn answer(&self) -> &Answer {
        self.core.as_ref().map_or(&self.whole, |core| &core.answer)
    }

    /// Whether the problem has a model or a counterexample, or a claim of it fails.
    pub fn is_sat(&self) -> bool {
        matches!(self.whole.claim, Claim::Satisfiable | Claim::Invalid)
    }
}

pub struct Report<'a> {
    /// The problem's file, as messages call it.
    pub file: String,
    pub reading: Option<&'a Reading>,
    pub json: bool,
    pub stats: bool,
    /// The signals to show of a model, or none for all.
    pub show: &'a [String],
    pub origin: &'a Origin,
}

impl Report<'_> {
    pub fn unknown(&self, unknown: &Unknown) -> String {
        let Unknown { reason, obstacle, ruled_out, verdicts, .. } = unknown;
        if !self.json {
            let head = format!("UNKNOWN\n{unknown}");
            return legible(&[vec![head], self.verdicts(verdicts)].concat().join("\n"));
        }
        let object = json!({
            "status": "unknown", "class": self.class(), "certificate": null, "model": null,
            "stats": {}, "reason": reason, "obstacle": obstacle, "ruled_out_below": ruled_out,
        });
        self.finish(object, verdicts)
    }

    pub fn found(&self, found: &Found) -> String {
        if self.json { self.object(found) } else { legible(&self.text(found)) }
    }

    fn class(&self) -> Option<Class> {
        self.reading.map(|reading| reading.class)
    }

    fn text(&self, found: &Found) -> String {
        let answer = found.answer();
        let mut parts = vec![answer.claim.to_string()];
        match &answer.verdicts[..] {
            [] => parts.extend(answer.model.as_ref().and_then(|model| self.model(model))),
            verdicts => parts.extend(self.verdicts(verdicts)),
        }
        if let Some(Core { conjuncts, total, minimal, .. }) = &found.core {
            let needed = answer.claim == Claim::Valid;
            let kind = if needed { "assumptions are needed" } else { "conjuncts conflict" };
            let doubt = if *minimal { "" } else { " (not shown to be minimal)" };
            parts.push(format!("{} of {total} {kind}{doubt}:", conjuncts.len()));
            for conjunct in conjuncts {
                let text = conjunct.text.replace('\n', "\n    ");
                let included =
                    conjunct.file.as_ref().map(|it| Path::new(&self.file).with_file_name(it));
                let file = included.map_or(self.file.clone(), |path| path.display().to_string());
                parts.push(format!("{file}:{}: {text}", conjunct.line));
            }
        }
        if let Some(reused) = found.reused {
            let fate = if reused { "reused from" } else { "stored in" };
            parts.push(format!("certificate {}, {fate} the corpus", found.whole.id));
            if found.core.is_some() {
                parts.push(format!("certificate {} of the core, stored in the corpus", answer.id));
            }
        }
        parts.extend(self.stats.then(|| format!("\n{}", answer.stats).trim_end().into()));
        parts.join("\n")
    }

    /// A line for each named claim, and its model if it has one.
    fn verdicts(&self, verdicts: &[Verdict]) -> Vec<String> {
        let mut lines = Vec::new();
        for Verdict { name, line, wish, claim, model, reason, .. } in verdicts {
            let outcome = match (claim, wish) {
                (None, _) => format!("UNKNOWN, {}", reason.as_deref().unwrap_or("not settled")),
                (Some(Claim::Unsatisfiable), Wish::Example) => "UNSATISFIABLE, no example".into(),
                (Some(claim), _) => claim.to_string(),
            };
            let (file, line) =
                self.origin.places.get(name).map_or((&self.file, *line), |it| (&it.0, it.1));
            lines.push(format!("{file}:{line}: {name}: {outcome}"));
            let model = model.as_ref().and_then(|model| self.model(model));
            lines.extend(model.iter().flat_map(|text| text.lines()).map(|l| format!("    {l}")));
        }
        lines
    }

    fn model(&self, model: &Model) -> Option<String> {
        let text = match self.show {
            [] => model.to_string(),
            names => model.clone().only(names).to_string(),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    fn object(&self, found: &Found) -> String {
        let Answer { claim, id, model, stats, verdicts, .. } = found.answer();
        let mut object = json!({
            "status": if found.is_sat() { "sat" } else { "unsat" }, "claim": claim,
            "class": self.class(), "certificate": id.to_string(), "model": model, "stats": stats,
        });
        if let Some(reused) = found.reused {
            object["reused"] = reused.into();
        }
        if let Some(Core { conjuncts, total, minimal, .. }) = &found.core {
            object["core"] = json!({ "conjuncts": conjuncts, "total": total, "minimal": minimal });
        }
        self.finish(object, verdicts)
    }

    fn finish(&self, mut object: Value, verdicts: &[Verdict]) -> String {
        object["fragment"] = json!(self.reading.and_then(|reading| reading.fragment));
        if !verdicts.is_empty() {
            object["claims"] = json!(verdicts);
        }
        for (position, verdict) in verdicts.iter().enumerate() {
            if let Some((file, line)) = self.origin.places.get(&verdict.name) {
                let claim = &mut object["claims"][position];
                (claim["file"], claim["line"]) = (json!(file), json!(line));
            }
        }
        object["warnings"] = warnings_json(&self.file, self.reading.map_or(&[], |it| &it.warnings));
        if let Some(all) = object["warnings"].as_array_mut() {
            all.extend(self.origin.warnings.iter().cloned());
        }
        object.to_string()
    }
}
