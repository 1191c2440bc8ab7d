//! The checker for Stabcert certificates. It replays a proof, or evaluates a model, against the
//! statement that the certificate holds. It never searches and shares no code with any engine.
//!
//! `docs/calculus.md` states the rules and why they are sound; each is one function in [`rules`].

#![forbid(unsafe_code)]

mod audit;
mod census;
mod flags;
mod model;
mod rejection;
mod replay;
pub mod rules;
mod table;
mod target;
mod verified;

use stabcert_formats::{Language, Limits, Source};

pub use audit::Observer;
pub use flags::{LimitFlags, SourceFlags, parse_language};
pub use rejection::{Reason, Rejection};
pub use replay::Event;
pub use target::Target;
pub use verified::{Settled, Verified};

/// A problem file with no settings that a certificate must be about.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    /// The file's language, if it is known. Otherwise it is a schema if it reads as one.
    pub language: Option<Language>,
    /// The file's text.
    pub text: &'a str,
    /// Whether to accept a refutation of only some of the file's top-level conjuncts.
    pub core: bool,
}

/// Checks the bytes of a certificate and, given a subject, that it is about that problem.
pub fn check(
    bytes: &[u8],
    subject: Option<Subject>,
    limits: Limits,
) -> Result<Verified, Rejection> {
    observe(bytes, subject, limits, &mut |_| {})
}

/// Like [`check`], and shows each step of a proof to `observer` once the step is accepted.
pub fn observe(
    bytes: &[u8],
    subject: Option<Subject>,
    limits: Limits,
    observer: &mut (dyn FnMut(Event) + Send),
) -> Result<Verified, Rejection> {
    let mut source =
        subject.map(|it| Source::new(it.language.unwrap_or(Language::Schema), it.text));
    source.iter_mut().try_for_each(|source| source.load(None, limits)).map_err(Reason::Subject)?;
    let target = subject.zip(source.as_ref()).map(|(subject, source)| Target {
        source,
        core: subject.core,
        guessed: subject.language.is_none(),
    });
    verify(bytes, target, limits, &mut |event: Event| observer(event))
}

/// Like [`observe`], for a source with any settings.
pub fn verify(
    bytes: &[u8],
    target: Option<Target>,
    limits: Limits,
    observer: &mut dyn Observer,
) -> Result<Verified, Rejection> {
    limits.with_stack(|| audit::audit(bytes, target, limits, observer))?
}
