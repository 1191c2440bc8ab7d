//! Random bits from a fixed seed, so that a search can be repeated.

/// SplitMix64.
#[derive(Clone, Default)]
pub(crate) struct Random(u64);

impl Random {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A word in which about one bit in sixteen is set.
    pub fn sparse(&mut self) -> u64 {
        let (a, b) = (self.word(), self.word());
        a & b & a.rotate_left(23) & b.rotate_left(37)
    }
}
