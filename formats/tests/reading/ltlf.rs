//! The LTLf reader: its syntax, its warnings, and its translation against the semantics on traces.

use stabcert_formats::Language::Ltlf;
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Pool, Term, Variable};
use stabcert_formats::{Goal, Limits, Problem, Reader, Source};

use crate::{error, headline, id, read, warnings};

#[test]
fn operators_bind_from_unary_to_equivalence() {
    let table = [
        ("!a U b & c | d -> e <-> f", "(((((!a) U b) & c) | d) -> e) <-> f"),
        ("a <-> b -> c | d & e U X f", "a <-> (b -> (c | (d & (e U (X f)))))"),
        ("a U b R c W d M e S f T g", "a U (b R (c W (d M (e S (f T g)))))"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("G F a U b", "(G (F a)) U b"),
        ("~a && b || TRUE => False <=> c", "!a & b | true -> false <-> c"),
        ("¬a ∧ b ∨ ⊤ → ⊥ ↔ c", "!a & b | true -> false <-> c"),
    ];
    for (text, same) in table {
        assert_eq!(id(Ltlf, text), id(Ltlf, same), "{text}");
    }
}

#[test]
fn a_word_is_an_operator_only_if_it_is_exactly_one() {
    let (pool, problem) = read(Ltlf, "FULL & Xu & _a_1 & in & n & x");
    assert_eq!(pool.show(problem.formula), r"FULL_0 /\ Xu_0 /\ _a_1_0 /\ in_0 /\ n_0 /\ x_0");
}

#[test]
fn the_statement_is_the_tokens_in_standard_spelling() {
    let (pool, problem) = read(Ltlf, "G( ~ a&&b // c\n=>X(TRUE))");
    assert_eq!(problem.statement(&pool).unwrap(), "G (!a & b -> X (true))");
}

#[test]
fn an_operator_glued_to_a_known_name_gets_a_warning() {
    assert_eq!(
        warnings(Ltlf, "u & Xu & Xu"),
        ["1:5: warning: `Xu` is read as one name, not as `X u`; for that, give --dialect spot"]
    );
    assert_eq!(warnings(Ltlf, "u & Ou")[0], "1:5: warning: `Ou` is read as one name, not as `O u`");
}

#[test]
fn where_a_dialect_reads_otherwise_a_warning_gives_both_readings() {
    let table = [
        ("G (a & b -> c)", "1:4", "(a & b) -> c", "a & (b -> c)", "BLACK", "black"),
        ("a U b U c", "1:1", "a U (b U c)", "(a U b) U c", "BLACK", "black or aaltaf or lydia"),
        ("v & FULL", "1:5", "FULL", "F ULL", "Spot", "spot"),
        ("F end", "1:3", "end", "false", "Lydia", "lydia"),
        ("O a", "1:1", "O a", "at-last (O a)", "LTLf2DFA", "ltlf2dfa"),
    ];
    for (text, place, own, other, tool, flags) in table {
        let readings = format!("this is `{own}` here, but `{other}` to {tool}");
        let warning = format!("{place}: warning: {readings}; for that, give --dialect {flags}");
        assert_eq!(warnings(Ltlf, text), [warning]);
    }
    let agreed =
        ["(a & b) -> c", "a & b | c", "X X true", "G (start -> F Ready)", "Fuel & wX a", "X0"];
    for text in agreed {
        assert_eq!(warnings(Ltlf, text), [""; 0], "{text}");
    }
}

#[test]
fn a_foreign_text_is_read_if_the_dialects_that_have_it_agree() {
    let table = [
        ("[] (a -> <> b)", "G (a -> F b)"),
        ("X[!] a & X b", "X a & wX b"),
        ("GF(a)", "G F a"),
        ("NOT a OR {b}", "!a | b"),
        ("a V true", "a R true"),
        ("X a\n\n// next\nb U\n c\n-> d", "X a & (b U c -> d)"),
    ];
    for (text, same) in table {
        assert_eq!(id(Ltlf, text), id(Ltlf, same), "{text}");
    }
    let message =
        "aaltaf reads `strong-next a`, and Spot `weak-next a`; give --dialect aaltaf or spot";
    assert_eq!(error(Ltlf, "[] X a").message, message);
    assert!(error(Ltlf, "a\nb -> c -> d").message.contains("--dialect black or aaltaf"));
}

fn read_as(dialect: &str, text: &str) -> Result<Problem, String> {
    let mut source = Source::new(Ltlf, text);
    source.dialect = dialect.into();
    let mut pool = Pool::new(Limits::default());
    Reader::new(&mut pool).read_goal(&source, &Goal::default(), &[]).map_err(|it| headline(&it))
}

#[test]
fn each_dialect_has_its_own_words() {
    let table = [
        ("black", r"{a \} b} V wX N THEN true", r#"("a } b" R (weak-next "N")) -> "true""#),
        ("aaltaf", "N Y & X wX", r#"(weak-next "Y") & (strong-next wX)"#),
        ("spot", "p=0UFXq=1", "(! p) U (F (weak-next q))"),
        ("spot", "X1 /\\ a.b + Ready /* a /* nested */ note */", r#"(X1 & "a.b") | Ready"#),
        ("spot", "F [2] G[..3 !]X[]FALSE", "weak-F[2:2] (strong-G[0:3] (weak-next (G false)))"),
        ("spot", "a\nUp", "a & Up"),
        ("lydia", "GFa & 'b // c' | LAST", r#"((G (F a)) & "b // c") | is-last"#),
        ("ltlf2dfa", "GF(a) <-> b <=> WX c", "all-equal (G (F a)) <-> b <-> (weak-next c)"),
        (
            "ltlf2dfa",
            "F start\nH last P START",
            "(at-first (F start)) & (at-last ((H last) T is-first))",
        ),
    ];
    for (dialect, text, reading) in table {
        assert_eq!(read_as(dialect, text).unwrap().meaning.reading().unwrap(), reading);
    }
}

#[test]
fn each_dialect_has_its_own_errors() {
    let table = [
        ("spot", "F[0:10001] a", "1:2: a bound is over the limit of 10000"),
        ("spot", "F[3:1] a", "1:2: write the smaller bound first"),
        ("spot", "X[1:2] a", "1:2: expected bounds as in `X[2]`, `F[0:3]` or `G[1:5!]`"),
        ("spot", "a & \"b\nc\"", "1:5: this `\"` is never closed"),
        ("lydia", "isRed", "1:1: expected a name in lower case, found `isRed`"),
        ("ltlf2dfa", "F O a", "1:3: LTLf2DFA has no formula with both past and future operators"),
    ];
    for (dialect, text, message) in table {
        assert_eq!(read_as(dialect, text).unwrap_err(), message);
    }
}

#[test]
fn a_quoted_name_cannot_pass_for_a_track() {
    let (pool, problem) = read(Ltlf, "F a & \"t'1\"");
    assert_eq!(pool.show(problem.formula), r"t'1_0 /\ q't'27'1_0");
}

/// An operator at position `i`, straight from its definition.
fn meaning(operator: &str, a: &[bool], b: &[bool], i: usize) -> bool {
    let all = |values: &[bool]| !values.contains(&false);
    let any = |values: &[bool]| values.contains(&true);
    let (mut future, mut past) = (i..a.len(), 0..=i);
    match operator {
        "X" => a.get(i + 1) == Some(&true),
        "wX" => a.get(i + 1) != Some(&false),
        "Y" => i > 0 && a[i - 1],
        "Z" => i == 0 || a[i - 1],
        "F" => any(&a[i..]),
        "G" => all(&a[i..]),
        "O" => any(&a[..=i]),
        "H" => all(&a[..=i]),
        "U" => future.any(|j| b[j] && all(&a[i..j])),
        "R" => future.all(|j| b[j] || any(&a[i..j])),
        "W" => meaning("U", a, b, i) || all(&a[i..]),
        "M" => meaning("R", a, b, i) && any(&a[i..]),
        "S" => past.any(|j| b[j] && all(&a[j + 1..=i])),
        _ => past.all(|j| b[j] || any(&a[j + 1..=i])),
    }
}

const LAST: i64 = 2;

/// The truth of a flat schema at `n = LAST`, with its counter at `i`.
fn holds(pool: &Pool, id: FormulaId, i: i64, atom: &dyn Fn(&str, i64) -> bool) -> bool {
    let variable = |variable| if let Variable::Counter(_) = variable { i } else { LAST };
    let value = |term: &Term| term.evaluate(variable).unwrap();
    let part = |&operand: &FormulaId| holds(pool, operand, i, atom);
    let truth = match &pool[id] {
        Formula::Atom(symbol, Some(index)) => atom(&pool.names()[symbol.0 as usize], value(index)),
        Formula::Junction(Junction::And, operands) => operands.iter().all(part),
        Formula::Junction(Junction::Or, operands) => operands.iter().any(part),
        Formula::Binary(Connective::Iff, [left, right]) => part(left) == part(right),
        Formula::Iteration(all) => {
            (value(&all.lower)..=value(&all.upper)).all(|i| holds(pool, all.body, i, atom))
        }
        other => panic!("{other:?}"),
    };
    truth != id.is_negated()
}

#[test]
fn on_every_trace_of_three_positions_the_tracks_force_each_operators_meaning() {
    let unary = ["X", "wX", "Y", "Z", "F", "G", "O", "H"].map(|sign| (sign, format!("{sign} a")));
    let binary = ["U", "R", "W", "M", "S", "T"].map(|sign| (sign, format!("a {sign} b")));
    let bit = |bits: u32, index: i64| bits >> index & 1 == 1;
    for (operator, text) in unary.into_iter().chain(binary) {
        let (pool, problem) = read(Ltlf, &text);
        for trace in 0..64 {
            let [a, b] = [0, 3].map(|offset| [0, 1, 2].map(|i| bit(trace, offset + i)));
            let mut solutions = 0;
            // The track has the indices -1 to 3, of which the definitions leave one end free.
            for track in 0..32 {
                let atom = |name: &str, index: i64| match name {
                    "a" => a[index as usize],
                    "b" => b[index as usize],
                    _ => bit(track, index + 1),
                };
                if holds(&pool, problem.assumption, 0, &atom) {
                    solutions += 1;
                    let found =
                        [0, 1, 2].map(|i| holds(&pool, problem.conjuncts[0].formula, i, &atom));
                    assert_eq!(found, [0, 1, 2].map(|i| meaning(operator, &a, &b, i)), "{text}");
                    assert_eq!(holds(&pool, problem.formula, 0, &atom), found[0], "{text}");
                }
            }
            assert_eq!(solutions, 2, "{text} on {a:?}, {b:?}");
        }
    }
}
