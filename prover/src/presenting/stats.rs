//! Figures about a proof, counted while the checker replays it.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use stabcert_formats::certificate::{Step, Unfolding};
use stabcert_formats::{Formula, FormulaId, Map, Term};
use stabcheck::Event;

use crate::proof::naming::rule_name;

/// What a certificate consists of, and what it cost.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The search methods that answered.
    pub methods: Vec<&'static str>,
    /// The number of steps.
    pub steps: u64,
    /// How often each rule is applied.
    pub rules: BTreeMap<&'static str, u64>,
    /// Leaves that are contradictory.
    pub closed_leaves: u64,
    /// Leaves that loop onto a companion, or reuse one.
    pub looping_leaves: u64,
    /// Nodes that leaves can loop onto.
    pub companions: u64,
    /// The most ranks that one branch takes off one iteration.
    pub unfolding_depth: u64,
    /// The clauses that resolution steps derive.
    pub lemmas: u64,
    /// The size of the certificate.
    pub certificate_bytes: u64,
    /// The time by phase.
    pub seconds: Seconds,
}

/// Wall-clock time by phase.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Parsing and classifying.
    pub read: f64,
    /// Rewriting, searching, and deriving the steps.
    pub search: f64,
    /// Encoding the certificate.
    pub write: f64,
    /// Checking it.
    pub check: f64,
}

#[derive(Default)]
pub(crate) struct Tally {
    stats: Stats,
    /// For each iteration that some unfolding has left over, how many ranks it has lost.
    lost: Map<(FormulaId, Term), u64>,
}

impl Tally {
    pub fn count(&mut self, event: Event) {
        let stats = &mut self.stats;
        stats.steps += 1;
        *stats.rules.entry(rule_name(event.pool, event.step)).or_default() += 1;
        match event.step {
            Step::Loop(..) | Step::Reuse(_) => stats.looping_leaves += 1,
            _ if event.children.is_empty() => stats.closed_leaves += 1,
            Step::Drop(_) => stats.companions += 1,
            Step::Decompose(id) | Step::Unfold(id, Unfolding::Last(_)) => {
                self.unfold(&event.pool[*id])
            }
            _ => {}
        }
        if let Step::Resolution(lemmas) = event.step {
            self.stats.lemmas += lemmas.len() as u64;
        }
    }

    fn unfold(&mut self, formula: &Formula) {
        let Formula::Iteration(iteration) = formula else { return };
        let lost =
            1 + self.lost.get(&(iteration.body, iteration.upper.clone())).copied().unwrap_or(0);
        if let (None, Ok(upper)) = (iteration.upper.as_constant(), iteration.upper.plus(-1)) {
            self.lost.insert((iteration.body, upper), lost);
            self.stats.unfolding_depth = self.stats.unfolding_depth.max(lost);
        }
    }

    pub fn finish(self, bytes: usize) -> Stats {
        Stats { certificate_bytes: bytes as u64, ..self.stats }
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut row = |name: &str, value: &dyn fmt::Display| writeln!(out, "{name:<19}{value}");
        if !self.methods.is_empty() {
            row("found by", &self.methods.join(", "))?;
        }
        row("rules applied", &self.steps)?;
        self.rules.iter().try_for_each(|(rule, count)| row(&format!("  {rule}"), count))?;
        row("closed leaves", &self.closed_leaves)?;
        row("looping leaves", &self.looping_leaves)?;
        row("companions", &self.companions)?;
        row("unfolding depth", &self.unfolding_depth)?;
        row("resolution lemmas", &self.lemmas)?;
        row("certificate size", &format_args!("{} bytes", self.certificate_bytes))?;
        let Seconds { read, search, write, check } = self.seconds;
        let phases = [("read", read), ("search", search), ("write", write), ("check", check)];
        phases.iter().try_for_each(|(phase, time)| {
            row(&format!("{phase} time"), &format_args!("{time:.4} s"))
        })
    }
}
