//! `export` and `import`.

use std::path::PathBuf;

use stabcert::export::{self, Detail, Export, WitnessCircuit};
use stabcert_formats::{Budget, Dossier, Limits, legible};
use stabcheck::LimitFlags;

use super::replace::{fill_folder, rehearse_folder};
use super::{Exit, Failure, files, usage};

/// Checks a certificate, and writes its replay for people or for other tools.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stabcert export adder.cert --to text                      read the proof
  stabcert export adder.cert --to html -o adder.html        explore it in a browser
  stabcert export adder.cert --to dot | dot -Tsvg >a.svg    draw it
  stabcert export adder.cert --to obligations -o adder.d    recheck parts with other solvers")]
pub struct Arguments {
    /// The certificate, or `-` for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// What to make of it
    #[arg(long, value_name = "FORM")]
    to: Form,
    /// Write here, not to standard output; for obligations, a new or empty folder
    #[arg(short, long, value_name = "OUT", required_if_eq("to", "obligations"))]
    output: Option<PathBuf>,
    /// Of several claims, the one to show; by default the first that fails, or else the first.
    /// Coq gets all by default
    #[arg(long, value_name = "NAME")]
    claim: Option<String>,
    /// In text and dot, fold no steps; in text, also shorten no formula
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Form {
    /// Why each claim holds, then the rewrites and the tableau
    Text,
    /// The whole certificate, for `stabcert import`
    Json,
    /// The proof graph, for Graphviz
    Dot,
    /// One web page that works offline
    Html,
    /// A folder of DIMACS, LRAT and SMT-LIB files
    Obligations,
    /// The invariant of a circuit in AIGER, for Certifaiger; binary if OUT ends in .aig
    WitnessCircuit,
    /// A Coq file that states and proves the claims, for checker/coq/confirm
    Coq,
}

pub fn export(Arguments { certificate, to, output, claim, full, limits }: &Arguments) -> Exit {
    let (output, limits) = (output.as_deref(), (*limits).into());
    if claim.is_some() && matches!(to, Form::Json | Form::WitnessCircuit) {
        return usage("this form holds all the claims of a certificate: leave out --claim");
    }
    let folder = output.filter(|_| *to == Form::Obligations);
    if folder.is_some_and(files::is_standard) {
        return usage("obligations are many files: name a folder after -o");
    }
    if let Some(folder) = folder {
        files::check_distinct(folder, certificate)?;
        rehearse_folder(folder).map_err(|error| files::at(folder, error))?;
    } else {
        files::check_output(output, certificate)?;
    }
    let bytes = files::read(certificate, limits)?;
    if let Some(reason) = claim.as_ref().and_then(|name| no_such_claim(&bytes, name, limits)) {
        return Err(files::at(certificate, reason));
    }
    if *to == Form::Coq {
        let file = stabcert::coq::theorems(&bytes, claim.as_deref(), limits);
        let file = file.map_err(|it| files::at(certificate, legible(&it.to_string())))?;
        return files::write(output, file.as_bytes()).map(|()| 0);
    }
    if *to == Form::WitnessCircuit {
        let circuit = WitnessCircuit::new(&bytes, limits)
            .map_err(|it| files::at(certificate, legible(&it.to_string())))?;
        let is_binary = output
            .is_some_and(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("aig")));
        let bytes = if is_binary { circuit.binary() } else { circuit.ascii().into() };
        return files::write(output, &bytes).map(|()| 0);
    }
    let export = match claim {
        Some(name) => Export::of_claim(&bytes, name, limits),
        None => Export::new(&bytes, limits),
    };
    let export = export
        .map_err(|rejection| files::at(certificate, format_args!("rejected: {rejection}")))?;
    let detail = if *full { Detail::Full } else { Detail::Folded };
    let text = match to {
        Form::Text => export.text(detail),
        Form::Json => Ok(export.json()),
        Form::Dot => export.dot(detail),
        Form::Html => export.html(),
        Form::WitnessCircuit | Form::Coq => {
            unreachable!("it needs no transcript, and is written above")
        }
        Form::Obligations => {
            let contents = export.obligations().map_err(|limit| files::at(certificate, limit))?;
            let folder = folder.expect("required by the parser");
            return fill_folder(folder, &contents).map(|()| 0).map_err(|it| files::at(folder, it));
        }
    };
    let text = text.map_err(|limit| files::at(certificate, limit))?;
    files::write(output, text.as_bytes()).map(|()| 0)
}

/// The complaint, if the certificate can be read and has no such claim.
fn no_such_claim(certificate: &[u8], name: &str, limits: Limits) -> Option<String> {
    let parts = Dossier::decode(certificate, &mut Budget::new(limits)).ok()?.parts;
    if parts.iter().any(|part| part.goal == name) {
        return None;
    }
    let mut names = Vec::from_iter(parts.into_iter().map(|part| part.goal).take(21));
    names.iter_mut().skip(20).for_each(|last| *last = "…".into());
    Some(legible(&match &*names.join(", ") {
        "" => "--claim: the certificate has one claim, with no name".into(),
        names => format!("--claim: the certificate has no claim called `{name}`, only {names}"),
    }))
}

/// Turns the JSON of `export` back into a certificate.
#[derive(clap::Args)]
#[command(after_help = "Example:
  stabcert import adder.json -o adder.cert    encode the certificate
  stabcheck adder.cert adder.stab             then check it, which import does not")]
pub struct Import {
    /// A certificate as JSON, or `-` for standard input
    json: PathBuf,
    /// Where to write the certificate
    #[arg(short, long, value_name = "CERT")]
    output: PathBuf,
    /// The limit on the size of the JSON
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    max_file_size: u64,
}

pub fn import(Import { json, output, max_file_size }: &Import) -> Exit {
    files::check_output(Some(output), json)?;
    let limits = Limits { file_mib: *max_file_size, ..Default::default() };
    let certificate = export::import(&files::read(json, limits)?)
        .map_err(|error| Failure(format!("{}:{error}", files::name(json))))?;
    files::write(Some(output), &certificate).map(|()| 0)
}
