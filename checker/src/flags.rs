//! The flags that every command shares with `stabcheck`.

use stabcert_formats::{Language, Limits};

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

/// Reads the value of `--format`.
pub fn parse_language(name: &str) -> Result<Language, &'static str> {
    match name {
        "stab" => Ok(Language::Schema),
        "ltlf" => Ok(Language::Ltlf),
        _ => Err("the formats are `stab` and `ltlf`"),
    }
}
