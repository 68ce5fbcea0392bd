//! Shares the period searches out over time and threads.
//!
//! Each anchor gets a quantum of fuel. One that needs more goes to the back of the queue with a larger
//! quantum, so a hard anchor never hides an easy counterexample at another.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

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

    /// Gives a job one quantum without a bound, and one under the bounds. Either can finish it.
    fn attempt(
        &self,
        job: &mut Job,
        worker: &mut Periods,
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>> {
        let mut result = Err(Error::out_of_fuel());
        if self.tuning.unbounded {
            worker.sources.clone_from(&job.sources);
            result = meter.lend(job.quantum, |meter| self.search(&job.anchor, None, worker, meter));
            job.sources.clone_from(&worker.sources);
        }
        if let (Ok(None), Some(invariants)) = (&result, self.invariants) {
            lock(invariants).add_periods(job.number, &job.anchor, worker, &mut meter.with_fuel(u64::MAX))?;
        }
        let Some(maximal) = self.maximal.filter(|_| result.as_ref().is_err_and(Error::is_out_of_fuel)) else {
            return result;
        };
        meter.lend(job.quantum, |meter| {
            for widest in maximal.words.members(job.anchor.state()).skip(job.bounds_done) {
                worker.sources.clear();
                if let Some(found) = self.search(&job.anchor, Some(maximal.target(widest)), worker, meter)? {
                    return Ok(Some(found));
                }
                job.bounds_done += 1;
            }
            Ok(None)
        })
    }
}

struct Job {
    /// The anchor's place in the order of all anchors.
    number: usize,
    anchor: Anchor,
    quantum: u64,
    attempts: u32,
    /// What earlier attempts have learnt.
    sources: Vec<u32>,
    bounds_done: usize,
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
        self.deferred.iter().any(|job| job.attempts > 1)
    }

    fn next_job(&mut self, tuning: Tuning) -> Option<Job> {
        let Some(anchor) = self.anchors.next() else { return self.deferred.pop_front() };
        let quantum =
            tuning.first_quantum + STEPS_PER_EDGE.min(tuning.first_quantum) * anchor.graph.size() as u64;
        self.started += 1;
        Some(Job {
            number: self.started - 1,
            anchor,
            quantum,
            attempts: 0,
            sources: Vec::new(),
            bounds_done: 0,
        })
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
        let in_sight = self.deferred.len() + self.anchors.edges_left();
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
        let Some(mut job) = lock(shared).0.next_job(stems.tuning) else { return Ok(None) };
        if worker.targets.bytes() + 64 * worker.rows.count() > WORKER_BYTES {
            *worker = Periods::new(stems.fresh.clone());
        }
        let before = meter.used();
        let outcome = within_fuel(stems.attempt(&mut job, worker, meter))?;
        let size = job.anchor.graph.size();
        {
            let (schedule, counts) = &mut *lock(shared);
            counts.periods += std::mem::take(&mut worker.admitted);
            counts.most_sources = counts.most_sources.max(worker.sources.len());
            counts.anchors = schedule.started;
            schedule.work += meter.used() - before;
            match outcome {
                Some(Some(found)) => return Ok(Some(found)),
                Some(None) => schedule.done += 1,
                None => {
                    (job.quantum, job.attempts) =
                        (job.quantum.saturating_mul(QUANTUM_GROWTH), job.attempts + 1);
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
        meter.tick(8 * size)?;
        meter.look()?;
    }
}
