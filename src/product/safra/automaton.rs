//! Multiplies a *region*, a strongly connected subgraph of the product, with a Safra automaton.
//!
//! The automaton's states and transitions are built only as the region needs them, and are kept for later regions.

use super::slice::{Slice, SliceId};
use super::trees::{Forest, Trees};
use crate::graph::explore::Exploration;
use crate::graph::pairs::PairNumbering;
use crate::graph::{Edge, StateId};
use crate::model::acceptance::{Acceptance, Mark, MarkSetId};
use crate::product::regions::{Condition, Region};
use crate::product::subsets::StepId;
use crate::support::cache::Cache;
use crate::support::error::{Error, Result};
use crate::support::id::{Id, id};
use crate::support::intern::{Interner, ListInterner};
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The most steps of the walk in `warmed_up`, which takes a Safra automaton past its transient first states.
const WARM_UP: usize = 256;

id! {
    pub(crate) struct SafraState;
}

/// The automaton starts a new tree for the runs that it does not follow yet. So it may start at any position of a word,
/// with an empty forest.
pub(crate) struct SafraAutomaton {
    trees: Trees,
    states: Interner<SafraState, Forest>,
    mark_sets: ListInterner<MarkSetId, Mark>,
    steps: Cache<SafraState, SliceId, (SafraState, MarkSetId)>,
}

pub(crate) struct Multiplied {
    /// A bottom SCC of the product. Its `origin` holds indices into `pairs`.
    pub(crate) bottom: Region<StepId>,
    /// A state of the region, and one of the Safra automaton.
    pub(crate) pairs: Table<StateId, (StateId, SafraState)>,
    pub(crate) condition: Condition,
}

/// The slice of each step of a region.
#[derive(Clone, Copy)]
pub(crate) struct Slices<'s> {
    pub(crate) of_step: &'s Table<StepId, Option<SliceId>>,
    pub(crate) all: &'s Table<SliceId, Slice>,
}

impl SafraAutomaton {
    pub(crate) fn new(trees: Trees) -> Self {
        Self {
            trees,
            states: Interner::default(),
            mark_sets: ListInterner::default(),
            steps: Cache::default(),
        }
    }

    #[inline]
    fn step(
        &mut self,
        state: SafraState,
        step: StepId,
        slices: Slices,
        meter: &mut Meter,
    ) -> (SafraState, MarkSetId) {
        let slice = slices.of_step[step].expect("each step of the region has its slice");
        self.steps.get(state, slice).unwrap_or_else(|| {
            meter.charge(cost::LOOK_UP * (8 + slices.all[slice].size()));
            let mut marks = Vec::new();
            let next = self.trees.step(&self.states[state], &slices.all[slice], &mut marks);
            let result = (self.states.intern(next), self.mark_sets.intern(&distinct(marks)));
            self.steps.insert(state, slice, result);
            result
        })
    }

    /// One bottom SCC of the product with a strongly connected region. Its acceptance condition is the conjunction of
    /// `condition` and that of the Safra automaton.
    ///
    /// The Safra automaton can read every path of the region from any of its states, and its verdict does not depend on
    /// where it starts. So each bottom SCC has a copy of every path of the region, and one such SCC is enough.
    pub(crate) async fn product(
        &mut self,
        region: &Region<StepId>,
        condition: &Condition,
        slices: Slices<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Multiplied> {
        let start = self.warmed_up(region, slices, meter);
        let mut product = Exploration::numbered_by(PairNumbering::new(region.graph.len()), [start]);
        let mut kinds = Interner::<MarkSetId, _>::default();
        while let Some((node, state)) = product.next_state() {
            for edge in region.graph.out(node) {
                let (next, marks) = self.step(state, edge.label, slices, meter);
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
        let bottom = if pairs.len() == region.graph.len() { Some(product) } else { { product }.bottom_scc() };
        let bottom = bottom.ok_or_else(|| Error::internal("a Safra automaton is stuck"))?;

        let offset = condition.mark_count;
        let seen =
            distinct(kinds.values().iter().flat_map(|&(_, of_trees)| &self.mark_sets[of_trees]).copied());
        let rejection = Trees::rejection(&seen);
        let marks = |&(old, of_trees): &(MarkSetId, MarkSetId)| {
            condition.mark_sets[old]
                .iter()
                .copied()
                .chain(self.mark_sets[of_trees].iter().map(move |mark| mark.plus(offset)))
        };
        let mark_count = offset + rejection.mark_count().max(seen.last().map_or(0, |last| last.index() + 1));
        let formula = Acceptance::all(vec![condition.formula.clone(), rejection.shifted(offset)]);
        Ok(Multiplied {
            bottom,
            pairs,
            condition: Condition::new(formula, kinds.values().iter().map(marks).collect(), mark_count),
        })
    }

    pub(crate) fn state(&self, state: SafraState) -> &Forest {
        &self.states[state]
    }

    /// The end of a pseudo-random walk through the product. It is likely to be in a bottom SCC already, so that little
    /// else is explored from there.
    fn warmed_up(
        &mut self,
        region: &Region<StepId>,
        slices: Slices,
        meter: &mut Meter,
    ) -> (StateId, SafraState) {
        let (mut node, mut state) = (StateId::FIRST, self.states.intern(Forest::default()));
        let mut scrambled = 1u32;
        for _ in 0..WARM_UP.min(region.graph.size()) {
            scrambled = scrambled.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let edges = region.graph.out(node);
            let edge = edges[(scrambled >> 12).index() % edges.len()];
            node = edge.target;
            state = self.step(state, edge.label, slices, meter).0;
        }
        (node, state)
    }
}
