//! Known sets in each language, and the words for them.

use stabcert::{Language, Options};

use crate::{TOGGLE, contains, read, sentence, sizes};

#[test]
fn each_kind_of_set_has_its_words() {
    let thirds = r"P_0 /\ ~P_1 /\ ~P_2 /\ /\i=0..n (P_i <-> P_i+3)";
    for (schema, words) in [
        (r"P_n /\ ~P_n", "for no n"),
        ("a", "for every n"),
        (r"k >= 1 /\ k <= 7 /\ k != 4 /\ k != 6", "for k = 1..3, 5 or 7, and for no other k"),
        (r"P_2n /\ ~P_6", "exactly when n = 0..2, or n >= 4"),
        (TOGGLE, "exactly when n = 1 or 3, or n >= 7 and n is odd"),
        (&format!(r"{thirds} /\ ~P_n"), "exactly when n mod 3 = 1 or 2"),
    ] {
        assert_eq!(sentence(Language::Schema, schema), format!("has a model {words}"));
    }
    let valid = sizes(&read(Language::Schema, r"n <= 3 /\ n > 0"), &Options::default().valid(true));
    assert_eq!(valid.sizes.unwrap().to_string(), "holds for n = 1..3, and for no other n");
}

#[test]
fn a_pattern_may_change_late() {
    let late = sentence(Language::Schema, r"(n <= 20 \/ n >= 500) /\ /\i=0..n P_i");
    assert_eq!(late, "has a model exactly when n = 0..20, or n >= 500");
    let other_lasso = sentence(Language::Schema, r"/\i=0..n (P_i <-> q) /\ (q <-> n >= 30)");
    assert_eq!(other_lasso, "has a model for every n");
}

#[test]
fn rows_may_be_mirrored_or_twice_as_long() {
    let palindrome = r"P_0 /\ /\i=1..n (P_i (+) P_i-1) /\ /\i=0..n (P_i <-> P_n-i)";
    assert_eq!(sentence(Language::Schema, palindrome), "has a model exactly when n is even");
    let double = r"P_0 /\ ~P_1 /\ ~P_2 /\ /\i=0..2n (P_i <-> P_i+3) /\ P_2n+1";
    assert_eq!(sentence(Language::Schema, double), "has a model exactly when n mod 3 = 1");
}

#[test]
fn a_trace_is_one_longer_than_n() {
    let problem = read(Language::Ltlf, "a & G(a -> X !a) & G(!a -> wX a)");
    let answer = sizes(&problem, &Options::default());
    let set = answer.sizes.as_ref().unwrap();
    assert_eq!(set.to_string(), "has a model exactly when n is odd");
    contains(set.legend.as_ref().unwrap(), "exactly when the length is even");
    let trace = stabcert::model_at(&problem, &answer, 99).unwrap().unwrap();
    assert!((0..=99).all(|position| trace.value("a", position) == Some(position % 2 == 0)));
}

#[test]
fn a_process_has_traces_of_some_lengths() {
    let process = "activity a\nactivity b\nInit[a] | |\nEnd[b] | |\n\
        Chain Succession[a, b] | | |\nExactly2[a] | |\n";
    let set = sizes(&read(Language::Declare, process), &Options::default()).sizes.unwrap();
    assert_eq!(set.to_string(), "has a model exactly when n >= 3");
    contains(&set.legend.unwrap(), "the length >= 4");
}

#[test]
fn a_circuit_is_bad_at_some_steps() {
    let counter = "aag 5 0 2 1 3\n2 3\n4 10\n6\n6 2 4\n8 3 5\n10 7 9\n";
    assert_eq!(sentence(Language::Aiger, counter), "has a model exactly when n mod 4 = 3");
}

#[test]
fn a_claim_of_a_design_may_build_on_lemmas() {
    let design = r"
        input a
        t_0 := true
        t_i+1 := ~t_i
        lemma flips: t_n (+) t_n+1
        claim set: t_n \/ a_n";
    let problem = read(Language::Schema, design);
    let answer = sizes(&problem, &Options::default());
    assert_eq!(answer.sizes.as_ref().unwrap().to_string(), "holds exactly when n is even");
    let run = stabcert::model_at(&problem, &answer, 31).unwrap().unwrap();
    assert_eq!(run.value("a", 31), Some(false));
}
