//! What the opening says, and that it is true.

use std::fs;

use stabcert::export::Detail;
use stabcert::{Claim, Engine, Language, Limits, Options, Problem};
use stabcert_tests::{Run, project, stabcert};

use crate::{assert_has, certificates, checked, example, prove};

const SECOND_PROOF: &str = "a second proof with exactly this invariant";

fn explain(certificate: &[u8]) -> String {
    stabcert::explain(certificate, Limits::default()).unwrap()
}

fn of_text(language: Language, text: &str) -> String {
    explain(&prove(language, text.as_bytes(), Engine::Auto))
}

fn of_example(name: &str) -> String {
    explain(&example(name, Engine::Auto))
}

fn source(name: &str) -> String {
    fs::read_to_string(project("examples").join(name)).unwrap()
}

/// The text of the first part with this label, on one line.
fn part(opening: &str, label: &str) -> String {
    let mut lines = opening.lines().skip_while(|line| !line.starts_with(label));
    let first = lines.next().unwrap_or_else(|| panic!("no {label} in\n{opening}"));
    let lines =
        [&first[label.len()..]].into_iter().chain(lines.take_while(|it| it.starts_with(' ')));
    Vec::from_iter(lines.flat_map(str::split_whitespace)).join(" ")
}

/// The facts of the first invariant, with their remarks.
fn facts(opening: &str) -> Vec<String> {
    let (mut rest, mut facts) = (part(opening, "Invariant"), Vec::new());
    for number in (1..100).rev() {
        if let Some((before, fact)) = rest.rsplit_once(&format!(" {number}. ")) {
            facts.insert(0, fact.into());
            rest = before.into();
        }
    }
    facts
}

#[track_caller]
fn assert_short(opening: &str, lines: usize) {
    assert!(opening.lines().count() <= lines, "{opening}");
    assert_has(opening, SECOND_PROOF);
}

#[test]
fn the_carries_of_the_adders_are_equal() {
    let design = of_example("adder.stab");
    assert_short(&design, 20);
    assert_eq!(
        facts(&design)[0],
        "c_i <-> Add(a, b).carry_i (`c` and `Add(a, b).carry` are equal)"
    );
    assert_has(&part(&design, "Base case"), "n = 0, by the definitions of `c` and `Add(a, b)`");
    assert_eq!(part(&design, "Conclusion"), "The claim follows from fact 2.");

    let schema = of_example("adder-schema.stab");
    assert_short(&schema, 20);
    assert_has(&schema, "at the position i = n+1:");
    assert_eq!(
        facts(&schema),
        ["C_i <-> D_i (`C` and `D` are equal)", r"~\/j=1..i-1 (S_j (+) T_j)"]
    );
    assert_has(&part(&schema, "Step"), "by A1 and A2.");
}

#[test]
fn the_states_of_a_protocol_go_by_their_names() {
    let opening = of_example("peterson.stab");
    assert_short(&opening, 60);
    let invariant = part(&opening, "Invariant");
    assert!(facts(&opening).len() <= 6 && !invariant.contains('['), "{invariant}");
    ["p_i ", "q_i ", "turn_i", "CRITICAL"].iter().for_each(|name| assert_has(&invariant, name));
}

#[test]
fn the_count_of_a_queue_is_the_distance_of_its_pointers() {
    for depth in [6, 8] {
        let design = source("fifo.stab").replace("DEPTH = 8", &format!("DEPTH = {depth}"));
        let opening = of_text(Language::Schema, &design);
        assert_short(&opening, 60);
        assert_has(&opening, &format!("Counter(…).count_i = head_i - tail_i + {depth}"));
        assert_has(&part(&opening, "Legend"), "`Counter(log2(DEPTH + 1), put, get)`");
    }
}

#[test]
fn groups_of_bits_are_spoken_of_together() {
    assert_eq!(facts(&of_example("arbiter.stab"))[0], "exactly 1 (priority_i) (one-hot)");
    let linear = "Crc(a (+) b).r_i = (Crc(a).r_i (+) Crc(b).r_i)";
    assert_eq!(facts(&of_example("crc32.stab")), [linear]);
}

#[test]
fn a_temporal_conflict_is_told_in_sentences() {
    let opening = of_example("airlock.ltlf");
    assert_short(&opening, 60);
    assert_has(&opening, "A3 G (leave -> F outer)    (line 8)");
    assert_has(&part(&opening, "Invariant"), "`outer` is still to come");
    assert_has(&part(&opening, "Not used"), "A8");
    assert!(!opening.contains("t'"), "{opening}");
}

#[test]
fn a_process_conflict_names_its_activities_and_constraints() {
    let model = "activity Ask now\nactivity Give\nactivity Rest\nExistence[Rest] | |\n\
        Existence[Ask now] | |\nResponse[Ask now, Give] | | |\nAbsence[Give] | |\n";
    let opening = of_text(Language::Declare, model);
    assert_short(&opening, 60);
    assert_has(&part(&opening, "Invariant"), "`Ask now` has occurred");
    assert_eq!(part(&opening, "Not used"), "The proof never uses A1.");
}

