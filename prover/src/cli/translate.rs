//! `translate`.

use std::path::PathBuf;

use super::files;
use super::input::Input;
use super::{Exit, usage};

const EXAMPLES: &str = "Examples:
  stabcert translate adder.stab --to dimacs --set n=8 | cadical
  stabcert translate adder.stab --to aiger -o adder.aig && berkeley-abc -q 'read adder.aig; pdr'
  stabcert translate adder.stab --to mona -o adder.mona && mona -q adder.mona";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Target {
    /// One instance, for a SAT solver
    Dimacs,
    /// All instances, as a circuit for a model checker such as ABC
    Aiger,
    /// All instances, in WS1S
    Mona,
}

/// Writes one instance for a SAT solver, or the whole problem for ABC or MONA.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The format to write
    #[arg(long, value_enum)]
    to: Target,
    /// The value of a parameter, for dimacs
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, value_delimiter = ',')]
    set: Vec<(String, i64)>,
    /// Write here, not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

fn assignment(text: &str) -> Result<(String, i64), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().into(), value.trim().parse().ok()?)));
    parsed
        .filter(|(_, value)| *value >= 0)
        .ok_or("give a parameter and a natural number, as in n=8")
}

pub fn run(Arguments { to, set, output, input }: &Arguments) -> Exit {
    if *to != Target::Dimacs && !set.is_empty() {
        return usage("--set is for --to dimacs; the other formats cover every value");
    }
    if (1..set.len()).any(|at| set[..at].iter().any(|earlier| earlier.0 == set[at].0)) {
        return usage("--set gives one parameter two values");
    }
    files::check_output(output.as_deref(), &input.file)?;
    let problem = input.problem()?;
    let bytes = match to {
        Target::Dimacs => problem.to_dimacs(set).map(String::into_bytes),
        Target::Aiger => problem.to_aiger(),
        Target::Mona => problem.to_mona().map(String::into_bytes),
    };
    let bytes = bytes
        .map_err(|cause| files::at(&input.file, format_args!("cannot be translated: {cause}")))?;
    files::write(output.as_deref(), &bytes).map(|()| 0)
}
