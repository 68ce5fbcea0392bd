//! The caller's limits on time and memory, the means to cancel work, and reports of its progress.
//!
//! Nothing is interrupted from outside. Long work checks its budget at intervals, through the `Meter`, and stops with
//! an error.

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
    time_for_each: Option<Duration>,
    max_memory: Option<usize>,
    shared: Arc<Shared>,
    /// Set when a race ends, to cancel its remaining attempts without cancelling the caller's budget.
    is_race_over: Option<Arc<AtomicBool>>,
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
    /// Whether the inclusion is known to hold, and only the search for its certificate goes on.
    pub lacks_only_certificate: bool,
    /// The ways to an answer that have been started, in words for people.
    pub attempts: Vec<&'static str>,
    counts: Vec<(Measure, usize)>,
}

/// A counter of an engine other than the FORQ search: the name of the engine, and the unit that it counts.
pub(crate) type Measure = [&'static str; 2];

impl Progress {
    /// What each engine other than the FORQ search has counted so far, such as `lazy product: 4096 states`.
    pub fn figures(&self) -> Vec<String> {
        self.counts.iter().map(|([engine, unit], count)| format!("{engine}: {count} {unit}")).collect()
    }
}

/// One line, with the figures of the engines that have any.
impl std::fmt::Display for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { phase, stems, periods, anchors_done, anchors, .. } = *self;
        let mut parts = self.figures();
        parts.extend((stems + periods > 0).then(|| {
            format!("FORQ: {stems} stems, {periods} periods, {anchors_done}/{anchors} accepting states done")
        }));
        let is_search = ["product", "stems", "periods"].contains(&phase);
        if parts.is_empty() || !is_search {
            parts.insert(0, phase.to_owned());
        }
        f.write_str(&parts.join("; "))
    }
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

    /// Ends each question of a [`Checker`](crate::Checker) this long after its own start, so that one serves many.
    pub fn timeout_each(mut self, timeout: Duration) -> Self {
        self.time_for_each = Some(timeout);
        self
    }

    /// The budget of a question that starts now.
    pub(crate) fn for_question(&self) -> Self {
        let own_deadline = self.time_for_each.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { deadline: self.deadline.into_iter().chain(own_deadline).min(), ..self.clone() }
    }

    /// The budget of a race that starts now.
    pub(crate) fn for_race(&self) -> Self {
        Self { is_race_over: Some(Arc::default()), ..self.clone() }
    }

    /// Cancels what is still at work under a budget that came from [`Budget::for_race`].
    pub(crate) fn end_race(&self) {
        if let Some(is_over) = &self.is_race_over {
            is_over.store(true, Relaxed);
        }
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
        let is_race_over = self.is_race_over.as_ref().is_some_and(|is_over| is_over.load(Relaxed));
        if is_race_over || self.shared.cancelled.load(Relaxed) {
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

    pub(crate) fn count(&self, measure: Measure, more: usize) {
        self.report(|progress| match progress.counts.iter_mut().find(|(known, _)| *known == measure) {
            Some((_, count)) => *count += more,
            None => progress.counts.push((measure, more)),
        });
    }

    pub(crate) fn start(&self, attempt: &'static str) {
        self.report(|progress| {
            if !progress.attempts.contains(&attempt) {
                progress.attempts.push(attempt);
            }
        });
    }

    pub(crate) fn enter(&self, phase: &'static str) {
        self.report(|progress| progress.phase = phase);
    }
}
