//! The greatest direct simulation: `q` is above `p` if it can answer each edge of `p`, letter by letter,
//! with an edge that has at least its marks and leads to a state above its target.
//!
//! The relation takes a bit for each pair, so it is computed on the bisimulation quotient, and only once
//! the fuel would pay for the bits.

use std::collections::VecDeque;

use super::preorder::Preorder;
use super::view::{Direction, View};
use crate::alphabet::labels::{Label, Labels};
use crate::alphabet::{LabelledEdge, LabelledGraph};
use crate::graph::components::Components;
use crate::graph::{MarkMask, StateId};
use crate::support::bits::{has_bit, set_bit};
use crate::support::error::Result;
use crate::support::id::id;
use crate::support::intern::Interner;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// `None` if the graph has too many states.
pub(crate) async fn forward_simulation(
    graph: &LabelledGraph,
    labels: &mut Labels,
    meter: &mut Meter<'_>,
) -> Result<Option<Preorder>> {
    greatest(View { graph, reversed: &graph.reversed(), direction: Direction::Forward }, labels, meter).await
}

/// `None` if the graph has too many states.
pub(super) async fn greatest(
    view: View<'_>,
    labels: &mut Labels,
    meter: &mut Meter<'_>,
) -> Result<Option<Preorder>> {
    let graph = view.graph;
    if graph.len() > Preorder::MOST_STATES {
        return Ok(None);
    }
    let mut order = first_guess(view, labels, meter).await?;
    let signatures: Vec<u64> = graph.edges().iter().map(|edge| labels.signature(edge.label)).collect();
    let is_exact = labels.signatures_are_exact();
    // The states whose rows have shrunk since their incoming edges were checked, successors first.
    let mut pending: VecDeque<StateId> = Components::new(graph).members.items().iter().copied().collect();
    let mut is_pending = Table::filled(graph.len(), true);
    let (mut candidates, mut cover): (Vec<StateId>, Vec<Label>) = (Vec::new(), Vec::new());
    while let Some(target) = pending.pop_front() {
        is_pending[target] = false;
        for &LabelledEdge { target: lower, marks, label } in view.reversed.out(target) {
            let needed = labels.signature(label);
            candidates.clear();
            candidates.extend(order.above(lower).filter(|&upper| upper != lower));
            meter.charge(order.row(lower).len());
            for &upper in &candidates {
                let (span, above_target) = (graph.rows.span(upper), order.row(target));
                meter.charge(1 + span.len());
                let answers =
                    |edge: &LabelledEdge| edge.marks.includes(marks) & has_bit(above_target, edge.target);
                let edges = graph.edges()[span.clone()].iter().zip(&signatures[span]);
                let offered =
                    edges.clone().fold(0, |all, (edge, bits)| all | if answers(edge) { *bits } else { 0 });
                let mut holds = needed & !offered == 0;
                if holds && !is_exact {
                    let useful =
                        edges.filter(|(edge, _)| answers(edge) && labels.may_meet(edge.label, label));
                    cover.clear();
                    cover.extend(useful.map(|(edge, _)| edge.label));
                    holds = labels.is_covered(label, &cover, meter)?;
                }
                if !holds {
                    order.remove(lower, upper);
                    pending.extend(is_pending.insert(lower).then_some(lower));
                }
            }
            meter.pause().await?;
        }
    }
    Ok(Some(order))
}

id! {
    struct OfferId;
}

/// What a state's edges have between them. A state above it offers no less.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Offer {
    /// The signature of the letters.
    letters: u64,
    marks: MarkMask,
    is_distinguished: bool,
}

/// Partitions the states by their offers, and orders the blocks by those.
async fn first_guess(view: View<'_>, labels: &Labels, meter: &mut Meter<'_>) -> Result<Preorder> {
    let (graph, distinguished) = (view.graph, view.distinguished());
    let offer = |state: StateId| Offer {
        letters: graph.out(state).iter().fold(0, |all, edge| all | labels.signature(edge.label)),
        marks: graph.out(state).iter().fold(MarkMask::NONE, |all, edge| all | edge.marks),
        is_distinguished: distinguished[state],
    };
    let mut offers = Interner::default();
    let offer_of: Table<StateId, OfferId> = graph.states().map(|state| offers.intern(offer(state))).collect();
    meter.charge((offers.len() + graph.len() / 8) * graph.len());
    meter.pause().await?;
    let row = |less: &Offer| {
        let mut row = vec![0; graph.len().div_ceil(64)];
        for (upper, more) in offer_of.entries().map(|(state, &offer)| (state, offers[offer])) {
            if less.letters & !more.letters == 0
                && more.marks.includes(less.marks)
                && more.is_distinguished >= less.is_distinguished
            {
                set_bit(&mut row, upper);
            }
        }
        row
    };
    let rows: Table<OfferId, Vec<u64>> = offers.values().iter().map(row).collect();
    Ok(Preorder::from_rows(offer_of.iter().map(|&offer| &rows[offer][..])))
}
