//! The paper's Cxt: the contexts by which periods are ordered, and the step from one context to the next.
//!
//! A context is an interned list of *rows*, one for each of some states of B, the *sources*. A row says where the
//! period leads B from its source, and past which marks (see `rows.rs`). Steps are cached. A step depends only on the
//! rows and not on which sources they belong to, so the steps computed for one anchor serve the other anchors too.

use super::antichain::{Order, Summary};
use super::rows::{RowId, Rows};
use super::targets::{Target, Targets};
use crate::alphabet::classes::ClassId;
use crate::graph::components::live_states;
use crate::graph::{Edge, Graph, StateId};
use crate::support::cache::SmallCache;
use crate::support::id::{Id, id, numbered};
use crate::support::intern::ListInterner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// A context, in its [`Contexts`].
    pub(super) struct ContextId;
}

/// One thread's pool of contexts. Its rows hold ids of one pool of [`Targets`], and must be used with that pool only.
pub(super) struct Contexts {
    pub(super) rows: Rows,
    pub(super) lists: ListInterner<ContextId, RowId>,
    summaries: Table<ContextId, Summary>,
    steps: SmallCache<ContextId, ClassId, ContextId>,
    arrivals: SmallCache<ContextId, StateId, ContextId>,
    /// The rows of the context under construction.
    draft: Vec<RowId>,
}

impl Contexts {
    pub(super) fn new(targets: &Targets) -> Self {
        Self {
            rows: Rows::new(targets),
            lists: ListInterner::default(),
            summaries: Table::default(),
            steps: SmallCache::default(),
            arrivals: SmallCache::default(),
            draft: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.rows.bytes() + 48 * self.summaries.len() + size_of_val(self.lists.lists().items())
    }

    fn intern_draft(&mut self, meter: &mut Meter) -> ContextId {
        meter.charge(cost::LOOK_UP + 2 * cost::VISIT * self.draft.len());
        let context = self.lists.intern(&self.draft);
        if self.summaries.is_next(context) {
            self.summaries.push(Summary::of_parts(self.draft.iter().map(|&row| self.rows.summaries[row]), 7));
        }
        self.draft.clear();
        context
    }

    pub(super) fn of_empty_word(
        &mut self,
        sources: &[StateId],
        targets: &mut Targets,
        meter: &mut Meter,
    ) -> ContextId {
        self.draft.extend(sources.iter().map(|&source| self.rows.start(source, targets, meter)));
        self.intern_draft(meter)
    }

    /// The context after one more letter.
    #[inline]
    pub(super) fn step(
        &mut self,
        context: ContextId,
        letter: ClassId,
        targets: &mut Targets,
        meter: &mut Meter,
    ) -> ContextId {
        self.steps.get(context, letter).unwrap_or_else(|| {
            self.draft
                .extend(self.lists[context].iter().map(|&row| self.rows.step(row, letter, targets, meter)));
            let next = self.intern_draft(meter);
            self.steps.insert(context, letter, next);
            next
        })
    }

    /// The context once A has arrived at `state`. A row becomes `RowId::WON` if it reaches a state of B that is known
    /// to accept every word that `state` accepts.
    pub(super) fn arrived_at(
        &mut self,
        context: ContextId,
        state: StateId,
        targets: &Targets,
        meter: &mut Meter,
    ) -> ContextId {
        self.arrivals.get(context, state).unwrap_or_else(|| {
            let judged =
                |&row: &RowId| if targets.is_won(state, self.rows.planes(row)[0]) { RowId::WON } else { row };
            self.draft.extend(self.lists[context].iter().map(judged));
            let arrived = self.intern_draft(meter);
            self.arrivals.insert(context, state, arrived);
            arrived
        })
    }

    /// All sets of states in the context's rows. The sets for the marks are subsets of the set for all runs, but Rcat
    /// still needs them: it reads only the edges of a set's greatest states under simulation, and a subset can have
    /// other greatest states.
    pub(super) fn planes(&self, context: ContextId) -> impl Iterator<Item = Target> {
        self.lists[context].iter().flat_map(|&row| self.rows.planes(row)).copied()
    }

    /// The sources from which B has an accepting run on the period repeated for ever, and is at a source after each
    /// repetition.
    ///
    /// Between two sources, different marks may lie on different runs. That is enough, since a cycle can be taken once
    /// for each mark.
    pub(super) fn accepting_sources(
        &self,
        sources: &[StateId],
        context: ContextId,
        targets: &Targets,
        meter: &mut Meter,
    ) -> Vec<StateId> {
        let (sets, required) = (&targets.sets, targets.right.required());
        // Node i of this graph stands for `sources[i]`, and its edges lead to the sources that its row reaches.
        let mut graph = Graph::default();
        for (node, &row) in numbered(self.lists[context].iter()) {
            let (plain, marked) = (self.rows.planes(row)[0], &self.rows.planes(row)[1..]);
            if row == RowId::WON {
                graph.rows.push_item(Edge { target: node, marks: required, label: () });
            }
            let mut add = |index: usize| {
                let marks =
                    (0..marked.len()).filter(|&mark| sets.contains(marked[mark], sources[index])).collect();
                graph.rows.push_item(Edge { target: StateId::new(index), marks, label: () });
            };
            if sets.len(plain) < sources.len() / 4 {
                sets.view(plain)
                    .iter()
                    .filter_map(|state| sources.binary_search(&state).ok())
                    .for_each(&mut add);
            } else {
                (0..sources.len()).filter(|&index| sets.contains(plain, sources[index])).for_each(&mut add);
            }
            graph.rows.close();
        }
        meter.charge(4 * (cost::LOOK_UP + graph.pass_cost()));
        let is_live = live_states(&graph, required);
        numbered(sources.iter()).filter(|&(index, _)| is_live[index]).map(|(_, &source)| source).collect()
    }
}

/// The order on periods.
pub(super) struct ByContext<'a>(pub(super) &'a Contexts, pub(super) &'a Targets<'a>);

impl Order<ContextId> for ByContext<'_> {
    #[inline]
    fn summary(&self, context: ContextId) -> Summary {
        self.0.summaries[context]
    }

    #[inline]
    fn is_below(&self, lower: ContextId, upper: ContextId) -> bool {
        let Self(Contexts { rows, lists, .. }, targets) = self;
        lower == upper || lists[lower].iter().zip(&lists[upper]).all(|(&a, &b)| rows.is_below(a, b, targets))
    }
}
