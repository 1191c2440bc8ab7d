//! Statements within the width of a page.

use std::cmp::Reverse;

/// Breaks the long lines of a statement, each at the sign that has the fewest brackets around it.
pub(super) fn fold(statement: &str) -> String {
    const WIDTH: usize = 118;
    const SIGNS: [&str; 12] =
        ["->", "<->", r"\/", r"/\", "=", "<>", "<", "<=", "||", "&&", "+", "-"];
    let mut lines = Vec::new();
    for line in statement.lines() {
        let (mut rest, mut indent) = (line.trim_start(), line.len() - line.trim_start().len());
        let hanging = indent.min(WIDTH / 2) + 2;
        while indent + rest.len() > WIDTH {
            let cost = |&at: &usize| {
                let head = &rest[..at];
                let depth = head.matches('(').count() as isize - head.matches(')').count() as isize;
                let last = head.rsplit(' ').next().unwrap_or_default();
                let sign = SIGNS.iter().position(|&sign| last == sign).unwrap_or(SIGNS.len());
                (at < WIDTH / 4, depth, sign, Reverse(at))
            };
            let spaces = rest.match_indices(' ').map(|space| space.0);
            let Some(at) = spaces.take_while(|at| indent + at <= WIDTH).min_by_key(cost) else {
                break;
            };
            lines.push(format!("{:indent$}{}", "", &rest[..at]));
            (rest, indent) = (&rest[at + 1..], hanging);
        }
        lines.push(format!("{:indent$}{rest}", ""));
    }
    lines.join("\n")
}
