//! Small certificates that ask for much, and deep ones that must fit the stack.

use stabcert_formats::certificate::{Claim, Hint, Rewrite, Step, Unfolding, Witness};
use stabcert_formats::{Formula, FormulaId, Junction, Limits, Term};

use crate::builder::*;
use crate::resolution::{definition, lemma};
use crate::unfold::unfold;

fn with_work(work: u64) -> Limits {
    Limits { work, ..Limits::default() }
}

fn with_memory(memory_mib: u64) -> Limits {
    Limits { memory_mib, ..Limits::default() }
}

#[track_caller]
fn needs(flag: &str, message: String) {
    assert!(message.ends_with(&format!("raise it with --max-{flag}")), "{message}");
}

#[test]
fn a_model_costs_its_runs_or_else_its_ranks() {
    let at = |statement, n| {
        let evidence = model(&[("n", n)], &[], &[("P", 1, n)]);
        certificate(statement, Claim::Satisfiable, evidence)
    };
    let (flat, nested) = (r"/\i=1..n P_i", r"/\i=1..n \/j=i..n P_j");
    assert_eq!(verdict_within(&at(flat, 10_i64.pow(15)), with_work(100_000)), "verified");
    needs("work", verdict_within(&at(nested, 10_i64.pow(15)), with_work(1_000_000)));
    assert_eq!(verdict_within(&at(nested, 10_000), with_work(1_000_000)), "verified");
}

#[test]
fn no_rank_that_differs_is_skipped() {
    let runs = [("P", -900, 499), ("P", 501, 2000)];
    for body in
        ["P_i", "P_999-i", "P_2i-100", "P_-3i+1400", "i != 700", "3i != 2100", r"\/j=i..i P_j"]
    {
        let statement = format!(r"/\i=0..750 ({body})");
        let claim = certificate(&statement, Claim::Satisfiable, model(&[], &[], &runs));
        assert_ne!(verdict(&claim), "verified", "{body}");
    }
}

#[test]
fn unrolling_a_huge_range_is_refused() {
    let step = unfold(r"/\i=1..1000000000000000 P_i", Unfolding::All);
    needs("memory", verdict(&refutation("P", &[step])));
}

#[test]
fn short_steps_pay_for_a_large_node() {
    let wide = Vec::from_iter((0..1000).map(|index| format!("P_{index}"))).join(r" /\ ");
    let repeated = refutation(&wide, &vec![decompose(&wide); 1000]);
    needs("memory", verdict_within(&repeated, with_memory(20)));
    let mut steps = vec![decompose(&wide)];
    steps.extend(vec![Step::Normalize(parameter("n")); 100]);
    needs("work", verdict_within(&refutation(&wide, &steps), with_work(500_000)));
}

/// Asserts that a thousand repetitions of some steps need more than `work`, though one does not.
#[track_caller]
fn pays_each_time(statement: &str, first: &[Step], repeated: &[Step], work: u64) {
    let outcome = |count| {
        let steps = [first.to_vec(), vec![repeated.to_vec(); count].concat()].concat();
        verdict_within(&refutation(statement, &steps), with_work(work))
    };
    assert!(outcome(1).ends_with("a branch still open"), "{}", outcome(1));
    needs("work", outcome(1000));
}

#[test]
fn every_walk_over_a_node_or_a_companion_is_paid_for() {
    let atoms = Vec::from_iter((0..500).map(|index| format!("P_{index}")));
    let mut all = Vec::from_iter(atoms.iter().map(String::as_str));
    all.push("false");
    let wide = all.join(r" /\ ");
    let open = [decompose(&wide), cut("Q"), keep(&all), decompose("false")];
    pays_each_time(&wide, &open, &[cut("Q"), Step::Reuse(link(2, &[]))], 8_000_000);
    let close = Step::Resolution(vec![lemma(&[], &[definition("true", 0)])]);
    pays_each_time(&wide, &open, &[cut("Q"), close], 800_000);
    let define = rewrite("Q", Rewrite::Tau2(symbol("D")));
    pays_each_time(&wide, &open[..1], &[cut("Q"), define, decompose("false")], 10_000_000);
}

#[test]
fn a_simplification_is_paid_for_even_if_it_builds_nothing() {
    let wide = r"P /\ ".repeat(1000) + "false";
    pays_each_time("Q", &[], &[rewrite(&wide, Rewrite::Simplify)], 10_000_000);
}

#[test]
fn a_long_clause_is_paid_for_at_each_hint() {
    let long = lemma(&["true"; 1000], &[definition("true", 0)]);
    let hints = [vec![definition("true", 0)], vec![Hint::Lemma(0); 1000]].concat();
    let proof = refutation("false", &[Step::Resolution(vec![long, lemma(&[], &hints)])]);
    needs("work", verdict_within(&proof, with_work(900_000)));
    assert_eq!(verdict_within(&proof, with_work(1_100_000)), "verified");
}

