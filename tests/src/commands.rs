//! Running the two binaries as a user would.

use std::env;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

/// A path from the project's root.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The path of `stabcert` or `stabcheck`: from `STABCERT_BIN_DIR`, or else built in this profile.
pub fn binary(name: &str) -> PathBuf {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let build = || {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(project("")).args(["build", "--quiet", "--workspace"]);
        cargo.args(["--bin", "stabcert", "--bin", "stabcheck"]);
        cargo.args((!cfg!(debug_assertions)).then_some("--release"));
        assert!(cargo.status().expect("cargo runs").success(), "the binaries do not build");
        let own = env::current_exe().expect("this program has a path");
        own.ancestors().skip(1).find(|folder| !folder.ends_with("deps")).expect("a folder").into()
    };
    FOLDER
        .get_or_init(|| env::var_os("STABCERT_BIN_DIR").map_or_else(build, PathBuf::from))
        .join(name)
}

/// The prover, with no arguments yet.
pub fn stabcert() -> Command {
    Command::new(binary("stabcert"))
}

/// The checker, with no arguments yet.
pub fn stabcheck() -> Command {
    Command::new(binary("stabcheck"))
}

/// The checker that is proved in Coq, built first and put beside the other two.
pub fn stabcheck_coq() -> Command {
    static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
    Command::new(PROGRAM.get_or_init(|| {
        let report = Command::new(project("checker/coq/build")).run().exits(0);
        let (_, built) = report.trim_end().rsplit_once("; built ").expect("a path");
        let program = binary("stabcheck-coq");
        if program.canonicalize().ok() != Path::new(built).canonicalize().ok() {
            std::fs::copy(built, &program).expect("room for the program");
        }
        program
    }))
}

/// What a command left behind.
#[derive(Debug)]
pub struct Finished {
    /// The exit code, unless a signal ended it.
    pub code: Option<i32>,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

impl Finished {
    /// Standard output, after asserting the exit code.
    #[track_caller]
    pub fn exits(self, code: i32) -> String {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        self.out
    }
}

/// Runs a command to its end.
pub trait Run {
    /// With nothing on standard input.
    fn run(&mut self) -> Finished {
        self.feed("")
    }

    /// With these bytes on standard input.
    fn feed(&mut self, input: impl AsRef<[u8]>) -> Finished;
}

impl Run for Command {
    fn feed(&mut self, input: impl AsRef<[u8]>) -> Finished {
        let mut file = tempfile::tempfile().expect("a temporary file");
        file.write_all(input.as_ref()).and_then(|()| file.rewind()).expect("room for the input");
        let output = self.stdin(file).output().unwrap_or_else(|error| panic!("{self:?}: {error}"));
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
        Finished { code: output.status.code(), out, err }
    }
}
