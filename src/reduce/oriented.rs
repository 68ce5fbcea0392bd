//! A graph with a direction in which to read it, so that the same code computes forward and backward relations.

use crate::alphabet::LabelledGraph;
use crate::graph::StateId;
use crate::support::table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    /// A backward relation is a forward one on the reversed graph that also respects initial states.
    Backward,
}

/// `graph` has its edges in the given direction, and `reversed` has them the other way round.
#[derive(Clone, Copy)]
pub(super) struct Oriented<'a> {
    pub(super) graph: &'a LabelledGraph,
    pub(super) reversed: &'a LabelledGraph,
    pub(super) direction: Direction,
}

impl<'a> Oriented<'a> {
    pub(super) fn forward(graph: &'a LabelledGraph, reversed: &'a LabelledGraph) -> Self {
        Self { graph, reversed, direction: Direction::Forward }
    }

    /// Flags the states that may be simulated only by other flagged states. Backward, these are the initial states.
    /// Forward, there are none.
    pub(super) fn distinguished(&self) -> Table<StateId, bool> {
        let mut flags = Table::filled(self.graph.len(), false);
        if self.direction == Direction::Backward {
            self.graph.initial.iter().for_each(|&state| flags[state] = true);
        }
        flags
    }
}
