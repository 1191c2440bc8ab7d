//! Times both engines, the checker and the peers, on generated families or on given files.

mod measure;
mod plot;
mod words;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use clap::Parser;
use measure::{Sample, measure};
use stabcert_tests::families::FAMILIES;
use stabcert_tests::peers::{Peer, abc_on_circuit};
use stabcert_tests::{Run, stabcert, stabcheck, stabcheck_coq};

/// Prints a Markdown table. Times are whole-process wall times; `-` is no answer within the limit.
#[derive(Parser)]
struct Arguments {
    /// A family such as `ring`, one size such as `ring-128`, or a file in any language [default: all families]
    problems: Vec<String>,
    /// The limit for one run
    #[arg(long, default_value_t = 20)]
    seconds: u64,
    /// The tools to leave out, among stab, mona, abc and dprove
    #[arg(long, value_delimiter = ',', value_parser = ["stab", "mona", "abc", "dprove"])]
    skip: Vec<String>,
    /// Write a cactus plot here, as SVG
    #[arg(long)]
    plot: Option<PathBuf>,
    /// The problems are folders of `.smt2` and `.bv` files, and the peer is z3 at width 64
    #[arg(long)]
    words: bool,
    /// Time stabcheck-coq beside stabcheck, and no prover
    #[arg(long, conflicts_with = "words")]
    coq: bool,
}

const TOOLS: [&str; 5] = ["stabcert", "--engine stab", "MONA", "ABC pdr", "ABC dprove"];

/// What one tool made of one problem.
enum Cell {
    Solved(Sample),
    Unsolved,
    /// The tool was skipped, or cannot express the problem.
    Absent,
}

impl Cell {
    fn of(sample: Option<Sample>) -> Self {
        sample.map_or(Self::Unsolved, Self::Solved)
    }

    fn sample(&self) -> Option<&Sample> {
        if let Self::Solved(sample) = self { Some(sample) } else { None }
    }

    fn milliseconds(&self) -> String {
        match self {
            Self::Solved(sample) => format!("{:.1}", 1000.0 * sample.seconds),
            Self::Unsolved => "-".into(),
            Self::Absent => "n/a".into(),
        }
    }

    fn mebibytes(&self) -> String {
        self.sample().map_or("-".into(), |sample| sample.mebibytes.to_string())
    }
}

struct Row {
    /// In the order of [`TOOLS`].
    tools: [Cell; 5],
    check: Cell,
    certificate_bytes: u64,
}

impl Row {
    /// Our time over the fastest peer's. A run without an answer counts as the limit.
    fn ratio(&self, limit: f64) -> Option<f64> {
        let time = |cell: &Cell| {
            (!matches!(cell, Cell::Absent)).then(|| cell.sample().map_or(limit, |s| s.seconds))
        };
        Some(time(&self.tools[0])? / self.tools[2..].iter().filter_map(time).reduce(f64::min)?)
    }
}

impl Arguments {
    /// The files that the arguments stand for, each with its answer if that is known.
    fn files(&self, scratch: &Path) -> io::Result<Vec<(PathBuf, Option<bool>)>> {
        let (all, mut files) = (FAMILIES.map(|family| family.name.to_string()), Vec::new());
        for name in if self.problems.is_empty() { &all[..] } else { &self.problems } {
            let sized =
                name.rsplit_once('-').and_then(|(stem, size)| Some((stem, size.parse().ok()?)));
            let (stem, size) = sized
                .filter(|sized| sized.1 >= 2)
                .map_or((&**name, None), |(stem, size)| (stem, Some(size)));
            let Some(family) = FAMILIES.iter().find(|family| family.name == stem) else {
                fs::metadata(name).map_err(|_| {
                    io::Error::other(format!("{name} is neither a family nor a file"))
                })?;
                files.push((name.into(), None));
                continue;
            };
            for size in size.map_or(family.sizes.to_vec(), |size| vec![size]) {
                let file = scratch.join(format!("{stem}-{size}.stab"));
                fs::write(&file, (family.schema)(size))?;
                files.push((file, Some(family.satisfiable)));
            }
        }
        Ok(files)
    }

