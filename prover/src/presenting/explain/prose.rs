//! Lists and lines that stay short.

/// The longest line that is generated.
pub(crate) const WIDTH: usize = 120;

/// `1 step`, `2 steps`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// At most `most` characters of a text, and an ellipsis if there are more.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    if text.chars().count() > most { format!("{text:.most$}…") } else { text.into() }
}

/// `a, b and c`.
pub(super) fn listing(items: &[String]) -> String {
    match items {
        [] | [_] => items.concat(),
        [first @ .., last] => format!("{} and {last}", first.join(", ")),
    }
}

/// The same, or `a, b and 7 more`.
pub(super) fn some_of(items: &[String], most: usize) -> String {
    match items.len().saturating_sub(most) {
        0 | 1 => listing(items),
        more => format!("{} and {more} more", items[..most].join(", ")),
    }
}

/// Numbers in order, each after a prefix. Three or more in a row become `A2 to A5`.
pub(super) fn runs(prefix: &str, numbers: &[usize]) -> Vec<String> {
    let spell = |run: &[usize]| match run {
        [first, _, .., last] => vec![format!("{prefix}{first} to {prefix}{last}")],
        _ => run.iter().map(|number| format!("{prefix}{number}")).collect(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).flat_map(spell).collect()
}

/// Breaks a line that is too long, at spaces where it can. Each further line is indented.
pub(crate) fn wrap(mut line: &str, indent: usize) -> String {
    let (indent, mut room, mut out) = (indent.min(WIDTH / 2), WIDTH, String::new());
    while let Some((limit, _)) = line.char_indices().nth(room) {
        let space = line[..limit].rfind(' ').filter(|&space| space > limit / 2);
        let (head, rest) = line.split_at(space.unwrap_or(limit));
        out += &format!("{}\n{:indent$}", head.trim_end(), "");
        (line, room) = (rest.trim_start(), WIDTH - indent);
    }
    out + line
}
