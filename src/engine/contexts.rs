//! Cxt: for each source state of B, a row that says where a period leads, and past which marks.
//!
//! A row is one target for plain reachability and one for each mark, so B is never degeneralised.

use super::antichain::{Order, Summary};
use super::targets::Targets;
use crate::alphabet::letters::LetterId;
use crate::support::cache::Cache;
use crate::support::cycles::live_states;
use crate::support::graph::{Edge, Graph};
use crate::support::intern::ListInterner;
use crate::support::sets::{EMPTY, SetId, Sets};

pub(super) type RowId = u32;

/// The row of a source with no run.
const DEAD: RowId = 0;
/// The row of a source whose run met a state that accepts all that A has left. It is above all rows.
pub(super) const WON: RowId = 1;

#[derive(Clone)]
pub(super) struct Rows {
    /// The plain target, then one for each mark. `WON` has the plain target alone, and that is empty.
    planes: ListInterner<SetId>,
    summaries: Vec<Summary>,
    steps: Cache,
    scratch: Vec<SetId>,
}

impl Rows {
    pub(super) fn new(targets: &Targets) -> Self {
        let mut planes = ListInterner::default();
        planes.intern(&vec![EMPTY; 1 + targets.right.mark_count as usize]);
        planes.intern(&[EMPTY]);
        let heaviest = (1 + targets.right.mark_count).saturating_mul(targets.right.graph.len() as u32);
        let won = Summary { weight: heaviest.saturating_add(1), signature: u64::MAX };
        let summaries = vec![Summary { weight: 0, signature: 0 }, won];
        Self { planes, summaries, steps: Cache::default(), scratch: Vec::new() }
    }

    pub(super) fn count(&self) -> usize {
        self.summaries.len()
    }

    #[inline]
    pub(super) fn planes(&self, row: RowId) -> &[SetId] {
        &self.planes[row]
    }

    fn intern_scratch(&mut self, sets: &Sets) -> RowId {
        let row = self.planes.intern(&self.scratch);
        if row as usize == self.summaries.len() {
            let parts = self
                .scratch
                .iter()
                .map(|&set| Summary { weight: sets.len(set), signature: sets.signature(set) });
            self.summaries.push(combined(parts, 23));
        }
        row
    }

    /// The row of the empty word.
    pub(super) fn start(&mut self, source: u32, targets: &mut Targets) -> RowId {
        self.scratch.clear();
        self.scratch.push(targets.of([source]));
        self.scratch.resize(1 + targets.right.mark_count as usize, EMPTY);
        self.intern_scratch(&targets.sets)
    }

    /// The row after one more letter.
    #[inline]
    pub(super) fn step(&mut self, row: RowId, letter: LetterId, targets: &mut Targets) -> RowId {
        if row == DEAD || row == WON {
            return row;
        }
        self.steps.get(row, letter).unwrap_or_else(|| self.compute_step(row, letter, targets))
    }

    fn compute_step(&mut self, row: RowId, letter: LetterId, targets: &mut Targets) -> RowId {
        let (plain, marked) = (self.planes[row][0], &self.planes[row][1..]);
        self.scratch.clear();
        self.scratch.push(targets.post(plain, letter));
        for (&earlier, mark) in marked.iter().zip(0..) {
            let (earlier, now) = (targets.post(earlier, letter), targets.marked_post(plain, letter, mark));
            self.scratch.push(targets.union(earlier, now));
        }
        targets.work += 16;
        let next = self.intern_scratch(&targets.sets);
        self.steps.insert(row, letter, next);
        next
    }

    /// The sources from which the context, repeated for ever, has an accepting run through sources.
    ///
    /// Marks of different planes may lie on different runs, but a cycle can be taken once for each.
    pub(super) fn accepting_sources(
        &self,
        sources: &[u32],
        rows: &[RowId],
        targets: &mut Targets,
    ) -> Vec<u32> {
        let (sets, all) = (&targets.sets, targets.right.all_marks());
        let mut graph = Graph::default();
        for (&row, own) in rows.iter().zip(0..) {
            let (plain, marked) = (self.planes[row][0], &self.planes[row][1..]);
            if row == WON {
                graph.rows.push_item(Edge { target: own, marks: all, label: 0 });
            }
            let mut add = |state: u32, target: u32| {
                let bits =
                    marked.iter().zip(0..).map(|(&set, mark)| u32::from(sets.contains(set, state)) << mark);
                graph.rows.push_item(Edge { target, marks: bits.sum(), label: 0 });
            };
            targets.work += 8 + sources.len().min(4 * sets.len(plain) as usize);
            if (sets.len(plain) as usize) < sources.len() / 4 {
                let places = sets.view(plain).iter().filter_map(|state| sources.binary_search(&state).ok());
                places.for_each(|place| add(sources[place], place as u32));
            } else {
                let reached = sources.iter().zip(0..).filter(|(state, _)| sets.contains(plain, **state));
                reached.for_each(|(&state, place)| add(state, place));
            }
            graph.rows.close();
        }
        targets.work += 64;
        sources
            .iter()
            .zip(live_states(&graph, all))
            .filter(|(_, is_live)| *is_live)
            .map(|(&source, _)| source)
            .collect()
    }
}

/// Each part's signature is turned further, so that equal states in different parts differ.
#[inline]
fn combined(parts: impl Iterator<Item = Summary>, turn: u32) -> Summary {
    parts.fold(Summary { weight: 0, signature: 0 }, |all, part| Summary {
        weight: all.weight.saturating_add(part.weight),
        signature: all.signature.rotate_left(turn) | part.signature,
    })
}

/// The order on periods. A value is the target of the bound, then one row for each source.
pub(super) struct ByContext<'a>(pub(super) &'a Rows, pub(super) &'a Sets);

impl Order for ByContext<'_> {
    #[inline]
    fn summary(&self, value: &[u32]) -> Summary {
        let target = Summary { weight: self.1.len(value[0]), signature: self.1.signature(value[0]) };
        combined([target].into_iter().chain(value[1..].iter().map(|&row| self.0.summaries[row as usize])), 7)
    }

    #[inline]
    fn is_below(&self, lower: &[u32], upper: &[u32]) -> bool {
        let Self(rows, sets) = self;
        let row_is_below = |(&lower, &upper): (&RowId, &RowId)| {
            let (small, large) = (rows.summaries[lower as usize], rows.summaries[upper as usize]);
            lower == upper
                || upper == WON
                || small.weight < large.weight
                    && lower != WON
                    && small.signature & !large.signature == 0
                    && rows.planes(lower).iter().zip(rows.planes(upper)).all(|(&a, &b)| sets.is_subset(a, b))
        };
        lower[1..].iter().zip(&upper[1..]).all(row_is_below) && sets.is_subset(lower[0], upper[0])
    }
}
