//! The steps and counts that are recorded while a question is decided, which `--stats` prints.

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;

use super::event::Event;
use crate::forq::Counts;

/// What was done to answer a question. The texts are for people, and their wording may change.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Each step of the strategy, with its reason. The last one gave the answer.
    pub steps: Vec<String>,
    /// Minterm classes, if they were few enough to be computed once.
    pub classes: Option<usize>,
    /// Minimal stems admitted to U.
    pub minimal_stems: usize,
    /// Always 0, since the search needs no maximal stems.
    pub maximal_stems: usize,
    /// Periods admitted to V.
    pub periods: usize,
    /// Accepting states whose periods were searched.
    pub anchors: usize,
    /// The most rows in a context.
    pub sources: usize,
    /// The same steps as values, one for each text in `steps`.
    #[serde(skip)]
    pub(crate) events: Vec<Event>,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|step| writeln!(f, "step: {step}"))?;
        if self.minimal_stems + self.periods == 0 {
            return Ok(());
        }
        writeln!(f, "stems: {} minimal, {} maximal", self.minimal_stems, self.maximal_stems)?;
        write!(
            f,
            "periods: {} at {} anchors, with up to {} sources",
            self.periods, self.anchors, self.sources
        )
    }
}

impl Stats {
    pub(super) fn record(&mut self, event: Event) {
        if event != Event::ProjectionIncluded || !self.events.contains(&event) {
            self.steps.push(event.to_string());
            self.events.push(event);
        }
    }

    pub(super) fn forget_steps(&mut self) {
        self.steps.clear();
        self.events.clear();
    }

    pub(super) fn append(&mut self, later: Self) {
        self.steps.extend(later.steps);
        self.events.extend(later.events);
        self.classes = later.classes;
        self.minimal_stems += later.minimal_stems;
        self.periods += later.periods;
        self.anchors += later.anchors;
        self.sources = self.sources.max(later.sources);
    }

    pub(super) fn add(&mut self, counts: &Counts) {
        self.minimal_stems += counts.stems.load(Relaxed);
        self.periods += counts.periods.load(Relaxed);
        self.anchors += counts.anchors.load(Relaxed);
        self.sources = self.sources.max(counts.most_sources.load(Relaxed));
    }
}
