//! What a search is given, and what it counts on the way.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::alphabet::Pair;
use crate::graph::StateId;
use crate::reduce::Preorder;
use crate::support::budget::Budget;
use crate::support::parallel::SpareThreads;

pub(crate) struct Problem<'a> {
    pub(crate) pair: &'a Pair,
    /// A simulation on B, in which no two states are equivalent.
    pub(crate) order: Option<&'a Preorder>,
    /// Pairs `(p, q)` with L(p) ⊆ L(q).
    pub(crate) wins: &'a [(StateId, StateId)],
    /// Whether the stems alone may decide, if B is a safety automaton.
    pub(crate) stops_at_safety: bool,
    /// Whether a context starts without sources, or with every state that a stem of its anchor leads to.
    pub(crate) has_lazy_sources: bool,
    /// Settling states is tried if A has this many accepting states for each mark of B.
    pub(crate) settles_from: usize,
    /// An anchor's sources are tried apart once it has this many periods for each state.
    pub(crate) apart_from_periods: usize,
    /// Whether the final antichains are wanted, for a certificate.
    pub(crate) is_recorded: bool,
    pub(crate) spare_threads: &'a SpareThreads,
    pub(crate) counts: &'a Counts,
}

/// Sums over all searches for one question, or for `settled` and `most_sources` maxima. They outlive a search that is dropped half way.
#[derive(Default)]
pub(crate) struct Counts {
    pub(crate) stems: AtomicUsize,
    pub(crate) periods: AtomicUsize,
    pub(crate) anchors: AtomicUsize,
    pub(crate) settled: AtomicUsize,
    pub(crate) proved_apart: AtomicUsize,
    pub(crate) most_sources: AtomicUsize,
}

impl Counts {
    /// Words are counted in batches of this many, so that threads seldom meet here.
    pub(super) const BATCH: usize = 64;

    pub(super) fn add_stems(&self, stems: usize, budget: &Budget) {
        let total = self.stems.fetch_add(stems, Relaxed) + stems;
        budget.report(|progress| progress.stems = total);
    }

    pub(super) fn add_periods(&self, periods: usize, sources: usize, budget: &Budget) {
        self.most_sources.fetch_max(sources, Relaxed);
        let total = self.periods.fetch_add(periods, Relaxed) + periods;
        budget.report(|progress| progress.periods = total);
    }
}
