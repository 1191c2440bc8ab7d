//! `--top`: from Verilog to the AIGER file that is then proved.

mod netlist;
mod sources;
mod yosys;

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::{self, Path, PathBuf};

use serde_json::{Value, json};
use stabcert::{Language, Limits};
use stabcert_formats::legible;

use crate::cli::input::Input;
use crate::cli::search::SearchFlags;
use crate::cli::{Failure, files};
use netlist::Netlist;
use sources::Sources;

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

/// What is known of a design that its circuit does not tell.
#[derive(Clone, Default)]
pub struct Origin {
    /// The file and the line of each assertion, by its name.
    pub places: BTreeMap<String, (String, usize)>,
    /// Yosys's warnings, as the JSON lists them.
    pub warnings: Vec<Value>,
}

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
    /// `outputs` are the other files that the run will write.
    pub fn compile(
        &self,
        input: &mut Input,
        kept: PathBuf,
        outputs: &[PathBuf],
        SearchFlags { timeout, deny_warnings, .. }: SearchFlags,
    ) -> Result<Option<Origin>, Failure> {
        let (design, limits) = (&input.file, Limits::from(input.limits));
        let (Sources { text, included }, top) =
            (Sources::read(design, limits)?, self.top.as_deref());
        for output in outputs.iter().chain([&kept]) {
            included.iter().try_for_each(|file| files::check_distinct(output, file))?;
        }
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
            files::note(&said);
            if deny_warnings {
                return Err(files::at(design, "--deny-warnings makes a warning an error"));
            }
        }
        let netlist = Netlist::read(&output).map_err(|cause| files::at(design, legible(&cause)))?;
        let names = Vec::from_iter(netlist.assertions.iter().map(|it| &*it.name));
        if let Some(claim) = input.source.claim.iter().find(|it| !names.contains(&it.as_str())) {
            let cause =
                format!("there is no claim called `{claim}`, only {:.300}", names.join(", "));
            return Err(files::at(design, legible(&cause)));
        }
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
        let warnings = said.lines().filter_map(|line| warning(line, &name)).collect();
        let origin = Origin { places: places.collect(), warnings };
        (input.file, input.source.format) = (kept, Some(Language::Aiger));
        Ok(Some(origin))
    }
}

/// From a line such as `FILE:LINE: Warning: …`, in which the place may be missing.
fn warning(said: &str, design: &str) -> Option<Value> {
    let (place, message) = said.split_once("Warning: ")?;
    let place = place.trim_end_matches([':', ' ']).rsplit_once(':');
    let (file, line) = place.map_or((design, None), |it| (it.0, it.1.parse::<usize>().ok()));
    Some(json!({ "file": file, "line": line, "column": null, "message": message }))
}

fn ends_with_mark(mut file: File) -> io::Result<bool> {
    let mut end = [0; MARK.len()];
    io::Seek::seek(&mut file, io::SeekFrom::End(-(MARK.len() as i64)))?;
    io::Read::read_exact(&mut file, &mut end).map(|()| end == MARK)
}
