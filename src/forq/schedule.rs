//! Shares time and threads among the anchors.
//!
//! The search of each anchor gets a number of turns, its *quantum*. An anchor that needs more goes to the back of the
//! queue, and later starts over with a larger quantum. So a hard anchor never hides an easy counterexample at another.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::anchors::{Anchor, Anchors};
use super::invariants::Invariants;
use super::periods::Periods;
use super::problem::Problem;
use super::stems::Stems;
use crate::graph::StateId;
use crate::support::error::Result;
use crate::support::meter::{Meter, TURN};
use crate::support::parallel::lock;

/// An anchor's first quantum has this many turns, plus the fuel for `FIRST_PASSES` passes over its SCC.
const FIRST_TURNS: usize = 8;
const FIRST_PASSES: usize = 128;
const QUANTUM_GROWTH: usize = 6;
/// A thread whose `Pools` have grown past this size discards them before its next anchor.
const MOST_POOL_BYTES: usize = 64 << 20;

/// The turns that an anchor gets before it goes to the back of the queue.
pub(super) struct Quantum {
    granted: usize,
    spent: usize,
}

impl Quantum {
    /// Uses up a turn, and returns whether the quantum still had one.
    pub(super) fn spend_turn(&mut self) -> bool {
        self.spent += 1;
        self.spent <= self.granted
    }
}

/// What one thread keeps from one anchor to the next.
pub(super) type Worker<'a> = Option<Periods<'a>>;

struct AnchorTask {
    anchor: Arc<Anchor>,
    /// The states of B that contexts need rows for, as far as earlier quanta of this anchor have found them.
    sources: Vec<StateId>,
    turns: usize,
}

struct Queue {
    fresh: Anchors,
    requeued: VecDeque<AnchorTask>,
    done: usize,
}

pub(super) struct Schedule<'a> {
    problem: &'a Problem<'a>,
    stems: &'a Stems<'a>,
    queue: Mutex<Queue>,
    invariants: Option<Mutex<Invariants>>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, stems: &'a Stems<'a>, anchors: Anchors) -> Self {
        let queue = Mutex::new(Queue { fresh: anchors, requeued: VecDeque::new(), done: 0 });
        Self { problem, stems, queue, invariants: problem.stage.history.is_some().then(Mutex::default) }
    }

    pub(super) fn into_invariants(self) -> Option<Invariants> {
        self.invariants?.into_inner().ok()
    }

    /// An estimate of how many anchors are waiting for a thread. It is 0 only if there are none.
    pub(super) fn waiting(&self) -> usize {
        let queue = lock(&self.queue);
        queue.requeued.len() + queue.fresh.waiting()
    }

    fn next_job(&self, meter: &mut Meter) -> Option<AnchorTask> {
        let mut queue = lock(&self.queue);
        let Some(anchor) = queue.fresh.next(meter) else { return queue.requeued.pop_front() };
        self.problem.counts.anchors.fetch_add(1, Relaxed);
        let turns = FIRST_TURNS + FIRST_PASSES * anchor.graph.pass_cost() / TURN;
        Some(AnchorTask { anchor: Arc::new(anchor), sources: Vec::new(), turns })
    }

    /// Sets the worker up for the next anchor. `None` if no anchor is waiting. The worker may then stop: if another
    /// worker puts its anchor back into the queue later, that worker is still there to take it up again.
    pub(super) fn next<'w>(
        &self,
        worker: &'w mut Worker<'a>,
        meter: &mut Meter,
    ) -> Option<(&'w mut Periods<'a>, Quantum)> {
        let AnchorTask { anchor, sources, turns } = self.next_job(meter)?;
        worker.take_if(|periods| periods.pools.bytes() > MOST_POOL_BYTES);
        let periods = worker.get_or_insert_with(|| Periods::new(self.problem, self.stems, anchor.clone()));
        periods.begin(anchor, sources, meter);
        Some((periods, Quantum { granted: turns, spent: 0 }))
    }

    pub(super) fn requeue(&self, periods: &mut Periods, quantum: Quantum, meter: &Meter) {
        periods.count(meter);
        let sources = std::mem::take(&mut periods.closure.sources);
        let turns = quantum.granted.saturating_mul(QUANTUM_GROWTH);
        lock(&self.queue).requeued.push_back(AnchorTask { anchor: periods.anchor.clone(), sources, turns });
    }

    pub(super) fn finish(&self, periods: &mut Periods, meter: &mut Meter) -> Result<()> {
        periods.count(meter);
        if let Some(invariants) = &self.invariants {
            lock(invariants).add_periods(periods, meter)?;
        }
        let mut queue = lock(&self.queue);
        queue.done += 1;
        meter.budget.report(|progress| {
            progress.anchors_done = queue.done;
            progress.anchors = queue.fresh.count;
        });
        Ok(())
    }
}
