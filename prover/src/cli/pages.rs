//! Huge pages. Without them a fifth of the time goes to page faults: on the heap of a large problem,
//! and on the program's own code for a small one.

/// Asks that code which is not yet in the system's cache be read in large blocks. They stay so, and
/// later runs map each in one step.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn advise_code() {
    // The linker defines these.
    unsafe extern "C" {
        static __executable_start: u8;
        static etext: u8;
    }
    let (start, end) = (&raw const __executable_start, &raw const etext);
    // SAFETY: this advice changes no data.
    unsafe { libc::madvise(start as *mut _, end.addr() - start.addr(), libc::MADV_HUGEPAGE) };
}

/// Is told of each new block. Once one is large, the heap grows in long strides of huge pages.
/// A small problem never gets here, and does not pay for clearing them.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[inline]
pub fn note(block: *mut u8, size: usize) {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    const LARGE: usize = 256 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    /// Where the heap ended when it was last advised, or 0.
    static END: AtomicUsize = AtomicUsize::new(0);

    #[cold]
    fn grow(block: usize, size: usize) {
        // SAFETY: these calls only read the end of the heap, and give advice that changes no data.
        unsafe {
            let advise = |from: usize, to: usize| {
                let start = from.next_multiple_of(HUGE_PAGE);
                if start < to {
                    libc::madvise(start as *mut _, to - start, libc::MADV_HUGEPAGE);
                }
            };
            let end = libc::sbrk(0) as usize;
            match END.swap(end, Relaxed) {
                0 => {
                    libc::mallopt(libc::M_TOP_PAD, 16 << 20);
                    libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
                    libc::mallopt(libc::M_TRIM_THRESHOLD, 256 << 20);
                }
                before => advise(before, end),
            }
            if size >= 2 * HUGE_PAGE {
                advise(block, block + size);
            }
        }
    }

    if size >= LARGE {
        grow(block as usize, size);
    }
}

/// Other allocators are left as they are.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn note(_: *mut u8, _: usize) {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn advise_code() {}
