//! Reading files, and writing results and messages.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use stabcert::Limits;

use super::Failure;
use super::replace::{Pace, rehearse, replace};

/// Whether a path is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// An input, as messages call it.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// A failure that is about a file.
pub fn at(path: &Path, cause: impl Display) -> Failure {
    Failure(format!("{}: {cause}", name(path)))
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path, limits: Limits) -> Result<Vec<u8>, Failure> {
    let bytes = match is_standard(path) {
        true => limits.read_all(io::stdin()),
        false => File::open(path).and_then(|file| limits.read_all(file)),
    };
    bytes.map_err(|error| at(path, error))
}

/// Refuses, before any work is done, an output that would replace the input or cannot be written.
pub fn check_output(output: Option<&Path>, input: &Path) -> Result<(), Failure> {
    output.map_or(Ok(()), |path| check_distinct(path, input).and_then(|()| check_writable(path)))
}

/// Refuses an output that is the input.
pub fn check_distinct(output: &Path, input: &Path) -> Result<(), Failure> {
    let input = if is_standard(input) { Path::new("/dev/stdin") } else { input };
    let is_file = !is_standard(output) && output.is_file();
    match is_file && fs::canonicalize(output).ok() == fs::canonicalize(input).ok() {
        true => Err(at(output, "this is the input; choose another name for the output")),
        false => Ok(()),
    }
}

/// Refuses an output that [`write()`] would fail on.
pub fn check_writable(output: &Path) -> Result<(), Failure> {
    if is_standard(output) { Ok(()) } else { rehearse(output).map_err(|error| at(output, error)) }
}

/// Writes a line to standard error, if that is still open.
pub fn note(message: impl Display) {
    _ = writeln!(io::stderr(), "{message}");
}

/// Writes a line to standard output.
pub fn print(message: impl Display) -> Result<(), Failure> {
    write(None, format!("{message}\n").as_bytes())
}

/// Replaces a file in one step, or writes to standard output for `None` and `-`.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
    stream(path, |out| out.write_all(bytes))
}

/// Like [`write()`], for contents that `fill` produces bit by bit.
pub fn stream(
    path: Option<&Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let Some(path) = path.filter(|path| !is_standard(path)) else {
        return match fill(&mut io::stdout()).and_then(|()| io::stdout().flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure(format!("standard output: {error}")))
            }
            _ => Ok(()),
        };
    };
    replace(path, Pace::Flushed, fill).map_err(|error| at(path, error))
}
