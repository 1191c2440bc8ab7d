//! An output is checked before the work, and appears whole or not at all.

#![cfg(unix)]

use std::fs;
use std::process::Command;

use stabcert_tests::{Finished, Run, binary, project};

/// Runs a script in a folder with the problem `p`, its certificate `p.cert` and a corpus `c`.
fn shell(script: &str) -> Finished {
    let scratch = tempfile::tempdir().unwrap();
    fs::copy(project("examples/adder-schema.stab"), scratch.path().join("p")).unwrap();
    let folder = binary("stabcert").with_file_name("");
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let script = format!("stabcert prove p -o p.cert --corpus c >/dev/null\n{script}");
    Command::new("sh").args(["-ec", &script]).current_dir(&scratch).env("PATH", path).run()
}

const UNTOUCHED: &str = "c\np\np.cert\n";

/// The inputs do not exist, so a complaint about the output shows that it was looked at first.
#[track_caller]
fn assert_refused_first(run: impl Fn(&str) -> Finished, output: &str, cause: &str) {
    for command in [
        "prove absent -o",
        "translate absent --to mona -o",
        "export absent --to text -o",
        "import absent -o",
        "corpus --dir absent pack -o",
        "corpus --dir absent get 0000 -o",
        "batch absent --csv",
    ] {
        let finished = run(&format!("stabcert {command} {output}"));
        assert!(finished.err.starts_with(&format!("{output}: {cause}")), "{command}: {finished:?}");
        assert_eq!(finished.exits(1), "");
    }
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_any_work() {
    let run = |command: &str| shell(&format!(": >old; chmod a-w old; ln -s no/x link; {command}"));
    assert_refused_first(run, "no/out", "its folder does not exist");
    assert_refused_first(run, "link", "its folder does not exist");
    assert_refused_first(run, "c", "this is a folder");
    assert_refused_first(run, "new/", "this is a folder");
    assert_refused_first(run, "old", "the file is read-only");
    if cfg!(target_os = "linux") {
        assert_refused_first(run, "/proc/out", "its folder cannot be written to");
    }
}

#[test]
fn the_limit_on_file_size_is_an_error_that_leaves_nothing() {
    for command in
        ["corpus --dir c pack", "export p.cert --to json", "export p.cert --to obligations"]
    {
        let finished = shell(&format!("(ulimit -f 1; stabcert {command} -o out) || ls -A"));
        assert!(finished.err.starts_with("out: File too large"), "{finished:?}");
        assert_eq!(finished.out, UNTOUCHED);
    }
}

/// A prefix that sends a command a signal as it first writes, and logs its writes.
fn signalled(signal: &str) -> String {
    // Tests that run in the background, or under `nohup`, inherit signals that are ignored.
    let strace = "env --default-signal strace -o c/log -e trace=write";
    format!("{strace} -e inject=write:signal={signal}:when=1")
}

#[test]
#[ignore = "needs strace"]
fn a_signal_stops_the_writing_at_once_and_leaves_nothing() {
    let grow = "for k in $(seq 20); do echo P$k | stabcert prove - --corpus c >/dev/null; done";
    for signal in ["INT", "TERM", "HUP"] {
        for command in ["corpus --dir c pack", "export p.cert --to obligations"] {
            let run = format!("{} stabcert {command} -o out", signalled(signal));
            let script = format!("{grow}; {run} || ls -A; grep -c ^write c/log; tail -n 1 c/log");
            assert_eq!(
                shell(&script).out,
                format!("{UNTOUCHED}1\n+++ killed by SIG{signal} +++\n")
            );
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_signal_that_the_caller_ignores_stays_ignored() {
    let run = format!("{} nohup stabcert prove p -o out", signalled("HUP"));
    assert_eq!(shell(&format!("{run}; cmp out p.cert")).exits(0), "UNSATISFIABLE\n");
}

#[test]
#[ignore = "needs strace"]
fn a_killed_export_does_not_block_the_next() {
    let export = "stabcert export p.cert --to obligations -o out";
    for before in [":", "mkdir out"] {
        let killed = format!("{} {export} || ls out || :", signalled("KILL"));
        let script = format!("{before}; {killed}; {export}; ls out/m*");
        assert_eq!(shell(&script).exits(0), "out/manifest.json\n");
    }
}

#[test]
#[ignore = "needs strace"]
fn what_took_long_is_flushed() {
    // Standard input keeps the prover waiting.
    let prove = "(sleep 2; cat p) | strace -o log -e trace=fsync,/^rename stabcert prove - -o out";
    let calls = shell(&format!("{prove} >/dev/null; grep -Eo '^(fsync|rename)' log")).exits(0);
    assert_eq!(calls, "fsync\nrename\nfsync\n");
}

/// Runs a script with `disk/host` mounted as `box/out`. The mounts end with it.
fn mounted(script: &str) -> Finished {
    shell(&format!(
        "mkdir disk box; unshare --map-root-user --mount sh -ec '
            mount -t tmpfs -o size=8k tmpfs disk; mount -t tmpfs tmpfs box
            seq 1000 >disk/host; : >box/out; mount --bind disk/host box/out
            {script}'"
    ))
}

#[test]
#[ignore = "needs user namespaces, to mount a file"]
fn a_mounted_file_is_written_in_place() {
    for before in [":", "mount -o remount,ro box", ": >disk/host"] {
        let prove = "echo P | stabcert prove - -o";
        let script =
            format!("{before}; {prove} box/out; {prove} new; cmp new disk/host; ls -A box");
        assert!(mounted(&script).exits(0).ends_with("true\nout\n"));
    }
    let full = mounted("stabcert export p.cert --to html -o box/out || seq 1000 | cmp - disk/host");
    assert!(full.err.starts_with("box/out: No space left"), "{full:?}");
    full.exits(0);
    let locked = |command: &str| mounted(&format!("mount -o remount,bind,ro box/out; {command}"));
    assert_refused_first(locked, "box/out", "Read-only file system");
}
