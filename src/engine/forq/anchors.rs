//! The *anchors*: states of A that need a period search, each with the part of A that its periods may use.
//!
//! A period of an anchor starts with an accepting edge that leaves it. Once those are searched, every run
//! that takes such an edge infinitely often is covered, so later anchors do without these edges, and the
//! SCC splits further. The order depends on A alone, so the searches are independent of each other.

use crate::alphabet::labels::Label;
use crate::alphabet::{LabelledEdge, LabelledGraph};
use crate::graph::subgraph::{EdgeSplitter, Subgraph};
use crate::graph::{EdgeId, MarkMask, StateId};
use crate::support::meter::Meter;
use crate::support::table::Table;

pub(super) struct Anchor {
    /// Its place in the order of all anchors.
    pub(super) number: usize,
    /// The anchor's SCC, with states numbered anew.
    pub(super) graph: LabelledGraph,
    /// Each state's id in A.
    pub(super) origin: Table<StateId, StateId>,
    /// The anchor's own id in `graph`.
    pub(super) start: StateId,
}

impl Anchor {
    /// Its id in A.
    pub(super) fn state(&self) -> StateId {
        self.origin[self.start]
    }

    /// The edges that extend a period which has come to `state`, or that start one.
    pub(super) fn edges(&self, state: Option<StateId>) -> impl Iterator<Item = &LabelledEdge> {
        let edges = self.graph.out(state.unwrap_or(self.start)).iter();
        edges.filter(move |edge| state.is_some() || !edge.marks.is_empty())
    }
}

pub(super) struct Anchors<'a> {
    splitter: EdgeSplitter<'a, Label, MarkMask>,
    /// The edges of each SCC that is yet to be searched.
    pending: Vec<Vec<EdgeId>>,
    /// How many anchors there have been.
    pub(super) count: usize,
}

impl<'a> Anchors<'a> {
    /// Runs that leave the `allowed` states are not looked at.
    pub(super) fn new(left: &'a LabelledGraph, allowed: impl Fn(StateId) -> bool) -> Self {
        let mut splitter = EdgeSplitter::new(left);
        Self { pending: splitter.components(allowed), splitter, count: 0 }
    }

    /// A lower bound on the edges that may yet give anchors. It is 0 only if there are none.
    pub(super) fn edges_left(&self) -> usize {
        self.pending.last().map_or(0, |last| last.len() + self.pending.len() - 1)
    }

    pub(super) fn next(&mut self, meter: &mut Meter) -> Option<Anchor> {
        let splitter = &mut self.splitter;
        let has_accepting =
            |edges: &Vec<EdgeId>| edges.iter().any(|&edge| !splitter.edge(edge).marks.is_empty());
        let mut edges = std::iter::from_fn(|| self.pending.pop()).find(has_accepting)?;
        let Subgraph { graph, origin } = splitter.subgraph(&edges);
        let graph = graph.map(|edge| edge.labelled(splitter.edge(edge.label).label));
        meter.charge(4 * graph.pass_cost());
        let start = busiest_accepting_state(&graph)?;
        edges.retain(|&edge| splitter.source(edge) != origin[start] || splitter.edge(edge).marks.is_empty());
        self.pending.extend(splitter.split(&edges));
        self.count += 1;
        Some(Anchor { number: self.count - 1, graph, origin, start })
    }
}

/// A busy state cuts the most cycles, which leaves the fewest anchors.
fn busiest_accepting_state(graph: &LabelledGraph) -> Option<StateId> {
    let mut entering = Table::filled(graph.len(), 0);
    for (source, edge) in graph.sourced_edges() {
        entering[edge.target] += usize::from(edge.target != source);
    }
    let accepting = |state: StateId| graph.out(state).iter().filter(|edge| !edge.marks.is_empty()).count();
    graph.states().rev().max_by_key(|&state| accepting(state) * (1 + entering[state]))
}
