//! The rewrites that introduce symbols: τ2, τ3, τ4 and τ9.

use stabcert_formats::certificate::Rewrite::{Tau2, Tau3, Tau4};
use stabcert_formats::certificate::{Prefix, Renaming, Step, Track};
use stabcert_formats::{FormulaId, Symbol, Term};

use crate::builder::*;

fn prefix(name: &str, from: &str, to: &str) -> Prefix {
    Prefix { symbol: symbol(name), from: term(from), to: term(to) }
}

fn track(name: &str, source: &str, origin: &str, mirrored: bool) -> Track {
    Track { symbol: symbol(name), source: symbol(source), origin: term(origin), mirrored }
}

fn rename(tracks: &[Track], moves: &[(&str, u32)], links: &[[(u32, &str); 2]]) -> Step {
    Step::Tau9(Renaming {
        tracks: tracks.into(),
        moves: moves.iter().map(|&(atom, track)| (formula(atom), track)).collect(),
        links: links.iter().map(|link| link.map(|(track, at)| (track, term(at)))).collect(),
    })
}

fn not_fresh(name: &str) -> String {
    format!("the symbol `{name}` is not fresh")
}

#[test]
fn tau2_names_a_closed_formula() {
    let step = rewrite(r"\/j=1..n Q_j", Tau2(symbol("D")));
    let result = [r"/\i=1..n (P_i -> ~D)", r"D <-> \/j=1..n Q_j"];
    yields(r"/\i=1..n (P_i -> ~\/j=1..n Q_j)", &[step], &[&result]);
    let reason = "`D <-> P_i` has a counter outside its iteration";
    rejected(r"\/i=1..n P_i /\ \/i=1..n ~P_i", &[rewrite("i: P_i", Tau2(symbol("D")))], 0, reason);
}

#[test]
fn tau2_needs_a_symbol_that_is_in_neither_the_node_nor_the_target() {
    let define = |target| rewrite(target, Tau2(symbol("D")));
    rejected("P | ~D", &[define("P"), clash("D")], 0, &not_fresh("D"));
    rejected(r"P | /\i=1..n (Q -> D_i)", &[define("P")], 0, &not_fresh("D"));
    rejected("P", &[define("~D")], 0, &not_fresh("D"));
    rejected("P | Q", &[define("P"), define("Q")], 1, &not_fresh("D"));
    yields("P | ~D", &[keep(&["P"]), define("P")], &[&["D", "D <-> P"]]);
}

#[test]
fn a_prefix_track_fixes_its_empty_case_outside_any_range() {
    let step = rewrite(r"i: \/j=1..i Q_j", Tau3(prefix("T", "-3", "n")));
    let result = [r"/\i=0..n T_i", "~T_0", r"/\j=-3..-1 ~T_j", r"/\j=1..n (T_j <-> T_j-1 \/ Q_j)"];
    yields(r"/\i=0..n \/j=1..i Q_j", &[step], &[&result]);
    let step = rewrite(r"i: /\j=m..n-i Q_j", Tau4(prefix("T", "0", "n")));
    let result =
        [r"\/i=0..n T_n-i", "T_m-1", r"/\j=0..m-2 T_j", r"/\j=m..n (T_j <-> T_j-1 /\ Q_j)"];
    yields(r"\/i=0..n /\j=m..n-i Q_j", &[step], &[&result]);
}

#[test]
fn a_prefix_track_is_fresh() {
    let step = |name| [rewrite(r"\/j=1..n Q_j", Tau3(prefix(name, "0", "n")))];
    rejected(r"\/j=1..n Q_j | T_0", &step("T"), 0, &not_fresh("T"));
    rejected("P", &step("Q"), 0, &not_fresh("Q"));
}

#[test]
fn only_the_upper_bound_of_a_prefix_may_hold_an_outer_counter() {
    let table = [
        (r"\/j=i..n Q_j", "0", "n", "~T_i-1"),
        (r"\/j=1..n Q_i+j", "0", "n", r"/\j=1..n (T_j <-> T_j-1 \/ Q_i+j)"),
        (r"\/j=1..n Q_j", "i: i", "n", r"/\j=i..-1 ~T_j"),
        (r"\/j=1..n Q_j", "0", "i: i", r"/\j=1..i (T_j <-> T_j-1 \/ Q_j)"),
    ];
    for (target, from, to, axiom) in table {
        let step = rewrite(&format!("i: {target}"), Tau3(prefix("T", from, to)));
        let reason = format!("`{axiom}` has a counter outside its iteration");
        rejected(&format!(r"/\i=0..n {target}"), &[step], 0, &reason);
    }
}

#[test]
fn a_prefix_has_an_iteration_as_its_target() {
    rejected("P", &[rewrite("P", Tau4(prefix("T", "0", "n")))], 0, "`P` is not an iteration");
}

