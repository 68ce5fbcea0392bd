//! Finds the minimal periods of one anchor, by extending words letter by letter until no new minimal context appears.
//!
//! Contexts are taken over a fixed list of states of B, the *sources*. `periods.rs` chooses that list, and starts the
//! search over when the list grows.

use super::anchors::Anchor;
use super::antichain::{Antichains, Spelling, WordId};
use super::contexts::{ByContext, ContextId, Contexts};
use super::rcat::Rcat;
use super::rows::RowId;
use super::targets::{Target, Targets};
use crate::graph::StateId;
use crate::support::error::Result;
use crate::support::meter::Meter;

/// One thread's interned targets and contexts, and its cached steps between them. They do not depend on the anchor, so
/// they are kept from one anchor to the next.
pub(super) struct Pools<'a> {
    pub(super) targets: Targets<'a>,
    pub(super) rcat: Rcat,
    pub(super) contexts: Contexts,
}

impl<'a> Pools<'a> {
    pub(super) fn new(targets: Targets<'a>) -> Self {
        Self { rcat: Rcat::new(&targets), contexts: Contexts::new(&targets), targets }
    }

    pub(super) fn bytes(&self) -> usize {
        self.targets.sets.bytes() + self.rcat.tests.bytes() + self.contexts.bytes()
    }
}

/// An anchor, and the targets of its stems in one thread's pools.
#[derive(Clone, Copy)]
pub(super) struct Site<'s> {
    pub(super) anchor: &'s Anchor,
    pub(super) stems: &'s [Target],
}

impl Site<'_> {
    pub(super) fn each_stem_has_one_of(
        &self,
        states: impl Iterator<Item = StateId> + Clone,
        targets: &Targets,
    ) -> bool {
        self.stems.iter().all(|&stem| states.clone().any(|state| targets.sets.contains(stem, state)))
    }
}

pub(super) struct MinimalPeriods {
    /// The states of B that a context has rows for. Sorted.
    pub(super) sources: Vec<StateId>,
    pub(super) words: Antichains<ContextId>,
    /// The period whose extensions are offered to `words` next. `None` at the start, where the empty word is extended.
    to_extend: Option<WordId>,
}

impl MinimalPeriods {
    pub(super) fn new() -> Self {
        Self { sources: Vec::new(), words: Antichains::new(0), to_extend: None }
    }

    pub(super) fn start_over(&mut self, sources: Vec<StateId>) {
        self.sources = sources;
        self.to_extend = None;
    }

    /// The next word whose context is above that of no earlier word at the same state of A. That state need not be the
    /// anchor. `None` once the antichains are complete.
    pub(super) async fn next(
        &mut self,
        site: Site<'_>,
        pools: &mut Pools<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<WordId>> {
        self.extend(site, pools, meter).await?;
        meter.pause().await?;
        self.to_extend = self.words.admit(&ByContext(&pools.contexts, &pools.targets), meter);
        Ok(self.to_extend)
    }

    /// Each minimal word, as its state in the anchor's graph and its context.
    pub(super) fn members(&self, anchor: &Anchor) -> Vec<(StateId, ContextId)> {
        let members = anchor.graph.states().flat_map(|state| self.words.members(state));
        members.map(|word| (self.words.state(word), self.words.value(word))).collect()
    }

    async fn extend(&mut self, site: Site<'_>, pools: &mut Pools<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let Self { sources, words, to_extend } = self;
        let Pools { targets, rcat, contexts } = pools;
        let parent = *to_extend;
        let context = match parent {
            Some(word) => words.value(word),
            None => {
                words.reset(site.anchor.graph.len());
                contexts.of_empty_word(sources, targets, meter)
            }
        };
        rcat.set_word(contexts.planes(context));
        for edge in site.anchor.edges(parent.map(|word| words.state(word))) {
            for &class in rcat.classes(edge.label, targets, meter).await? {
                meter.pause().await?;
                let mut next = contexts.step(context, class, targets, meter);
                if targets.has_winners() {
                    next = contexts.arrived_at(next, site.anchor.origin[edge.target], targets, meter);
                    // If each stem's target has a source whose row is `WON`, B accepts every lasso whose period starts
                    // with this word, so the word can be dropped.
                    let won =
                        sources.iter().zip(&contexts.lists[next]).filter(|(_, row)| **row == RowId::WON);
                    if site.each_stem_has_one_of(won.map(|(&source, _)| source), targets) {
                        continue;
                    }
                }
                let spelling = Spelling { parent, letter: Some(class) };
                words.offer(edge.target, next, spelling, &ByContext(contexts, targets), meter);
            }
        }
        Ok(())
    }
}
