//! Shares the anchors out over time and threads.
//!
//! Each anchor gets a *quantum* of turns. One that needs more goes to the back of the queue with a larger
//! quantum, so a hard anchor never hides an easy counterexample at another.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::anchors::{Anchor, Anchors};
use super::invariants::Invariants;
use super::periods::Periods;
use super::problem::Problem;
use super::stems::Stems;
use crate::automaton::word::LassoWord;
use crate::graph::StateId;
use crate::support::error::Result;
use crate::support::meter::{Meter, TURN};
use crate::support::parallel::{first_found, lock};
use crate::support::step::{Task, as_long_as};

/// A first quantum has this many turns, and the fuel for `FIRST_PASSES` over the anchor's SCC.
const FIRST_TURNS: usize = 8;
const FIRST_PASSES: usize = 128;
const QUANTUM_GROWTH: usize = 6;
/// Between anchors, a thread whose pools have grown past this starts afresh.
const MOST_POOL_BYTES: usize = 64 << 20;

/// Searches the periods of one anchor for a counterexample.
type AnchorSearch<'a> =
    dyn for<'w> Fn(&'w mut Periods<'a>, &'w mut Meter<'a>) -> Task<'w, Option<LassoWord>> + Sync;

struct Job {
    anchor: Arc<Anchor>,
    /// What earlier quanta have found out.
    sources: Vec<StateId>,
    quantum: usize,
}

struct Queue<'a> {
    fresh: Anchors<'a>,
    deferred: VecDeque<Job>,
    done: usize,
}

pub(super) struct Schedule<'a> {
    problem: &'a Problem<'a>,
    stems: &'a Stems<'a>,
    queue: Mutex<Queue<'a>>,
    invariants: Option<Mutex<Invariants>>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, stems: &'a Stems<'a>, anchors: Anchors<'a>) -> Self {
        let queue = Mutex::new(Queue { fresh: anchors, deferred: VecDeque::new(), done: 0 });
        Self { problem, stems, queue, invariants: problem.is_recorded.then(Mutex::default) }
    }

    /// Runs `search` on each anchor, until it finds something.
    pub(super) async fn first_counterexample(
        &self,
        meter: &Meter<'a>,
        search: &AnchorSearch<'a>,
    ) -> Result<Option<LassoWord>> {
        meter.budget.enter("periods");
        let new_worker = || -> Task<_> { Box::pin(self.work(search, meter.fork())) };
        first_found(self.problem.spare_threads, || self.jobs_in_sight(), new_worker).await
    }

    pub(super) fn into_invariants(self) -> Option<Invariants> {
        self.invariants?.into_inner().ok()
    }

    fn jobs_in_sight(&self) -> usize {
        let queue = lock(&self.queue);
        queue.deferred.len() + queue.fresh.edges_left()
    }

    fn next_job(&self, meter: &mut Meter) -> Option<Job> {
        let mut queue = lock(&self.queue);
        let Some(anchor) = queue.fresh.next(meter) else { return queue.deferred.pop_front() };
        self.problem.counts.anchors.fetch_add(1, Relaxed);
        let quantum = FIRST_TURNS + FIRST_PASSES * anchor.graph.pass_cost() / TURN;
        Some(Job { anchor: Arc::new(anchor), sources: Vec::new(), quantum })
    }

    /// Ends when the queue is empty. A job that is put back later has its own worker to take it up.
    async fn work(&self, search: &AnchorSearch<'a>, mut meter: Meter<'a>) -> Result<Option<LassoWord>> {
        let (meter, mut pools) = (&mut meter, None);
        while let Some(Job { anchor, sources, quantum }) = self.next_job(meter) {
            pools.take_if(|periods: &mut Periods| periods.pools.bytes() > MOST_POOL_BYTES);
            let periods = pools.get_or_insert_with(|| Periods::new(self.problem, self.stems, anchor.clone()));
            periods.begin(anchor.clone(), sources, meter);
            let mut turns = 0..quantum;
            let outcome =
                as_long_as(|| turns.next().is_some() || self.jobs_in_sight() == 0, search(periods, meter))
                    .await?;
            periods.count(meter);
            match outcome {
                Some(Some(counterexample)) => return Ok(Some(counterexample)),
                Some(None) => self.finish(periods, meter)?,
                None => {
                    let (sources, quantum) = (
                        std::mem::take(&mut periods.closure.sources),
                        quantum.saturating_mul(QUANTUM_GROWTH),
                    );
                    lock(&self.queue).deferred.push_back(Job { anchor, sources, quantum });
                }
            }
        }
        Ok(None)
    }

    fn finish(&self, periods: &mut Periods, meter: &mut Meter) -> Result<()> {
        if let Some(invariants) = &self.invariants {
            lock(invariants).add_periods(periods, meter)?;
        }
        let mut queue = lock(&self.queue);
        queue.done += 1;
        meter
            .budget
            .report(|progress| (progress.anchors_done, progress.anchors) = (queue.done, queue.fresh.count));
        Ok(())
    }
}
