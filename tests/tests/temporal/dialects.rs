//! Each dialect against the direct reading of a formula that is written with the fewest brackets.

use std::ops::RangeInclusive;

use quickcheck::Gen;
use stabcert::{Claim, Language, Limits, Options, Problem, ReadError, Source};
use stabcert_tests::random::{long_run, pick};

use crate::formulas::{Ltl, Trace, trace, traces};
use crate::{Desk, samples};

/// Each entry is `meaning=spelling`, or one word for both.
struct Tool {
    name: &'static str,
    leaves: &'static str,
    unary: &'static str,
    /// Tightest first. Each starts with the side that it groups to, or with `N` if it does not.
    levels: &'static [&'static str],
    is_past: bool,
}

#[rustfmt::skip]
const TOOLS: [Tool; 6] = [
    Tool {
        name: "black", is_past: false,
        leaves: "a b a={a} b true=True false=False",
        unary: "! !=NOT X wX F G Y Z O H",
        levels: &["L U R R=V W M S T", "L -> ->=THEN <-> <->=IFF", "L & &=AND", "L | |=OR"],
    },
    Tool {
        name: "aaltaf", is_past: false,
        leaves: "a b a b true=1 false=FALSE",
        unary: "! X wX=N F F=<> G G=[]",
        levels: &["L W", "L U", "L R R=V", "L &", "L |", "L ->", "L <->"],
    },
    Tool {
        name: "spot", is_past: false,
        leaves: "a b a=\"a\" b true=1 false",
        unary: "! X=X[!] wX=X F G G=[] X[2] X[2!] F[1:2] F[0..2!] G[0,2] G[1:2!] F[1:] G[1:$!]",
        levels: &["R U R R=V W M", "L & &=/\\", "L ^ ^=xor", "L | |=+", "R -> <->"],
    },
    Tool {
        name: "lydia", is_past: false,
        leaves: "a b a b=\"b\" true=tt false=ff false=end last",
        unary: "! X=X[!] wX=X F G",
        levels: &["L &", "L |", "L R R=V", "L U", "R ->", "L <->"],
    },
    Tool {
        name: "ltlf2dfa", is_past: false,
        leaves: "a b a b true=TRUE false last=Last",
        unary: "! X wX=WX F G",
        levels: &["R R", "R U", "L &", "L |", "L ->", "N <->"],
    },
    Tool {
        name: "ltlf2dfa", is_past: true,
        leaves: "a b a b true false start",
        unary: "! Y Z=WY O H",
        levels: &["R T=P", "R S", "L &", "L |", "L ->", "N <->"],
    },
];

fn word(random: &mut Gen, words: &'static str) -> (&'static str, &'static str) {
    let word = pick(random, &Vec::from_iter(words.split(' ')));
    word.split_once('=').unwrap_or((word, word))
}

impl Tool {
    /// A formula and its text, which is in brackets unless it is of one of these levels.
    fn write(&self, random: &mut Gen, depth: u32, bare: RangeInclusive<usize>) -> (Ltl, String) {
        match if depth == 0 { 0 } else { pick(random, &[0, 1, 1, 2, 2, 2, 2]) } {
            0 => {
                let (meaning, spelling) = word(random, self.leaves);
                (Ltl(meaning, Vec::new()), spelling.into())
            }
            1 => {
                let (meaning, spelling) = word(random, self.unary);
                let (operand, text) = self.write(random, depth - 1, 0..=0);
                (Ltl(meaning, vec![operand]), format!("{spelling} {text}"))
            }
            _ => {
                let level = pick(random, &Vec::from_iter(1..=self.levels.len()));
                let (side, words) = self.levels[level - 1].split_at(2);
                let (meaning, spelling) = word(random, words);
                let [left, right] = ["L ", "R "]
                    .map(|own| self.write(random, depth - 1, 0..=level - usize::from(own != side)));
                let text = format!("{} {spelling} {}", left.1, right.1);
                let text = if bare.contains(&level) { text } else { format!("({text})") };
                (Ltl(meaning, vec![left.0, right.0]), text)
            }
        }
    }
}

fn problem(text: &str, dialect: Option<&str>) -> Result<Problem, ReadError> {
    let mut source = Source::new(Language::Ltlf, text);
    source.dialect = dialect.unwrap_or_default().into();
    Problem::new(source, Limits::default())
}

/// The problem without a flag, unless reading it says something about the flag.
fn unflagged(text: &str) -> Option<Problem> {
    let problem =
        problem(text, None).inspect_err(|it| assert!(it.to_string().contains("--dialect"), "{it}"));
    problem.ok().filter(|it| it.warnings().iter().all(|it| !it.message.contains("--dialect")))
}

