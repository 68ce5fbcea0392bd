//! Shares the period searches out over time and threads.
//!
//! Each anchor gets a quantum of fuel. One that needs more goes to the back of the queue with a larger
//! quantum, so a hard anchor never hides an easy counterexample at another. Once W is final, such an
//! anchor gets a second job, under W's bounds, and whichever ends first stops the other.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Counterexample;
use super::anchors::{Anchor, Anchors};
use super::invariants::Invariants;
use super::periods::{Periods, Task};
use super::search::{Counts, Tuning};
use super::stems::Stems;
use super::targets::Targets;
use crate::support::budget::{Meter, Tap};
use crate::support::error::{Error, Result, within_fuel};
use crate::support::parallel;
use crate::support::sets::SetId;

/// A first attempt may take this many steps for each state and edge of the anchor's SCC.
const STEPS_PER_EDGE: u64 = 256;
const QUANTUM_GROWTH: u64 = 6;
/// Between attempts, a worker whose sets and rows have grown past this starts afresh.
const WORKER_BYTES: usize = 64 << 20;

/// The stems that periods are tested against, and all else that workers share.
pub(super) struct StemBases<'s, 'a> {
    pub(super) targets: &'s Targets<'a>,
    pub(super) minimal: &'s Stems,
    /// W, once it is final.
    pub(super) maximal: Option<&'s Stems>,
    pub(super) fresh: &'s Targets<'a>,
    pub(super) tuning: Tuning,
    pub(super) invariants: Option<&'s Mutex<Invariants>>,
}

