//! Sets of a graph's edges as graphs of their own, and their SCCs, at the cost of the set alone.

use super::components::Components;
use super::directed::{Edge, EdgeId, Graph, StateId};
use crate::support::id::ids;
use crate::support::lists::Lists;
use crate::support::table::Table;

/// Some edges of a graph. Those into states that none of them leaves are dropped.
pub(crate) struct Subgraph<M> {
    /// Each label is the edge's id in the whole graph.
    pub(crate) graph: Graph<EdgeId, M>,
    /// Each state's id in the whole graph. Sorted.
    pub(crate) origin: Table<StateId, StateId>,
}

/// Every set of edges that it takes or returns is sorted.
pub(crate) struct EdgeSplitter<'a, L, M> {
    pub(crate) graph: &'a Graph<L, M>,
    sources: Table<EdgeId, StateId>,
    /// All `None` between calls.
    local: Table<StateId, Option<StateId>>,
}

impl<'a, L: Copy, M: Copy> EdgeSplitter<'a, L, M> {
    pub(crate) fn new(graph: &'a Graph<L, M>) -> Self {
        let sources = graph.sourced_edges().map(|(source, _)| source).collect();
        Self { graph, sources, local: Table::filled(graph.len(), None) }
    }

    #[inline]
    pub(crate) fn source(&self, edge: EdgeId) -> StateId {
        self.sources[edge]
    }

    #[inline]
    pub(crate) fn edge(&self, edge: EdgeId) -> Edge<L, M> {
        self.graph.edge(edge)
    }

    pub(crate) fn subgraph(&mut self, edges: &[EdgeId]) -> Subgraph<M> {
        debug_assert!(edges.is_sorted());
        let rows = edges.chunk_by(|&a, &b| self.sources[a] == self.sources[b]);
        let origin: Table<StateId, StateId> = rows.clone().map(|row| self.sources[row[0]]).collect();
        origin.entries().for_each(|(new, &old)| self.local[old] = Some(new));
        let mut graph = Graph::default();
        for row in rows {
            let copy = |&id: &EdgeId| Some(self.edge(id).labelled(id).to(self.local[self.edge(id).target]?));
            graph.rows.push_all(row.iter().filter_map(copy));
        }
        origin.iter().for_each(|&old| self.local[old] = None);
        Subgraph { graph, origin }
    }

    /// The inner edges of each SCC that these edges form.
    pub(crate) fn split(&mut self, edges: &[EdgeId]) -> Vec<Vec<EdgeId>> {
        let part = self.subgraph(edges).graph;
        let components = Components::new(&part);
        let inner = components.inner_edges(&part).map(|(component, edge)| (component, edge.label));
        let groups = Lists::grouped(components.len(), inner);
        groups.iter().filter(|group| !group.is_empty()).map(<[EdgeId]>::to_vec).collect()
    }

    /// The inner edges of each SCC that the `allowed` states form.
    pub(crate) fn components(&mut self, allowed: impl Fn(StateId) -> bool) -> Vec<Vec<EdgeId>> {
        let edges: Vec<EdgeId> = ids(self.sources.len()).filter(|&edge| allowed(self.source(edge))).collect();
        self.split(&edges)
    }
}
