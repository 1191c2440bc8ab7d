//! The `stabcert` command.

mod cli;

// With the unwinder linked in, there is one shared library less to load at each start.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "+whole-archive")]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    cli::run()
}
