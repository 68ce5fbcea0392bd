//! Scoped threads. Work for which no thread can be started is done on the calling one.

use std::sync::Mutex;
use std::thread::{Builder, scope};

/// Runs `second` on a new thread, beside `first`.
pub(crate) fn join<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    let second = Mutex::new(Some(second));
    let run_second = || second.lock().ok().and_then(|mut work| work.take()).map(|work| work());
    scope(|scope| {
        let thread = Builder::new().spawn_scoped(scope, run_second);
        let a = first();
        let b = match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run_second(),
        };
        (a, b.expect("the work is taken exactly once"))
    })
}

/// Calls `work` on each item, the first on the calling thread and each other on its own.
pub(crate) fn map<T: Send, R: Send>(items: &mut [T], work: &(impl Fn(&mut T) -> R + Sync)) -> Vec<R> {
    if items.len() <= 1 {
        return items.iter_mut().map(work).collect();
    }
    let (front, back) = items.split_at_mut(items.len() / 2);
    let (mut results, rest) = join(|| map(front, work), || map(back, work));
    results.extend(rest);
    results
}