#[test]
fn a_circuit_is_explained_in_the_names_of_its_latches() {
    // Two latches toggle together, and the bad state is that the first is set alone.
    let circuit = "aag 3 0 2 0 1 1\n2 3\n4 5\n6\n6 2 5\nl0 left\nl1 right\nb0 apart\n";
    let opening = of_text(Language::Aiger, circuit);
    assert_short(&opening, 60);
    assert_has(&opening, "No run violates `apart`.");
    assert_has(&facts(&opening)[0], "left_i <-> right_i");
}

#[test]
fn a_bus_that_is_read_in_part_is_not_shown_as_whole() {
    let circuit = "aag 5 0 3 0 2 1\n2 3\n4 10\n6 6\n4\n8 3 5\n10 4 9\nl0 x[0]\nl1 x[1]\nl2 x[2]\n";
    let opening = of_text(Language::Aiger, circuit);
    assert!(facts(&opening).iter().all(|fact| fact.contains("x[1")), "{opening}");
}

#[test]
fn assumptions_are_cited_where_they_are_used() {
    let design = "input a, b\nx_0 := 0; x_t+1 := x_t \\/ a_t\nassume /\\t=0..n ~b_t\n\
        assume /\\t=0..n ~a_t\nclaim never: ~x_n\n";
    let opening = of_text(Language::Schema, design);
    assert_has(&part(&opening, "Assumptions"), r"A2 assume /\t=0..n ~a_t (line 4)");
    assert_has(&part(&opening, "Step"), "by A2 and the definition of `x`");
    assert_eq!(part(&opening, "Not used"), "The proof never uses A1.");
}

#[test]
fn a_warning_is_repeated() {
    let design = "input a\nassume a_0\nassume ~a_0\nclaim anything: /\\t=0..n a_t\n";
    assert_has(&part(&of_text(Language::Schema, design), "Warnings"), "line 3: the assumptions up");
}

/// Each fact that is printed is read back as a claim about the design, and proved.
#[test]
fn the_printed_facts_are_true() {
    let mut designs = vec![source("peterson.stab"), source("alu.stab")];
    for (wrap, flip) in (2..7).flat_map(|wrap| (0..=wrap).step_by(2).map(move |flip| (wrap, flip)))
    {
        designs.push(format!(
            "include std\ninput go\nwire x[3], y[3]\nx_0 := 0; y_0 := 0; f_0 := 0\n\
            x_t+1 := if ~go_t then x_t else if x_t = {wrap} then 0 else BusAdd(x, 1)_t\n\
            y_t+1 := if go_t then x_t else y_t\nf_t+1 := x_t = {flip} /\\ go_t\n\
            claim safe: /\\t=0..n (y_t != 7 /\\ (f_t -> y_t = {flip}))\n"
        ));
    }
    let mut count = 0;
    for design in designs {
        let opening = of_text(Language::Schema, &design);
        assert_has(&opening, SECOND_PROOF);
        for fact in facts(&opening).iter().filter_map(|fact| as_formula(fact)) {
            let text = format!("{design}\nclaim printed: /\\i=1..n ({fact})\n");
            let problem = Problem::parse(&text).unwrap_or_else(|error| panic!("{fact}: {error}"));
            assert_eq!(
                stabcert::prove(&problem, &Options::default()).unwrap().claim,
                Claim::Valid,
                "{fact}"
            );
            count += 1;
        }
    }
    assert!(count >= 10, "{count}");
}

/// A fact in the language of designs, unless it has a name or a sum that the language lacks.
fn as_formula(fact: &str) -> Option<String> {
    if ["the claim", "Less.", "`", " + ", " - ", "(mod"].iter().any(|part| fact.contains(part)) {
        return None;
    }
    let (mut words, mut formula) = (fact.split(' ').peekable(), Vec::new());
    while let Some(word) = words.next() {
        let values = match words.next_if(|next| ["in", "<=", ">="].contains(next)) {
            None => {
                formula.push(word.to_string());
                continue;
            }
            Some("<=") => (0..=words.next()?.parse().ok()?).map(|it: u8| it.to_string()).collect(),
            Some(">=") => (words.next()?.parse().ok()?..8).map(|it: u8| it.to_string()).collect(),
            Some(_) => {
                let mut values = vec![words.next()?];
                while !values.last()?.ends_with('}') {
                    values.push(words.next()?);
                }
                Vec::from_iter(values.iter().map(|it| it.trim_matches(['{', '}', ',']).to_string()))
            }
        };
        let cases = Vec::from_iter(values.iter().map(|value| format!("{word} = {value}")));
        formula.push(format!("({})", cases.join(r" \/ ")));
    }
    Some(formula.join(" "))
}

