//! Hash tables that are quick on small keys, and seeded so that no input can aim at them.
//!
//! Their order differs from run to run, so no result may depend on it.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher, RandomState};

/// A hash map with [`FoldHasher`].
pub type Map<K, V> = HashMap<K, V, FoldState>;
/// A hash set with [`FoldHasher`].
pub type Set<K> = HashSet<K, FoldState>;

/// The random seed of one table.
#[derive(Clone, Debug)]
pub struct FoldState(u64);

impl Default for FoldState {
    fn default() -> Self {
        Self(RandomState::new().hash_one(0))
    }
}

impl BuildHasher for FoldState {
    type Hasher = FoldHasher;

    fn build_hasher(&self) -> FoldHasher {
        FoldHasher(self.0)
    }
}

/// Mixes in each word by folding a 128-bit product onto itself.
#[derive(Debug)]
pub struct FoldHasher(u64);

impl Hasher for FoldHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let word = chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
