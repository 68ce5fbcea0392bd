//! A *slice* is one step of the subset construction, restricted to one part of B: the edges that the step takes in that
//! part, and the part's states after it.
//!
//! A Safra automaton reads slices instead of letters, so steps with the same slice share their transitions.

use crate::graph::{Edge, StateId};
use crate::model::acceptance::MarkSetId;
use crate::support::id::id;

id! {
    pub(crate) struct SliceId;
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Slice {
    /// The part's edges that the step takes, with their sources. Sorted. A target is an index into `present`.
    edges: Vec<(StateId, Edge<(), MarkSetId, usize>)>,
    /// The part's states after the step, wherever their runs came from. Sorted.
    pub(super) present: Vec<StateId>,
}

impl Slice {
    pub(crate) fn new(mut edges: Vec<(StateId, Edge<(), MarkSetId>)>, present: Vec<StateId>) -> Self {
        edges.sort_unstable();
        edges.dedup();
        let index = |target: StateId| present.partition_point(|&state| state < target);
        let edges: Vec<_> =
            edges.into_iter().map(|(source, edge)| (source, edge.to(index(edge.target)))).collect();
        Self { edges, present }
    }

    pub(super) fn out(&self, state: StateId) -> impl Iterator<Item = Edge<(), MarkSetId, usize>> {
        let first = self.edges.partition_point(|&(source, _)| source < state);
        self.edges[first..].iter().take_while(move |&&(source, _)| source == state).map(|&(_, edge)| edge)
    }

    pub(super) fn size(&self) -> usize {
        self.edges.len() + self.present.len()
    }
}
