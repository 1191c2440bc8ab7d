//! Each problem is proved by a process of its own, so that its limits and its crash are its own.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Instant;
use std::{env, io};

use clap::ValueEnum;
use stabcert::Limits;

use super::Arguments;
use super::row::Row;
use crate::cli::corpus::text::printable;
use crate::cli::search::SearchFlags;
use crate::cli::{Failure, files};

/// `stabcert prove`, with the flags of a batch.
pub struct Prover {
    program: PathBuf,
    pub flags: Vec<OsString>,
}

impl Prover {
    pub fn new(
        Arguments { search, store, dialect, limits, .. }: &Arguments,
    ) -> Result<Self, Failure> {
        let SearchFlags { engine, valid, least, deny_warnings, timeout, memory } = *search;
        let Limits { file_mib, depth, expansion, memory_mib, work } = (*limits).into();
        let mut flags = vec![
            format!("--max-file-size={file_mib}"),
            format!("--max-depth={depth}"),
            format!("--max-expansion={expansion}"),
            format!("--max-memory={memory_mib}"),
            format!("--max-work={work}"),
        ];
        flags.extend(engine.to_possible_value().map(|it| format!("--engine={}", it.get_name())));
        flags.extend(dialect.map(|dialect| format!("--dialect={}", dialect.name())));
        flags.extend(valid.then(|| "--valid".into()));
        flags.extend(least.then(|| "--least".into()));
        flags.extend(deny_warnings.then(|| "--deny-warnings".into()));
        flags.extend(timeout.map(|limit| format!("--timeout={}", limit.as_secs_f64())));
        flags.extend(memory.map(|limit| format!("--memory={limit}")));
        flags.extend(store.tag.iter().map(|tag| format!("--tag={}", tag.text())));
        let corpus = store
            .corpus
            .iter()
            .map(|folder| OsString::from_iter(["--corpus=".as_ref(), folder.as_os_str()]));
        let program = env::current_exe()
            .map_err(|error| Failure(format!("cannot find this program's own file: {error}")))?;
        Ok(Self { program, flags: flags.into_iter().map(OsString::from).chain(corpus).collect() })
    }

    pub fn prove(&self, path: &Path, jobs: usize) -> Row {
        let start = Instant::now();
        let row = match self.run(path, jobs) {
            Ok(output) => interpret(path, &output),
            Err(error) => {
                Row::error(path, format!("cannot run {}: {error}", self.program.display()))
            }
        };
        Row { seconds: start.elapsed().as_micros() as f64 / 1e6, ..row }
    }

    fn run(&self, path: &Path, jobs: usize) -> io::Result<Output> {
        let path = if files::is_standard(path) { Path::new("./-") } else { path };
        let mut child = Command::new(&self.program)
            .args(["prove", "--json", "--in-batch", &format!("--jobs={jobs}")])
            .args(&self.flags)
            .args(["--".as_ref(), path])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let _lifeline = child.stdin.take();
        child.wait_with_output()
    }
}

fn interpret(path: &Path, Output { status, stdout, stderr }: &Output) -> Row {
    // A line end in the file's name must not pass for one in the message.
    let name = printable(path);
    let said = String::from_utf8_lossy(stderr).replace(&*path.to_string_lossy(), &name);
    let said = said.trim_end();
    match serde_json::from_slice(stdout) {
        Ok(row) => Row { warnings: (!said.is_empty()).then(|| said.into()), ..row }.of(path),
        Err(_) if status.code() == Some(1) && !said.is_empty() => Row::error(path, said.into()),
        Err(_) => Row::error(
            path,
            format!("{name}: the prover ended with {status}\n{said}").trim_end().into(),
        ),
    }
}
