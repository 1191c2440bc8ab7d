//! The translations, judged by the tools that they are for.

use std::fs;
use std::process::Command;

use quickcheck::{Arbitrary, Gen};
use stabcert::{Options, Problem};
use stabcert_tests::brute::satisfiable;
use stabcert_tests::families::FAMILIES;
use stabcert_tests::peers::{Peer, verdict};
use stabcert_tests::random::{BOUND_LINEAR, FLAT, Random};
use stabcert_tests::{Run, project, stabcert};

/// The peer's verdict on what `translate` writes, or `None` if that refuses.
fn ask(peer: Peer, text: &str, format: &str) -> Option<bool> {
    let (scratch, (to, extension)) = (tempfile::tempdir().unwrap(), peer.format());
    let file = scratch.path().join("problem").with_extension(extension);
    let finished = stabcert()
        .args(["translate", "-", "--to", to, "--format", format, "-o"])
        .arg(&file)
        .feed(text);
    if finished.code != Some(0) {
        assert!(finished.err.contains("cannot be translated: ") && !file.exists(), "{finished:?}");
        return None;
    }
    let output = peer.command(&file).current_dir(&scratch).run().out;
    Some(verdict(&output).unwrap_or_else(|| panic!("{peer:?} on {text}: {output}")))
}

#[test]
#[ignore = "needs mona and berkeley-abc"]
fn mona_and_abc_agree_with_the_prover() {
    let random = &mut Gen::from_size_and_seed(100, 40);
    let mut problems =
        Vec::from_iter((0..80).map(|_| Random::<FLAT>::arbitrary(random).0.to_string()));
    problems.extend(FAMILIES.iter().map(|family| (family.schema)(3)));
    problems.extend(
        [r"\/i=1..n /\j=i..n (i < j -> P_j) /\ ~P_n | n >= 1", r"A /\ ~A", "true"]
            .map(String::from),
    );
    let mut answered = [0, 0];
    for text in problems {
        let expected = stabcert::prove(&Problem::parse(&text).unwrap(), &Options::default())
            .unwrap()
            .model
            .is_some();
        for peer in [Peer::Mona, Peer::Abc] {
            if let Some(found) = ask(peer, &text, "stab") {
                assert_eq!(found, expected, "{peer:?} on {text}");
                answered[peer as usize] += 1;
            }
        }
    }
    assert!(answered[0] > 40 && answered[1] > 80, "{answered:?}");
}

#[test]
#[ignore = "needs mona and berkeley-abc"]
fn the_peers_decide_ltlf() {
    let airlock = fs::read_to_string(project("examples/airlock.ltlf")).unwrap();
    for peer in [Peer::Mona, Peer::Abc] {
        assert_eq!(ask(peer, &airlock, "ltlf"), Some(false));
        assert_eq!(ask(peer, "!a & X !a & F (a & Y b)", "ltlf"), Some(true));
    }
}

#[test]
#[ignore = "needs cadical"]
fn cadical_agrees_with_brute_force_on_instances() {
    let random = &mut Gen::from_size_and_seed(100, 41);
    for round in 0..100 {
        let (schema, n) = (Random::<BOUND_LINEAR>::arbitrary(random).0, 2 + round % 3);
        let cnf =
            Problem::parse(&schema.to_string()).unwrap().to_dimacs(&[("n".into(), n)]).unwrap();
        let found = verdict(&Command::new("cadical").arg("-q").feed(cnf).out).unwrap();
        assert_ne!(satisfiable(&schema, &[("n", n)]), Some(!found), "{schema} at {n}");
    }
}

#[test]
#[ignore = "needs cadical"]
fn the_map_of_variables_reads_a_model_back() {
    let cnf = stabcert()
        .args(["translate", "-", "--to", "dimacs", "--set", "n=3"])
        .feed(r"P_0 /\ /\i=1..n (P_i (+) P_i-1)")
        .exits(0);
    let model = Command::new("cadical").arg("-q").feed(&cnf).exits(10);
    for index in 0..=3 {
        let line = cnf.lines().find(|line| line.ends_with(&format!(" P_{index}"))).unwrap();
        let variable = line.split(' ').nth(1).unwrap();
        assert_eq!(model.split_whitespace().any(|word| word == variable), index % 2 == 0);
    }
}

#[test]
fn refusals_name_the_cause() {
    let refusal = |arguments: &[&str]| {
        let finished = stabcert()
            .arg("translate")
            .arg(project("examples/palindrome.stab"))
            .args(arguments)
            .run();
        assert_eq!((finished.code, &*finished.out), (Some(1), ""));
        finished.err
    };
    assert!(
        refusal(&["--to", "mona"])
            .contains("`W_n-i` has a term that is not one variable plus a constant")
    );
    assert!(refusal(&["--to", "aiger"]).contains("`W_n-i` is inside an iteration"));
    assert!(refusal(&["--to", "dimacs"]).contains("--set n=8"));
    assert!(refusal(&["--to", "dimacs", "--set", "n=1,m=2"]).contains("no parameter `m`"));
}

#[test]
fn a_number_that_mona_would_wrap_is_refused() {
    let mona = |text: &str| Problem::parse(text).unwrap().to_mona();
    for text in [
        r"P_4294967296 /\ ~P_0",
        "P_2147483648",
        "P_n+4294967296",
        "P_-4294967296",
        r"P_2147483647 /\ P_-1",
        r"/\i=-2000000000..n P_i-2000000000",
        r"/\i=0..4294967296 P_i",
        "n >= 4294967296",
        "n >= m + 4294967296",
    ] {
        assert!(mona(text).unwrap_err().to_string().contains("that MONA can hold"), "{text}");
    }
    assert!(mona("P_2147483647").unwrap().contains("(2147483647 in S0)"));
}

#[test]
fn an_index_that_overflows_is_refused_in_dimacs() {
    let cnf = Problem::parse(r"P_4n /\ ~P_0").unwrap().to_dimacs(&[("n".into(), 1 << 62)]);
    assert!(cnf.unwrap_err().to_string().contains("integer overflow"));
}