    fn run(&self, file: &Path, scratch: &Path) -> io::Result<Row> {
        let (limit, certificate) = (Duration::from_secs(self.seconds), scratch.join("proof.cert"));
        let wanted = |tool: &str| !self.skip.iter().any(|skipped| skipped == tool);
        let prove = |engine| {
            measure(
                stabcert()
                    .arg("prove")
                    .arg(file)
                    .args(["--engine", engine, "-o"])
                    .arg(&certificate),
                limit,
            )
        };
        let peer = |peer: Peer, name| {
            let (format, extension) = peer.format();
            let translated = scratch.join("problem").with_extension(extension);
            let mut translate = stabcert();
            translate.arg("translate").arg(file).args(["--to", format, "-o"]).arg(&translated);
            if !wanted(name) || translate.run().code != Some(0) {
                return Ok(Cell::Absent);
            }
            measure(peer.command(&translated).current_dir(scratch), limit).map(Cell::of)
        };
        let on_circuit = |engine, name| {
            let mut abc = abc_on_circuit(engine, &std::path::absolute(file)?);
            if wanted(name) {
                measure(abc.current_dir(scratch), limit).map(Cell::of)
            } else {
                Ok(Cell::Absent)
            }
        };
        // ABC reads only the binary form of AIGER as it is.
        let [mona, pdr, dprove] = if file.extension().is_some_and(|extension| extension == "aig") {
            [Cell::Absent, on_circuit("pdr", "abc")?, on_circuit("dprove", "dprove")?]
        } else {
            [peer(Peer::Mona, "mona")?, peer(Peer::Abc, "abc")?, Cell::Absent]
        };
        let stab = if wanted("stab") { Cell::of(prove("stab")?) } else { Cell::Absent };
        let (auto, mut check, mut certificate_bytes) = (Cell::of(prove("auto")?), Cell::Absent, 0);
        if auto.sample().is_some() {
            check = Cell::of(measure(stabcheck().arg(&certificate).arg(file), limit)?);
            certificate_bytes = fs::metadata(&certificate)?.len();
        }
        Ok(Row { tools: [auto, stab, mona, pdr, dprove], check, certificate_bytes })
    }

    fn compare_checkers(&self, scratch: &Path) -> io::Result<()> {
        let (limit, certificate) = (Duration::from_secs(self.seconds), scratch.join("proof.cert"));
        println!(
            "| problem | stabcheck ms | stabcheck-coq ms | ratio |\n| --- | ---: | ---: | ---: |"
        );
        let mut ratios = Vec::new();
        for (file, _) in self.files(scratch)? {
            let name = file.file_stem().unwrap_or_default().display();
            if measure(stabcert().arg("prove").arg(&file).arg("-o").arg(&certificate), limit)?
                .is_none()
            {
                println!("| {name} | n/a | n/a | n/a |");
                continue;
            }
            let time =
                |mut checker: Command| measure(checker.arg(&certificate), limit).map(Cell::of);
            let cells = [time(stabcheck())?, time(stabcheck_coq())?];
            let [rust, coq] =
                cells.each_ref().map(|it| it.sample().map_or(limit.as_secs_f64(), |s| s.seconds));
            ratios.push(coq / rust);
            println!(
                "| {name} | {} | {} | {:.1} |",
                cells[0].milliseconds(),
                cells[1].milliseconds(),
                coq / rust
            );
        }
        let worst = ratios.iter().copied().fold(0.0, f64::max);
        println!("\nRatio: geometric mean {:.1}, worst {worst:.1}.", geometric_mean(&ratios));
        Ok(())
    }
}

