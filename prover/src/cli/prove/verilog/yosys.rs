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
const POLL: Duration = Duration::from_millis(2);

/// What follows the choice of the top module. Nothing here merges cells or gives `x` a value.
const SCRIPT: &[&str] = &[
    "proc",
    // Else the place of an instance would be mixed with those of its assertions.
    "setattr -unset src t:* t:$assert %d",
    "flatten; chformal -cover -remove; opt_clean",
    "memory_map; async2sync; dffunmap; opt_clean",
    "select t:$dff; write_rtlil -selected; select -clear",
    "setundef -undriven -anyseq; check -assert",
    // Some cells, such as a selection that is out of range, yield `x` only once they are gates.
    "techmap; setundef -undriven -anyseq; opt_expr -keepdc; dffunmap; aigmap; opt_clean",
    // Both list the assertions in one order.
    "select t:$assert; write_rtlil -selected; select -clear",
    "write_aiger -symbols",
];

pub struct Finished {
    /// The flip-flops and the assertions in RTLIL, and then binary AIGER, unless Yosys failed.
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
        .args(["-q", "-f", "verilog -formal -sv", "-p", &script, "-"])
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
