//! Runs Yosys. The design goes in on standard input and the circuit comes out on standard output,
//! so that no file name is ever read as part of a script, or as a pattern.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use stabcert::Limits;

/// What Yosys calls the design's file.
pub const DESIGN: &str = "<stdin>";
/// The warnings after which a design is no circuit.
const FATAL: &str = "conflicting drivers|logic loop";
const POLL: Duration = Duration::from_millis(2);

/// What follows the choice of the top module. It merges no cells, so each assertion stays one.
const SCRIPT: &[&str] = &[
    // With a buffer for each assignment, even a constant counts as a second driver.
    "proc -noopt; insbuf",
    // Else the place of an instance would be mixed with those of its assertions.
    "setattr -unset src t:* t:$assert %d",
    "flatten",
    // On a copy in gates, since a word may well depend on its own lower bits.
    "design -push-copy; techmap; check; design -pop",
    "chformal -cover -remove; opt_expr -keepdc; opt_clean",
    "memory_map; async2sync; dffunmap; opt_clean",
    "select t:$dff i:*; write_rtlil -selected; select -clear",
    "setundef -undriven -anyseq; techmap; opt_expr -keepdc; opt_clean",
    // Some cells yield `x` only once they are gates.
    "setundef -undriven -anyseq; dffunmap; aigmap; opt_clean",
    // Both list the assertions in one order.
    "select t:$assert; write_rtlil -selected; select -clear",
    "write_aiger -symbols",
];

pub struct Finished {
    /// The inputs, the flip-flops and the assertions in RTLIL, and then binary AIGER, unless Yosys failed.
    pub output: Option<Vec<u8>>,
    pub messages: String,
}

/// Runs in `folder`, where included files are looked for. `None` if time runs out.
pub fn run(
    design: &str,
    top: &str,
    folder: &Path,
    timeout: Option<Duration>,
    limits: Limits,
) -> io::Result<Option<Finished>> {
    let (mut input, output, messages) =
        (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    input.write_all(design.as_bytes()).and_then(|()| input.rewind())?;
    let script = format!("hierarchy -simcheck -top {top}; {}", SCRIPT.join("; "));
    let child = Command::new("yosys")
        .args(["-q", "-e", FATAL, "-f", "verilog -formal -sv", "-p", &script, "-"])
        .current_dir(folder)
        .stdin(input)
        .stdout(output.try_clone()?)
        .stderr(messages.try_clone()?)
        .spawn()
        .map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                io::Error::other("Verilog needs `yosys`, which is not on the PATH")
            }
            _ => io::Error::other(format!("cannot run `yosys`: {error}")),
        })?;
    let Some(status) = wait(child, timeout)? else { return Ok(None) };
    let read = |mut file: File| file.rewind().and_then(|()| limits.read_all(file));
    Ok(Some(Finished {
        output: status.success().then(|| read(output)).transpose()?,
        messages: String::from_utf8_lossy(&read(messages)?).into(),
    }))
}

fn wait(mut child: Child, timeout: Option<Duration>) -> io::Result<Option<ExitStatus>> {
    let (start, Some(timeout)) = (Instant::now(), timeout) else { return child.wait().map(Some) };
    while start.elapsed() < timeout {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep(POLL);
    }
    child.kill().and_then(|()| child.wait()).map(|_| None)
}
