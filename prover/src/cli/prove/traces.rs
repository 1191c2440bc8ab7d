//! `--witness` and `--vcd`: a model, for simulators and waveform viewers.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use stabcert::{Answer, Language, Problem};

use crate::cli::input::Input;
use crate::cli::replace::{Pace, replace};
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
    /// Refuses, before any work is done, files that cannot be written or would replace another.
    pub fn check(&self, input: &Input, certificate: Option<&Path>) -> Result<(), Failure> {
        if self.witness.is_some() && input.language() != Some(Language::Aiger) {
            return Err(files::at(&input.file, "--witness is for circuits; --vcd shows any model"));
        }
        let mut taken = Vec::from_iter(certificate.map(std::path::absolute).and_then(Result::ok));
        for path in [&self.witness, &self.vcd].into_iter().flatten() {
            if files::is_standard(path) {
                return Err(Failure("the verdict goes to standard output; name a file".into()));
            }
            files::check_output(Some(path), &input.file)?;
            let place = std::path::absolute(path).map_err(|error| files::at(path, error))?;
            if taken.contains(&place) {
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
    ) -> Result<(), Failure> {
        let witness = self.witness.as_deref().map_or(Ok(()), |path| {
            save(path, |out| stabcert::write_witnesses(problem, &answer.verdicts, out))
        });
        let examples = answer.verdicts.iter().map(|verdict| &verdict.model);
        let vcd = match (&self.vcd, [&answer.model].into_iter().chain(examples).flatten().next()) {
            (Some(path), Some(model)) if show.is_empty() => save(path, |out| model.write_vcd(out)),
            (Some(path), Some(model)) => save(path, |out| model.clone().only(show).write_vcd(out)),
            (Some(path), None) => {
                files::note(format_args!("{}: not written: there is no model", path.display()));
                Ok(())
            }
            (None, _) => Ok(()),
        };
        witness.and(vcd)
    }
}

fn save(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let written = replace(path, Pace::Quick, |out| {
        let mut out = BufWriter::new(out);
        fill(&mut out).and_then(|()| out.flush())
    });
    written.map_err(|error| files::at(path, error))
}
