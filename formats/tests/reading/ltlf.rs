//! The LTLf reader: its syntax, its warnings, and its translation against the semantics on traces.

use stabcert_formats::Language::Ltlf;
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Pool, Term, Variable};

use crate::{id, read, warnings};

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
        ["1:5: warning: `Xu` is read as one name, not as `X u`"]
    );
    assert_eq!(warnings(Ltlf, "v & Xu & FULL"), [""; 0]);
}

#[test]
fn an_arrow_beside_a_bare_junction_gets_a_warning_with_the_reading() {
    let warning = |place, operand, arrow| {
        let advice = "which BLACK binds tighter; add brackets";
        [format!("{place}: warning: read with `({operand})` as an operand of `{arrow}`, {advice}")]
    };
    assert_eq!(warnings(Ltlf, "a & b -> c"), warning("1:7", "a & b", "->"));
    assert_eq!(warnings(Ltlf, "a <-> b | c"), warning("1:3", "b | c", "<->"));
    for text in ["(a & b) -> c", "a & (b -> c)", "a -> b", "a & b | c"] {
        assert_eq!(warnings(Ltlf, text), [""; 0], "{text}");
    }
    assert_eq!(warnings(Ltlf, &["(a & b -> c)"; 50].join(" & ")).len(), 10);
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
