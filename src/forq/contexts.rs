//! Cxt: interned lists of rows, one for each *source* state of B, and the memoised step from one to the next.
//!
//! A step does not depend on the sources, so what one anchor has found serves all others.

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

/// It belongs to one pool of [`Targets`].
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

    /// The context at a state of A, where the rows that reach a winner against that state have won.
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

    /// All targets of its rows. A state of a marked plane has edges of its own, if it is not among the greatest of the
    /// plain one.
    pub(super) fn planes(&self, context: ContextId) -> impl Iterator<Item = Target> {
        self.lists[context].iter().flat_map(|&row| self.rows.planes(row)).copied()
    }

    /// The sources from which the context, repeated for ever, has an accepting run through sources.
    ///
    /// Marks of different planes may lie on different runs, but a cycle can be taken once for each.
    pub(super) fn accepting_sources(
        &self,
        sources: &[StateId],
        context: ContextId,
        targets: &Targets,
        meter: &mut Meter,
    ) -> Vec<StateId> {
        let (sets, required) = (&targets.sets, targets.right.required());
        // Its states are the places of the sources.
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
