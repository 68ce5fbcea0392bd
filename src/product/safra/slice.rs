//! A *slice*: what one step of the subset construction shows of one part of B. It is all that a Safra automaton reads.

use crate::graph::{Edge, StateId};
use crate::model::acceptance::MarkSetId;
use crate::support::id::id;

id! {
    pub(crate) struct SliceId;
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Slice {
    /// The part's edges that the step takes, with their sources. Sorted. A target is a place among `present`.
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