#[test]
fn tau9_moves_atoms_and_links_tracks_where_they_meet() {
    let tracks = [track("U", "P", "1", false), track("V", "P", "2n", true)];
    let step = rename(&tracks, &[("i: P_i", 0), ("i: ~P_2n-i", 1)], &[[(0, "n"), (1, "m")]]);
    let result = [r"/\i=1..n (U_i-1 -> V_i)", "P_0", "n+1 = 2n-m -> (U_n <-> V_m)"];
    yields(r"/\i=1..n (P_i -> P_2n-i) | P_0", &[step], &[&result]);
}

#[test]
fn tau9_tracks_are_fresh_and_distinct() {
    let steps = |second| {
        let tracks = [track("U", "P", "0", false), track(second, "P", "1", false)];
        [rename(&tracks, &[("P_0", 0), ("P_1", 1)], &[]), clash("U_0")]
    };
    yields("P_0 | ~P_1", &steps("V")[..1], &[&["U_0", "~V_0"]]);
    rejected("P_0 | ~P_1", &steps("U"), 0, &not_fresh("U"));
    let step = rename(&[track("U", "P", "0", false)], &[("P_0", 0)], &[]);
    rejected("P_0 | ~U_0", &[step, clash("U_0")], 0, &not_fresh("U"));
}

#[test]
fn tau9_moves_only_indexed_atoms_of_the_tracks_source() {
    let tracks = [track("U", "P", "0", false)];
    let steps = [rename(&tracks, &[("P_0", 0), ("Q_0", 0)], &[]), clash("U_0")];
    rejected("P_0 | ~Q_0", &steps, 0, "the two atoms are not of one symbol");
    let steps = [rename(&tracks, &[("P_0", 0), ("P", 0)], &[]), clash("U_0")];
    rejected("P_0 | ~P", &steps, 0, "`P` is not an indexed atom");
}

#[test]
fn tau9_links_only_tracks_of_one_source() {
    let tracks = [track("U", "P", "0", false), track("V", "Q", "0", false)];
    let step = rename(&tracks, &[("P_0", 0), ("Q_0", 1)], &[[(0, "0"), (1, "0")]]);
    rejected("P_0 | ~Q_0", &[step], 0, "the two atoms are not of one symbol");
}

#[test]
fn tau9_has_no_counter_in_an_origin_or_a_link() {
    // With the origin `i`, every `P_i` would become the one atom `U_0`.
    let step = rename(&[track("U", "P", "i: i", false)], &[("i: P_i", 0)], &[]);
    let reason = "`i` has a counter outside its iteration";
    rejected(r"\/i=0..1 P_i /\ \/i=0..1 ~P_i", &[step], 0, reason);
    let outermost = Track { origin: Term::counter(u32::MAX), ..track("U", "P", "0", false) };
    rejected("P_0", &[rename(&[outermost], &[], &[])], 0, reason);
    let step = rename(&[track("U", "P", "0", false)], &[], &[[(0, "i: i"), (0, "i: i")]]);
    let reason = r"`true /\ true -> (U_i <-> U_i)` has a counter outside its iteration";
    rejected("P_0", &[step], 0, reason);
}

#[test]
fn tau9_refers_to_listed_tracks() {
    let (tracks, reason) = ([track("U", "P", "0", false)], "there is no track 1");
    rejected("P_0", &[rename(&tracks, &[("P_0", 1)], &[])], 0, reason);
    rejected("P_0", &[rename(&tracks, &[], &[[(1, "0"), (0, "0")]])], 0, reason);
    rejected("P_0", &[rename(&tracks, &[], &[[(0, "0"), (1, "0")]])], 0, reason);
}

#[test]
fn arguments_are_in_the_table() {
    let (unknown, target) = (Symbol(UNDEFINED), r"/\i=1..n P_i");
    let (good, plain) = (prefix("T", "0", "n"), track("U", "P", "0", false));
    let tau9 = |track, moves, links| Step::Tau9(Renaming { tracks: vec![track], moves, links });
    let steps = [
        rewrite(target, Tau2(unknown)),
        rewrite(target, Tau3(Prefix { symbol: unknown, ..good.clone() })),
        rewrite(target, Tau3(Prefix { from: undefined_term(), ..good.clone() })),
        rewrite(target, Tau3(Prefix { to: undefined_term(), ..good })),
        tau9(Track { symbol: unknown, ..plain.clone() }, vec![], vec![]),
        tau9(Track { source: unknown, ..plain.clone() }, vec![], vec![]),
        tau9(Track { origin: undefined_term(), ..plain.clone() }, vec![], vec![]),
        tau9(plain.clone(), vec![], vec![[(0, undefined_term()), (0, 0.into())]]),
        tau9(plain.clone(), vec![], vec![[(0, 0.into()), (0, undefined_term())]]),
    ];
    for step in steps {
        rejected(target, &[step], 0, NO_NAME);
    }
    rejected(target, &[tau9(plain, vec![(FormulaId(UNDEFINED), 0)], vec![])], 0, NO_FORMULA);
}
