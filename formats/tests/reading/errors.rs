//! Each error, with its place and its advice.

use stabcert_formats::Language::{self, Ltlf, Schema};

use crate::{error, headline};

#[track_caller]
fn fail(language: Language, table: &[(&str, &str)]) {
    for (text, message) in table {
        assert_eq!(headline(&error(language, text)), *message, "{text}");
    }
}

#[test]
fn a_missing_piece_is_named() {
    fail(
        Schema,
        &[
            ("// nothing\n", "1:1: expected a formula, but the file ends"),
            ("P /\\\n\n", "1:5: expected a formula, but the file ends"),
            (r"P /\ -> Q", "1:6: expected a formula, found `->`"),
            (
                "P_0\nP_1",
                r"2:1: expected an operator such as `/\`, or the end of the file, found `P`",
            ),
            ("P)", r"1:2: expected an operator such as `/\`, or the end of the file, found `)`"),
            (
                "P | Q | R",
                r"1:7: expected an operator such as `/\`, or the end of the file, found `|`",
            ),
            (r"/\1..n P", r"1:3: expected a counter, as in `/\i=1..n`, found `1`"),
            (r"/\i 1..n P", "1:5: expected `=` and a range after the counter, found `1`"),
            (r"/\i=1 P_i", "1:7: expected `..` and an upper bound, found `P`"),
            ("P_", "1:3: expected a number or a variable, but the file ends"),
            ("P_2True", "1:3: expected a number or a variable, found `2True`"),
            ("P_2*3", "1:5: expected a variable, found `3`"),
            ("n + 1", "1:6: expected a comparison such as `<` after the term, but the file ends"),
            ("P_n_m", "1:4: expected an operator (an atom has only one index), found `_`"),
            ("in", "1:1: expected a formula, found `in`"),
        ],
    );
}

#[test]
fn an_unclosed_bracket_is_reported_where_it_opens() {
    fail(
        Schema,
        &[
            ("P\n/\\ (Q \\/ (R)\n", "2:4: this `(` is never closed; add `)`"),
            ("P_{n", "1:3: this `{` is never closed; add `}`"),
            ("let F := (P in F", "1:10: this `(` is never closed; add `)`"),
            ("let F(x) := P in F(1", "1:19: this `(` is never closed; add `)`"),
            ("P_{n)", "1:5: expected `}` or an operator, found `)`"),
        ],
    );
}

#[test]
fn terms_are_linear_and_bounded() {
    let overflow = "1:3: integer overflow: keep numbers within ±2^62";
    fail(
        Schema,
        &[
            ("P_m*n", "1:4: terms are linear; write a number times a variable, as in `2*n`"),
            ("P_99999999999999999999999", overflow),
            ("P_4611686018427387905", overflow),
        ],
    );
}

#[test]
fn a_counter_is_not_also_a_parameter() {
    let advice = "`i` is a counter, but is free here; put brackets around the iteration's body, \
                  pass it to the macro, or rename it";
    fail(
        Schema,
        &[
            (r"/\i=1..n P_i -> Q_i", &format!("1:19: {advice}")),
            (r"/\i=1..i P", &format!("1:8: {advice}")),
            (r"let F := P_i in /\i=1..n F", &format!("1:12: {advice}")),
        ],
    );
}

#[test]
fn a_bad_definition_is_reported_even_if_unused() {
    fail(
        Schema,
        &[
            ("let := P in Q", "1:5: expected the name of a macro, found `:=`"),
            ("let F = P in Q", "1:7: expected `:=` before the macro's body, found `=`"),
            ("let F := P\nQ", "2:1: expected `in` after the macro's body, found `Q`"),
            ("let F(1) := P in Q", "1:7: expected the name of an argument, found `1`"),
            ("let F(x, x) := P in Q", "1:10: two arguments are called `x`; rename one"),
            ("let F := P in\nlet F := Q in R", "2:5: the macro `F` is defined twice; rename one"),
        ],
    );
}