fn main() -> io::Result<()> {
    let (arguments, scratch) = (Arguments::parse(), tempfile::tempdir()?);
    if arguments.words {
        return words::run(&arguments.problems, arguments.seconds, scratch.path());
    }
    if arguments.coq {
        return arguments.compare_checkers(scratch.path());
    }
    let (limit, mut rows) = (arguments.seconds as f64, Vec::new());
    println!(
        "| problem | stabcert ms | MiB | KiB | stabcheck ms | stab ms | MONA ms | MiB | ABC ms | MiB | dprove ms | ratio |"
    );
    println!("| --- |{}", " ---: |".repeat(11));
    for (file, known) in arguments.files(scratch.path())? {
        let row = arguments.run(&file, scratch.path())?;
        let answers = row
            .tools
            .iter()
            .chain([&row.check])
            .filter_map(|cell| Some(cell.sample()?.satisfiable));
        let answers = Vec::from_iter(answers.chain(known));
        assert!(
            answers.iter().all(|&answer| answer == answers[0]),
            "the tools disagree on {}",
            file.display()
        );
        let [auto, stab, mona, abc, dprove] = &row.tools;
        let cells = [
            file.file_stem().unwrap_or_default().display().to_string(),
            auto.milliseconds(),
            auto.mebibytes(),
            row.certificate_bytes.div_ceil(1024).to_string(),
            row.check.milliseconds(),
            stab.milliseconds(),
            mona.milliseconds(),
            mona.mebibytes(),
            abc.milliseconds(),
            abc.mebibytes(),
            dprove.milliseconds(),
            row.ratio(limit).map_or("n/a".into(), |ratio| format!("{ratio:.3}")),
        ];
        println!("| {} |", cells.join(" | "));
        rows.push(row);
    }
    summarize(&rows, limit);
    let times = |tool: usize| {
        Vec::from_iter(rows.iter().filter_map(|row| Some(row.tools[tool].sample()?.seconds)))
    };
    let mut series =
        Vec::from_iter(TOOLS.into_iter().enumerate().map(|(tool, name)| (name, times(tool))));
    series.retain(|(_, times)| !times.is_empty());
    arguments.plot.map_or(Ok(()), |path| fs::write(path, plot::cactus(series, rows.len(), limit)))
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn summarize(rows: &[Row], limit: f64) {
    let ratios = Vec::from_iter(rows.iter().filter_map(|row| row.ratio(limit)));
    let mean = geometric_mean(&ratios);
    let solved =
        Vec::from_iter(rows.iter().filter_map(|row| row.tools[0].sample().zip(row.check.sample())));
    let (proving, checking) =
        solved.iter().fold((0.0, 0.0), |sum, (a, b)| (sum.0 + a.seconds, sum.1 + b.seconds));
    println!(
        "\nSolved {} of {}, in {proving:.2} s; checking alone takes {checking:.2} s.",
        solved.len(),
        rows.len()
    );
    if let Some(worst) = ratios.into_iter().reduce(f64::max) {
        println!("Ratio to the fastest peer: geometric mean {mean:.3}, worst {worst:.2}.");
    }
    for (tool, name) in TOOLS.into_iter().enumerate().skip(2) {
        let pairs = rows.iter().filter(|row| !matches!(row.tools[tool], Cell::Absent));
        let pairs =
            pairs.map(|row| [0, tool].map(|tool| row.tools[tool].sample().map(|s| s.seconds)));
        let either = Vec::from_iter(pairs.filter(|pair| *pair != [None; 2]));
        if !either.is_empty() {
            let ratio =
                |[ours, theirs]: &[Option<f64>; 2]| ours.unwrap_or(limit) / theirs.unwrap_or(limit);
            let mean = geometric_mean(&Vec::from_iter(either.iter().map(ratio)));
            let solved = either.iter().filter(|pair| pair[1].is_some()).count();
            println!("{name} solves {solved}; the ratio is {mean:.3} where either of us answers.");
        }
    }
}
