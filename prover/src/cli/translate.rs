//! `translate`.

use std::path::PathBuf;

use stabcert::{Language, Source};

use super::files;
use super::input::{self, Input};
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
    /// Write here, not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

/// Takes the values of parameters out of the settings. In a design, only `n` is one.
fn parameters(source: &mut Source, to: Target) -> Result<Vec<(String, i64)>, &'static str> {
    let (is_design, mut values) =
        (source.language == Language::Design, Vec::<(String, i64)>::new());
    for setting in source.constants.extract_if(.., |setting| !is_design || setting.name == "n") {
        let value = setting.text.parse().ok().filter(|&value| value >= 0);
        let value = value.ok_or("--set: give a parameter and a natural number, as in n=8")?;
        if to != Target::Dimacs {
            return Err("--set is for --to dimacs; the other formats cover every value");
        } else if values.iter().any(|earlier| earlier.0 == setting.name) {
            return Err("--set gives one parameter two values");
        }
        values.push((setting.name, value));
    }
    Ok(values)
}

pub fn run(Arguments { to, output, input }: &Arguments) -> Exit {
    files::check_output(output.as_deref(), &input.file)?;
    let mut source = input.text(output.as_slice())?;
    let set = match parameters(&mut source, *to) {
        Ok(set) => set,
        Err(misuse) => return usage(misuse),
    };
    let problem = input::read(&input.file, source, input.limits.into())?;
    let bytes = match to {
        Target::Dimacs => problem.to_dimacs(&set).map(String::into_bytes),
        Target::Aiger => problem.to_aiger(),
        Target::Mona => problem.to_mona().map(String::into_bytes),
    };
    let bytes = bytes
        .map_err(|cause| files::at(&input.file, format_args!("cannot be translated: {cause}")))?;
    files::write(output.as_deref(), &bytes).map(|()| 0)
}
