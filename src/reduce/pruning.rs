//! Shrinks an automaton by a simulation or bisimulation: merges equivalent states, and removes redundant transitions.
//!
//! An edge is *better* than another edge of the same state if it has at least the same marks and its target simulates
//! the other's target. Each edge loses the letters that a better edge also reads.
//!
//! Both steps keep the language, since the old and the new automaton simulate each other. A merged state answers as its
//! representative does, and a removed letter is answered by a best edge for that letter, which never loses it. For a
//! backward simulation, this argument matches every finite prefix of a run mark for mark, and König's lemma then gives
//! a whole run.

use super::oriented::{Direction, Oriented};
use super::preorder::Preorder;
use crate::alphabet::labels::{Label, Labels};
use crate::alphabet::{LabelledEdge, LabelledGraph};
use crate::graph::quotient::Quotient;
use crate::graph::{Graph, StateId};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// The reduced graph, and the new number of each state. The graph has the automaton's own direction, even if the
/// relation is a backward one. `None` if nothing changes.
pub(super) async fn reduced(
    oriented: Oriented<'_>,
    representative: &Table<StateId, StateId>,
    order: Option<&Preorder>,
    labels: &mut Labels,
    meter: &mut Meter<'_>,
) -> Result<Option<(LabelledGraph, Table<StateId, StateId>)>> {
    let old = oriented.graph;
    if order.is_none() && old.states().all(|state| representative[state] == state) {
        return Ok(None);
    }
    let union = |parts: &[Label], meter: &mut Meter| labels.union(parts, meter);
    let Quotient { graph: merged, image, origin } = old.quotient(representative, union, meter).await?;
    let is_below =
        |lower: StateId, upper: StateId| order.is_some_and(|order| order.holds(origin[lower], origin[upper]));

    let (mut graph, mut better) = (Graph::default(), Vec::new());
    let mut has_changed = merged.len() < old.len();
    for row in merged.rows.iter() {
        for &edge in row {
            let mut label = edge.label;
            if order.is_some() {
                meter.tick(row.len())?;
                let is_better = |other: &&LabelledEdge| {
                    **other != edge && other.marks.includes(edge.marks) && is_below(edge.target, other.target)
                };
                better.clear();
                better.extend(row.iter().filter(is_better).map(|other| other.label));
                let taken =
                    if better.is_empty() { Label::NO_LETTER } else { labels.union(&better, meter)? };
                label = labels.difference(label, taken, meter)?;
            }
            has_changed |= label != edge.label;
            if label != Label::NO_LETTER {
                graph.rows.push_item(edge.labelled(label));
            }
        }
        graph.rows.close();
        meter.pause().await?;
    }

    let initial = &merged.initial;
    let is_needed = |&state: &StateId| {
        oriented.direction == Direction::Backward
            || order.is_none()
            || !initial.iter().any(|&other| other != state && is_below(state, other))
    };
    graph.initial = initial.iter().copied().filter(is_needed).collect();
    has_changed |= graph.initial.len() < initial.len();
    Ok(has_changed
        .then(|| (if oriented.direction == Direction::Backward { graph.reversed() } else { graph }, image)))
}
