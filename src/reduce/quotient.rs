//! Merges equivalent states, and takes from each edge the letters that a better edge also reads.
//!
//! Both keep the language, since the old and the new automaton simulate each other: a merged state
//! answers as its representative, and a pruned letter is answered by a best edge, which is never pruned.
//! Backward, that matches every finite prefix of a run mark for mark, and König's lemma gives a whole run.

use super::simulation::Preorder;
use super::{Direction, View};
use crate::alphabet::labels::{Labels, NO_LETTER};
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};

/// The reduced graph, facing forward, and the new number of each state. `None` if nothing changes.
pub(super) fn reduced(
    view: View,
    representative: &[u32],
    order: Option<&Preorder>,
    labels: &mut Labels,
    meter: &mut Meter,
) -> Result<Option<(Graph, Vec<u32>)>> {
    let old = view.graph;
    let kept: Vec<u32> = old.states().filter(|&state| representative[state as usize] == state).collect();
    if kept.len() == old.len() && order.is_none() {
        return Ok(None);
    }
    let mut image = vec![0; old.len()];
    kept.iter().zip(0..).for_each(|(&state, new)| image[state as usize] = new);
    old.states().for_each(|state| image[state as usize] = image[representative[state as usize] as usize]);
    let is_below =
        |lower: u32, upper: u32| order.is_some_and(|o| o.holds(kept[lower as usize], kept[upper as usize]));

    let mut graph = Graph::default();
    let mut has_changed = kept.len() < old.len();
    let (mut row, mut better) = (Vec::new(), Vec::new());
    for &state in &kept {
        row.clear();
        row.extend(old.out(state).iter().map(|edge| Edge { target: image[edge.target as usize], ..*edge }));
        labels.join_parallel(&mut row, meter)?;
        for &edge in &row {
            let mut label = edge.label;
            if order.is_some() {
                meter.tick(row.len())?;
                let is_better = |other: &&Edge| {
                    **other != edge && edge.marks & !other.marks == 0 && is_below(edge.target, other.target)
                };
                better.clear();
                better.extend(row.iter().filter(is_better).map(|other| other.label));
                let taken = if better.is_empty() { NO_LETTER } else { labels.union(&better, meter)? };
                label = labels.difference(label, taken, meter)?;
            }
            has_changed |= label != edge.label;
            if label != NO_LETTER {
                graph.rows.push_item(Edge { label, ..edge });
            }
        }
        graph.rows.close();
    }

    let mut initial: Vec<u32> = old.initial.iter().map(|&state| image[state as usize]).collect();
    initial.sort_unstable();
    initial.dedup();
    let is_needed = |&state: &u32| {
        view.direction == Direction::Backward
            || order.is_none()
            || !initial.iter().any(|&other| other != state && is_below(state, other))
    };
    graph.initial = initial.iter().copied().filter(is_needed).collect();
    has_changed |= graph.initial.len() < initial.len();
    Ok(has_changed
        .then(|| (if view.direction == Direction::Backward { graph.reversed() } else { graph }, image)))
}
