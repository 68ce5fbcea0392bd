//! The rows that contexts are made of. A *row* says where a period leads B from one state, the row's *source*, and past
//! which marks.
//!
//! A row is a list of sets of states, its *planes*. The first, *plain* plane holds the ends of all runs. Then there is
//! one plane for each mark, with the ends of the runs that pass that mark. Since the marks are tracked separately, B
//! never has to be degeneralised.

use super::antichain::{Order, Summary};
use super::targets::{Target, Targets};
use crate::alphabet::classes::ClassId;
use crate::graph::StateId;
use crate::support::cache::Cache;
use crate::support::id::id;
use crate::support::intern::ListInterner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// A row, in its [`Rows`].
    pub(super) struct RowId;
}

impl RowId {
    /// The row of a source from which B has no run on the period.
    pub(super) const DEAD: Self = Self::at(0);
    /// The row of a source from which B has reached a state that is known to accept every word that A's current state
    /// accepts. It is above all other rows.
    pub(super) const WON: Self = Self::at(1);
}

pub(super) struct Rows {
    /// The plain plane of each row, then one plane for each mark. `WON` has only the plain plane, which is empty.
    planes: ListInterner<RowId, Target>,
    pub(super) summaries: Table<RowId, Summary>,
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

    fn intern_draft(&mut self, targets: &Targets, meter: &mut Meter) -> RowId {
        meter.charge(cost::LOOK_UP + 2 * cost::VISIT * self.draft.len());
        let row = self.planes.intern(&self.draft);
        if self.summaries.is_next(row) {
            self.summaries
                .push(Summary::of_parts(self.draft.iter().map(|&plane| targets.summary(plane)), 23));
        }
        self.draft.clear();
        row
    }

    /// The row of the empty word.
    pub(super) fn start(&mut self, source: StateId, targets: &mut Targets, meter: &mut Meter) -> RowId {
        self.draft.push(targets.of([source], meter));
        self.draft.resize(1 + targets.right.mark_count, Target::EMPTY);
        self.intern_draft(targets, meter)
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
            self.draft.push(targets.marked_post([plain, plane], letter, mark, meter));
        }
        let next = self.intern_draft(targets, meter);
        self.steps.insert(row, letter, next);
        next
    }

    #[inline]
    pub(super) fn is_below(&self, lower: RowId, upper: RowId, targets: &Targets) -> bool {
        let (small, large) = (self.summaries[lower], self.summaries[upper]);
        lower == upper
            || upper == RowId::WON
            || small.weight < large.weight
                && lower != RowId::WON
                && small.signature & !large.signature == 0
                && self.planes(lower).iter().zip(self.planes(upper)).all(|(&a, &b)| targets.is_below(a, b))
    }
}
