//! The input of a FORQ search, and the statistics that it gathers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::reduce::Stage;
use crate::support::budget::Budget;
use crate::support::parallel::SpareThreads;
use crate::support::settings::{Settings, Technique};

pub(crate) struct Problem<'a> {
    /// The two automata and what is known about them. The search records a proof if `Stage::history` is present.
    pub(crate) stage: &'a Stage,
    pub(crate) settings: Settings,
    pub(crate) spare_threads: &'a SpareThreads,
    pub(crate) counts: &'a Counts,
}

impl Problem<'_> {
    /// Whether every infinite run of B accepts, and the search may rely on that.
    pub(crate) fn relies_on_safety(&self) -> bool {
        self.settings.uses(Technique::Safety) && self.stage.pair.right.is_safety()
    }
}

/// Statistics of all FORQ searches for one question, including searches that were abandoned half way. `settled` and
/// `most_sources` are the largest of any search, and the others are sums.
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
    /// Words are counted in batches of this many, so that threads seldom contend for the counters.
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
