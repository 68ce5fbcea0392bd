//! Limits on time and memory, cancellation, progress, and the meter that enforces them.

use std::sync::Arc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::error::{Error, ErrorKind, Result};

/// What a piece of work may spend. Clones share their cancellation and their progress.
///
/// ```
/// use std::time::Duration;
///
/// let budget = forq::Budget::new().timeout(Duration::from_secs(10));
/// let handle = budget.cancel_handle();
/// assert!(budget.check().is_ok());
/// handle.cancel();
/// assert_eq!(budget.check().unwrap_err().kind(), forq::ErrorKind::Cancelled);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    max_memory: Option<usize>,
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    progress: Mutex<Progress>,
}

/// Stops the work under a [`Budget`], from any thread.
#[derive(Clone, Debug)]
pub struct CancelHandle(Arc<Shared>);

impl CancelHandle {
    /// Makes the work end soon, with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }
}

/// How far the work under a [`Budget`] has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in words for people.
    pub phase: &'static str,
    /// Stems that the current search has kept.
    pub stems: usize,
    /// Periods that the current search has kept.
    pub periods: usize,
    /// Accepting states whose periods are all tested.
    pub anchors_done: usize,
    /// Accepting states known to need a period search.
    pub anchors: usize,
}

impl Budget {
    /// A budget without limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the work this long from now.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.deadline = Instant::now().checked_add(timeout);
        self
    }

    /// Ends the work when the resident memory of the whole process passes this many bytes.
    ///
    /// It has no effect where memory cannot be measured, as on Linux without `/proc`.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.max_memory = Some(bytes);
        self
    }

    /// A handle that cancels this budget and its clones.
    pub fn cancel_handle(&self) -> CancelHandle {
        CancelHandle(self.shared.clone())
    }

    /// The latest progress of the work.
    pub fn progress(&self) -> Progress {
        self.shared.progress.lock().map(|progress| progress.clone()).unwrap_or_default()
    }

    /// Fails if the budget is cancelled or used up.
    pub fn check(&self) -> Result<()> {
        if self.shared.cancelled.load(Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::new(ErrorKind::Timeout, "the time limit was reached"));
        }
        let exceeds = |limit| memory_stats::memory_stats().is_some_and(|used| used.physical_mem > limit);
        if self.max_memory.is_some_and(exceeds) {
            return Err(Error::new(ErrorKind::OutOfMemory, "the memory limit was reached"));
        }
        Ok(())
    }

    pub(crate) fn report(&self, update: impl FnOnce(&mut Progress)) {
        if let Ok(mut progress) = self.shared.progress.lock() {
            update(&mut progress);
        }
    }

    pub(crate) fn enter(&self, phase: &'static str) {
        self.report(|progress| progress.phase = phase);
    }

    pub(crate) fn meter(&self) -> Meter<'_> {
        Meter { budget: self, used: 0, next_look: STEPS_PER_LOOK, fuel: u64::MAX, taps: [None; 3] }
    }
}

/// A step is a few nanoseconds of work, so the budget is looked at about once a millisecond.
const STEPS_PER_LOOK: u64 = 1 << 16;

/// Fuel that another thread can cut off.
#[derive(Default)]
pub(crate) struct Tap {
    closed: AtomicBool,
}

impl Tap {
    /// Ends the work on this tap as if it had run out of fuel.
    pub(crate) fn close(&self) {
        self.closed.store(true, Relaxed);
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }

    /// Repeats `round` until it has a result, which closes the tap, or a rival closes it.
    pub(crate) fn race<T>(&self, mut round: impl FnMut() -> Result<Option<T>>) -> Result<Option<T>> {
        while !self.is_closed() {
            if let Some(result) = round().transpose() {
                self.close();
                return result.map(Some);
            }
        }
        Ok(None)
    }
}

/// Counts one thread's steps against a budget, and against the fuel of one attempt.
///
/// Attempts are limited in steps rather than time, so that one thread always takes the same path.
#[derive(Clone)]
pub(crate) struct Meter<'a> {
    pub(crate) budget: &'a Budget,
    used: u64,
    next_look: u64,
    fuel: u64,
    /// The anchor's, the period searches' and the strategy's: the newest first.
    taps: [Option<&'a Tap>; 3],
}

impl<'a> Meter<'a> {
    /// A new meter that runs out after `fuel` steps.
    pub(crate) fn with_fuel(&self, fuel: u64) -> Self {
        Self { used: 0, next_look: fuel.min(STEPS_PER_LOOK), fuel, ..*self }
    }

    pub(crate) fn on_tap(&self, tap: &'a Tap) -> Self {
        Self { taps: [Some(tap), self.taps[0], self.taps[1]], ..*self }
    }

    pub(crate) fn used(&self) -> u64 {
        self.used
    }

    pub(crate) fn remaining(&self) -> u64 {
        self.fuel.saturating_sub(self.used)
    }

    #[inline]
    pub(crate) fn tick(&mut self, steps: usize) -> Result<()> {
        self.used = self.used.saturating_add(steps as u64);
        if self.used > self.next_look { self.look() } else { Ok(()) }
    }

    /// Fails now if the budget or the fuel is used up.
    #[cold]
    pub(crate) fn look(&mut self) -> Result<()> {
        self.budget.check()?;
        if self.used > self.fuel || self.taps.iter().flatten().any(|tap| tap.is_closed()) {
            return Err(Error::out_of_fuel());
        }
        self.next_look = self.fuel.min(self.used.saturating_add(STEPS_PER_LOOK));
        Ok(())
    }
}
