//! The coarsest bisimulation, by partition refinement. Memory is linear, and a round looks only at the
//! predecessors of the states that the last round moved.

use super::View;
use crate::alphabet::labels::Labels;
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::Edge;
use crate::support::intern::ListInterner;

/// For each state, the first state that is bisimilar to it.
pub(super) fn blocks(view: View, labels: &mut Labels, meter: &mut Meter) -> Result<Vec<u32>> {
    let graph = view.graph;
    let mut block: Vec<u32> = view.distinguished().into_iter().map(u32::from).collect();
    let mut sizes = vec![0; 2];
    block.iter().for_each(|&block| sizes[block as usize] += 1);
    let mut dirty: Vec<u32> = graph.states().collect();
    let mut is_dirty = vec![false; graph.len()];
    let (mut row, mut keyed) = (Vec::new(), Vec::new());
    while !dirty.is_empty() {
        // A state's signature is its edges, with blocks for targets.
        let mut signatures = ListInterner::default();
        keyed.clear();
        for state in dirty.drain(..) {
            meter.tick(24 + 4 * graph.out(state).len())?;
            is_dirty[state as usize] = false;
            row.clear();
            row.extend(
                graph.out(state).iter().map(|edge| Edge { target: block[edge.target as usize], ..*edge }),
            );
            labels.join_parallel(&mut row, meter)?;
            keyed.push((block[state as usize], signatures.intern(&row), state));
        }
        keyed.sort_unstable();
        for members in keyed.chunk_by(|a, b| a.0 == b.0) {
            let old = members[0].0 as usize;
            let groups = members.chunk_by(|a, b| a.1 == b.1);
            // A dirty state has an edge into a new block, so it differs from the clean ones, which stay.
            let staying =
                groups.clone().max_by_key(|group| group.len()).filter(|_| members.len() == sizes[old]);
            for group in groups.filter(|group| staying.is_none_or(|staying| staying[0] != group[0])) {
                for &(_, _, state) in group {
                    block[state as usize] = sizes.len() as u32;
                    let sources = view.reversed.out(state).iter().map(|edge| edge.target);
                    dirty.extend(
                        sources.filter(|&source| !std::mem::replace(&mut is_dirty[source as usize], true)),
                    );
                }
                sizes[old] -= group.len();
                sizes.push(group.len());
            }
        }
    }
    let mut first = vec![NONE; sizes.len()];
    graph.states().rev().for_each(|state| first[block[state as usize] as usize] = state);
    Ok(block.iter().map(|&block| first[block as usize]).collect())
}