#[test]
fn a_wide_term_is_paid_for_at_each_use() {
    let names = Vec::from_iter((0..100).map(|number| format!("n{number}")));
    let wide = names.join(" + ") + " >= 0";
    let sums = vec![sum(&[(1, &wide), (1, &wide)], 1); 1000];
    let proof = refutation(&wide, &[Step::Arithmetic(Witness(sums))]);
    needs("work", verdict_within(&proof, with_work(5_000_000)));
    needs("memory", verdict_within(&proof, with_memory(2)));
    let zeros = Vec::from_iter(names.iter().map(|name| (name.as_str(), 0)));
    let statement = format!(r"/\i=1..10000 \/j=i..i j + {wide}");
    let example = certificate(&statement, Claim::Satisfiable, model(&zeros, &[], &[]));
    needs("work", verdict_within(&example, with_work(1_000_000)));
    assert_eq!(verdict_within(&example, with_work(2_000_000)), "verified");
}

#[test]
fn a_wide_term_is_paid_for_even_if_a_substitution_leaves_it_alone() {
    let index = Vec::from_iter((0..200).map(|number| format!("n{number}"))).join("+");
    let (atom, statement) = (format!("P_{index}"), format!(r"P_{index} /\ false"));
    let open = [decompose(&statement), cut("Q"), keep(&[&atom, "false"]), decompose("false")];
    pays_each_time(&statement, &open, &[cut("Q"), Step::Reuse(link(2, &[]))], 1_000_000);
}

#[test]
fn a_wide_goal_is_paid_for_even_if_the_witness_ignores_it() {
    let bound = Vec::from_iter((0..100).map(|number| format!("n{number}"))).join(" + ");
    let absurd = Witness(vec![sum(&[(1, "m < 0"), (1, "m")], 1)]);
    let step = unfold(&format!(r"/\i=1..{bound} P_i"), Unfolding::Empty(absurd));
    needs("memory", verdict_within(&refutation("m < 0", &vec![step; 1000]), with_memory(2)));
}

#[test]
fn a_model_pays_for_connectives_without_terms() {
    let statement = format!(r"/\i=1..1000 ({} \/ \/j=i..i j > 0)", ["P"; 1000].join(r" \/ "));
    let example = certificate(&statement, Claim::Satisfiable, model(&[], &[], &[]));
    needs("work", verdict_within(&example, with_work(1_000_000)));
    assert_eq!(verdict_within(&example, with_work(3_000_000)), "verified");
}

#[test]
fn the_files_own_bytes_count_as_memory() {
    let padded = refutation(&format!("false{}", " ".repeat(300_000)), &[decompose("false")]);
    needs("memory", verdict_within(&padded, with_memory(1)));
    assert_eq!(verdict_within(&padded, with_memory(2)), "verified");
}

#[test]
fn sixty_doubling_macros_are_evaluated_once_each() {
    let macros = (1..=60).map(|k| format!(r"let F{k}(i) := F{0}(i) /\ F{0}(i) in ", k - 1));
    let statement = format!(r"let F0(i) := P_i in {} /\i=1..n F60(i)", String::from_iter(macros));
    let example =
        certificate(&statement, Claim::Satisfiable, model(&[("n", 9)], &[], &[("P", 1, 9)]));
    assert_eq!(verdict_within(&example, with_work(100_000)), "verified");
}

#[test]
fn a_model_is_evaluated_at_the_deepest_nesting() {
    let depth = Limits::default().depth as usize - 1;
    for statement in [r"/\i=0..0 ".repeat(depth) + "P_i", "P_0 -> ".repeat(depth) + "P_0"] {
        let example = certificate(&statement, Claim::Satisfiable, model(&[], &[], &[("P", 0, 0)]));
        let verified = stabcheck::check(&example.encode(), None, Limits::default()).unwrap();
        let shown = verified.statement().unwrap();
        assert_eq!(verified.problem_id().unwrap(), blake3::hash(shown.as_bytes()));
    }
}

/// `depth` negated levels of `wrap` around `inner`.
fn nested(depth: u32, inner: &str, wrap: impl Fn(FormulaId) -> Formula) -> FormulaId {
    let inner = formula(inner);
    POOL.with_borrow_mut(|pool| (0..depth).fold(inner, |id, _| !pool.add(wrap(id)).unwrap()))
}

#[test]
fn a_rewrite_inside_a_rewrite_fits_the_stack_at_the_deepest_nesting() {
    // τ1 lifts its pivot when it meets the iteration, at the bottom of its target.
    let (depth, side) = (Limits::default().depth - 1, formula("Q"));
    let wrap = |id| Formula::Junction(Junction::And, vec![id, side]);
    let (target, pivot) = (nested(depth, r"/\i=0..0 P_i", wrap), nested(depth, "i: R_i", wrap));
    needs("depth", verdict(&refutation("P", &[Step::Rewrite(target, Rewrite::Tau1(pivot))])));
}

#[test]
fn a_message_prints_only_the_start_of_a_formula() {
    // In full, each of these macros would list 99,999 counters.
    let name = symbol("P");
    let far = POOL.with_borrow_mut(|pool| pool.atom(name, Term::counter(99_998))).unwrap();
    let wrap = |id| Formula::Junction(Junction::And, [vec![id; 30], vec![far]].concat());
    let message = verdict(&refutation("P", &[Step::Clash(nested(20_000, "Q", wrap))]));
    assert!(message.ends_with("is not in the node") && message.len() < 300, "{message}");
}
