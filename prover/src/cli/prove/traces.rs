//! `--witness` and `--vcd`: a model, for simulators and waveform viewers.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use stabcert::{Answer, Problem};

use crate::cli::replace::{Pace, folder, replace};
use crate::cli::{Failure, files};

#[derive(Clone, clap::Args)]
pub struct TraceFlags {
    /// Write the verdicts on a circuit, with their counterexamples, as AIGER witnesses
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write the model or the counterexample, if there is one, as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

impl TraceFlags {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.witness.iter().chain(&self.vcd)
    }

    /// Refuses, before any work is done, files that cannot be written or would replace another.
    /// `circuit` is where that of a Verilog design will be kept.
    pub fn check(
        &self,
        input: &Path,
        is_circuit: bool,
        certificate: Option<&Path>,
        circuit: Option<&Path>,
    ) -> Result<(), Failure> {
        if self.witness.is_some() && !is_circuit {
            return Err(files::at(input, "--witness is for circuits; --vcd shows any model"));
        }
        let traces = [self.witness.as_deref(), self.vcd.as_deref()];
        for path in traces.into_iter().flatten() {
            if files::is_standard(path) {
                return Err(Failure("the verdict goes to standard output; name a file".into()));
            }
            files::check_output(Some(path), input)?;
        }
        let mut taken = Vec::new();
        for path in [certificate, circuit].into_iter().chain(traces).flatten() {
            let in_folder = |_| {
                fs::canonicalize(folder(path))
                    .map(|it| it.join(path.file_name().unwrap_or_default()))
            };
            let place = fs::canonicalize(path).or_else(in_folder).unwrap_or(path.into());
            if taken.contains(&place) && (place.is_file() || !place.exists()) {
                return Err(files::at(path, "two outputs cannot go to the same place"));
            }
            taken.push(place);
        }
        Ok(())
    }

    /// Writes each file, whatever becomes of the other. The waveform has the signals in `show`.
    pub fn write(
        &self,
        problem: &Problem,
        answer: &Answer,
        show: &[String],
        pace: Pace,
    ) -> Result<(), Failure> {
        let witness = self.witness.as_deref().map_or(Ok(()), |path| {
            save(path, pace, |out| stabcert::write_witnesses(problem, &answer.verdicts, out))
        });
        let examples = answer.verdicts.iter().map(|verdict| &verdict.model);
        let vcd = match (&self.vcd, [&answer.model].into_iter().chain(examples).flatten().next()) {
            (Some(path), Some(model)) if show.is_empty() => {
                save(path, pace, |out| model.write_vcd(out))
            }
            (Some(path), Some(model)) => {
                save(path, pace, |out| model.clone().only(show).write_vcd(out))
            }
            (Some(path), None) => {
                files::note(format_args!("{}: not written: there is no model", path.display()));
                Ok(())
            }
            (None, _) => Ok(()),
        };
        witness.and(vcd)
    }
}

fn save(
    path: &Path,
    pace: Pace,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let written = replace(path, pace, |out| {
        let mut out = BufWriter::new(out);
        fill(&mut out).and_then(|()| out.flush())
    });
    written.map_err(|error| files::at(path, error))
}
