//! Certificates for people and for other tools. `docs/exports.md` describes each form.
//!
//! ```
//! use stabcert::export::{self, Detail, Export};
//! use stabcert::{Limits, Options, Problem};
//!
//! let chain = Problem::parse(r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n")?;
//! let certificate = stabcert::prove(&chain, &Options::default())?.certificate;
//!
//! let export = Export::new(&certificate, Limits::default())?;
//! assert!(export.text(Detail::Folded)?.starts_with("VERIFIED UNSATISFIABLE"));
//! assert_eq!(export::import(export.json().as_bytes())?, certificate);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod abbreviations;
mod census;
mod companions;
mod dot;
mod html;
mod json;
mod narrator;
mod obligations;
mod outline;
mod summary;
mod text;
mod transcript;
mod witness;
mod witness_circuit;

use stabcert_formats::{Budget, Dossier, Exceeded, Limits, legible};
use stabcheck::Rejection;

use super::explain::prose::{counted, shorten};
pub use json::{ImportError, import};
use transcript::Transcript;
pub use witness_circuit::WitnessCircuit;

/// A certificate that the checker has accepted, with a record of its replay.
///
/// The methods that print formulas fail only if the system refuses a stack for [`Limits::depth`].
#[derive(Debug)]
pub struct Export(Transcript, Vec<census::Refutation>);

/// How much of a proof to show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Propositional stretches are folded, and long formulas in the tableau are cut short.
    #[default]
    Folded,
    /// Every step.
    Full,
}

impl Export {
    /// Checks the bytes of a certificate.
    pub fn new(certificate: &[u8], limits: Limits) -> Result<Self, Rejection> {
        let whole = Transcript::record(certificate, None, limits)?;
        census::refutations(&whole, certificate, limits).map(|more| Self(whole, more))
    }

    /// Like [`new`](Self::new), but shows and explains only the claim with this name.
    pub fn of_claim(certificate: &[u8], name: &str, limits: Limits) -> Result<Self, Rejection> {
        let dossier = Dossier::decode(certificate, &mut Budget::new(limits));
        if dossier.is_ok_and(|dossier| dossier.census.is_some()) {
            let whole = Self::new(certificate, limits)?;
            if whole.0.verified.problem.goal.name == name {
                return Ok(whole);
            }
        }
        Ok(Self(Transcript::record(certificate, Some(name), limits)?, Vec::new()))
    }

    /// The proof or the model as plain text, after an [explanation](crate::explain) of each claim.
    pub fn text(&self, detail: Detail) -> Result<String, Exceeded> {
        if let Some(sizes) = self.of_sizes() {
            return self.with_stack(|_| sizes.text(detail))?;
        }
        self.with_stack(|transcript| legible(&text::write(transcript, detail)))
    }

    /// The certificate as JSON, from which [`import`] restores its bytes.
    pub fn json(&self) -> String {
        json::write(&self.0.dossier)
    }

    /// The proof graph, for Graphviz.
    pub fn dot(&self, detail: Detail) -> Result<String, Exceeded> {
        if let Some(sizes) = self.of_sizes() {
            return self.with_stack(|_| sizes.dot(detail));
        }
        self.with_stack(|transcript| legible(&dot::write(transcript, detail)))
    }

    /// A web page that needs no other file and no network.
    pub fn html(&self) -> Result<String, Exceeded> {
        if let Some(sizes) = self.of_sizes() {
            return self.with_stack(|_| sizes.html())?;
        }
        self.with_stack(html::write)
    }

    /// Problems for SAT and SMT solvers, as file names with contents. `manifest.json` comes last.
    pub fn obligations(&self) -> Result<Vec<(String, String)>, Exceeded> {
        if let Some(sizes) = self.of_sizes() {
            return self.with_stack(|_| sizes.obligations());
        }
        self.with_stack(obligations::write)
    }

    fn of_sizes(&self) -> Option<census::Exports<'_>> {
        let census = self.0.verified.census.as_ref()?;
        Some(census::Exports { whole: &self.0, census, refutations: &self.1 })
    }

    fn with_stack<T: Send>(&self, job: impl Fn(&Transcript) -> T + Sync) -> Result<T, Exceeded> {
        self.0.pool().budget.limits.with_stack(|| job(&self.0))
    }
}

/// Text that stays text in HTML, in SVG and in the HTML-like labels of DOT.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
