//! What a file may cost. Every loop over untrusted input draws on a [`Budget`].

use std::{cell::Cell, fmt, io, panic, thread};

thread_local! {
    /// The depth that this thread's stack was made for.
    static STACK_DEPTH: Cell<Option<u32>> = const { Cell::new(None) };
}

/// Upper bounds on the resources that reading and checking may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The size of one file, and of a statement as the printer writes it, in MiB.
    pub file_mib: u64,
    /// The nesting of brackets, connectives and macro calls.
    pub depth: u32,
    /// The tokens that macro calls expand to.
    pub expansion: u64,
    /// The memory for tokens, formulas and steps, in MiB.
    pub memory_mib: u64,
    /// Elementary operations, such as looking at one literal.
    pub work: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_mib: 64,
            depth: 120_000,
            expansion: 20_000_000,
            memory_mib: 560,
            work: 2_000_000_000,
        }
    }
}

impl Limits {
    /// Runs `job` on a stack that holds a recursion of [`depth`](Self::depth) levels. That takes a
    /// new thread, except inside another such job.
    pub fn with_stack<T: Send>(&self, job: impl FnOnce() -> T + Send) -> Result<T, Exceeded> {
        if STACK_DEPTH.get() >= Some(self.depth) {
            return Ok(job());
        }
        let job = || self.trusting_stack(job);
        thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(Self::stack_bytes(self.depth));
            let worker = builder.spawn_scoped(scope, job).map_err(|_| Exceeded::Stack)?;
            Ok(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
        })
    }

    /// Like [`with_stack`](Self::with_stack), for a caller that has made such a stack itself.
    pub fn trusting_stack<T>(&self, job: impl FnOnce() -> T) -> T {
        struct Restore(Option<u32>);
        impl Drop for Restore {
            fn drop(&mut self) {
                STACK_DEPTH.set(self.0);
            }
        }
        let _outer = Restore(STACK_DEPTH.replace(Some(self.depth)));
        job()
    }

    /// The stack that a recursion over a formula of this depth needs.
    pub fn stack_bytes(depth: u32) -> usize {
        let level = if cfg!(debug_assertions) { 8 << 10 } else { 2 << 10 };
        (depth as usize).saturating_mul(level).saturating_add(1 << 20)
    }

    pub(crate) fn file_bytes(&self) -> usize {
        usize::try_from(self.file_mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX)
    }

    /// Reads a whole file, unless it is too large.
    pub fn read_all(&self, file: impl io::Read) -> io::Result<Vec<u8>> {
        let (most, mut bytes) = (self.file_bytes() as u64, Vec::new());
        io::Read::read_to_end(&mut file.take(most.saturating_add(1)), &mut bytes)?;
        if bytes.len() as u64 > most {
            return Err(io::Error::other(Exceeded::File(self.file_mib)));
        }
        bytes.shrink_to_fit();
        Ok(bytes)
    }
}

/// A limit that was reached, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exceeded {
    /// [`Limits::file_mib`].
    File(u64),
    /// [`Limits::depth`].
    Depth(u32),
    /// [`Limits::expansion`].
    Expansion(u64),
    /// [`Limits::memory_mib`].
    Memory(u64),
    /// [`Limits::work`].
    Work(u64),
    /// An integer passed [`Term::LARGEST`](crate::Term::LARGEST).
    Integer,
    /// A term passed [`Term::MOST_VARIABLES`](crate::Term::MOST_VARIABLES).
    Variables,
    /// The system refused a stack for [`Limits::depth`].
    Stack,
}

impl fmt::Display for Exceeded {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (limit, flag) = match self {
            Self::File(most) => (format!("file size limit of {most} MiB"), "file-size"),
            Self::Depth(most) => (format!("nesting limit of {most} levels"), "depth"),
            Self::Expansion(most) => (format!("expansion limit of {most} tokens"), "expansion"),
            Self::Memory(most) => (format!("memory limit of {most} MiB"), "memory"),
            Self::Work(most) => (format!("work limit of {most} operations"), "work"),
            Self::Integer => return write!(out, "integer overflow: keep numbers within ±2^62"),
            Self::Variables => return write!(out, "a term may have at most 256 variables"),
            Self::Stack => return write!(out, "no room for the stack; lower --max-depth"),
        };
        write!(out, "over the {limit}; raise it with --max-{flag}")
    }
}

impl std::error::Error for Exceeded {}

/// What has been used of some [`Limits`]. Only the memory of a text's tokens is ever credited back.
#[derive(Clone, Debug)]
pub struct Budget {
    /// The limits in force.
    pub limits: Limits,
    work: u64,
    bytes: u64,
}

impl Budget {
    /// An unused budget.
    pub fn new(limits: Limits) -> Self {
        Self { limits, work: 0, bytes: 0 }
    }

    /// Pays for operations.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Exceeded> {
        self.work = self.work.saturating_add(work as u64);
        if self.work > self.limits.work { Err(Exceeded::Work(self.limits.work)) } else { Ok(()) }
    }

    /// Takes over the work of a copy of this budget, but not its memory, which has been freed.
    pub fn catch_up(&mut self, copy: &Self) {
        self.work = self.work.max(copy.work);
    }

    /// Pays for `count` items of `size` bytes, before they are allocated.
    #[inline]
    pub fn reserve(&mut self, count: usize, size: usize) -> Result<(), Exceeded> {
        self.bytes = self.bytes.saturating_add(count.saturating_mul(size) as u64);
        let most = self.limits.memory_mib;
        if self.bytes >> 20 >= most { Err(Exceeded::Memory(most)) } else { Ok(()) }
    }

    /// Appends an item, and pays whenever the list grows.
    pub(crate) fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<(), Exceeded> {
        if list.len() == list.capacity() {
            let more = 16 + list.len() / 8;
            self.reserve(more, size_of::<T>())?;
            list.reserve_exact(more);
        }
        list.push(item);
        Ok(())
    }

    /// Frees a list that [`push`](Self::push) has filled.
    pub(crate) fn release<T>(&mut self, list: Vec<T>) {
        self.bytes = self.bytes.saturating_sub((list.capacity() * size_of::<T>()) as u64);
    }
}
