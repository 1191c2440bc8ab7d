//! Running MONA and ABC on the output of `stabcert translate`, and ABC on circuits.

use std::path::Path;
use std::process::Command;

/// A tool that decides a whole problem, without a certificate.
#[derive(Clone, Copy, Debug)]
pub enum Peer {
    /// Debian's `mona`.
    Mona,
    /// The `pdr` command of Debian's `berkeley-abc`.
    Abc,
}

impl Peer {
    /// The value of `translate --to`, and the extension that the tool expects.
    pub fn format(self) -> (&'static str, &'static str) {
        match self {
            Self::Mona => ("mona", "mona"),
            Self::Abc => ("aiger", "aig"),
        }
    }

    /// The command that decides a translated file.
    pub fn command(self, file: &Path) -> Command {
        let (program, argument) = match self {
            Self::Mona => ("mona", file.display().to_string()),
            Self::Abc => ("berkeley-abc", format!("read {}; pdr", file.display())),
        };
        let mut command = Command::new(program);
        command.arg("-q").arg(argument);
        command
    }
}

/// ABC's `pdr` or `dprove` on a circuit in binary AIGER.
pub fn abc_on_circuit(engine: &str, file: &Path) -> Command {
    // ABC would otherwise take a constraint for an output, and a latch with no reset for 0.
    let script = format!("read \"{}\"; fold; logic; undc; strash; zero; {engine}", file.display());
    let mut command = Command::new("berkeley-abc");
    command.arg("-q").arg(script);
    command
}

/// Whether the output of a peer, or of our own tools, says that there is a model.
pub fn verdict(output: &str) -> Option<bool> {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| output.contains(phrase));
    let first = output.lines().next();
    if says(&["UNSATISFIABLE", "Formula is unsatisfiable", "Property proved", "are equivalent"])
        || matches!(first, Some("unsat" | "VALID"))
    {
        return Some(false);
    }
    (says(&["SATISFIABLE", "A satisfying example", "Formula is valid", "was asserted"])
        || says(&["NOT EQUIVALENT", "not equivalent"])
        || matches!(first, Some("sat" | "INVALID")))
    .then_some(true)
}
