//! Names that look like a slip of the finger.

use std::collections::BTreeMap;

use crate::FormulaId;

/// More pairs of names than this are not compared.
const MOST_PAIRS: usize = 50_000;
const LONGEST_NAME: usize = 64;

/// The first use of each name, as a place and a formula, and whether it has another.
///
/// An argument that a macro reads at two indices is a wire of its own, and so counts as used again.
#[derive(Default)]
pub(super) struct Spellings<'a>(BTreeMap<&'a str, (Use, bool)>);

type Use = (usize, FormulaId);

impl<'a> Spellings<'a> {
    pub fn note(&mut self, name: &'a str, at: Use) {
        let (first, repeated) = self.0.entry(name).or_insert((at, false));
        *repeated |= *first != at;
    }

    /// Whether a name is one of several that differ in a final number.
    fn is_numbered(&self, name: &'a str) -> bool {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut family = self.0.range(stem..).take_while(|other| other.0.starts_with(stem)).take(9);
        let is_sibling =
            |other: &str| other[stem.len()..].starts_with(|c: char| c.is_ascii_digit());
        stem != name && family.any(|other| *other.0 != name && is_sibling(other.0))
    }

    /// Each name that is written once, with its place and a repeated name that is one edit away.
    pub fn suspects(&self) -> Vec<(usize, &'a str, &'a str)> {
        let short = self.0.iter().filter(|(name, _)| name.len() <= LONGEST_NAME);
        let letters = short.map(|(&name, &uses)| (name, Vec::from_iter(name.chars()), uses));
        let (repeated, single): (Vec<_>, Vec<_>) = letters.partition(|name| name.2.1);
        let single = single
            .iter()
            .filter(|name| !self.is_numbered(name.0))
            .take(MOST_PAIRS / repeated.len().max(1));
        let mut found = Vec::from_iter(single.filter_map(|(name, letters, ((at, _), _))| {
            let other = repeated.iter().find(|other| is_slip(letters, &other.1))?;
            Some((*at, *name, other.0))
        }));
        found.sort_unstable();
        found
    }
}

/// Whether two names differ by one edit, other than those by which people tell names apart: a
/// digit, a prime, a capital at the end, or a whole letter in a name of one or two.
fn is_slip(a: &[char], b: &[char]) -> bool {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let end =
        a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let is_long = a.len().max(b.len()) >= 3;
    let is_tag = |c: &char| !c.is_alphabetic() || end == 0 && c.is_uppercase();
    match (&a[start..a.len() - end], &b[start..b.len() - end]) {
        ([x], [y]) if x.to_lowercase().eq(y.to_lowercase()) => true,
        ([x], [y]) => is_long && !(is_tag(x) && is_tag(y)),
        ([x], []) | ([], [x]) => {
            is_long && !is_tag(x) || start > 0 && *x == a[start - 1] && x.is_alphabetic()
        }
        ([w, x], [y, z]) => (w, x) == (z, y) && is_long && !(is_tag(w) && is_tag(x)),
        _ => false,
    }
}
