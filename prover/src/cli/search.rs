//! What `prove` and `batch` share: the flags of a search, and the codes of its outcome.

use std::time::Duration;

use stabcert::Engine;

pub const EXIT_UNKNOWN: u8 = 3;
pub const EXIT_UNEXPECTED: u8 = 4;

/// Whether a problem has a model, under `--valid` a counterexample.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Verdict {
    /// Or `invalid`, which implies --valid
    #[value(alias = "invalid")]
    Sat,
    /// Or `valid`, which implies --valid
    #[value(alias = "valid")]
    Unsat,
}

/// The flags that say how each problem is searched.
#[derive(Clone, Copy, clap::Args)]
pub struct SearchFlags {
    /// How to search
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
    /// Ask whether the formula is valid under its assumptions
    // Otherwise a contradiction would pass `--expect valid`.
    #[arg(long, default_value_ifs = [("expect", "valid", "true"), ("expect", "invalid", "true")])]
    pub valid: bool,
    /// Give a model whose parameters have the least sum: for LTLf, a shortest trace
    #[arg(long)]
    pub least: bool,
    /// Treat a warning as an error
    #[arg(long)]
    pub deny_warnings: bool,
    /// Give up after this time [default: none, but 10 for a problem that may be undecidable]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up when the process holds this much memory
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..))]
    pub memory: Option<u64>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|time| !time.is_zero()).ok_or("give a positive number of seconds")
}
