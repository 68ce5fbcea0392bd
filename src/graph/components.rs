//! Strongly connected components, by Tarjan's algorithm (SIAM Journal on Computing, 1972), in linear time and without
//! recursion.
//!
//! An edge is *inner* if its source and its target are in the same component.

use super::directed::{Edge, Graph, StateId};
use super::mask::MarkMask;
use crate::support::id::{Id, id};
use crate::support::lists::Lists;
use crate::support::table::Table;

id! {
    /// An SCC. The ids are in reverse topological order: no edge leads to an SCC with a higher id.
    pub(crate) struct ComponentId;
}

pub(crate) struct Components {
    of: Table<StateId, ComponentId>,
    pub(crate) members: Lists<ComponentId, StateId>,
}

/// A state on the path of Tarjan's search.
struct Visit<'a, E> {
    state: StateId,
    /// The state's position on the stack of states whose SCC is not finished, counted from 1.
    position: u32,
    /// The lowest position on that stack that the state is known to reach.
    low: u32,
    edges_left: &'a [E],
}

impl Components {
    pub(crate) fn new<L: Copy, M: Copy>(graph: &Graph<L, M>) -> Self {
        Self::of_edges(graph, |_| true)
    }

    /// The SCCs that the `allowed` edges form, by Tarjan's algorithm.
    pub(crate) fn of_edges<L: Copy, M: Copy>(
        graph: &Graph<L, M>,
        allowed: impl Fn(&Edge<L, M>) -> bool,
    ) -> Self {
        const UNSEEN: u32 = 0;
        const CLOSED: u32 = u32::MAX;
        let mut found =
            Self { of: Table::filled(graph.len(), ComponentId::FIRST), members: Lists::default() };
        let mut indices = Table::filled(graph.len(), UNSEEN);
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in graph.states() {
            let mut entering = (indices[root] == UNSEEN).then_some(root);
            loop {
                if let Some(state) = entering.take() {
                    open.push(state);
                    let position = u32::new(open.len());
                    indices[state] = position;
                    path.push(Visit { state, position, low: position, edges_left: graph.out(state) });
                }
                let Some(visit) = path.last_mut() else { break };
                while let Some(edge) = visit.edges_left.first() {
                    if allowed(edge) {
                        if indices[edge.target] == UNSEEN {
                            entering = Some(edge.target);
                            break;
                        }
                        visit.low = visit.low.min(indices[edge.target]);
                    }
                    visit.edges_left = &visit.edges_left[1..];
                }
                if entering.is_some() {
                    continue;
                }
                indices[visit.state] = visit.low;
                if visit.low == visit.position {
                    let first = visit.position.index() - 1;
                    let component = found.members.push(&open[first..]);
                    for member in open.drain(first..) {
                        (found.of[member], indices[member]) = (component, CLOSED);
                    }
                }
                path.pop();
            }
        }
        found
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub(crate) fn of(&self, state: StateId) -> ComponentId {
        self.of[state]
    }

    /// Whether an edge lies on a cycle.
    #[inline]
    pub(crate) fn is_inner<L, M>(&self, source: StateId, edge: &Edge<L, M>) -> bool {
        self.of(source) == self.of(edge.target)
    }

    /// The edges that lie on cycles, each with its component.
    pub(crate) fn inner_edges<L: Copy, M: Copy>(
        &self,
        graph: &Graph<L, M>,
    ) -> impl Iterator<Item = (ComponentId, Edge<L, M>)> + Clone {
        let inner = graph.sourced_edges().filter(|(source, edge)| self.is_inner(*source, edge));
        inner.map(|(source, edge)| (self.of(source), edge))
    }

    /// For each component, whether its inner edges carry all `required` marks.
    pub(crate) fn accepting<L: Copy>(
        &self,
        graph: &Graph<L, MarkMask>,
        required: MarkMask,
    ) -> Table<ComponentId, bool> {
        debug_assert!(!required.is_empty(), "a component without a cycle would accept");
        let mut seen = Table::filled(self.len(), MarkMask::NONE);
        self.inner_edges(graph).for_each(|(component, edge)| seen[component] |= edge.marks);
        seen.iter().map(|seen| seen.includes(required)).collect()
    }

    /// For each component, whether it reaches one of the `goals`, itself included.
    pub(crate) fn reaching<L: Copy, M: Copy>(
        &self,
        graph: &Graph<L, M>,
        mut goals: Table<ComponentId, bool>,
    ) -> Table<ComponentId, bool> {
        for (component, members) in self.members.entries() {
            let mut leaving = members.iter().flat_map(|&state| graph.out(state));
            goals[component] = goals[component] || leaving.any(|edge| goals[self.of(edge.target)]);
        }
        goals
    }
}

/// For each state, whether it reaches a cycle that carries all `required` marks.
pub(crate) fn live_states<L: Copy>(graph: &Graph<L, MarkMask>, required: MarkMask) -> Table<StateId, bool> {
    let components = Components::new(graph);
    let is_live = components.reaching(graph, components.accepting(graph, required));
    graph.states().map(|state| is_live[components.of(state)]).collect()
}
