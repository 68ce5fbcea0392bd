//! Bisimulation from A to B. It is nearly linear, and settles pairs that are the same automaton in
//! different dress, where the arena of the simulation game can be quadratic.

use super::game::Wins;
use super::{Direction, View, bisimulation};
use crate::alphabet::Pair;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};
use crate::support::intern::Lists;

/// Wins that prove the inclusion, if each initial state of A is bisimilar to one of B.
///
/// B then answers each accepting edge with one, so every rank is 0.
pub(crate) fn proof(pair: &mut Pair, meter: &mut Meter) -> Result<Option<Wins>> {
    let (left, right) = (&pair.left.graph, &pair.right.graph);
    if pair.right.mark_count > 1 {
        return Ok(None);
    }
    let offset = left.len() as u32;
    let moved =
        right.sourced_edges().map(|(q, edge)| (q + offset, Edge { target: edge.target + offset, ..edge }));
    let both = Graph {
        initial: Vec::new(),
        rows: Lists::grouped(left.len() + right.len(), left.sourced_edges().chain(moved)),
    };
    let view = View { graph: &both, reversed: &both.reversed(), direction: Direction::Forward };
    let block = bisimulation::blocks(view, &mut pair.labels, meter)?;
    let in_block = Lists::grouped(both.len(), right.states().map(|q| (block[(q + offset) as usize], q)));
    let twins = |p: u32| &in_block[block[p as usize]];
    if !left.initial.iter().all(|&p| twins(p).iter().any(|q| right.initial.contains(q))) {
        return Ok(None);
    }
    meter.tick(left.states().map(|p| 16 * twins(p).len()).sum())?;
    let pairs: Vec<(u32, u32)> = left.states().flat_map(|p| twins(p).iter().map(move |&q| (p, q))).collect();
    Ok(Some(Wins { ranks: vec![vec![0; pairs.len()]], pairs, is_proof: true }))
}
