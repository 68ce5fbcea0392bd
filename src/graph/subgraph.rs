//! Extracts subgraphs, above all SCCs, as graphs of their own that remember where their states came from.

use super::components::Components;
use super::directed::{Edge, EdgeId, Graph, StateId};
use crate::support::id::{Id, ids};
use crate::support::lists::Lists;
use crate::support::table::Table;

pub(crate) struct Subgraph<L, M> {
    pub(crate) graph: Graph<L, M>,
    /// For each state, its id in the original graph, however many times a subgraph has been taken since.
    pub(crate) origin: Table<StateId, StateId>,
}

impl<L: Copy, M: Copy> Subgraph<L, M> {
    pub(crate) fn whole(graph: Graph<L, M>) -> Self {
        Self { origin: graph.states().collect(), graph }
    }

    /// The SCCs that have a cycle, ordered by their first states. Within each SCC, states and edges keep their order.
    pub(crate) fn sccs(&self) -> Vec<Self> {
        self.sccs_of(|_| true)
    }

    /// Like `sccs`, for the SCCs that the `allowed` edges form.
    pub(crate) fn sccs_of(&self, allowed: impl Fn(&Edge<L, M>) -> bool) -> Vec<Self> {
        let components = Components::of_edges(&self.graph, &allowed);
        let inner_edges = |state: StateId| {
            let (allowed, components) = (&allowed, &components);
            self.graph.out(state).iter().filter(move |edge| allowed(edge) && components.is_inner(state, edge))
        };
        let mut sccs = Vec::new();
        let mut index_of_scc = Table::filled(components.len(), None);
        let mut local = Table::filled(self.graph.len(), StateId::FIRST);
        for state in self.graph.states().filter(|&state| inner_edges(state).next().is_some()) {
            let index = *index_of_scc[components.of(state)].get_or_insert(sccs.len());
            if index == sccs.len() {
                sccs.push(Self::whole(Graph::default()));
            }
            local[state] = sccs[index].origin.push(self.origin[state]);
        }
        for state in self.graph.states() {
            if let Some(index) = index_of_scc[components.of(state)] {
                sccs[index].graph.rows.push_all(inner_edges(state).map(|edge| edge.to(local[edge.target])));
            }
        }
        sccs
    }

    /// One SCC that no edge leaves, if every state has an edge.
    pub(crate) fn bottom_scc(&self) -> Option<Self> {
        let components = Components::new(&self.graph);
        self.sccs_of(|edge| components.of(edge.target) == Id::FIRST).pop()
    }
}

/// Splits sets of edges into SCCs, for callers that need each edge's id in the whole graph. A split takes time in the
/// number of edges given, not in the size of the graph.
///
/// Every set of edges that it takes or returns is sorted.
pub(crate) struct EdgeSplitter<'a, L, M> {
    pub(crate) graph: &'a Graph<L, M>,
    sources: Table<EdgeId, StateId>,
    /// Scratch space: the id of each state in the subgraph that is being built. All `None` between calls.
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

    /// The subgraph of these edges, each labelled with its id in the whole graph. Its `origin` is sorted. An edge is
    /// dropped if none of the given edges leaves its target.
    pub(crate) fn subgraph(&mut self, edges: &[EdgeId]) -> Subgraph<EdgeId, M> {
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
