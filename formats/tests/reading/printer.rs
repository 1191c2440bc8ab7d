//! The canonical statement and the problem's id.

use stabcert_formats::Language::{Ltlf, Schema};
use stabcert_formats::{Limits, Pool, Reader};

use crate::{canonical, id};

#[test]
fn brackets_are_kept_exactly_where_they_shape_the_formula() {
    let statements = [
        r"A /\ (B /\ C)",
        r"(A \/ B) /\ ~(C /\ D) \/ E",
        "A (+) B (+) (C (+) D)",
        "(A -> B) -> (C -> D)",
        "(A <-> B) <-> C",
        r"~/\i=-1..2n (i >= n) /\ (n < 3) \/ m < 3",
        r"/\i=0..0 /\j=0..0 /\k=0..0 /\i3=0..0 P_i3+n-2i-k-1",
    ];
    for statement in statements {
        assert_eq!(canonical(statement), statement);
    }
    assert_eq!(canonical(r"((~~A) /\ (B))"), r"A /\ B");
}

#[test]
fn counters_avoid_the_names_in_use() {
    assert_eq!(canonical(r"/\x=1..i \/y=x..i j'_y"), r"/\i'=1..i \/j''=i'..i j'_j''");
}

#[test]
fn a_large_repeated_subformula_becomes_a_macro() {
    let wide = |count| vec!["P_i"; count].join(r" \/ ");
    let twice = |count| format!(r"/\i=1..n (({0}) /\ ~({0}) /\ F1)", wide(count));
    assert_eq!(canonical(&twice(23)), twice(23));
    let statement = format!("let F1'(i) := {} in\n/\\i=1..n (F1'(i) /\\ ~F1'(i) /\\ F1)", wide(24));
    assert_eq!(canonical(&twice(24)), statement);
}

#[test]
fn the_id_is_the_hash_of_the_canonical_schema() {
    assert_eq!(id(Schema, "P|Q"), blake3::hash(b"P\n| Q"));
    let schema = "// ltlf\nt'1_0\n| /\\i=0..n (t'1_i <-> p_i \\/ true /\\ t'1_i+1) /\\ ~t'1_n+1";
    assert_eq!(id(Ltlf, "F p"), blake3::hash(schema.as_bytes()));
}

#[test]
fn the_id_ignores_layout_comments_macros_and_counter_names() {
    let plain = r"/\i=1..n \/j=i..n (P_i+j -> i < j)";
    let dressed = "let F(a, b) := P_{b + a} ⇒ b > a in // c\n⋀ j = 1..n\n  (⋁ i = j..n F(j, i))";
    assert_eq!(id(Schema, plain), id(Schema, dressed));
    for (old, new) in [("P", "Q"), ("n", "m"), ("i < j", "j < i"), (r"\/j", r"/\j")] {
        assert_ne!(id(Schema, plain), id(Schema, &plain.replace(old, new)), "{new}");
    }
}

#[test]
fn the_id_does_not_depend_on_the_numbers_of_names() {
    let text = r"m < 2n /\ n >= m /\ P_m-n";
    for names in [["m", "n", "i"], ["i", "n", "m"]] {
        let mut pool = Pool::new(Limits::default());
        for name in names {
            pool.name(name).unwrap();
        }
        let problem = Reader::new(&mut pool).read(Schema, text).unwrap();
        assert_eq!(problem.id(&pool).unwrap(), id(Schema, text));
    }
}