#[test]
fn other_proofs_say_that_they_have_no_invariant() {
    let tableau = explain(&example("adder-schema.stab", Engine::Stab));
    assert_has(&part(&tableau, "Proof"), "There is no single invariant to show");
    assert_has(&part(&of_example("palindrome.stab"), "Proof"), "even and odd sizes");
    assert_has(&part(&of_text(Language::Schema, r"P /\ ~P"), "Proof"), "No induction is needed");
}

#[test]
fn a_counterexample_says_where_it_fails() {
    let evidence = part(&of_example("adder-bug.stab"), "Evidence");
    assert_has(&evidence, "a counterexample with n = 3");
    assert_has(&evidence, "first fails at position 2");
}

#[test]
fn no_line_of_ours_is_long() {
    for (name, certificate) in certificates() {
        let source = stabcheck::check(&certificate, None, Limits::default()).unwrap().source.text;
        let text = checked(&certificate).text(Detail::Folded).unwrap();
        let is_long = |line: &&str| line.chars().count() > 120 && !source.contains(line.trim());
        assert_eq!(text.lines().find(is_long), None, "{name}");
        assert!(text.find("\nClaim ") < text.find("\nStatement\n"), "{name}");
        assert!(!text.contains("No shorter one was found"), "{name}");
    }
}

#[test]
fn names_stay_text_in_the_page() {
    let circuit = "aag 1 0 1 0 0 1\n2 2\n2\nl0 <i>`x\u{1b}\nb0 <b>\n";
    let export = checked(&prove(Language::Aiger, circuit.as_bytes(), Engine::Auto));
    let page = export.html().unwrap();
    assert_has(&page, "<code>~&lt;i&gt;`x");
    assert_has(&page, "<h2>&lt;b&gt;</h2>");
    assert!(!page.contains(['\u{1b}', '\u{1f}']) && !page.contains("<i>"));
}

#[test]
fn each_claim_is_explained_and_one_can_be_chosen() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("alu.stab"), source("alu.stab")).unwrap();
    let run = |line: &str| stabcert().current_dir(&folder).args(line.split(' ')).run();
    let printed = run("prove alu.stab -o alu.cert --explain").exits(0);
    let (verdicts, opening) = printed.split_once("\n\n").unwrap();
    assert_eq!(format!("{verdicts}\n"), run("prove alu.stab").exits(0));
    assert_eq!(opening.matches(SECOND_PROOF).count(), 2);
    assert_has(&run("export alu.cert --to text").exits(0), opening);

    let chosen = run("export alu.cert --to text --claim carry_compares").exits(0);
    assert_eq!(chosen.matches(SECOND_PROOF).count(), 1);
    assert_has(&chosen, "No run makes `carry_compares` false");
    let graph = |flags| run(&format!("export alu.cert --to dot{flags}")).exits(0);
    assert_eq!(graph(""), graph(" --claim meets_specification"));
    assert_ne!(graph(""), graph(" --claim carry_compares"));

    let missing = run("export alu.cert --to text --claim other");
    assert_has(&missing.err, "no claim called `other`, only meets_specification, carry_compares");
    missing.exits(1);
    run("export alu.cert --to json --claim carry_compares").exits(2);
}

#[test]
fn the_rows_of_a_rule_about_words_have_a_legend() {
    let language = Language::of_path("rule.bv".as_ref()).unwrap();
    let opening = of_text(language, "x + y < x <-> x + y < y");
    assert_short(&opening, 60);
    assert_has(&part(&opening, "Legend"), "the carry of `x + y`");
    assert!(!opening.contains("r'") && !opening.contains("w'"), "{opening}");
}

#[test]
fn a_signal_called_i_does_not_rename_the_position() {
    let text = "input i\nx_0 := false; x_t+1 := x_t \\/ i_t\nclaim c: x_n -> \\/k=0..n-1 i_k";
    assert_eq!(facts(&of_text(Language::Design, text)), [r"x_i -> \/j=0..i-1 i_j"]);
}

#[test]
fn an_invariant_that_is_false_is_told_as_a_descent() {
    let opening = of_text(Language::Identities, "x + x != 1");
    assert!(
        !opening.contains("Invariant") && opening.contains("The opposite of the claim cannot hold"),
        "{opening}"
    );
}

#[test]
fn each_track_that_a_fact_names_is_in_the_legend() {
    let nested = (0..9).fold("b".to_string(), |rest, _| format!("b | X ({rest})"));
    let later = (0..12).fold("!b".to_string(), |rest, _| format!("!b & wX ({rest})"));
    let opening = of_text(Language::Ltlf, &format!("({nested}) & {later}"));
    let (facts, legend) = opening.split_once("\nLegend").unwrap_or((&opening, ""));
    let names =
        facts.split(|c: char| !c.is_alphanumeric() && c != '\'').filter(|it| it.starts_with("t'"));
    assert!(names.map(|name| assert_has(legend, &format!("`{name}`"))).count() > 0, "{opening}");
}
