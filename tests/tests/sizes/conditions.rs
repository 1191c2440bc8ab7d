//! For each condition in `docs/sizes.md`, a census that breaks it.

use stabcert::{Language, Limits, Options};
use stabcert_formats::certificate::Evidence;
use stabcert_formats::sizes::{Census, Piece};
use stabcert_formats::{Budget, Dossier, Parameter, Symbol};
use stabcheck::Reason;

use crate::{TOGGLE, contains, read, sizes};

fn dossier(language: Language, text: &str) -> Dossier {
    let bytes = sizes(&read(language, text), &Options::default()).certificate;
    Dossier::decode(&bytes, &mut Budget::new(Limits::default())).unwrap()
}

fn rejection(dossier: &Dossier) -> Reason {
    stabcert::check(&dossier.encode(), None, Limits::default()).unwrap_err().reason
}

/// Why the census of a schema is rejected after a change.
fn changed(text: &str, change: impl FnOnce(&mut Census)) -> Reason {
    let mut dossier = dossier(Language::Schema, text);
    change(dossier.census.as_mut().unwrap());
    rejection(&dossier)
}

#[track_caller]
fn breaks(flaw: &str, change: impl FnOnce(&mut Census)) {
    contains(&changed(TOGGLE, change).to_string(), flaw);
}

fn pieces(census: &mut Census) -> &mut Vec<Piece> {
    &mut census.lassos[0].pieces
}

/// The piece that grows with `n`.
fn middle(census: &mut Census) -> &mut Piece {
    pieces(census).iter_mut().find(|piece| piece.range[0] != piece.range[1]).unwrap()
}

#[test]
fn names_are_in_the_table() {
    assert_eq!(changed(TOGGLE, |it| it.parameter = Parameter(99)), Reason::NoSuchName(99));
    assert_eq!(changed(TOGGLE, |it| it.clock = Symbol(99)), Reason::NoSuchName(99));
    assert_eq!(changed(TOGGLE, |it| middle(it).symbol = Symbol(99)), Reason::NoSuchName(99));
}

#[test]
fn the_size_is_the_only_parameter() {
    breaks("another parameter", |it| it.parameter = Parameter(it.clock.0));
}

#[test]
fn the_clock_is_fresh() {
    breaks("not fresh", |it| it.clock = middle(it).symbol);
    breaks("sets the clock", |it| middle(it).symbol = it.clock);
}

#[test]
fn the_lists_rise_and_stay_in_range() {
    breaks("not in order", |it| it.sizes.below.reverse());
    breaks("not in order", |it| it.sizes.below.push(it.sizes.from));
    breaks("not in order", |it| it.sizes.residues.push(1));
    // The formula would exempt the even sizes, which need no model since none leaves this remainder.
    breaks("not in order", |it| it.sizes.residues.push(2));
}

#[test]
fn the_stride_is_a_positive_multiple_of_the_period() {
    breaks("does not divide", |it| it.stride = 3);
    breaks("does not divide", |it| (it.stride, it.lassos) = (0, Vec::new()));
    breaks("does not divide", |it| (it.sizes.period, it.sizes.residues) = (0, Vec::new()));
}

#[test]
fn the_threshold_is_in_range() {
    breaks("out of range", |it| it.threshold = it.sizes.from - 1);
    breaks("out of range", |it| it.threshold = u32::MAX);
    assert!(matches!(changed(TOGGLE, |it| it.threshold = u32::MAX - 2), Reason::Limit(_)));
}

#[test]
fn no_member_is_left_out() {
    assert_eq!(changed(TOGGLE, |it| it.proof.clear()), Reason::OpenBranch);
    let without_three = changed(TOGGLE, |it| {
        it.sizes.below.remove(1);
        it.models.remove(1);
    });
    assert!(
        matches!(without_three, Reason::NotInNode(_) | Reason::NotUnit(_) | Reason::NoConflict(_)),
        "{without_three}"
    );
}

#[test]
fn each_small_member_has_a_model_of_its_size() {
    breaks("models differ in number", |it| drop(it.models.pop()));
    breaks("models differ in number", |it| it.sizes.below.push(5));
    breaks("another size", |it| it.models[1] = it.models[0].clone());
    assert_eq!(changed(TOGGLE, |it| it.models[1].runs.clear()), Reason::FalseInModel);
}

#[test]
fn each_large_member_has_a_lasso_with_a_proof() {
    breaks("lassos differ in number", |it| it.lassos.clear());
    breaks("lassos differ in number", |it| it.stride *= 2);
    assert_eq!(changed(TOGGLE, |it| it.lassos[0].proof.clear()), Reason::OpenBranch);
    assert!(matches!(changed(TOGGLE, |it| middle(it).value ^= true), Reason::NotInNode(_)));
    let plain = changed(r"q /\ P_n", |it| it.lassos[0].plain.clear());
    assert!(matches!(plain, Reason::NotInNode(_)));
}

/// A lasso that contradicts itself would imply anything.
#[test]
fn no_atom_has_two_values() {
    let add = |range| {
        move |it: &mut Census| {
            let piece = Piece::new(middle(it).symbol, range, true);
            pieces(it).push(piece);
        }
    };
    breaks("can overlap", add([(1, 0); 2]));
    // It is past the others at the lasso's first size, but `n` overtakes it.
    breaks("can overlap", add([(0, 1000); 2]));
    // It is past the others for large `n`, but not at first.
    breaks("can overlap", add([(2, -1000); 2]));
    breaks("out of order", |it| pieces(it).reverse());
    breaks("can run backwards", add([(1, 5), (1, 4)]));
    breaks("can run backwards", add([(1, 5), (0, 1000)]));
}

#[test]
fn a_refuted_root_has_no_members() {
    let mut dossier = dossier(Language::Schema, r"P_n /\ ~P_n");
    assert!(matches!(dossier.parts[0].evidence, Evidence::Proof(_)));
    dossier.census.as_mut().unwrap().sizes.residues.push(0);
    contains(&rejection(&dossier).to_string(), "lassos differ in number");
}

#[test]
fn the_census_is_about_the_file() {
    let bytes = dossier(Language::Schema, TOGGLE).encode();
    let other = read(Language::Schema, &TOGGLE.replace('5', "7"));
    let rejection = stabcert::check(&bytes, Some(other.subject()), Limits::default()).unwrap_err();
    assert_eq!(rejection.reason, Reason::OtherProblem);
}
