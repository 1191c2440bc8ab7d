//! The DECLARE reader: the ways to type a model, and its errors and warnings.

use stabcert_formats::Language::Declare;
use stabcert_formats::declare::Declared;

use crate::{error, headline, id, read, warnings};

const DATA: &str =
    "x, y: integer between -5 and 9\nw: low, very high, or\nr: float between 0 and 1.5\n";

#[test]
fn spelling_and_layout_do_not_change_a_model() {
    let table = [
        ("not_co-EXISTENCE [ a,b ]|||", "Not Co-Existence[a, b]"),
        ("Existence 2[a] | | | # twice\n// note", "Existence2[a]"),
        ("Exactly[a] # once", "activity b\nExactly1[a]"),
        ("bind a:x\nInit[a] |5 < A.x", "Init[a] |A.x > 5.5 |"),
        ("Init[a] |(a.x>5)AND(A.w = 'very high')", "Init[a] |A.x > 5 and A.w is very high"),
        ("Init[a] |A.w not in {low, \"or\"}", "Init[a] |A.w is not low && A.w != 'or'"),
        ("Response[a, b] |A.r < 1e0 |B.x is 3 |", "Response[a, b] |A.r < 1.00 |T.x == 3"),
    ];
    for (text, same) in table {
        assert_eq!(
            id(Declare, &format!("{DATA}{text}")),
            id(Declare, &format!("{same}\n{DATA}")),
            "{text}"
        );
    }
}

#[test]
fn a_name_may_hold_what_separates_others() {
    let text = "activity Pay, then go\nactivity Step: two [b]\nbind Step: two [b]: org:group\n\
                org:group: a:1, b\nChoice[Pay, then go, Step: two [b]] | |T.org:group is a:1 |";
    let problem = read(Declare, text).1;
    let Declared { process, undecided, .. } = problem.details().unwrap();
    assert_eq!(process.activities, ["Pay, then go", "Step: two [b]"]);
    assert!(process.has(1, "org:group") && !process.has(0, "org:group"));
    assert!(undecided.is_empty() && problem.warnings.is_empty());
}

#[test]
fn a_fault_is_named_at_its_place() {
    let table = [
        ("# nothing", "1:1: expected an activity or a constraint, but the file has none"),
        ("Responce[a, b]", "1:1: there is no template called `Responce`"),
        ("Response[a]", "1:10: `Response` takes two activities"),
        ("Response[a, b", "1:10: expected `]`, and `|` before each condition"),
        ("Response[{a, b}]", "1:10: a template takes single activities, not sets of them"),
        ("Init2[a]", "1:5: `Init` takes no number"),
        ("Absence1001[a]", "1:8: a count is over the limit of 1000"),
        ("Init[a] |A.x >", "1:15: expected a value"),
        ("Init[a] |x > 1", "1:10: write `A.` or `T.` before the name of an attribute"),
        ("Init[a] |(A.x > 1", "1:10: this `(` is never closed"),
        ("Init[a] | |soon", "1:12: expected a time such as `0,5,d`, in s, m, h or d"),
        (
            "Response[a, b] |T.x > 1",
            "1:17: the first condition is about `A` alone; move this to the second",
        ),
        ("x: integer between 3 and 1", "1:20: expected bounds as in `0 and 9`, the lower first"),
        ("x: a\nx: b", "2:1: `x` already has other values"),
        ("r1: Init[a]", "1:1: a constraint must start its line; put a label in a `#` comment"),
    ];
    for (text, message) in table {
        assert_eq!(headline(&error(Declare, text)), message);
    }
}

#[test]
fn no_condition_is_dropped_in_silence() {
    let table = [
        ("Response[a, b] | |same x |", "it relates two events"),
        ("Response[a, b] | |T.x > A.y + 1 |", "it relates two events"),
        ("Response[a, b] | | |0,5,d", "it is about time"),
        ("Init[a] |A.x < A.y", "it compares two attributes"),
        ("Init[a] |A.x * 2 < 3", "it has arithmetic"),
        ("Init[a] |A.z is big", "no line gives the values of `z`"),
        ("Init[a] |A.x is big", "`big` is not a number"),
        ("Init[a] |A.w is hihg", "`hihg` is not a value of `w`"),
        ("Init[a] |A.x > 1\nbind b: x", "`x` is not bound to `a`"),
        ("Init[a]\nactivity A", "the activity `a` is not declared"),
    ];
    for (text, reason) in table {
        let found = warnings(Declare, &format!("{DATA}{text}"));
        assert!(
            matches!(&found[..], [only] if only.starts_with("4:") && only.contains(reason)),
            "{found:?}"
        );
    }
}
