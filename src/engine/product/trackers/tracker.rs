//! Runs any of the constructions on demand, beside a region of the product.

use std::hash::Hash;
use std::sync::Arc;

use super::view::{View, ViewId};
use crate::engine::product::regions::{Condition, Region};
use crate::engine::product::subsets::StepId;
use crate::graph::components::ComponentId;
use crate::graph::explore::Exploration;
use crate::graph::pairs::PairNumbering;
use crate::graph::{Edge, StateId};
use crate::logic::acceptance::{Formula, Mark, MarkSetId};
use crate::support::cache::Cache;
use crate::support::error::{Error, Result};
use crate::support::id::{Id, id};
use crate::support::intern::{Interner, ListInterner};
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The most steps that a tracker takes to leave its first states behind.
const WARM_UP: usize = 256;

id! {
    pub(crate) struct TrackerState;
}

pub(crate) trait Construction {
    /// The default follows no run yet. A tracker picks up runs as they come, so it may start at any time.
    type State: Default + Hash + Eq;

    /// The next state. The marks of the step are added to `marks`.
    fn step(&mut self, state: &Self::State, view: &View, marks: &mut Vec<Mark>) -> Self::State;

    /// Holds iff no run in the part accepts, on paths that have only the `seen` marks, which are sorted.
    fn rejection(&self, seen: &[Mark]) -> Formula;
}

pub(crate) struct Tracker<C: Construction> {
    construction: C,
    states: Interner<TrackerState, C::State>,
    mark_sets: ListInterner<MarkSetId, Mark>,
    steps: Cache<TrackerState, ViewId, (TrackerState, MarkSetId)>,
}

pub(crate) struct Multiplied {
    /// Its origins are places among the `pairs`.
    pub(crate) bottom: Region<StepId>,
    /// A state of the region, and one of the tracker.
    pub(crate) pairs: Table<StateId, (StateId, TrackerState)>,
    pub(crate) condition: Condition,
}

/// The view of each step of a region.
pub(crate) type Views<'v> = (&'v Table<StepId, ViewId>, &'v Table<ViewId, View>);

impl<C: Construction> Tracker<C> {
    pub(crate) fn new(construction: C) -> Self {
        Self {
            construction,
            states: Interner::default(),
            mark_sets: ListInterner::default(),
            steps: Cache::default(),
        }
    }

    #[inline]
    fn step(
        &mut self,
        state: TrackerState,
        step: StepId,
        (view_of, views): Views,
        meter: &mut Meter,
    ) -> (TrackerState, MarkSetId) {
        let view = view_of[step];
        self.steps.get(state, view).unwrap_or_else(|| {
            meter.charge(cost::LOOK_UP * (8 + views[view].size()));
            let mut marks = Vec::new();
            let next = self.construction.step(&self.states[state], &views[view], &mut marks);
            let result = (self.states.intern(next), self.mark_sets.intern(&distinct(marks)));
            self.steps.insert(state, view, result);
            result
        })
    }

    /// One bottom SCC of the product with a strongly connected region, under both conditions.
    ///
    /// The tracker can read every path of the region from any of its states, and its verdict does not depend on
    /// where it starts. So each bottom SCC has all those paths, and one is enough.
    pub(crate) async fn product(
        &mut self,
        (region, condition): (&Region<StepId>, &Condition),
        views: Views<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Multiplied> {
        let start = self.warmed_up(region, views, meter);
        let mut product = Exploration::numbered_by(PairNumbering::new(region.graph.len()), [start]);
        let mut kinds = Interner::<MarkSetId, _>::default();
        while let Some((node, state)) = product.next_state() {
            for edge in region.graph.out(node) {
                let (next, marks) = self.step(state, edge.label, views, meter);
                product.add(Edge {
                    target: (edge.target, next),
                    marks: kinds.intern((edge.marks, marks)),
                    label: edge.label,
                });
            }
            meter.charge(2 * cost::LOOK_UP * (1 + region.graph.out(node).len()));
            meter.pause().await?;
        }
        let (pairs, product) = (product.states.into_keys(), Region::whole(product.graph));
        let bottom = match pairs.len() == region.graph.len() {
            true => Some(product),
            false => { product }.split(|_| true, |component| component == ComponentId::FIRST).pop(),
        };
        let bottom = bottom.ok_or_else(|| Error::internal("a tracker is stuck"))?;

        let offset = condition.mark_count;
        let seen = distinct(kinds.values().iter().flat_map(|&(_, own)| &self.mark_sets[own]).copied());
        let rejection = self.construction.rejection(&seen);
        let marks = |&(old, own): &(MarkSetId, MarkSetId)| {
            condition.mark_sets[old]
                .iter()
                .copied()
                .chain(self.mark_sets[own].iter().map(move |mark| mark.plus(offset)))
        };
        let mark_count = offset + rejection.mark_count().max(seen.last().map_or(0, |last| last.index() + 1));
        let formula = Formula::all(vec![condition.formula.clone(), rejection.shifted(offset)]);
        Ok(Multiplied {
            bottom,
            pairs,
            condition: Condition::new(formula, kinds.values().iter().map(marks).collect(), mark_count),
        })
    }

    /// The [`product`](Self::product), with the origins of the region.
    pub(crate) async fn multiply(
        &mut self,
        (region, condition): (Arc<Region<StepId>>, &Condition),
        views: Views<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<(Region<StepId>, Condition)> {
        let Multiplied { mut bottom, pairs, condition } =
            self.product((&region, condition), views, meter).await?;
        bottom.origin.iter_mut().for_each(|origin| *origin = region.origin[pairs[*origin].0]);
        Ok((bottom, condition))
    }

    pub(crate) fn state(&self, state: TrackerState) -> &C::State {
        &self.states[state]
    }

    /// The end of a scrambled walk, which is likely to be in a bottom SCC already.
    fn warmed_up(
        &mut self,
        region: &Region<StepId>,
        views: Views,
        meter: &mut Meter,
    ) -> (StateId, TrackerState) {
        let (mut node, mut state) = (StateId::FIRST, self.states.intern(C::State::default()));
        let mut scrambled = 1u32;
        for _ in 0..WARM_UP.min(region.graph.size()) {
            scrambled = scrambled.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let edges = region.graph.out(node);
            let edge = edges[(scrambled >> 12).index() % edges.len()];
            (node, state) = (edge.target, self.step(state, edge.label, views, meter).0);
        }
        (node, state)
    }
}
