//! Cxt: for each *source* state of B, a *row* that says where a period leads, and past which marks.
//!
//! A row has one target, or *plane*, for all runs, and one for the runs that pass each mark. So B is never
//! degeneralised.

use super::antichain::{Order, Summary};
use super::targets::{Target, Targets};
use crate::alphabet::classes::ClassId;
use crate::graph::components::live_states;
use crate::graph::{Edge, Graph, StateId};
use crate::support::cache::Cache;
use crate::support::id::{Id, id, numbered};
use crate::support::intern::ListInterner;
use crate::support::meter::{Meter, cost};
use crate::support::sets::Sets;
use crate::support::table::Table;

id! {
    /// A row, in its [`Rows`].
    pub(super) struct RowId;
}

impl RowId {
    /// The row of a source with no run.
    const DEAD: Self = Self::at(0);
    /// The row of a source whose run met a state that accepts all that A has left. It is above all rows.
    pub(super) const WON: Self = Self::at(1);
}

pub(super) struct Rows {
    /// The plain target, then one for each mark. `WON` has the plain target alone, and that is empty.
    planes: ListInterner<RowId, Target>,
    summaries: Table<RowId, Summary>,
    steps: Cache<RowId, ClassId, RowId>,
    /// The planes of the row under construction.
    draft: Vec<Target>,
}

impl Rows {
    pub(super) fn new(targets: &Targets) -> Self {
        let mut planes = ListInterner::default();
        planes.intern(&vec![Target::EMPTY; 1 + targets.right.mark_count]);
        planes.intern(&[Target::EMPTY]);
        let heaviest = (1 + targets.right.mark_count) * targets.right.graph.len();
        let won = Summary { weight: u32::try_from(heaviest + 1).unwrap_or(u32::MAX), signature: u64::MAX };
        Self {
            planes,
            summaries: vec![Summary::default(), won].into(),
            steps: Cache::default(),
            draft: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        64 * self.summaries.len()
    }

    #[inline]
    pub(super) fn planes(&self, row: RowId) -> &[Target] {
        &self.planes[row]
    }

    fn intern_draft(&mut self, sets: &Sets<Target, StateId>, meter: &mut Meter) -> RowId {
        meter.charge(cost::LOOK_UP + 2 * cost::VISIT * self.draft.len());
        let row = self.planes.intern(&self.draft);
        if self.summaries.is_next(row) {
            let summary = |&plane: &Target| Summary {
                weight: u32::new(sets.len(plane)),
                signature: sets.signature(plane),
            };
            self.summaries.push(combined(self.draft.iter().map(summary), 23));
        }
        self.draft.clear();
        row
    }

    /// The row of the empty word.
    pub(super) fn start(&mut self, source: StateId, targets: &mut Targets, meter: &mut Meter) -> RowId {
        self.draft.push(targets.of([source], meter));
        self.draft.resize(1 + targets.right.mark_count, Target::EMPTY);
        self.intern_draft(&targets.sets, meter)
    }

    /// The row after one more letter.
    #[inline]
    pub(super) fn step(
        &mut self,
        row: RowId,
        letter: ClassId,
        targets: &mut Targets,
        meter: &mut Meter,
    ) -> RowId {
        if row == RowId::DEAD || row == RowId::WON {
            return row;
        }
        self.steps.get(row, letter).unwrap_or_else(|| self.compute_step(row, letter, targets, meter))
    }

    fn compute_step(
        &mut self,
        row: RowId,
        letter: ClassId,
        targets: &mut Targets,
        meter: &mut Meter,
    ) -> RowId {
        let (plain, marked) = (self.planes[row][0], &self.planes[row][1..]);
        self.draft.push(targets.post(plain, letter, meter));
        for (mark, &plane) in marked.iter().enumerate() {
            let marked_earlier = targets.post(plane, letter, meter);
            let marked_now = targets.marked_post(plain, letter, mark, meter);
            self.draft.push(targets.union(marked_earlier, marked_now, meter));
        }
        let next = self.intern_draft(&targets.sets, meter);
        self.steps.insert(row, letter, next);
        next
    }

    /// The sources from which the context, repeated for ever, has an accepting run through sources.
    ///
    /// Marks of different planes may lie on different runs, but a cycle can be taken once for each.
    pub(super) fn accepting_sources(
        &self,
        sources: &[StateId],
        context: &[RowId],
        targets: &Targets,
        meter: &mut Meter,
    ) -> Vec<StateId> {
        let (sets, required) = (&targets.sets, targets.right.required());
        // Its states are the places of the sources.
        let mut graph = Graph::default();
        for (own, &row) in numbered(context.iter()) {
            let (plain, marked) = (self.planes[row][0], &self.planes[row][1..]);
            if row == RowId::WON {
                graph.rows.push_item(Edge { target: own, marks: required, label: () });
            }
            let mut add = |place: usize| {
                let marks =
                    (0..marked.len()).filter(|&mark| sets.contains(marked[mark], sources[place])).collect();
                graph.rows.push_item(Edge { target: StateId::new(place), marks, label: () });
            };
            if sets.len(plain) < sources.len() / 4 {
                sets.view(plain)
                    .iter()
                    .filter_map(|state| sources.binary_search(&state).ok())
                    .for_each(&mut add);
            } else {
                (0..sources.len()).filter(|&place| sets.contains(plain, sources[place])).for_each(&mut add);
            }
            graph.rows.close();
        }
        meter.charge(4 * (cost::LOOK_UP + graph.pass_cost()));
        let is_live = live_states(&graph, required);
        numbered(sources.iter()).filter(|&(place, _)| is_live[place]).map(|(_, &source)| source).collect()
    }
}

/// Each part's signature is turned further, so that equal states in different parts differ.
#[inline]
fn combined(parts: impl Iterator<Item = Summary>, turn: u32) -> Summary {
    parts.fold(Summary::default(), |all, part| Summary {
        weight: all.weight.saturating_add(part.weight),
        signature: all.signature.rotate_left(turn) | part.signature,
    })
}

/// The order on periods. A value is one row for each source.
pub(super) struct ByContext<'a>(pub(super) &'a Rows, pub(super) &'a Sets<Target, StateId>);

impl Order<RowId> for ByContext<'_> {
    #[inline]
    fn summary(&self, context: &[RowId]) -> Summary {
        combined(context.iter().map(|&row| self.0.summaries[row]), 7)
    }

    #[inline]
    fn is_below(&self, lower: &[RowId], upper: &[RowId]) -> bool {
        let Self(rows, sets) = self;
        lower.iter().zip(upper).all(|(&lower, &upper)| {
            let (small, large) = (rows.summaries[lower], rows.summaries[upper]);
            lower == upper
                || upper == RowId::WON
                || small.weight < large.weight
                    && lower != RowId::WON
                    && small.signature & !large.signature == 0
                    && rows.planes(lower).iter().zip(rows.planes(upper)).all(|(&a, &b)| sets.is_subset(a, b))
        })
    }
}