impl StemBases<'_, '_> {
    /// Tests the anchor's periods against its minimal stems, or against those below a `bound` from W.
    pub(super) fn search(
        &self,
        anchor: &Anchor,
        bound: Option<SetId>,
        worker: &mut Periods,
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>> {
        let is_below =
            |&stem: &u32| bound.is_none_or(|b| self.targets.sets.is_subset(self.minimal.target(stem), b));
        let stems: Vec<u32> = self.minimal.words.members(anchor.state()).filter(is_below).collect();
        let mut import = |target: SetId| worker.targets.of(self.targets.generators(target));
        let imported: Vec<SetId> = stems.iter().map(|&stem| import(self.minimal.target(stem))).collect();
        let task = Task { anchor, bound: bound.map(import), stems: &imported };
        if let Some(bound) = task.bound.filter(|_| !self.tuning.lazy_sources) {
            worker.sources = worker.targets.sets.view(bound).iter().collect();
        }
        Ok(worker.search(&task, meter)?.map(|rejected| Counterexample {
            stem: self.minimal.spell(stems[rejected.stem], self.targets),
            period: rejected.period.iter().map(|&letter| worker.targets.letters.spell(letter)).collect(),
        }))
    }

    /// Goes on with a job, for as long as the meter allows.
    fn attempt(
        &self,
        job: &mut Job,
        worker: &mut Periods,
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>> {
        let Claim { number, anchor, .. } = &*job.claim;
        match &mut job.way {
            Way::Unbounded { sources, .. } => {
                worker.sources.clone_from(sources);
                let result = self.search(anchor, None, worker, meter);
                sources.clone_from(&worker.sources);
                if let (Ok(None), Some(invariants)) = (&result, self.invariants) {
                    lock(invariants).add_periods(*number, anchor, worker, &mut meter.with_fuel(u64::MAX))?;
                }
                result
            }
            Way::Bounded { bounds_done } => {
                let maximal = self.maximal.ok_or_else(|| Error::internal("W is not final"))?;
                for widest in maximal.words.members(anchor.state()).skip(*bounds_done) {
                    worker.sources.clear();
                    if let Some(found) = self.search(anchor, Some(maximal.target(widest)), worker, meter)? {
                        return Ok(Some(found));
                    }
                    *bounds_done += 1;
                }
                Ok(None)
            }
        }
    }
}

/// That an anchor has no counterexample.
struct Claim {
    /// The anchor's place in the order of all anchors.
    number: usize,
    anchor: Anchor,
    /// Closed once a job has proved the claim.
    open: Tap,
}

/// A way to prove a claim, with what earlier attempts have learnt.
enum Way {
    Unbounded { sources: Vec<u32>, has_rival: bool },
    Bounded { bounds_done: usize },
}

struct Job {
    claim: Arc<Claim>,
    way: Way,
    quantum: u64,
    failures: u32,
}

pub(super) struct Schedule<'a> {
    anchors: Anchors<'a>,
    started: usize,
    done: usize,
    deferred: VecDeque<Job>,
    /// Steps of all attempts so far.
    work: u64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Schedule<'a> {
    pub(super) fn new(anchors: Anchors<'a>) -> Self {
        Self { anchors, started: 0, done: 0, deferred: VecDeque::new(), work: 0 }
    }

    /// Whether an anchor has used up more than one quantum.
    pub(super) fn is_resisted(&self) -> bool {
        self.deferred.iter().any(|job| job.failures > 1)
    }

    fn next_job(&mut self, stems: &StemBases) -> Option<Job> {
        let Tuning { first_quantum, unbounded, .. } = stems.tuning;
        let bounded = Way::Bounded { bounds_done: 0 };
        if let Some(anchor) = self.anchors.next() {
            let quantum = first_quantum + STEPS_PER_EDGE.min(first_quantum) * anchor.graph.size() as u64;
            let way =
                if unbounded { Way::Unbounded { sources: Vec::new(), has_rival: false } } else { bounded };
            let claim = Arc::new(Claim { number: self.started, anchor, open: Tap::default() });
            self.started += 1;
            return Some(Job { claim, way, quantum, failures: 0 });
        }
        let mut job =
            std::iter::from_fn(|| self.deferred.pop_front()).find(|job| !job.claim.open.is_closed())?;
        if let (Way::Unbounded { has_rival: has_rival @ false, .. }, Some(_)) = (&mut job.way, stems.maximal)
        {
            *has_rival = true;
            let rival = Job { claim: job.claim.clone(), way: bounded, ..job };
            self.deferred.push_back(job);
            return Some(rival);
        }
        Some(job)
    }

    /// Works on jobs until all are done, one has a counterexample, or the fuel runs out.
    pub(super) fn run(
        &mut self,
        stems: &StemBases<'_, 'a>,
        workers: &mut Vec<Periods<'a>>,
        threads: usize,
        counts: &mut Counts,
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>> {
        // More workers repay their start only if there has been real work, and more is in sight.
        let in_sight = 2 * self.deferred.len() + self.anchors.edges_left();
        let threads = if self.work > stems.tuning.first_quantum { threads.min(in_sight).max(1) } else { 1 };
        workers.resize_with(workers.len().max(threads), || Periods::new(stems.fresh.clone()));
        let (shared, tap) = (Mutex::new((&mut *self, counts)), Tap::default());
        let work = |worker: &mut Periods<'a>| {
            let result =
                work_on_jobs(&shared, stems, worker, &mut meter.with_fuel(meter.remaining()).on_tap(&tap));
            if !matches!(within_fuel(result.as_ref().map_err(Error::clone)), Ok(None | Some(None))) {
                tap.close();
            }
            result
        };
        let mut outcome = Ok(None);
        for result in parallel::map(&mut workers[..threads], &work) {
            match result {
                Ok(None) => {}
                Ok(found) => return Ok(found),
                Err(error) if outcome.is_ok() || !error.is_out_of_fuel() => outcome = Err(error),
                Err(_) => {}
            }
        }
        // A worker stops without an error only when the queue is empty, and puts no job back after that.
        outcome
    }
}

fn work_on_jobs<'a>(
    shared: &Mutex<(&mut Schedule<'a>, &mut Counts)>,
    stems: &StemBases<'_, 'a>,
    worker: &mut Periods<'a>,
    meter: &mut Meter,
) -> Result<Option<Counterexample>> {
    loop {
        let Some(mut job) = lock(shared).0.next_job(stems) else { return Ok(None) };
        if worker.targets.bytes() + 64 * worker.rows.count() > WORKER_BYTES {
            *worker = Periods::new(stems.fresh.clone());
        }
        let claim = job.claim.clone();
        let quantum = &mut meter.with_fuel(job.quantum).on_tap(&claim.open);
        let outcome = within_fuel(stems.attempt(&mut job, worker, quantum))?;
        {
            let (schedule, counts) = &mut *lock(shared);
            counts.periods += std::mem::take(&mut worker.admitted);
            counts.most_sources = counts.most_sources.max(worker.sources.len());
            counts.anchors = schedule.started;
            schedule.work += quantum.used();
            match outcome {
                Some(Some(found)) => return Ok(Some(found)),
                Some(None) => {
                    schedule.done += usize::from(!claim.open.is_closed());
                    claim.open.close();
                }
                None => {
                    // An attempt that another thread cut short has not failed.
                    if quantum.remaining() == 0 {
                        (job.quantum, job.failures) =
                            (job.quantum.saturating_mul(QUANTUM_GROWTH), job.failures + 1);
                    }
                    schedule.deferred.push_back(job);
                }
            }
            meter.budget.report(|progress| {
                (progress.periods, progress.anchors_done, progress.anchors) =
                    (counts.periods, schedule.done, schedule.started);
            });
            if schedule.done == schedule.started && schedule.anchors.edges_left() == 0 {
                return Ok(None);
            }
        }
        meter.tick(quantum.used() as usize + 8 * claim.anchor.graph.size())?;
        meter.look()?;
    }
}
