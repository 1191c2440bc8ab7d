//! Sets of indices.

use std::ops::RangeInclusive;

use roaring::RoaringTreemap;

/// A set of indices of either sign.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Indices(pub RoaringTreemap);

impl Indices {
    /// Flipping the sign bit keeps the order.
    pub fn key(index: i64) -> u64 {
        index as u64 ^ 1 << 63
    }

    pub fn index(key: u64) -> i64 {
        (key ^ 1 << 63) as i64
    }

    pub fn insert(&mut self, range: RangeInclusive<i64>) {
        if !range.is_empty() {
            self.0.insert_range(Self::key(*range.start())..=Self::key(*range.end()));
        }
    }

    /// Inserts the members of `among` that are in a range, which may be far too long to store.
    pub fn insert_among(&mut self, range: RangeInclusive<i64>, among: &Self) {
        let (first, last) = (Self::key(*range.start()), Self::key(*range.end()));
        for (high, bitmap) in among.0.bitmaps() {
            let base = u64::from(high) << 32;
            if let (Ok(from), Some(to)) =
                (first.saturating_sub(base).try_into(), last.checked_sub(base))
            {
                let mut members = bitmap.range(from..=u32::try_from(to).unwrap_or(u32::MAX));
                while let Some(run) = members.next_range() {
                    self.0.insert_range(
                        base + u64::from(*run.start())..=base + u64::from(*run.end()),
                    );
                }
            }
        }
    }

    pub fn cut_after(&mut self, last: i64) {
        let above = self.0.max().filter(|&most| most > Self::key(last));
        above.into_iter().for_each(|most| _ = self.0.remove_range(Self::key(last) + 1..=most));
    }

    pub fn ranges(&self) -> Vec<RangeInclusive<i64>> {
        let mut ranges = Vec::<RangeInclusive<i64>>::new();
        for (high, bitmap) in self.0.bitmaps() {
            let (mut members, index) =
                (bitmap.iter(), |low: &u32| Self::index(u64::from(high) << 32 | u64::from(*low)));
            while let Some(run) = members.next_range() {
                let (first, end) = (index(run.start()), index(run.end()));
                match ranges.last_mut() {
                    Some(last) if *last.end() + 1 == first => *last = *last.start()..=end,
                    _ => ranges.push(first..=end),
                }
            }
        }
        ranges
    }
}
