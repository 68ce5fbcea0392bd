//! A parallel map over a stream: several threads work on the items, and the results are consumed in the stream's order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// A stream of no more items than this starts no thread.
const FIRST_ITEMS: usize = 32;
/// Only one thread can read at a time, and on small items reading is a fifth of the work, so more threads gain little.
const MOST_THREADS: usize = 4;
/// How many finished results may queue behind a slow item before the other threads pause.
const MOST_WAITING: usize = 256;

/// Applies `work` to each item, and passes the results to `take` in order. Returns the first value that `take` breaks
/// with, or `None` at the end of the stream. After a break, threads may still be working on later items.
pub fn run<Item, Done: Send + 'static, End: Send + 'static>(
    mut items: impl Iterator<Item = Item> + Send + 'static,
    threads: usize,
    work: impl Fn(Item) -> Done + Send + Sync + 'static,
    mut take: impl FnMut(Done) -> ControlFlow<End> + Send + 'static,
) -> Option<End> {
    for _ in 0..if threads > 1 { FIRST_ITEMS } else { usize::MAX } {
        if let ControlFlow::Break(end) = take(work(items.next()?)) {
            return Some(end);
        }
    }
    let (sender, receiver) = mpsc::channel();
    let output = Output { take: Some(take), next: 0, waiting: BTreeMap::new() };
    let items = Mutex::new(items.fuse().enumerate());
    let shared = Arc::new(Shared { items, work, output: Mutex::new(output), has_room: Condvar::new() });
    let start = |_: &usize| {
        let (shared, sender) = (shared.clone(), sender.clone());
        std::thread::Builder::new().spawn(move || shared.serve(&sender)).is_ok()
    };
    if (0..threads.min(MOST_THREADS)).filter(start).count() == 0 {
        shared.serve(&sender);
    }
    drop(sender);
    receiver.recv().ok()
}

struct Shared<Items, Work, Take, Done> {
    items: Mutex<Items>,
    work: Work,
    output: Mutex<Output<Take, Done>>,
    has_room: Condvar,
}

struct Output<Take, Done> {
    /// The consumer of results. `None` once it has asked to stop.
    take: Option<Take>,
    /// The index of the next result to pass to `take`.
    next: usize,
    waiting: BTreeMap<usize, Done>,
}

/// Ignores poisoning, since a panic ends the process anyway.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<Item, End, Items, Work, Take, Done> Shared<Items, Work, Take, Done>
where
    Items: Iterator<Item = (usize, Item)>,
    Work: Fn(Item) -> Done,
    Take: FnMut(Done) -> ControlFlow<End>,
{
    fn serve(&self, ends: &Sender<End>) {
        loop {
            let Some((index, item)) = lock(&self.items).next() else { return };
            let done = (self.work)(item);
            let mut output = lock(&self.output);
            output.waiting.insert(index, done);
            let was_full = output.is_full();
            if let Some(end) = output.take_due() {
                _ = ends.send(end);
            }
            if was_full {
                self.has_room.notify_all();
            }
            let output = self.has_room.wait_while(output, |output| output.is_full());
            if output.unwrap_or_else(PoisonError::into_inner).take.is_none() {
                return;
            }
        }
    }
}

impl<End, Take: FnMut(Done) -> ControlFlow<End>, Done> Output<Take, Done> {
    fn is_full(&self) -> bool {
        self.take.is_some() && self.waiting.len() > MOST_WAITING
    }

    fn take_due(&mut self) -> Option<End> {
        while let Some(done) = self.waiting.remove(&self.next) {
            self.next += 1;
            if let ControlFlow::Break(end) = self.take.as_mut()?(done) {
                self.take = None;
                return Some(end);
            }
        }
        None
    }
}
