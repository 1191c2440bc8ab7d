//! Small blocks for the main thread. A small proof makes thousands that live for a moment, and
//! would spend a tenth of its time on them in the system's allocator.
//!
//! One thread owns a fixed arena, and keeps a list of the free blocks of each size. What another
//! thread frees is not used again, which can waste no more than the arena.

use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::ptr::null_mut;
use std::sync::Once;

/// Every block is aligned to this, and is a multiple of it.
const GRAIN: usize = 16;
const LARGEST: usize = 1024;
const ARENA_BYTES: usize = 1 << 20;

#[repr(align(16))]
struct Arena(UnsafeCell<[u8; ARENA_BYTES]>);

// SAFETY: it is only reached through blocks that do not overlap, each with one holder.
unsafe impl Sync for Arena {}

static ARENA: Arena = Arena(UnsafeCell::new([0; ARENA_BYTES]));

struct Shelves {
    is_owner: Cell<bool>,
    /// How much of the arena has been cut into blocks.
    used: Cell<usize>,
    /// By the number of grains, a free block. Each holds the address of the next.
    free: [Cell<*mut u8>; LARGEST / GRAIN + 1],
}

thread_local! {
    static SHELVES: Shelves = const {
        Shelves {
            is_owner: Cell::new(false),
            used: Cell::new(0),
            free: [const { Cell::new(null_mut()) }; LARGEST / GRAIN + 1],
        }
    };
}

/// Gives the arena to this thread, unless another has it.
pub fn claim() {
    static CLAIM: Once = Once::new();
    CLAIM.call_once(|| SHELVES.with(|shelves| shelves.is_owner.set(true)));
}

/// A block, if this thread has one that fits.
#[inline]
pub fn take(layout: Layout) -> Option<*mut u8> {
    let grains = layout.size().div_ceil(GRAIN);
    SHELVES.with(|Shelves { is_owner, used, free }| {
        let list = free.get(grains).filter(|_| is_owner.get() && layout.align() <= GRAIN)?;
        let (first, start) = (list.get(), used.get());
        if !first.is_null() {
            // SAFETY: `give_back` wrote this, and nobody has held the block since.
            list.set(unsafe { first.cast::<*mut u8>().read() });
            return Some(first);
        }
        used.set(Some(start + grains * GRAIN).filter(|&end| end <= ARENA_BYTES)?);
        Some(ARENA.0.get().cast::<u8>().wrapping_add(start))
    })
}

/// Whether a block came from [`take`].
#[inline]
pub fn holds(block: *mut u8) -> bool {
    block.addr().wrapping_sub(ARENA.0.get().addr()) < ARENA_BYTES
}

/// # Safety
///
/// The block came from [`take`] with this layout, and is not used again.
#[inline]
pub unsafe fn give_back(block: *mut u8, layout: Layout) {
    // The caller's pointer may be good for fewer bytes than the block has.
    let block = ARENA.0.get().cast::<u8>().with_addr(block.addr());
    SHELVES.with(|shelves| {
        let list = &shelves.free[layout.size().div_ceil(GRAIN)];
        // SAFETY: the block is aligned and large enough for an address, and is ours again.
        unsafe { block.cast::<*mut u8>().write(list.replace(block)) };
    });
}

#[cfg(test)]
mod tests {
    use quickcheck::{Arbitrary, Gen};

    use super::{claim, holds};

    #[test]
    fn blocks_keep_their_contents_through_growth_other_threads_and_a_full_arena() {
        claim();
        let (mut random, mut blocks) = (Gen::from_size_and_seed(100, 1), vec![Vec::new(); 4000]);
        for round in 0..40_000 {
            let [at, length] = [blocks.len(), 1500].map(|end| usize::arbitrary(&mut random) % end);
            assert!(blocks[at].iter().all(|&byte| byte == at as u8), "block {at} has changed");
            if round % 200 == 0 {
                let block = std::mem::take(&mut blocks[at]);
                std::thread::spawn(move || drop(block)).join().unwrap();
            }
            blocks[at].resize(length, at as u8);
            blocks[at].shrink_to_fit();
        }
        let small = blocks.iter_mut().filter(|block| (1..1000).contains(&block.len()));
        let (inside, outside): (Vec<_>, Vec<_>) =
            small.map(Vec::as_mut_ptr).partition(|&block| holds(block));
        assert!(!inside.is_empty() && !outside.is_empty());
    }
}