#[test]
fn a_bad_call_is_reported_at_the_call() {
    let unknown = "`F` is not a macro here; a macro is defined by `let` before its use, and \
                   cannot call itself";
    let number = "`A` is a number, used as a symbol; give a symbol's name, or use it in an index";
    fail(
        Schema,
        &[
            ("F(1)", &format!("1:1: {unknown}")),
            ("let F(x) := F(x-1) in P", &format!("1:13: {unknown}")),
            ("let G := F(1) in let F(x) := P in G", &format!("1:10: {unknown}")),
            ("let F(x) := P in\nF(1, 2)", "2:1: `F` takes 1 argument(s), not 2"),
            ("let F(x) := P in\nF", "2:1: `F` takes 1 argument(s), not 0"),
            ("let F(A) := A_1 in\nF(3)", &format!("2:3: {number}")),
            ("let F(A) := A_1 in\nlet G(B) := F(B) in\nG(n+1)", &format!("3:3: {number}")),
        ],
    );
}

#[test]
fn a_stray_character_gets_advice() {
    let table = [
        (Ltlf, '/', r"a schema has `/\` and `\/`, and LTLf has `&` and `|`"),
        (Schema, '#', "a comment starts with `//`"),
        (Schema, '\0', "save the file as UTF-8"),
        (Ltlf, '?', "delete it, or put it in a `//` comment"),
    ];
    for (language, character, advice) in table {
        let message = format!("1:3: unexpected character {character:?}; {advice}");
        fail(language, &[(&format!("p {character} q"), &message)]);
    }
}

#[test]
fn the_notation_of_other_tools_gets_its_translation() {
    fail(
        Schema,
        &[
            ("P => Q", "1:3: `=>` is not in this language; write `->`"),
            ("P & Q", r"1:3: `&` is not in this language; write `/\`, or give `--format ltlf`"),
            ("P ^ Q", "1:3: `^` is not in this language; write `(+)` for exclusive or"),
            (
                "P_n == Q_n",
                "1:5: `==` is not in this language; write `<->` between formulas, or `=` between terms",
            ),
            ("P_n = Q_n", "1:5: expected `<->` or `(+)` between formulas, found `=`"),
            ("% note\nP", "1:1: `%` is not in this language; write `//` before a comment"),
            (
                "P;",
                r"1:2: `;` is not in this language; write nothing at the end, and `/\` between formulas",
            ),
            ("P_n <-> 0", "1:9: `0` is a number, not a formula; write `false`"),
            ("P[1]", "1:2: `[` is not in this language; write an index as `P_1`"),
            (
                "1 <= n <= 3",
                r"1:8: expected `/\` before a further comparison (each has two sides), found `<=`",
            ),
            (
                "let F(A) := A in F(P_1)",
                "1:20: an argument is a term or a symbol's name; pass the index apart",
            ),
            ("/\0/\0", "1:2: unexpected character '\\0'; save the file as UTF-8"),
        ],
    );
    fail(Ltlf, &[("a == b", "1:3: `==` is not in this language; write `<->`")]);
}

#[test]
fn bidirectional_controls_are_refused_even_in_comments() {
    let message = "1:6: a bidirectional control character can disguise the text; delete it";
    for control in "\u{61C}\u{200E}\u{200F}\u{202A}\u{202E}\u{2066}\u{2069}".chars() {
        fail(Schema, &[(&format!("p // {control}"), message)]);
        fail(Ltlf, &[(&format!("p // {control}"), message)]);
    }
}

#[test]
fn temporal_formulas_have_the_same_kind_of_errors() {
    fail(
        Ltlf,
        &[
            ("", "1:1: expected a formula, but the file ends"),
            ("p U", "1:4: expected a formula, but the file ends"),
            ("G U p", "1:3: expected a formula, found `U`"),
            ("1p", "1:1: expected a formula, found `1p`"),
            ("p X q", "1:3: expected an operator such as `&`, or the end of the line, found `X`"),
            ("G (p -> F q", "1:3: this `(` is never closed; add `)`"),
        ],
    );
}

#[test]
fn a_message_shows_the_line_with_a_caret_under_the_place() {
    let shown = error(Schema, "P\n∧\tφ ∧ )\nQ").to_string();
    assert_eq!(shown, "2:7: expected a formula, found `)`\n    ∧ φ ∧ )\n          ^");
}

#[test]
fn a_long_line_is_cut_around_the_place() {
    let side = r"P /\ ".repeat(1000);
    let shown = error(Schema, &format!("{side}) {side}")).to_string();
    let [_, line, caret] = Vec::from_iter(shown.lines())[..] else { panic!("{shown}") };
    assert_eq!((line.len(), line.find(')')), (124, caret.find('^')));
}
