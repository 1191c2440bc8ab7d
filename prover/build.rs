//! Links the command so that it starts quickly, which is most of the time of a small proof.
//!
//! It is linked statically where the C library allows it: loading that library and relocating the
//! program take a fifth of that time. Rust's own switch, `+crt-static`, cannot be set for one
//! program, since it breaks procedural macros.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// Each library that Rust links dynamically, and the archives that stand in for it.
const ARCHIVES: [(&str, &str); 7] = [
    ("c", "-l:libc.a -l:libgcc.a"),
    ("gcc_s", "-l:libgcc.a"),
    ("dl", "-l:libdl.a"),
    ("m", "-l:libm.a"),
    ("pthread", "-l:libpthread.a"),
    ("rt", "-l:librt.a"),
    ("util", "-l:libutil.a"),
];

/// Linux caches a file that is written in one piece in large blocks, as it does an installed copy.
/// One that the linker has mapped is cached page by page, and each run then pays for each page.
const IN_ONE_PIECE: &str = "-Wl,--no-mmap-output-file";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=STABCERT_LINK_DYNAMICALLY");
    let is = |name: &str, value: &str| env::var(name).is_ok_and(|it| it == value);
    let is_usual = ["HOST", "TARGET"].iter().all(|name| is(name, "x86_64-unknown-linux-gnu"))
        && is("CARGO_ENCODED_RUSTFLAGS", "")
        && ["RUSTC_LINKER", "CARGO_FEATURE_COMPARE_CADICAL", "STABCERT_LINK_DYNAMICALLY"]
            .iter()
            .all(|name| env::var_os(name).is_none());
    if !is_usual {
        return Ok(());
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    if linker_takes(IN_ONE_PIECE, &folder) {
        println!("cargo::rustc-link-arg-bins={IN_ONE_PIECE}");
    }
    if !links_statically(&folder) {
        return Ok(());
    }
    // The linker finds these scripts before the libraries of the same names.
    for (library, archives) in ARCHIVES {
        fs::write(folder.join(format!("lib{library}.so")), format!("GROUP({archives})\n"))?;
    }
    for flag in ["-static", "-no-pie", &format!("-L{}", folder.display())] {
        println!("cargo::rustc-link-arg-bins={flag}");
    }
    Ok(())
}

/// Whether the archives are installed, in a glibc that has its threads in `libc.a`.
fn links_statically(folder: &Path) -> bool {
    let probe =
        "#include <features.h>\n_Static_assert(__GLIBC_PREREQ(2, 34), \"\");\nint main(void) {}\n";
    let mut compiler = Command::new("cc");
    compiler.args(["-static", "probe.c", "-o", "probe"]);
    compiler.args(ARCHIVES.iter().flat_map(|(_, archives)| archives.split(' ')));
    compiles(compiler, folder, "probe.c", probe)
}

/// Which linker Rust uses depends on its version.
fn linker_takes(flag: &str, folder: &Path) -> bool {
    let mut compiler = Command::new(env::var_os("RUSTC").expect("cargo sets it"));
    compiler.args(["probe.rs", &format!("-Clink-arg={flag}")]);
    compiles(compiler, folder, "probe.rs", "fn main() {}\n")
}

/// Whether the compiler succeeds in the folder, once the file there holds this text.
fn compiles(mut compiler: Command, folder: &Path, file: &str, text: &str) -> bool {
    fs::write(folder.join(file), text).is_ok()
        && compiler.current_dir(folder).output().is_ok_and(|output| output.status.success())
}
