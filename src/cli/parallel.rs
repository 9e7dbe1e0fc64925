//! Working on many inputs at once, with the results in the order of the inputs.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError, mpsc};

use super::progress::Progress;

/// As much stack as the main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Hands each result to `deliver` as soon as all earlier ones are done.
///
/// Each input has a plain thread to itself: a pool thread could take up another input while it waits, and so spend
/// the first one's time budget.
pub(super) fn in_order<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync, mut deliver: impl FnMut(U)) {
    let total = items.len();
    let queue = Mutex::new(items.into_iter().enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let workers = if total > 1 { rayon::current_num_threads().min(total) } else { 0 };
    Progress::during(true, |progress| {
        std::thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            for _ in 0..workers {
                let (sender, next, work) = (sender.clone(), &next, &work);
                let worker = move || std::iter::from_fn(next).all(|(at, item)| sender.send((at, work(item))).is_ok());
                if std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).is_err() {
                    break;
                }
            }
            drop(sender);
            // What no worker took is done on this thread.
            let rest = std::iter::from_fn(&next).map(|(at, item)| (at, work(item)));
            let (mut waiting, mut delivered) = (BTreeMap::new(), 0);
            for (at, result) in results.into_iter().chain(rest) {
                waiting.insert(at, result);
                progress.set((delivered + waiting.len()) as f64 / total as f64);
                while let Some(result) = waiting.remove(&delivered) {
                    progress.aside(|| deliver(result));
                    delivered += 1;
                }
            }
        });
    });
}
