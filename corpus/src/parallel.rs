//! Work on all cores.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

/// Is told, from any thread, how many certificates are done and how many there are.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The results of a job on each item, in the order of the items.
pub(crate) fn map<T: Sync, R: Send + Sync>(
    items: &[T],
    progress: Progress,
    job: impl Fn(&T) -> R + Sync,
) -> impl Iterator<Item = R> {
    let results = Vec::from_iter(items.iter().map(|_| OnceLock::new()));
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        loop {
            let place = next.fetch_add(1, Relaxed);
            let Some(item) = items.get(place) else { break };
            results[place].get_or_init(|| job(item));
            progress(done.fetch_add(1, Relaxed) + 1, items.len());
        }
    };
    thread::scope(|scope| {
        for _ in 1..thread::available_parallelism().map_or(1, usize::from).min(items.len()) {
            // If the system refuses a thread, the others do its share.
            _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    results.into_iter().filter_map(OnceLock::into_inner)
}
