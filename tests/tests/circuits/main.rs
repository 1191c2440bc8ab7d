//! Circuits: the reader against simulation, bad files, what is written about a circuit, and Verilog.

mod errors;
mod machine;
mod reading;
mod traces;
mod verilog;
mod witness_circuit;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use stabcert::{Answer, Language, Limits, Options, Problem, ReadError};
use stabcert_tests::{Finished, Run, stabcert, stabcheck};
use tempfile::TempDir;

/// A counter of two bits that counts while `go` is set. It reaches 3, and `stuck` stays 0.
const COUNTER: &str = "aag 12 1 3 0 8 2\n2\n4 15\n6 20\n8 8\n22\n8\n10 4 3\n12 5 2\n14 11 13\n\
    16 4 2\n18 7 17\n20 19 25\n22 4 6\n24 16 6\ni0 go\nl0 count[0]\nl1 count[1]\nl2 stuck\nb0 three\nb1 loose\n";

fn read(bytes: impl AsRef<[u8]>) -> Result<Problem, ReadError> {
    Problem::read(Language::Aiger, bytes.as_ref(), Limits::default())
}

/// The verdicts, with shortest counterexamples.
fn decide(bytes: impl AsRef<[u8]>) -> Answer {
    stabcert::prove(&read(bytes).unwrap(), &Options::default().least(true)).unwrap()
}

/// A folder to run the programs in.
struct Folder(TempDir);

impl Folder {
    fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write(name, contents);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, mut program: Command, arguments: &str) -> Finished {
        program.current_dir(&self.0).args(arguments.split(' ')).run()
    }

    fn stabcert(&self, arguments: &str) -> Finished {
        self.run(stabcert(), arguments)
    }

    fn stabcheck(&self, arguments: &str) -> Finished {
        self.run(stabcheck(), arguments)
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str) {
        let Finished { code, err, .. } = self.stabcert(arguments);
        assert!(code == Some(1) && err.contains(cause), "{arguments}: {code:?}\n{err}");
    }
}
