//! `classify` and `regularize`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use stabcert::{Class, Language};
use stabcert_formats::legible;

use super::Exit;
use super::files;
use super::input::Input;

/// Shows a problem's class, and the subformula that keeps it out of the next smaller one.
/// For the class `general`, also shows whether a decided fragment holds the problem.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stabcert classify examples/palindrome.stab")]
pub struct Classify {
    #[command(flatten)]
    input: Input,
}

pub fn classify(arguments: &Classify) -> Exit {
    let problem = arguments.input.problem(&[])?;
    files::print(problem.class())?;
    if let Some(obstacle) = problem.obstacle() {
        let next = match problem.class() {
            Class::General => Class::BoundLinear,
            Class::BoundLinear => Class::Regular,
            Class::Regular | Class::Propositional => Class::Propositional,
        };
        files::print(legible(&format!("not {next}: {obstacle}")))?;
        if problem.language() != Language::Schema {
            files::print("in the schema that the formula is translated to")?;
        } else if let Some(line) = problem.obstacle_line() {
            files::print(format_args!("in the conjunct that starts on line {line}"))?;
        }
    }
    match problem.fragment() {
        Some(Ok(fragment)) => files::print(format_args!("{fragment}, and so decided"))?,
        Some(Err(why)) => files::print(legible(&format!("neither monadic nor strided: {why}")))?,
        None => {}
    }
    Ok(0)
}

/// Prints a regular schema that is satisfiable exactly if the problem is.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  stabcert regularize examples/palindrome.stab --steps | stabcert prove -"
)]
pub struct Regularize {
    /// Show each rewrite, in comments before the result
    #[arg(long)]
    steps: bool,
    /// Write here, not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub fn regularize(Regularize { steps, output, input }: &Regularize) -> Exit {
    files::check_output(output.as_deref(), &input.file)?;
    let schema = input.problem(output.as_slice())?.regularize(*steps);
    let schema = schema
        .map_err(|cause| files::at(&input.file, format_args!("cannot be made regular: {cause}")))?;
    // The marks that keep right-to-left names in order are for the screen: no reader takes them.
    let is_shown = output.as_deref().is_none_or(files::is_standard) && io::stdout().is_terminal();
    let schema = if is_shown { legible(&schema) } else { schema };
    files::write(output.as_deref(), (schema + "\n").as_bytes()).map(|()| 0)
}
