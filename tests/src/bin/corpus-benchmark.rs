//! Times the `corpus` commands on corpora of several sizes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use stabcert::{Options, Problem};
use stabcert_tests::{Run, binary, stabcert};

/// Times `add`, `get`, `list --problem` and `verify`, and prints a Markdown table.
#[derive(Parser)]
struct Arguments {
    /// The numbers of certificates
    #[arg(default_values_t = [10_000, 100_000])]
    sizes: Vec<usize>,
    /// How often to run each quick command
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Where to put the corpora [default: the system's temporary folder]
    #[arg(long)]
    dir: Option<PathBuf>,
}

/// Induction on a symbol that has the number in its name.
fn schema(number: usize) -> String {
    r"P_0 /\ /\i=1..n (P_i-1 -> P_i) /\ ~P_n".replace('P', &format!("P{number:09}"))
}

/// One proof, whose symbol is renamed to make any number of others.
struct Template {
    bytes: Vec<u8>,
    places: Vec<usize>,
}

impl Template {
    fn new() -> Self {
        let problem = Problem::parse(&schema(0)).expect("a schema");
        let bytes = stabcert::prove(&problem, &Options::default()).expect("a proof").certificate;
        let places =
            (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"P000000000")).collect();
        Self { bytes, places }
    }

    fn certificate(&self, number: usize) -> Vec<u8> {
        let (mut bytes, name) = (self.bytes.clone(), format!("P{number:09}"));
        for &at in &self.places {
            bytes[at..at + name.len()].copy_from_slice(name.as_bytes());
        }
        bytes
    }

    /// Lays out certificates and names as docs/corpus.md says. The first `verify` indexes them.
    fn fill(&self, folder: &Path, size: usize) {
        let write = |name: String, contents: &[u8]| {
            let path = folder.join(name);
            let written = fs::create_dir_all(path.parent().expect("a folder"));
            written.and_then(|()| fs::write(path, contents)).expect("room for the corpus");
        };
        write("FORMAT".into(), b"stabcert corpus 1\n");
        for number in 0..size {
            let (certificate, label) = (self.certificate(number), format!("name {number}.stab"));
            let id = blake3::hash(&certificate);
            let digest = blake3::hash(&[id.as_bytes(), label.as_bytes()].concat()).to_hex();
            let bucket = &id.to_hex()[..3];
            write(format!("certificates/{bucket}/{id}.cert"), &certificate);
            write(format!("labels/{bucket}/{id}.{}", &digest[..16]), label.as_bytes());
        }
    }
}

/// The CPU time of all children that have ended, in seconds. Only Linux tells.
fn children_cpu() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let Some((_, fields)) = stat.rsplit_once(") ") else { return f64::NAN };
    fields.split(' ').skip(13).take(2).flat_map(str::parse::<f64>).sum::<f64>() / 100.0
}

/// The median wall time and the mean CPU time of some commands, each with its standard input.
fn measure(commands: impl Iterator<Item = (Command, Vec<u8>)>) -> String {
    let before = children_cpu();
    let mut times = Vec::from_iter(commands.map(|(mut command, input)| {
        let start = Instant::now();
        assert!(!command.feed(input).exits(0).is_empty(), "{command:?} found nothing");
        start.elapsed().as_secs_f64()
    }));
    times.sort_by(f64::total_cmp);
    let (wall, cpu) = (times[times.len() / 2], (children_cpu() - before) / times.len() as f64);
    match wall < 0.5 {
        true => format!("{:.1} ms ({:.1} ms)", wall * 1e3, cpu * 1e3),
        false => format!("{wall:.1} s ({cpu:.1} s)"),
    }
}

fn main() {
    let Arguments { sizes, runs, dir } = Arguments::parse();
    let (template, runs) = (Template::new(), usize::from(runs));
    binary("stabcert");
    println!("Wall time (CPU time), with certificates of {} bytes.\n", template.bytes.len());
    println!("| certificates | `add` | `get` | `list --problem` | `verify` | `verify`, no index |");
    println!("| ---: | ---: | ---: | ---: | ---: | ---: |");
    for size in sizes {
        let folder = tempfile::tempdir_in(dir.clone().unwrap_or_else(std::env::temp_dir));
        let folder = folder.expect("a temporary folder");
        let corpus = |words: &[&str], input: Vec<u8>| {
            let mut command = stabcert();
            command.args(["corpus", "--dir"]).arg(folder.path()).args(words);
            (command, input)
        };
        template.fill(folder.path(), size);
        let [rebuild, verify] =
            [(); 2].map(|()| measure([corpus(&["verify"], vec![])].into_iter()));
        let stored = || (0..runs).map(|run| run * size / runs);
        let get = measure(stored().map(|number| {
            corpus(&["get", &blake3::hash(&template.certificate(number)).to_hex()[..12]], vec![])
        }));
        let list = measure(stored().map(|n| corpus(&["list", "--problem", "-"], schema(n).into())));
        let add = measure(
            (size..size + runs)
                .map(|n| corpus(&["add", "-", "--name=new"], template.certificate(n))),
        );
        println!("| {size} | {add} | {get} | {list} | {verify} | {rebuild} |");
    }
}
