//! Chooses the *anchors*: the states of A whose periods are searched, each with the part of A that its periods may use.
//!
//! A period of an anchor starts with an accepting edge that leaves the anchor. The search of these periods covers every
//! run that takes such an edge infinitely often. So the edges are removed for later anchors, and what is left of the
//! SCC is split into SCCs again. The order of the anchors depends on A alone, and not on what their searches find, so
//! the searches are independent of each other.

use crate::alphabet::labels::Label;
use crate::alphabet::{LabelledEdge, LabelledGraph};
use crate::graph::subgraph::Subgraph;
use crate::graph::{MarkMask, StateId};
use crate::support::meter::Meter;
use crate::support::table::Table;

pub(super) struct Anchor {
    /// The anchor's index in the order of all anchors.
    pub(super) number: usize,
    /// The anchor's SCC, with states numbered anew.
    pub(super) graph: LabelledGraph,
    /// Each state's id in A.
    pub(super) origin: Table<StateId, StateId>,
    /// The anchor's own id in `graph`.
    pub(super) start: StateId,
}

impl Anchor {
    /// The anchor's id in A.
    pub(super) fn state(&self) -> StateId {
        self.origin[self.start]
    }

    /// The edges that extend a period which has reached `state`. For `None`, the edges that start a period: the
    /// accepting edges that leave the anchor.
    pub(super) fn edges(&self, state: Option<StateId>) -> impl Iterator<Item = &LabelledEdge> {
        let edges = self.graph.out(state.unwrap_or(self.start)).iter();
        edges.filter(move |edge| state.is_some() || !edge.marks.is_empty())
    }
}

pub(super) struct Anchors {
    /// The SCCs that have an accepting edge, and are yet to be searched.
    pending: Vec<Subgraph<Label, MarkMask>>,
    /// How many anchors have been handed out.
    pub(super) count: usize,
}

impl Anchors {
    /// Only cycles that stay within the `allowed` states get an anchor.
    pub(super) fn new(left: &LabelledGraph, allowed: impl Fn(StateId) -> bool) -> Self {
        let mut anchors = Self { pending: Vec::new(), count: 0 };
        anchors.add(Subgraph::whole(left.filter_map(|source, edge| allowed(source).then_some(edge))));
        anchors
    }

    fn add(&mut self, part: Subgraph<Label, MarkMask>) {
        let accepts =
            |scc: &Subgraph<Label, MarkMask>| scc.graph.edges().iter().any(|edge| !edge.marks.is_empty());
        self.pending.extend(part.sccs().into_iter().filter(accepts));
    }

    /// An estimate of how many anchors are yet to come. It is 0 only if there are none.
    pub(super) fn waiting(&self) -> usize {
        self.pending.last().map_or(0, |last| last.graph.len() + self.pending.len() - 1)
    }

    pub(super) fn next(&mut self, meter: &mut Meter) -> Option<Anchor> {
        let Subgraph { graph, origin } = self.pending.pop()?;
        meter.charge(4 * graph.pass_cost());
        let start = busiest_accepting_state(&graph)?;
        let rest =
            graph.filter_map(|source, edge| (source != start || edge.marks.is_empty()).then_some(edge));
        self.add(Subgraph { graph: rest, origin: origin.clone() });
        self.count += 1;
        Some(Anchor { number: self.count - 1, graph, origin, start })
    }
}

/// The state with the largest product of accepting edges that leave it and edges that enter it. Removing its accepting
/// edges is likely to cut the most cycles, and so to leave the fewest anchors.
fn busiest_accepting_state(graph: &LabelledGraph) -> Option<StateId> {
    let mut entering = Table::filled(graph.len(), 0);
    for (source, edge) in graph.sourced_edges() {
        entering[edge.target] += usize::from(edge.target != source);
    }
    let accepting = |state: StateId| graph.out(state).iter().filter(|edge| !edge.marks.is_empty()).count();
    graph.states().rev().max_by_key(|&state| accepting(state) * (1 + entering[state]))
}
