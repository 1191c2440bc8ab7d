//! Schemata whose constants lie far apart, at a cost that does not grow with the gaps.
//!
//! [`stretch`] looks for a model in which nothing happens inside a gap, and [`trim`] for a
//! refutation that does not look into one. Either may fail, and the engines then spell the gaps out.

pub(crate) mod stretch;
pub(crate) mod trim;

use stabcert_formats::{Formula, Pool};

use super::classify::entries;

/// Numbers that differ by more than this have a gap between them.
pub(crate) const GAP: i64 = 100;

/// Whether the constants of a statement, which is all that its pool holds, have a gap.
pub(crate) fn has_gap(pool: &Pool) -> bool {
    let constants = entries(pool).flat_map(Formula::terms).map(|term| term.constant().abs());
    let mut sizes = Vec::from_iter(constants.filter(|&size| size > 0).chain([0]));
    sizes.sort_unstable();
    sizes.windows(2).any(|pair| pair[1] - pair[0] > GAP)
}
