//! `corpus`.

mod describe;
mod exchange;
mod place;
pub mod progress;
pub mod reuse;
pub mod text;

use std::path::{Path, PathBuf};

use serde_json::json;
use stabcert::Id;
use stabcert_corpus::{Cause, Corpus, Error, Label, LabelKind, Stored};
use stabcheck::LimitFlags;

use super::{Exit, Failure, files, usage};
use place::Place;
use progress::Progress;
use text::{count, printable};

const EXAMPLES: &str = "Examples:
  stabcert corpus --dir proofs add adder.cert --tag v1    check a certificate, and keep it
  stabcert corpus --dir proofs list --problem adder.stab  find it again
  stabcert corpus --dir proofs get 3fa9 -o adder.cert     fetch it by the start of its id
  stabcert corpus --dir proofs root                       one hash to cite for the whole set
  stabcert corpus --dir proofs verify --root HASH         show that nothing was lost or changed";

/// Keeps checked certificates in a plain folder, under their hashes.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args = |flag| flag.global(true))]
pub struct Arguments {
    /// The corpus's folder, which is required; `add`, `merge` and `unpack` create it
    // The parser cannot require a flag that may stand on either side of the command.
    #[arg(long)]
    dir: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Check certificates, and store those that pass
    #[command(after_help = "Example:\n  stabcert corpus --dir proofs add *.cert --tag release-1")]
    Add {
        /// A certificate, or `-` for standard input
        #[arg(value_name = "CERT", required = true)]
        certificates: Vec<PathBuf>,
        /// What to call them [default: each file's path]
        #[arg(long, value_parser = |text: &str| Label::new(LabelKind::Name, text))]
        name: Option<Label>,
        /// A tag to give them; may be repeated
        #[arg(long, value_parser = tag)]
        tag: Vec<Label>,
    },
    /// Give a stored certificate more tags
    #[command(after_help = "Example:\n  stabcert corpus --dir proofs tag 3fa9 reviewed")]
    Tag {
        /// Its id, or the first four or more digits
        id: String,
        /// The tags
        #[arg(value_name = "TAG", required = true, value_parser = tag)]
        tags: Vec<Label>,
    },
    /// Print one line for each certificate: id, verdict, class, names and tags
    List(describe::List),
    /// Check a certificate, and describe it
    Show(describe::Show),
    /// Copy a certificate out, after confirming its hash
    #[command(after_help = "Example:\n  stabcert corpus --dir proofs get 3fa9 | stabcheck -")]
    Get {
        /// Its id, or the first four or more digits
        id: String,
        /// Write here, not to standard output
        #[arg(short, long, value_name = "CERT")]
        output: Option<PathBuf>,
    },
    /// Rehash and recheck everything, and bring the index up to date
    #[command(
        after_help = "Example:\n  stabcert corpus --dir proofs verify --root \"$(cat root)\""
    )]
    Verify {
        /// Also confirm that this is the root of the set
        #[arg(long, value_name = "HASH")]
        root: Option<Id>,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Print one hash for the whole set of certificates
    #[command(after_help = "Example:\n  stabcert corpus --dir proofs root > root")]
    Root,
    /// Check and add the contents of other corpora
    Merge(exchange::Merge),
    /// Write the corpus as one reproducible tar file
    Pack(exchange::Pack),
    /// Check and add the contents of a packed corpus
    Unpack(exchange::Unpack),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(message(&error))
    }
}

fn message(error: &Error) -> String {
    format!("{}: {}", printable(&error.path), error.cause)
}

/// Reads the value of `--tag`.
pub fn tag(text: &str) -> Result<Label, Cause> {
    Label::new(LabelKind::Tag, text)
}

/// The name of a certificate that comes from this file. Standard input gives it none.
pub fn name_of(file: &Path) -> Option<Label> {
    Label::new(LabelKind::Name, printable(file)).ok().filter(|_| !files::is_standard(file))
}

