//! Memory for the process: a deep stack, and an allocator that turns running out of memory into an
//! answer, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use stabcert::Limits;
use stabcert_formats::Exceeded;

use super::{nursery, pages};

/// Runs a job on one stack that serves reading, searching and checking. The library would start a
/// thread for each, which takes longer than a small proof.
#[cfg(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")))]
pub fn on_deep_stack<T: Send>(
    limits: Limits,
    job: impl FnOnce() -> T + Send,
) -> Result<T, Exceeded> {
    let stack = corosensei::stack::DefaultStack::new(Limits::stack_bytes(limits.depth));
    Ok(corosensei::on_stack(stack.map_err(|_| Exceeded::Stack)?, || limits.trusting_stack(job)))
}

/// Switching stacks takes code for each processor, so elsewhere it is one thread for all three.
#[cfg(not(all(unix, any(target_arch = "x86_64", target_arch = "aarch64"))))]
pub fn on_deep_stack<T: Send>(
    limits: Limits,
    job: impl FnOnce() -> T + Send,
) -> Result<T, Exceeded> {
    limits.with_stack(job)
}

/// What to print on standard output, and the exit code, if memory runs out.
static LAST_WORDS: OnceLock<(String, u8)> = OnceLock::new();

#[global_allocator]
static ALLOCATOR: Graceful = Graceful;

struct Graceful;

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        give_up();
    }
    pages::note(block, size);
    block
}

#[cold]
fn give_up() -> ! {
    static LEAVING: AtomicBool = AtomicBool::new(false);
    while LEAVING.swap(true, SeqCst) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let (_, code) = match LAST_WORDS.get() {
        Some((words, code)) => (std::io::stdout().write_all(words.as_bytes()), *code),
        None => (std::io::stderr().write_all(b"out of memory\n"), 1),
    };
    std::process::exit(code.into())
}

/// Sets the last words. Standard output gets its buffer now, while there is memory for it.
pub fn if_exhausted(words: String, code: u8) {
    _ = std::io::stdout();
    _ = LAST_WORDS.set((words + "\n", code));
}

// SAFETY: a block goes back to where it came from, and a failure does not unwind.
// Inlined at each of their many calls, these would only add pages to load.
unsafe impl GlobalAlloc for Graceful {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        nursery::take(layout)
            .unwrap_or_else(|| granted(unsafe { System.alloc(layout) }, layout.size()))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !nursery::holds(block) {
            return granted(unsafe { System.realloc(block, layout, size) }, size);
        }
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            nursery::give_back(block, layout);
            moved
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match nursery::holds(block) {
            true => unsafe { nursery::give_back(block, layout) },
            false => unsafe { System.dealloc(block, layout) },
        }
    }
}
