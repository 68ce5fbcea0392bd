//! Computes the greatest direct simulation, within one automaton or between two.
//!
//! A state `q` simulates `p`, or is *above* it, if for each edge of `p` and each letter of that edge, `q` has an edge
//! on the letter that has at least the same marks and leads to a state above the target of `p`'s edge. The computation
//! starts from a relation that is too large, and removes pairs until this holds.
//!
//! The relation takes a bit for each pair of states. So a reduction computes it on the bisimulation quotient, and the
//! bits are charged to the meter before they are allocated.

use std::collections::VecDeque;

use super::oriented::Oriented;
use super::preorder::Preorder;
use crate::alphabet::covers::{CoverId, Covers};
use crate::alphabet::labels::Labels;
use crate::alphabet::{LabelledEdge, LabelledGraph};
use crate::graph::components::Components;
use crate::graph::{MarkMask, StateId};
use crate::support::bits::{has_bit, set_bit};
use crate::support::error::Result;
use crate::support::id::id;
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// `None` if the graph has too many states.
pub(crate) async fn forward_simulation(
    graph: &LabelledGraph,
    labels: &mut Labels,
    meter: &mut Meter<'_>,
) -> Result<Option<Preorder>> {
    greatest(Oriented::forward(graph, &graph.reversed()), labels, meter).await
}

/// `None` if the graph has too many states.
pub(super) async fn greatest(
    oriented: Oriented<'_>,
    labels: &mut Labels,
    meter: &mut Meter<'_>,
) -> Result<Option<Preorder>> {
    between(oriented, oriented, labels, meter).await
}

/// For each state of `lower`, the states of `upper` that simulate it. `None` if the pairs are too many.
pub(super) async fn between(
    lower: Oriented<'_>,
    upper: Oriented<'_>,
    labels: &mut Labels,
    meter: &mut Meter<'_>,
) -> Result<Option<Preorder>> {
    if lower.graph.len().saturating_mul(upper.graph.len()) > Preorder::MOST_STATES.pow(2) {
        return Ok(None);
    }
    let mut order = first_guess(lower, upper, labels, meter).await?;
    // The lower states whose incoming edges must be checked: at first all, with successors before predecessors, and
    // later each state that has lost one of the states above it.
    let mut pending: VecDeque<StateId> =
        Components::new(lower.graph).members.items().iter().copied().collect();
    let mut is_pending = Table::filled(lower.graph.len(), true);
    let (mut entering, mut candidates): (Vec<LabelledEdge>, Vec<StateId>) = (Vec::new(), Vec::new());
    let mut responses = Responses::new(upper.graph);
    while let Some(target) = pending.pop_front() {
        is_pending[target] = false;
        lower.reversed.out(target).clone_into(&mut entering);
        entering.sort_unstable_by_key(|edge| edge.marks);
        for alike in entering.chunk_by(|a, b| a.marks == b.marks) {
            responses.forget();
            for &LabelledEdge { target: source, marks, label } in alike {
                candidates.clear();
                candidates.extend(order.above(source));
                meter.charge(order.row(source).len() + cost::VISIT * candidates.len());
                for &candidate in &candidates {
                    let cover = responses.of(candidate, marks, order.row(target), labels, meter);
                    if !responses.covers.is_covered(label, cover, labels, meter)? {
                        order.remove(source, candidate);
                        pending.extend(is_pending.insert(source).then_some(source));
                    }
                }
                meter.pause().await?;
            }
        }
    }
    Ok(Some(order))
}

/// For each upper state, the labels of the edges with which it can answer a lower edge. That list is called its cover.
/// It depends only on the lower edge's target and marks, so it is cached for all edges that share these.
///
/// A cached cover can be out of date, but only if the target has since lost a state above it. The target is then
/// pending again, and its incoming edges are checked once more.
struct Responses<'a> {
    graph: &'a LabelledGraph,
    covers: Covers,
    cover_of: Table<StateId, Option<CoverId>>,
    /// The states that have a cover.
    known: Vec<StateId>,
}

impl<'a> Responses<'a> {
    fn new(graph: &'a LabelledGraph) -> Self {
        Self {
            graph,
            covers: Covers::default(),
            cover_of: Table::filled(graph.len(), None),
            known: Vec::new(),
        }
    }

    fn forget(&mut self) {
        self.covers.clear();
        self.known.drain(..).for_each(|state| self.cover_of[state] = None);
    }

    #[inline]
    fn of(
        &mut self,
        state: StateId,
        marks: MarkMask,
        above_target: &[u64],
        labels: &Labels,
        meter: &mut Meter,
    ) -> CoverId {
        *self.cover_of[state].get_or_insert_with(|| {
            let edges = self.graph.out(state);
            meter.charge(cost::VISIT + edges.len());
            self.known.push(state);
            let responses =
                edges.iter().filter(|edge| edge.marks.includes(marks) & has_bit(above_target, edge.target));
            self.covers.add(responses.map(|edge| edge.label), labels)
        })
    }
}

id! {
    struct OfferId;
}

/// The letters and marks of all edges of a state together. A state can only be simulated by one that offers no less.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Offer {
    /// The union of the labels' 64-bit signatures. A subset of the letters has a subset of the bits.
    letters: u64,
    marks: MarkMask,
    is_distinguished: bool,
}

fn offers(oriented: Oriented, labels: &Labels) -> Table<StateId, Offer> {
    let (graph, distinguished) = (oriented.graph, oriented.distinguished());
    let offer = |state: StateId| Offer {
        letters: graph.out(state).iter().fold(0, |all, edge| all | labels.signature(edge.label)),
        marks: graph.out(state).iter().fold(MarkMask::NONE, |all, edge| all | edge.marks),
        is_distinguished: distinguished[state],
    };
    graph.states().map(offer).collect()
}

/// A relation that includes the simulation: above each lower state are all upper states that offer no less. Lower
/// states with equal offers get the same row, which is computed once.
async fn first_guess(
    lower: Oriented<'_>,
    upper: Oriented<'_>,
    labels: &Labels,
    meter: &mut Meter<'_>,
) -> Result<Preorder> {
    let (mut kinds, upper_offers) = (Interner::default(), offers(upper, labels));
    let kind_of: Table<StateId, OfferId> =
        offers(lower, labels).iter().map(|&offer| kinds.intern(offer)).collect();
    meter.charge((kinds.len() + kind_of.len() / 8) * upper_offers.len());
    meter.pause().await?;
    let row = |less: &Offer| {
        let mut row = vec![0; upper_offers.len().div_ceil(64)];
        for (state, more) in upper_offers.entries() {
            if less.letters & !more.letters == 0
                && more.marks.includes(less.marks)
                && more.is_distinguished >= less.is_distinguished
            {
                set_bit(&mut row, state);
            }
        }
        row
    };
    let rows: Table<OfferId, Vec<u64>> = kinds.values().iter().map(row).collect();
    Ok(Preorder::from_rows(kind_of.iter().map(|&kind| &rows[kind][..]), upper_offers.len()))
}
