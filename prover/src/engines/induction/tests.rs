//! Each method alone on random circuits. In a race, the first would answer nearly all of them.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Language, Limits, Map, Pool, Reader};

use super::system::{Shape, System};
use super::{Finding, METHODS, Machines, Request, certify, path};
use crate::proof::Proof;
use crate::solving::meter::{Meter, Stop};
use crate::solving::random::Random;

const LATCHES: usize = 6;
/// The work that one method may put into one circuit.
const TICKS: u64 = 300_000;

/// A formula over the latches and two inputs at one index.
fn formula(random: &mut Random, depth: u32, index: &str) -> String {
    let sign = ["", "~"][random.word() as usize % 2];
    if depth == 0 {
        return format!("{sign}x{}_{index}", random.word() as usize % (LATCHES + 2));
    }
    let connective = [r"/\", r"/\", r"\/", "(+)"][random.word() as usize % 4];
    let [a, b] = [depth - 1, random.word() as u32 % depth].map(|d| formula(random, d, index));
    format!("{sign}({a} {connective} {b})")
}

/// Some latches have no reset, some follow a constraint and no function, and two are often equal.
fn circuit(random: &mut Random) -> String {
    let (mut parts, mut steps) = (Vec::new(), Vec::new());
    let twin = formula(random, 2, "i");
    for latch in 0..LATCHES {
        let own = formula(random, 2, "i");
        let value = if latch < 2 { &twin } else { &own };
        let link = if random.word().is_multiple_of(4) { "->" } else { "<->" };
        steps.push(format!("(x{latch}_i+1 {link} {value})"));
        parts.extend((!random.word().is_multiple_of(8)).then(|| format!("~x{latch}_0")));
    }
    // Three more latches always have an even parity.
    steps.push("(y_i+1 <-> (y_i (+) x6_i)) /\\ (z_i+1 <-> (z_i (+) x7_i))".into());
    steps.push("(w_i+1 <-> (w_i (+) x6_i (+) x7_i))".into());
    parts.push(format!(r"~y_0 /\ ~z_0 /\ ~w_0 /\ (/\i=0..n-1 ({}))", steps.join(r" /\ ")));
    let bad = Vec::from_iter((0..3).map(|_| formula(random, 1, "n"))).join(r" /\ ");
    parts.push(format!(r"((y_n (+) z_n (+) w_n) \/ x2_n /\ x3_n /\ {bad})"));
    parts.join(r" /\ ")
}

#[test]
fn every_method_gives_a_model_or_a_proof_and_all_agree() {
    let (mut random, mut answers) = (Random::default(), Map::<_, [usize; 2]>::default());
    for _ in 0..150 {
        let (text, mut pool) = (circuit(&mut random), Pool::new(Limits::default()));
        let problem = Reader::new(&mut pool).read(Language::Schema, &text).unwrap();
        let (node, meter) = (problem.root(Claim::Satisfiable), &mut Meter::unlimited());
        let shape = Shape::of(&pool, &node, pool.parameters(node)[0]);
        let system = System::new(&pool, &shape, 0, meter).unwrap();
        let (machines, mut verdicts) = (Machines::new(&system), Vec::new());
        for (name, direction, _, method) in METHODS {
            // No method is to pass the machine over for its size.
            let mut machine = machines.get(direction).clone();
            (0..500).for_each(|_| _ = machine.circuit.input());
            let request = Request { shortest: false, no_path_below: &|_| {} };
            let cap = |spent| if spent < TICKS { Ok(TICKS) } else { Err(Stop::Outrun) };
            let Ok(finding) = method(&machine, request, &mut Meter::new(&cap)) else { continue };
            let has_model = match finding {
                Finding::Invariant(invariant) => {
                    let proof = &mut Proof::new(&mut pool, meter);
                    certify::certify(proof, node.into(), &shape, &system, direction, &invariant)
                        .map(|()| false)
                }
                Finding::Path(cubes) => {
                    path::along_path(&system, direction, &cubes, meter).map(|_| true)
                }
                Finding::Run(run) => {
                    path::along_run(&system, (direction, &machine), &run, meter).map(|_| true)
                }
            };
            verdicts.push(has_model.unwrap_or_else(|stop| panic!("{name}: {stop} on {text}")));
            answers.entry(name).or_default()[usize::from(verdicts[verdicts.len() - 1])] += 1;
        }
        assert!(verdicts.iter().all(|&verdict| verdict == verdicts[0]), "{text}");
    }
    assert!(answers["IC3 upwards"].iter().all(|&count| count > 20), "{answers:?}");
    for name in ["equal latches", "abstraction", "IC3 over inner gates", "implications"] {
        assert!(answers[name].iter().all(|&count| count > 0), "{answers:?}");
    }
    assert!(answers["unrolling"][1] > 20 && answers["simulation"][1] > 20, "{answers:?}");
}
