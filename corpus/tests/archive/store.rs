//! Adding, finding and fetching.

use std::collections::HashMap;
use std::sync::Mutex;

use stabcert_corpus::Stored;

use crate::*;

#[test]
fn a_duplicate_is_stored_once_and_gathers_labels() {
    let corpus = Scratch::with(0..0);
    assert_eq!(corpus.add(&certificate(1), &[tag("b")]).unwrap(), (id(1), Stored::New));
    assert_eq!(corpus.add(&certificate(1), &[tag("a")]).unwrap(), (id(1), Stored::Known));
    corpus.label(id(1), &[tag("c"), tag("a")]).unwrap();
    assert_eq!(corpus.entry(id(1)).unwrap().labels, ["a", "b", "c"].map(tag));
    assert_eq!(corpus.get(id(1)).unwrap(), certificate(1));
    corpus.assert_sound(1);
}

#[test]
fn what_is_refused_leaves_no_trace() {
    let corpus = Scratch::with(0..1);
    let before = files(corpus.path());
    assert!(matches!(cause(corpus.add(&all_false("P".into()), &[tag("a")])), Cause::Rejected(_)));
    assert!(matches!(cause(corpus.label(id(7), &[tag("a")])), Cause::Missing));
    assert_eq!(files(corpus.path()), before);
}

#[test]
fn a_label_is_one_line_of_text() {
    for text in ["", "a\nb", "a\x1b[2J", &"a".repeat(Label::LONGEST + 1)] {
        assert!(Label::new(LabelKind::Name, text).is_err(), "{text:?}");
    }
    let (corpus, odd) = (Scratch::with(0..0), [" ", "../../x", "A", "a", "größe ∧"].map(tag));
    corpus.add(&certificate(0), &odd).unwrap();
    assert_eq!(corpus.entry(id(0)).unwrap().labels, odd);
}

#[test]
fn a_prefix_must_fit_exactly_one_certificate() {
    let mut seen = HashMap::new();
    let collision = |b| seen.insert(id(b).to_hex()[..4].to_owned(), b).map(|a| [a, b]);
    let [a, b] = (0..).find_map(collision).unwrap();
    let (corpus, hex) = (Scratch::with(a..a + 1), id(a).to_hex());
    assert_eq!(corpus.resolve(&hex[..4].to_uppercase()).unwrap(), id(a));
    corpus.add(&certificate(b), &[]).unwrap();
    assert!(matches!(cause(corpus.resolve(&hex[..4])), Cause::Ambiguous(ids) if ids.len() == 2));
    assert_eq!(corpus.resolve(&hex).unwrap(), id(a));
    let problem = corpus.entry(id(a)).unwrap().problem;
    assert!(matches!(cause(corpus.resolve(&problem.to_hex())), Cause::NotFound(_)));
    for text in ["", "abc", "../..", "ééé", &"a".repeat(65)] {
        assert!(matches!(cause(corpus.resolve(text)), Cause::BadPrefix(_)), "{text}");
    }
}

#[test]
fn certificates_are_found_by_problem_with_or_without_the_index() {
    let corpus = Scratch::with(0..3);
    let (twin, _) = corpus.add(&all_false("~ P1 // again".into()), &[]).unwrap();
    let (entries, problem) = (corpus.all(), corpus.entry(twin).unwrap().problem);
    let mut both = [id(1), twin];
    both.sort_by_key(|id| *id.as_bytes());
    assert_eq!(corpus.answers(problem).unwrap(), both);
    fs::remove_dir_all(corpus.path().join("index")).unwrap();
    assert_eq!(corpus.answers(problem).unwrap(), both);
    assert_eq!(corpus.all(), entries);
    corpus.add(&certificate(9), &[]).unwrap();
    assert_eq!(corpus.answers(problem).unwrap(), both);
}

#[test]
fn the_root_is_the_hash_of_the_sorted_ids() {
    let mut lines = Vec::from_iter((0..4).map(|number| format!("{}\n", id(number))));
    lines.sort();
    assert_eq!(Scratch::with(0..4).root().unwrap(), blake3::hash(lines.concat().as_bytes()));
}

#[test]
fn progress_counts_every_certificate() {
    let told = Mutex::new(Vec::new());
    Scratch::with(0..3).verify(&|done, all| told.lock().unwrap().push((done, all))).unwrap();
    let mut told = told.into_inner().unwrap();
    told.sort();
    assert_eq!(told, [(1, 3), (2, 3), (3, 3)]);
}

#[test]
fn only_an_empty_folder_becomes_a_corpus() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(cause(open(folder.path())), Cause::NotACorpus));
    fs::write(folder.path().join("thesis.tex"), "").unwrap();
    assert!(matches!(cause(Corpus::create(&folder, |_| String::new())), Cause::Occupied));
    assert_eq!(files(folder.path()), [Path::new("thesis.tex")]);
}