#[test]
fn every_dialect_means_what_its_tool_means() {
    let mut random = Gen::from_size_and_seed(100, 13);
    for tool in TOOLS.iter().cycle().take(long_run().unwrap_or(600) as usize) {
        let (formula, text) = tool.write(&mut random, 3, 0..=usize::MAX);
        let (flagged, valid) =
            (problem(&text, Some(tool.name)).unwrap(), pick(&mut random, &[false, true]));
        let is_past =
            tool.is_past && text.replace("false", "").contains(['Y', 'O', 'H', 'P', 'S', 's']);
        let fits = |it: &Trace| formula.holds(it, if is_past { it.len() - 1 } else { 0 }) != valid;
        let answer =
            stabcert::prove(&flagged, &Options::default().valid(valid).least(true)).unwrap();
        let found = answer.model.as_ref().map(trace);
        assert!(found.as_ref().is_none_or(fits), "{text}");
        let shortest = traces(4).find(fits).map(|it| it.len());
        assert_eq!(found.map(|it| it.len()).filter(|&it| it <= 4), shortest, "{text}");

        let has_weak_bare_next = matches!(tool.name, "spot" | "lydia") && text.contains("X ");
        if let Some(unflagged) = unflagged(&text).filter(|_| !has_weak_bare_next) {
            assert_eq!(unflagged.id(), flagged.id(), "{text}");
        }
    }
}

#[test]
fn a_wide_window_means_its_chain_of_nexts() {
    for (from, to) in [(0, 9), (1, 16), (9, 9), (10, 26)] {
        for (letter, junction, mark) in
            [("F", "|", ""), ("F", "|", "!"), ("G", "&", ""), ("G", "&", "!")]
        {
            let next = if mark.is_empty() { "X " } else { "X[!] " };
            let chain =
                (from..to).fold("a".to_string(), |rest, _| format!("(a {junction} {next}{rest})"));
            let text = format!("{letter}[{from}:{to}{mark}] a <-> {}{chain}", next.repeat(from));
            let answer = stabcert::prove(
                &problem(&text, Some("spot")).unwrap(),
                &Options::default().valid(true),
            );
            assert_eq!(answer.unwrap().claim, Claim::Valid, "{text}");
        }
    }
}

#[test]
fn conform_agrees_with_the_direct_reading() {
    let (mut random, all) = (Gen::from_size_and_seed(100, 14), Vec::from_iter(traces(4)));
    let model = |trace: &Trace| {
        let runs =
            |bit| Vec::from_iter((0..trace.len()).filter(|&i| trace[i] & bit != 0).map(|i| [i, i]));
        format!(
            r#"{{"parameters":{{"n":{}}},"true":{{"a":{:?},"b":{:?}}}}}"#,
            trace.len() - 1,
            runs(1),
            runs(2)
        )
    };
    let desk = Desk::with(&[("all.json", &String::from_iter(all.iter().map(model)))]);
    for tool in [&TOOLS[0], &TOOLS[2], &TOOLS[3]] {
        let lines = Vec::from_iter((0..60).map(|_| tool.write(&mut random, 2, 0..=usize::MAX)));
        desk.write("f.ltlf", Vec::from_iter(lines.iter().map(|it| &*it.1)).join("\n"));
        let report = desk.json(&format!("conform f.ltlf all.json --dialect {}", tool.name));
        for (number, trace) in all.iter().enumerate() {
            let violations = report["cases"][number]["violations"].as_array().unwrap().iter();
            let broken = (1..).zip(&lines).filter(|(_, it)| !it.0.holds(trace, 0)).map(|it| it.0);
            assert!(
                violations.map(|it| it["line"].as_u64().unwrap()).eq(broken),
                "{} {trace:?}",
                tool.name
            );
        }
    }
}

#[test]
fn no_trap_is_misread_with_the_flag_or_in_silence_without() {
    let is_sat = |it: &Problem| {
        stabcert::prove(it, &Options::default()).unwrap().claim == Claim::Satisfiable
    };
    for (text, row) in samples("dialects") {
        let (expected, turns_on_next) = (row[2] == "sat", row[3] == "yes");
        assert_eq!(is_sat(&problem(&text, Some(&row[1])).unwrap()), expected, "{row:?}");
        match unflagged(&text) {
            Some(unflagged) => assert_eq!(is_sat(&unflagged), expected != turns_on_next, "{row:?}"),
            None => assert!(!turns_on_next, "{row:?}"),
        }
    }
}

#[test]
fn an_operator_at_the_end_of_a_line_is_a_name_to_some() {
    let finished = Desk::with(&[("f.ltlf", "H\nF a")]).cert("prove f.ltlf");
    assert!(finished.err.contains("give --dialect aaltaf"), "{finished:?}");
}

#[test]
fn a_missing_space_does_not_hide_another_reading() {
    let finished = Desk::with(&[("f.ltlf", "Ou -> u -> v")]).cert("prove f.ltlf");
    assert!(finished.err.contains("not as `O u`") && finished.err.contains("--dialect"));
    let finished = Desk::with(&[("f.ltlf", "Fa & a -> c")]).cert("prove f.ltlf");
    assert!(finished.err.contains("not as `F a`") && finished.err.contains("--dialect black"));
    assert_eq!(finished.err.matches("--dialect spot").count(), 1, "{finished:?}");
}

#[test]
fn each_line_has_a_tense_of_its_own() {
    let finished = Desk::with(&[("f.ltlf", "H a\nF b")]).cert("prove f.ltlf");
    assert!(finished.err.contains("give --dialect ltlf2dfa"), "{finished:?}");
}
