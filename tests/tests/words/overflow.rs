//! The overflow predicates against integer arithmetic.

use stabcert::Claim;

use crate::prove;

const BINARY: [&str; 7] =
    ["bvuaddo", "bvsaddo", "bvusubo", "bvssubo", "bvumulo", "bvsmulo", "bvsdivo"];

fn overflows(name: &str, [x, y]: [i64; 2], width: u32) -> bool {
    let least = if name.starts_with("bvu") { 0 } else { -(1 << (width - 1)) };
    let [x, y] = [x, y].map(|bits| (bits - least) % (1 << width) + least);
    let exact = match name {
        "bvnego" => -x,
        "bvuaddo" | "bvsaddo" => x + y,
        "bvusubo" | "bvssubo" => x - y,
        "bvumulo" | "bvsmulo" => x * y,
        _ => x.checked_div(y).unwrap_or(0),
    };
    !(least..least + (1 << width)).contains(&exact)
}

#[test]
fn each_predicate_is_right_on_all_small_words() {
    for (name, arity) in BINARY.map(|name| (name, 2)).into_iter().chain([("bvnego", 1)]) {
        for width in 1..=3 {
            let pairs = (0..1 << width).flat_map(|x| (0..1 << width).map(move |y| [x, y]));
            let rows = pairs.map(|pair| {
                let words = pair.map(|value| format!("(_ bv{value} {width})"))[..arity].join(" ");
                format!("(= ({name} {words}) {})", overflows(name, pair, width))
            });
            let script = format!("(assert (not (and {})))", String::from_iter(rows));
            assert_eq!(prove(&script).claim, Claim::Unsatisfiable, "{name} at width {width}");
        }
    }
}

#[test]
fn predicates_on_sums_are_decided_at_every_width() {
    let words =
        "(declare-const k Int) (declare-const x (_ BitVec k)) (declare-const y (_ BitVec k))";
    for (left, right, claim) in [
        ("(bvuaddo x y)", "(bvult (bvadd x y) x)", Claim::Unsatisfiable),
        ("(bvusubo x y)", "(bvult x y)", Claim::Unsatisfiable),
        ("(bvnego x)", "(and (= x (bvneg x)) (distinct x (_ bv0 k)))", Claim::Unsatisfiable),
        ("(bvssubo x y)", "(bvsaddo x (bvneg y))", Claim::Satisfiable),
    ] {
        let script = format!("{words} (assert (distinct {left} {right}))");
        assert_eq!(prove(&script).claim, claim, "{left}");
    }
}
