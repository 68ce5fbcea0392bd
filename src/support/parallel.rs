//! Runs work on scoped threads. If a thread cannot be started, its work is done on the calling thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, scope};

use super::error::Result;
use super::step::{Step, Task, advance, end_turn};

/// Parallel workers are joined after this many turns, which take about a hundred times as long as starting a thread.
const TURNS_PER_ROUND: usize = 128;

/// The number of threads that the caller allows but that are not in use.
#[derive(Default)]
pub(crate) struct SpareThreads(AtomicUsize);

impl SpareThreads {
    pub(crate) fn set(&self, count: usize) {
        self.0.store(count, Relaxed);
    }
}

/// Locks a mutex, and ignores poisoning. The panic that poisoned it is passed on anyway when its thread is joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `second` on a new thread, beside `first`.
fn join<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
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

/// Calls `work` on each item: on the calling thread for the first item, and on a new thread for each other item.
pub(crate) fn map<T: Send, R: Send>(items: &mut [T], work: &(impl Fn(&mut T) -> R + Sync)) -> Vec<R> {
    if items.len() <= 1 {
        return items.iter_mut().map(work).collect();
    }
    let (front, back) = items.split_at_mut(items.len() / 2);
    let (mut results, rest) = join(|| map(front, work), || map(back, work));
    results.extend(rest);
    results
}

/// Runs workers that share a queue of jobs, until a worker returns a value or all have ended. It starts with one
/// worker, and adds more while threads are spare and jobs are waiting.
pub(crate) async fn first_found<'a, T: Send>(
    spare: &SpareThreads,
    waiting_jobs: impl Fn() -> usize,
    new_worker: impl Fn() -> Task<'a, Option<T>>,
) -> Result<Option<T>> {
    let mut workers = vec![new_worker()];
    while !workers.is_empty() {
        let idle_threads = (1 + spare.0.load(Relaxed)).saturating_sub(workers.len());
        if idle_threads > 0 {
            workers.extend((0..idle_threads.min(waiting_jobs())).map(|_| new_worker()));
        }
        let (turns, is_over) = (if workers.len() > 1 { TURNS_PER_ROUND } else { 1 }, AtomicBool::new(false));
        let round = |worker: &mut Task<'a, Option<T>>| {
            for _ in (0..turns).take_while(|_| !is_over.load(Relaxed)) {
                let step = advance(worker.as_mut());
                if !matches!(step, Ok(Step::Paused)) {
                    is_over.fetch_or(!matches!(step, Ok(Step::Done(None))), Relaxed);
                    return step;
                }
            }
            Ok(Step::Paused)
        };
        for (step, worker) in map(&mut workers, &round).into_iter().zip(std::mem::take(&mut workers)) {
            match step? {
                Step::Done(Some(found)) => return Ok(Some(found)),
                Step::Done(None) => {}
                Step::Paused => workers.push(worker),
            }
        }
        if !workers.is_empty() {
            end_turn().await;
        }
    }
    Ok(None)
}
