//! The flags that every command shares with `stabcheck`.

use std::{path::Path, sync::LazyLock};

use stabcert_formats::{Diagnostic, Language, Limits, Named, Source, ltlf::Dialect};

const VERILOG: &str = "this is Verilog; `stabcert prove FILE --top MODULE` proves it, and keeps \
    a circuit (.aig) for all other commands";

/// The flags that raise the [`Limits`].
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits on reading and checking")]
pub struct LimitFlags {
    /// The size of one file
    #[arg(long, value_name = "MIB", default_value_t = Limits::default().file_mib)]
    max_file_size: u64,
    /// The nesting of brackets, connectives and macro calls
    #[arg(long, value_name = "LEVELS", default_value_t = Limits::default().depth)]
    max_depth: u32,
    /// The tokens that macro calls expand to
    #[arg(long, value_name = "TOKENS", default_value_t = Limits::default().expansion)]
    max_expansion: u64,
    /// The memory for tokens, formulas and steps
    #[arg(long, value_name = "MIB", default_value_t = Limits::default().memory_mib)]
    max_memory: u64,
    /// The elementary operations of one check
    #[arg(long, value_name = "OPERATIONS", default_value_t = Limits::default().work)]
    max_work: u64,
}

impl From<LimitFlags> for Limits {
    fn from(flags: LimitFlags) -> Self {
        Self {
            file_mib: flags.max_file_size,
            depth: flags.max_depth,
            expansion: flags.max_expansion,
            memory_mib: flags.max_memory,
            work: flags.max_work,
        }
    }
}

/// The flags that say how a problem file is read.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct SourceFlags {
    /// The language of FILE [default: by its extension, else stab]
    #[arg(long, value_parser = parse_language)]
    pub format: Option<Language>,
    /// Give a constant of a design another value; for `translate --to dimacs`, also a parameter
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting, value_delimiter = ',')]
    pub set: Vec<Named>,
    /// Read LTLf as this tool does: black, aaltaf, spot, lydia or ltlf2dfa
    #[arg(long, value_name = "TOOL")]
    pub dialect: Option<Dialect>,
    /// Only this claim of FILE; may be repeated
    #[arg(long, value_name = "NAME")]
    pub claim: Vec<String>,
}

impl SourceFlags {
    /// The language of a file, unless neither the flags nor its name tell it.
    pub fn language(&self, path: &Path) -> Option<Language> {
        self.format.or(Language::of_path(path)).or(self.dialect.map(|_| Language::Ltlf))
    }

    /// The source in a file that has these bytes.
    pub fn source(&self, path: &Path, bytes: &[u8], limits: Limits) -> Result<Source, Diagnostic> {
        let language = self.language(path).unwrap_or(Language::Schema);
        let mut source = Source::decode(language, bytes, limits)?;
        let is_verilog = path.extension().is_some_and(|it| it == "sv" || it == "v");
        if is_verilog && self.format.is_none() && source.text.contains("endmodule") {
            return Err(source.diagnostic(0, VERILOG));
        }
        (source.constants, source.goals) = (self.set.clone(), self.claim.clone());
        source.load(path.parent(), limits)?;
        let dialect = self.dialect.filter(|_| language == Language::Ltlf);
        source.dialect.extend(dialect.map(Dialect::name));
        Ok(source)
    }
}

fn setting(text: &str) -> Result<Named, &'static str> {
    let (name, value) = text.split_once('=').ok_or("give a name and a number, as in W=16")?;
    Ok(Named::new(name.trim(), value.trim()))
}

/// Reads the value of `--format`.
pub fn parse_language(name: &str) -> Result<Language, &'static str> {
    static ADVICE: LazyLock<String> = LazyLock::new(|| {
        let names = Vec::from_iter(Language::all().map(Language::name));
        format!("the formats are {}", names.join(", "))
    });
    Language::all().find(|language| language.name() == name).ok_or_else(|| ADVICE.as_str())
}
