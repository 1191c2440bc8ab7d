//! `--top`: from Verilog to the AIGER file that is then proved.

mod netlist;
mod yosys;

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use stabcert::{Language, Limits};
use stabcert_formats::{decode_text, legible};

use crate::cli::input::Input;
use crate::cli::{Failure, files};
use netlist::Netlist;

/// The last line of a file that was made here, and so may be replaced.
const MARK: &[u8] = b"Made from Verilog by `stabcert prove --top`, which may replace this file.\n";

#[derive(Clone, clap::Args)]
pub struct VerilogFlags {
    /// Read FILE as Verilog, with Yosys, and prove the assertions of this module
    #[arg(long, value_name = "MODULE", value_parser = module, conflicts_with = "format")]
    top: Option<String>,
    /// Keep Yosys's circuit here [default: CERT, or else FILE, with the extension .aig]
    #[arg(long, value_name = "AIG", requires = "top")]
    aiger: Option<PathBuf>,
}

/// The file and the line of each assertion, by its name.
pub type Places = BTreeMap<String, (String, usize)>;

/// Only a simple identifier is sure to be one word of a script.
fn module(name: &str) -> Result<String, &'static str> {
    let is_simple = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '$'));
    if is_simple { Ok(name.into()) } else { Err("give a name of letters, digits, `_` and `$`") }
}

impl VerilogFlags {
    /// Where the circuit of a design is to be kept, if the input is a design.
    pub fn circuit(
        &self,
        design: &Path,
        certificate: Option<&Path>,
    ) -> Result<Option<PathBuf>, Failure> {
        if self.top.is_none() {
            return Ok(None);
        }
        let beside = certificate.filter(|path| !path.exists() || path.is_file()).unwrap_or(design);
        if files::is_standard(self.aiger.as_deref().unwrap_or(beside)) {
            return Err(Failure("name a file for the circuit, with --aiger".into()));
        }
        let path = self.aiger.clone().unwrap_or_else(|| beside.with_extension("aig"));
        files::check_output(Some(&path), design)?;
        let is_ours = || File::open(&path).and_then(ends_with_mark).unwrap_or(false);
        if !path.exists() || (path.is_file() && (self.aiger.is_some() || is_ours())) {
            return Ok(Some(path));
        }
        Err(files::at(&path, "this would be replaced; name a file for the circuit, with --aiger"))
    }

    /// Writes the design's circuit to `kept`, which then is the input. `None` if time runs out.
    pub fn compile(
        &self,
        input: &mut Input,
        kept: PathBuf,
        timeout: Option<Duration>,
    ) -> Result<Option<Places>, Failure> {
        let (design, limits) = (&input.file, Limits::from(input.limits));
        let (text, top) = (decode_text(&files::read(design, limits)?), self.top.as_deref());
        let folder = path::absolute(design).map_err(|error| files::at(design, error))?;
        let folder = folder.parent().unwrap_or(&folder);
        let run = yosys::run(&text, top.unwrap_or_default(), folder, timeout, limits);
        let Some(finished) = run.map_err(|error| files::at(design, error))? else {
            return Ok(None);
        };
        let name = files::name(design);
        let said = legible(finished.messages.replace(yosys::DESIGN, &name).trim_end());
        let Some(output) = finished.output else {
            return Err(Failure(
                format!("{said}\n{}: Yosys cannot read the design", legible(&name))
                    .trim_start()
                    .into(),
            ));
        };
        if !said.is_empty() {
            files::note(said);
        }
        let netlist = Netlist::read(&output).map_err(|cause| files::at(design, legible(&cause)))?;
        let bytes = netlist.annotated(limits).map_err(|cause| files::at(design, cause))?;
        files::write(Some(&kept), &[&bytes, MARK].concat())?;
        files::note(legible(&format!(
            "note: the verdict is about {}; Yosys is trusted to have made it from {name}",
            kept.display(),
        )));

        let place = |file: &str| match file {
            yosys::DESIGN => name.clone(),
            included => design.with_file_name(included).display().to_string(),
        };
        let places =
            netlist.assertions.iter().map(|it| (it.name.clone(), (place(&it.file), it.line)));
        let places = places.collect();
        (input.file, input.source.format) = (kept, Some(Language::Aiger));
        Ok(Some(places))
    }
}

fn ends_with_mark(mut file: File) -> io::Result<bool> {
    let mut end = [0; MARK.len()];
    io::Seek::seek(&mut file, io::SeekFrom::End(-(MARK.len() as i64)))?;
    io::Read::read_exact(&mut file, &mut end).map(|()| end == MARK)
}