pub fn run(Arguments { dir, command, limits }: &Arguments) -> Exit {
    let Some(dir) = dir else { return usage("name the corpus's folder with --dir DIR") };
    let place = &Place { dir, limits: (*limits).into() };
    let open = || place.open();
    match command {
        Command::Add { certificates, name, tag } => add(place, certificates, name, tag),
        Command::Tag { id, tags } => {
            let corpus = open()?;
            Ok(corpus.label(corpus.resolve(id)?, tags).map(|()| 0)?)
        }
        Command::List(list) => list.run(&open()?, place.limits),
        Command::Show(show) => show.run(&open()?, place.limits),
        Command::Get { id, output } => {
            place.check_output(output.as_deref())?;
            let corpus = open()?;
            files::write(output.as_deref(), &corpus.get(corpus.resolve(id)?)?).map(|()| 0)
        }
        Command::Verify { root, json } => verify(&open()?, *root, *json),
        Command::Root => files::print(open()?.root()?).map(|()| 0),
        Command::Merge(merge) => merge.run(place),
        Command::Pack(pack) => pack.run(place),
        Command::Unpack(unpack) => unpack.run(place),
    }
}

/// A line on standard output is a promise that the certificate and its labels are on the disk.
fn add(place: &Place, paths: &[PathBuf], name: &Option<Label>, tags: &[Label]) -> Exit {
    let (corpus, mut exit) = (place.deferred()?, 0);
    let mut refuse = |Failure(message)| {
        files::note(message);
        exit = 1;
    };
    for path in paths {
        let Ok(certificate) = files::read(path, place.limits).map_err(&mut refuse) else {
            continue;
        };
        let name = name.clone().or_else(|| name_of(path));
        let labels = Vec::from_iter(tags.iter().cloned().chain(name));
        let (id, word) = match corpus.add(&certificate, &labels) {
            Ok((id, Stored::New)) => (id, "new"),
            Ok((id, Stored::Known)) => (id, "known"),
            Ok((id, Stored::Repaired)) => (id, "repaired"),
            Err(Error { cause: cause @ Cause::Rejected(_), .. }) => {
                refuse(files::at(path, cause));
                continue;
            }
            Err(error) => return Err(files::at(path, format!("not stored: {}", message(&error)))),
        };
        files::print(format_args!("{id}  {word:8}  {}", printable(path)))?;
    }
    Ok(exit)
}

fn verify(corpus: &Corpus, expected: Option<Id>, json: bool) -> Exit {
    let audit =
        Progress::during("verifying", |bar| corpus.verify(&|done, all| bar.show(done, all)))?;
    let other_root = expected.filter(|&root| root != audit.root);
    let passed = audit.faults.is_empty() && other_root.is_none();
    let report = if json {
        let fault = |fault: &Error| json!({ "path": printable(&fault.path), "cause": fault.cause.to_string() });
        json!({
            "verified": passed, "certificates": audit.certificates, "root": audit.root.to_string(),
            "faults": Vec::from_iter(audit.faults.iter().map(fault)), "mended": audit.mended,
        })
        .to_string()
    } else {
        let certificates = count(audit.certificates, "certificate");
        let mut lines = vec![match passed {
            true => format!("VERIFIED {certificates}\nroot {}", audit.root),
            false => format!("FAILED: {certificates} good, {}", count(audit.faults.len(), "fault")),
        }];
        lines.extend(audit.faults.iter().map(message));
        lines.extend(other_root.map(|root| format!("the root is {}, not {root}", audit.root)));
        if audit.faults.iter().any(|fault| matches!(fault.cause, Cause::Damaged | Cause::Missing)) {
            lines.push("to repair, `add` a good copy, or `merge` or `unpack` a backup".into());
        }
        if audit.mended > 0 {
            lines.push(format!("rebuilt {}", count(audit.mended, "derived file")));
        }
        lines.join("\n")
    };
    files::print(report).map(|()| u8::from(!passed))
}
