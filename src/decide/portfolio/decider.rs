//! Defines `Decider`, the state that all attempts on one inclusion share: the two sides, the settings, the budget and
//! the statistics. The other files of this folder add the methods that make each attempt's job.

use std::sync::Mutex;

use super::preparation::Preparation;
use crate::decide::event::Event;
use crate::decide::stats::Stats;
use crate::forq::Counts;
use crate::model::Leaf;
use crate::support::budget::Budget;
use crate::support::meter::{Meter, TURN};
use crate::support::parallel::{SpareThreads, lock};
use crate::support::settings::{Settings, Technique};

/// The fuel that each state and edge adds to `Decider::head_start`. It amounts to a few passes over the input.
const HEAD_START_STEPS: usize = 48;

/// Whether `right` accepts every word of `left`. Both have letters, or both have propositions.
#[derive(Clone, Copy)]
pub(crate) struct Inclusion<'a> {
    pub(crate) left: &'a Leaf,
    pub(crate) right: &'a Leaf,
    /// What earlier questions have found out about `right`.
    pub(crate) prepared: Option<&'a Preparation>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    Deciding,
    /// The inclusion is known to hold, and its proof is to be recorded.
    Certifying,
}

pub(super) struct Decider<'a> {
    pub(super) inclusion: Inclusion<'a>,
    pub(super) phase: Phase,
    pub(super) settings: Settings,
    pub(super) budget: &'a Budget,
    pub(super) stats: Mutex<&'a mut Stats>,
    pub(super) counts: Counts,
    pub(super) spare_threads: SpareThreads,
}

impl<'a> Decider<'a> {
    pub(super) fn new(
        inclusion: Inclusion<'a>,
        phase: Phase,
        settings: Settings,
        budget: &'a Budget,
        stats: &'a mut Stats,
    ) -> Self {
        let (counts, spare_threads) = Default::default();
        Self { inclusion, phase, settings, budget, stats: Mutex::new(stats), counts, spare_threads }
    }

    pub(super) fn meter(&self) -> Meter<'_> {
        Meter::with_turn(self.budget, self.settings.pace.turn)
    }

    pub(super) fn uses(&self, technique: Technique) -> bool {
        self.settings.uses(technique)
    }

    pub(super) fn record(&self, event: Event) {
        lock(&self.stats).record(event);
    }

    /// The number of turns in which most pairs with this many states and edges are decided. This *head start* is the
    /// unit in which the delays of attempts are given.
    pub(super) fn head_start(&self, size: usize) -> usize {
        self.settings.pace.head_start + HEAD_START_STEPS * size / TURN
    }
}
