//! Whatever befalls a writer, what it acknowledged is kept, and the corpus verifies.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use crate::*;

/// Writes some certificates, and returns their names.
fn certificates(desk: &Desk, count: usize) -> Vec<String> {
    let write = |number| {
        let name = format!("{number}.cert");
        desk.certify(&name, &format!("P{number}"));
        name
    };
    (0..count).map(write).collect()
}

#[track_caller]
fn assert_kept(desk: &Desk, acknowledged: &str, tag: &str) {
    desk.root("c");
    let listed = ids(&desk.run(&format!("corpus --dir c list --tag {tag}")).exits(0));
    assert!(listed.is_superset(&ids(acknowledged)), "{acknowledged}");
}

#[test]
fn eight_writers_at_once_lose_nothing() {
    let desk = Desk::new();
    let names = certificates(&desk, 12);
    let start = |writer: usize| {
        let mut add = desk.command(&format!("corpus --dir c add --tag writer-{writer}"));
        add.args(&names[writer..writer + 5]).stdout(Stdio::piped()).spawn().unwrap()
    };
    let outputs = [0, 1, 2, 3, 4, 5, 6, 7].map(start).map(|add| add.wait_with_output().unwrap());
    for (writer, output) in outputs.into_iter().enumerate() {
        let acknowledged = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success() && ids(&acknowledged).len() == 5);
        assert_kept(&desk, &acknowledged, &format!("writer-{writer}"));
    }
}

#[test]
fn a_killed_writer_loses_nothing() {
    let desk = Desk::new();
    let names = certificates(&desk, 12);
    for lines in 1..8 {
        let mut add = desk.command(&format!("corpus --dir c add --tag round-{lines}"));
        let mut add = add.args(&names).stdout(Stdio::piped()).spawn().unwrap();
        let (mut out, mut acknowledged) =
            (BufReader::new(add.stdout.take().unwrap()), String::new());
        (0..lines).for_each(|_| assert!(out.read_line(&mut acknowledged).unwrap() > 0));
        add.kill().and_then(|()| add.wait()).unwrap();
        out.read_to_string(&mut acknowledged).unwrap();
        assert_kept(&desk, &acknowledged, &format!("round-{lines}"));
    }
}

/// Injects a fault into each system call in turn by which `add` changes a new corpus.
fn inject_everywhere(fault: &str) {
    let desk = Desk::new();
    certificates(&desk, 2);
    let add = "corpus --dir c add 0.cert 1.cert --tag t";
    for call in ["/^mkdir", "/^open", "write", "fsync", "/^rename"] {
        for turn in 1.. {
            let strace = format!("strace -o log -e inject={call}:{fault}:when={turn}");
            let finished = desk.shell(&format!("rm -rf c; exec {strace} stabcert {add}"));
            let log = String::from_utf8(desk.read("log")).unwrap();
            if !log.contains("(INJECTED)") && !log.contains("killed by") {
                assert!(turn > 1, "{call}: {finished:?}");
                break;
            }
            assert!(!finished.err.contains("panicked"), "{finished:?}");
            match fs::read_dir(desk.path("c")).is_ok_and(|mut names| names.next().is_some()) {
                true => assert_kept(&desk, &finished.out, "t"),
                false => assert_eq!(finished.out, ""),
            }
            assert_eq!(ids(&desk.run(add).exits(0)).len(), 2);
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_writer_may_be_killed_at_any_system_call() {
    inject_everywhere("signal=KILL");
}

#[test]
#[ignore = "needs strace"]
fn any_system_call_may_find_the_disk_full() {
    inject_everywhere("error=ENOSPC");
}

#[test]
#[ignore = "needs strace"]
fn all_is_flushed_before_it_is_acknowledged() {
    let desk = Desk::new();
    certificates(&desk, 1);
    let trace = "strace -y -o log -e trace=fsync,write,/^rename,/^mkdir,/^open";
    desk.shell(&format!("{trace} stabcert corpus --dir \"$(pwd -P)/c\" add 0.cert")).exits(0);
    let (log, mut dirty) = (String::from_utf8(desk.read("log")).unwrap(), BTreeSet::new());
    let calls = log.split_once("\nwrite(1<").expect("an acknowledgement").0;
    for call in calls.lines().filter(|call| !call.contains("= -1")) {
        let descriptor = || Path::new(call.split(['<', '>']).nth(1).unwrap());
        let names = Vec::from_iter(call.split('"').skip(1).step_by(2).map(Path::new));
        if call.starts_with("fsync") {
            dirty.remove(descriptor());
        } else if call.starts_with("write") {
            dirty.insert(descriptor());
        } else if call.starts_with("rename") {
            assert!(!dirty.contains(names[0]), "{call}");
            dirty.extend(names[1].parent());
        } else if call.starts_with("mkdir") || call.contains("O_CREAT") {
            dirty.extend(names[0].parent().filter(|folder| !folder.ends_with("incoming")));
        }
    }
    assert!(calls.contains("rename") && dirty.is_empty(), "{dirty:?}");
}

#[test]
fn a_failed_write_is_not_acknowledged() {
    let desk = Desk::new();
    let small = desk.certify("small.cert", "P");
    desk.certify("large.cert", &"P".repeat(5000));
    let add = "stabcert corpus --dir c add small.cert large.cert --tag t";
    let finished = desk.shell(&format!("ulimit -f 2; {add}"));
    assert!(finished.err.starts_with("large.cert: not stored: c/certificates/"), "{finished:?}");
    let acknowledged = finished.exits(1);
    assert_eq!(ids(&acknowledged), [small].into());
    assert_kept(&desk, &acknowledged, "t");
    assert_eq!(fs::read_dir(desk.path("c/incoming")).unwrap().count(), 1);
}

#[test]
#[ignore = "needs user namespaces, to mount a small disk"]
fn a_full_disk_loses_nothing() {
    let desk = Desk::new();
    certificates(&desk, 12);
    // The mount is private, and ends with the shell.
    let finished = desk.shell(
        "mkdir disk; unshare --map-root-user --mount sh -ec '
            mount -t tmpfs -o size=64k tmpfs disk
            if stabcert corpus --dir disk/c add *.cert --tag t; then exit 1; fi
            stabcert corpus --dir disk/c verify >&2
            cp -r disk/c c'",
    );
    assert!(finished.err.contains("No space left on device"), "{finished:?}");
    let acknowledged = finished.exits(0);
    assert!(!acknowledged.is_empty());
    assert_kept(&desk, &acknowledged, "t");
}
