//! What `conform` prints, case by case: text for people, or one JSON object.

use std::io::{self, Write};

use serde_json::{Value, json};
use stabcert::Source;

use super::judge::{Breach, Judge};
use super::log::Case;
use crate::cli::corpus::text::printable;

/// A constraint or a conjunct, ready to be printed.
struct Requirement {
    line: usize,
    text: String,
    /// How many cases break it.
    broken: u64,
}

pub struct Report<W> {
    out: W,
    /// The file of the requirements, as messages call it.
    file: String,
    is_json: bool,
    requirements: Vec<Requirement>,
    pub cases: u64,
    events: u64,
    pub failing: u64,
    pub undecided: u64,
}

impl<W: Write> Report<W> {
    pub fn new(out: W, file: &str, is_json: bool, source: &Source, judge: &dyn Judge) -> Self {
        let line_ends = Vec::from_iter(source.text.match_indices('\n').map(|(at, _)| at));
        let requirement = |span: std::ops::Range<usize>| {
            let text = source.quote(&span);
            let on_one_line = || Vec::from_iter(text.lines().map(str::trim)).join(" ");
            Requirement {
                line: 1 + line_ends.partition_point(|&end| end < span.start),
                text: if is_json { json!(text).to_string() } else { printable(on_one_line()) },
                broken: 0,
            }
        };
        let requirements = judge.requirements().into_iter().map(requirement).collect();
        let (cases, events, failing, undecided) = Default::default();
        Self {
            out,
            file: printable(file),
            is_json,
            requirements,
            cases,
            events,
            failing,
            undecided,
        }
    }

    /// Reports a case. One without events conforms to nothing.
    pub fn case(&mut self, case: &Case, breaches: &[Breach]) -> io::Result<()> {
        let fails = case.events.is_empty() || breaches.iter().any(|breach| breach.is_certain);
        let is_undecided = !fails && !breaches.is_empty();
        (self.cases, self.events) = (self.cases + 1, self.events + case.events.len() as u64);
        self.failing += u64::from(fails);
        self.undecided += u64::from(is_undecided);
        for breach in breaches.iter().filter(|breach| breach.is_certain) {
            self.requirements[breach.requirement].broken += 1;
        }
        match self.is_json {
            true => self.object(case, breaches, (!is_undecided).then_some(!fails)),
            false if fails || is_undecided => self.text(case, breaches, fails),
            false => Ok(()),
        }
    }

    fn text(&mut self, case: &Case, breaches: &[Breach], fails: bool) -> io::Result<()> {
        let verdict = match (fails, case.events.is_empty()) {
            (_, true) => "fails: it has no events",
            (true, _) => "fails",
            (false, _) => "is undecided",
        };
        writeln!(self.out, "case {} {verdict}", printable(&case.id))?;
        for &Breach { requirement, event, is_certain } in breaches {
            let Requirement { line, text, .. } = &self.requirements[requirement];
            match event.map(|at| (at + 1, printable(case.events[at].names.join(", ")))) {
                Some((number, name)) if name.is_empty() => {
                    write!(self.out, "    at event {number}")?
                }
                Some((number, name)) => write!(self.out, "    at event {number} ({name})")?,
                None => write!(self.out, "    at the end")?,
            }
            let doubt =
                if is_certain { "" } else { ", if a condition that cannot be evaluated says so" };
            writeln!(self.out, "{doubt}: {}:{line}: {text}", self.file)?;
        }
        Ok(())
    }

    fn object(
        &mut self,
        case: &Case,
        breaches: &[Breach],
        conforms: Option<bool>,
    ) -> io::Result<()> {
        let opening = if self.cases == 1 { r#"{"cases":["# } else { "," };
        let (id, conforms, events) = (json!(case.id), json!(conforms), case.events.len());
        write!(
            self.out,
            r#"{opening}{{"case":{id},"events":{events},"conforms":{conforms},"violations":["#
        )?;
        for (place, &Breach { requirement, event, is_certain }) in breaches.iter().enumerate() {
            let Requirement { line, text, .. } = &self.requirements[requirement];
            let activity = event.map(|at| &case.events[at].names).filter(|names| names.len() == 1);
            let (activity, event) =
                (json!(activity.map(|it| &it[0])), json!(event.map(|at| at + 1)));
            let comma = if place == 0 { "" } else { "," };
            write!(self.out, r#"{comma}{{"line":{line},"text":{text},"event":{event},"#)?;
            write!(self.out, r#""activity":{activity},"certain":{is_certain}}}"#)?;
        }
        write!(self.out, "]}}")
    }

    /// Sums up, after one case or more.
    pub fn finish(&mut self, warnings: &Value) -> io::Result<()> {
        let Self { cases, events, failing, undecided, ref mut out, .. } = *self;
        let conforming = cases - failing - undecided;
        let broken = self.requirements.iter().filter(|requirement| requirement.broken > 0);
        if self.is_json {
            let entry = |it: &Requirement| {
                format!(r#"{{"line":{},"text":{},"cases":{}}}"#, it.line, it.text, it.broken)
            };
            write!(out, r#"],"total":{cases},"events":{events},"conforming":{conforming},"#)?;
            write!(out, r#""failing":{failing},"undecided":{undecided},"#)?;
            let broken = Vec::from_iter(broken.map(entry)).join(",");
            writeln!(out, r#""broken":[{broken}],"warnings":{warnings}}}"#)?;
        } else {
            let doubt =
                if undecided > 0 { format!(", and {undecided} undecided") } else { String::new() };
            writeln!(out, "{conforming} of {cases} cases conform{doubt}")?;
            for Requirement { line, text, broken } in broken {
                writeln!(out, "    broken in {broken}: {}:{line}: {text}", self.file)?;
            }
        }
        out.flush()
    }
}
