//! Random designs, against the schemata that spell them out.

use quickcheck::Gen;
use stabcert::{Options, Problem};
use stabcert_tests::random::{long_run, number, pick};

use crate::prove;

/// One formula in both notations. In the schema, `@` stands for the position.
struct Twin {
    design: String,
    schema: String,
}

fn twin(design: impl Into<String>, schema: impl Into<String>) -> Twin {
    Twin { design: design.into(), schema: schema.into() }
}

struct Generator {
    random: Gen,
    /// The definitions of the schema's own wires.
    definitions: Vec<String>,
}

impl Generator {
    /// A new wire of the schema, in whose step `#` stands for itself.
    fn register(&mut self, start: &str, step: &str) -> String {
        let name = format!("W{}", self.definitions.len());
        let step = step.replace('#', &name).replace('@', "t");
        self.definitions
            .push(format!(r"({name}_0 <-> {start}) /\ /\t=0..n ({name}_t+1 <-> {step})"));
        name
    }

    fn formula(&mut self, depth: u32) -> Twin {
        let value = number(&mut self.random, 0..=3);
        if depth == 0 {
            let bit = |k: i64| format!("{}R{k}_@", if value >> k & 1 == 1 { "" } else { "~" });
            return match number(&mut self.random, 0..=5) {
                0 => twin("a", "A_@"),
                1 => twin("in_b", "B_@"),
                2 => twin("a_0", "A_0"),
                3 => twin(format!("(r = {value})"), format!(r"({} /\ {})", bit(0), bit(1))),
                4 => twin("((+)k=0..1 r[k])", "(R0_@ (+) R1_@)"),
                _ => twin(format!("r[K - {}]", 1 - value % 2), format!("R{}_@", value % 2)),
            };
        }
        let [x, y, z] = [(); 3].map(|()| {
            let depth = number(&mut self.random, 0..=i64::from(depth) - 1);
            self.formula(depth as u32)
        });
        let (Twin { design: a, schema: p }, Twin { design: b, schema: q }) = (x, y);
        let Twin { design: c, schema: r } = z;
        match number(&mut self.random, 0..=5) {
            0 => twin(
                format!("(if {a} then {b} else ~{c})"),
                format!(r"(({p} -> {q}) /\ ({p} \/ ~{r}))"),
            ),
            1 => {
                twin(format!("Toggle({a})"), self.register("false", &format!("#_@ (+) {p}")) + "_@")
            }
            2 => {
                let inner = self.register("true", &p);
                twin(
                    format!("Late({a}).twice"),
                    self.register("false", &format!("{inner}_@")) + "_@",
                )
            }
            3 => {
                let word = pick(&mut self.random, &["atmost", "atleast", "exactly"]);
                let cases = (0..8u32)
                    .filter(|set| admits(word, set.count_ones().into(), value))
                    .map(|set| {
                        let sign = |k: u32| if set >> k & 1 == 1 { "" } else { "~" };
                        format!(r"{}{p} /\ {}{q} /\ {}{r}", sign(0), sign(1), sign(2))
                    });
                twin(
                    format!("({word} {value} ({a}, {b}, {c}))"),
                    format!("({})", Vec::from_iter(cases).join(r" \/ ")),
                )
            }
            _ => {
                let sign = pick(&mut self.random, &[r"/\", r"\/", "(+)", "->", "<->"]);
                twin(
                    format!("({a} {sign} {b} {sign} ~{c})"),
                    format!("({p} {sign} {q} {sign} ~{r})"),
                )
            }
        }
    }

    fn claim(&mut self) -> Twin {
        let Twin { design, schema } = self.formula(2);
        match number(&mut self.random, 0..=3) {
            0 => twin(format!("({design})_n"), schema.replace('@', "n")),
            1 => twin(
                format!(r"/\t=0..n ({design})_t"),
                format!(r"/\t=0..n {}", schema.replace('@', "t")),
            ),
            2 => {
                let odd = self.register("false", &format!("#_@ (+) {schema}"));
                twin(format!("~(+)t=1..n ({design})_t"), format!("({odd}_n+1 <-> {odd}_1)"))
            }
            _ => {
                let one = self.register("false", &format!(r"#_@ \/ {schema}"));
                let two = self.register("false", &format!(r"#_@ \/ {one}_@ /\ {schema}"));
                twin(format!("atmost 1 t=0..n ({design})_t"), format!("~{two}_n+1"))
            }
        }
    }
}

fn admits(word: &str, count: i64, bound: i64) -> bool {
    match word {
        "atmost" => count <= bound,
        "atleast" => count >= bound,
        _ => count == bound,
    }
}

#[test]
fn a_design_has_the_verdict_and_the_least_counterexample_of_its_expansion() {
    let mut generator =
        Generator { random: Gen::from_size_and_seed(100, 12), definitions: Vec::new() };
    let (mut valid, mut late) = (0, 0);
    for _ in 0..long_run().unwrap_or(250) {
        generator.definitions.clear();
        let ([low, high], claim) = ([(); 2].map(|()| generator.formula(2)), generator.claim());
        let design = format!(
            "const K = 0b1\ninput a, in_b\nwire r[K + 1]\n\
             block Toggle(x) -> y {{ y_0 := false; y_t+1 := y_t (+) x_t }}\n\
             block Late(x) -> once, twice {{ once_0 := 1; once_t+1 := x_t; twice_0 := 0; twice_t+1 := once_t }}\n\
             r_0 := 2\nr[0]_t+1 := ({})_t\nr[k+1]_t+1 := ({})_t\nclaim c: {}",
            low.design, high.design, claim.design
        );
        let steps =
            format!(r"/\t=0..n ((R0_t+1 <-> {}) /\ (R1_t+1 <-> {}))", low.schema, high.schema);
        let given =
            [vec!["~R0_0, R1_0".into(), steps.replace('@', "t")], generator.definitions.clone()];
        let schema = format!("{} | {}", claim.schema, given.concat().join(", "));
        let options = Options::default().valid(true).least(true);
        let expected = stabcert::prove(&Problem::parse(&schema).unwrap(), &options).unwrap();
        let [found, expected] = [prove(&design), expected]
            .map(|answer| (answer.claim, answer.model.map(|it| it.parameter("n").unwrap_or(0))));
        assert_eq!(found, expected, "{design}\n\n{schema}");
        valid += usize::from(found.1.is_none());
        late += usize::from(found.1 > Some(1));
    }
    assert!(valid > 10 && late > 10, "{valid}, {late}");
}
