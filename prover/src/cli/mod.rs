//! The command line: one module for each command, and the few that they share.

mod activities;
mod batch;
mod conform;
mod corpus;
mod export;
mod files;
mod input;
mod inspect;
mod memory;
mod nursery;
mod pages;
mod prove;
mod replace;
mod schemata;
mod search;
mod sizes;
mod supervise;
mod translate;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// A message for standard error, after which the exit code is 1.
pub struct Failure(pub String);

/// How a command ends.
pub type Exit = Result<u8, Failure>;

/// Decides propositional schemata for every n, with a certificate that `stabcheck` can verify.
#[derive(Parser)]
#[command(name = "stabcert", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  stabcert prove adder.stab -o adder.cert    decide a schema, and keep the certificate
  stabcheck adder.cert adder.stab            have the independent checker confirm it
  stabcert prove spec.ltlf --core            find the requirements that conflict";

// Only the flags of the command that runs are built, which shortens the start.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Decide a problem, and check the certificate of the verdict
    Prove(prove::Arguments),
    /// List the dead activities of a DECLARE model, and its redundant constraints
    Activities(activities::Arguments),
    /// Check an event log against a DECLARE model or an LTLf formula
    Conform(conform::Arguments),
    /// Find exactly the sizes at which a problem has a model, or holds
    Sizes(sizes::Arguments),
    /// Show a problem's class, and what keeps it out of the next smaller one
    Classify(inspect::Classify),
    /// Print a regular schema with the same verdict
    Regularize(inspect::Regularize),
    /// Write a problem for another tool: a SAT solver, ABC or MONA
    Translate(translate::Arguments),
    /// Check a certificate, and write it out for people or for other tools
    Export(export::Arguments),
    /// Turn JSON into a certificate
    Import(export::Import),
    /// Prove many files in parallel, each under its own limits
    Batch(batch::Arguments),
    /// Keep checked certificates in a folder, under their hashes
    Corpus(corpus::Arguments),
    /// Write the schemata of a certificate for stabcheck-coq
    #[command(hide = true)]
    Schemata(schemata::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(stabcert completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Ends a command whose flags do not go together.
fn usage(message: &str) -> Exit {
    files::note(format_args!("error: {message}"));
    Ok(2)
}

pub fn run() -> ExitCode {
    pages::advise_code();
    nursery::claim();
    replace::survive_file_size_limit();
    let exit = match Arguments::parse().command {
        Command::Prove(arguments) => prove::run(arguments),
        Command::Activities(arguments) => activities::run(&arguments),
        Command::Conform(arguments) => conform::run(&arguments),
        Command::Sizes(arguments) => sizes::run(&arguments),
        Command::Classify(arguments) => inspect::classify(&arguments),
        Command::Regularize(arguments) => inspect::regularize(&arguments),
        Command::Translate(arguments) => translate::run(&arguments),
        Command::Export(arguments) => export::export(&arguments),
        Command::Import(arguments) => export::import(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Corpus(arguments) => corpus::run(&arguments),
        Command::Schemata(arguments) => schemata::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "stabcert", &mut script);
            files::write(None, &script).map(|()| 0)
        }
    };
    ExitCode::from(exit.unwrap_or_else(|Failure(message)| {
        files::note(message);
        1
    }))
}
