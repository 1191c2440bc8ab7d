//! Compares the values of a log, which is less tidy than a model.

use stabcert_formats::declare::{Number, Relation};

/// Whether a relation holds, or else the value that should be a number and is none.
pub fn compare<'a>(left: &'a str, relation: Relation, right: &'a str) -> Result<bool, &'a str> {
    if let (Some(left), Some(right)) = (Number::parse(left), Number::parse(right)) {
        return Ok(relation.admits(left.cmp(&right)));
    }
    let [a, b] = [left, right].map(|text| text.parse::<f64>().ok().filter(|it| it.is_finite()));
    // Such as `1,500` or `$15`.
    let is_formatted = |text: &str| {
        text.contains(|c: char| c.is_ascii_digit()) && !text.contains(char::is_alphabetic)
    };
    match (a, b) {
        (Some(a), Some(b)) => Ok(relation.admits((a - b + 0.0).total_cmp(&0.0))),
        (None, Some(_)) if is_formatted(left) => Err(left),
        (Some(_), None) if is_formatted(right) => Err(right),
        _ if relation.is_order() => Err(if a.is_none() { left } else { right }),
        _ => Ok(relation.holds(plain(left), plain(right))),
    }
}

/// Spreadsheets write `TRUE`, and Python `True`.
fn plain(text: &str) -> &str {
    ["true", "false"].into_iter().find(|word| word.eq_ignore_ascii_case(text)).unwrap_or(text)
}
