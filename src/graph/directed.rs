//! The graph type that every kind of automaton shares: adjacency lists, generic in the labels, marks and targets of the
//! edges.

use crate::support::id::{Id, id, ids};
use crate::support::lists::Lists;
use crate::support::meter::cost;

id! {
    /// A state of one graph.
    pub(crate) struct StateId;
    /// An edge of one graph: its index among all edges, which are listed state by state.
    pub(crate) struct EdgeId;
}

/// Edges sort by target first, so those that differ only in their labels end up side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge<L, M, T = StateId> {
    /// Where it leads: a state, unless the graph has universal branching or is still being numbered.
    pub(crate) target: T,
    /// What the acceptance condition sees when a run takes it.
    pub(crate) marks: M,
    /// What it reads or, in a graph that is derived from another, the edge that it came from.
    pub(crate) label: L,
}

impl<L, M, T> Edge<L, M, T> {
    #[inline]
    pub(crate) fn to<U>(self, target: U) -> Edge<L, M, U> {
        Edge { target, marks: self.marks, label: self.label }
    }

    #[inline]
    pub(crate) fn marked<N>(self, marks: N) -> Edge<L, N, T> {
        Edge { target: self.target, marks, label: self.label }
    }

    #[inline]
    pub(crate) fn labelled<K>(self, label: K) -> Edge<K, M, T> {
        Edge { target: self.target, marks: self.marks, label }
    }
}

/// A graph whose edges have labels `L`, marks `M` and targets `T`.
#[derive(Clone, Debug)]
pub(crate) struct Graph<L, M, T = StateId> {
    /// Where a run may start. The list may be empty, and may have duplicates.
    pub(crate) initial: Vec<T>,
    /// The edges that leave each state. Every target has a row, which may be empty.
    pub(crate) rows: Lists<StateId, Edge<L, M, T>>,
}

impl<L, M, T> Default for Graph<L, M, T> {
    fn default() -> Self {
        Self { initial: Vec::new(), rows: Lists::default() }
    }
}

impl<L: Copy, M: Copy, T: Copy> Graph<L, M, T> {
    pub(crate) fn from_edges(states: usize, initial: Vec<T>, edges: &[(StateId, Edge<L, M, T>)]) -> Self {
        Self { initial, rows: Lists::grouped(states, edges.iter().copied()) }
    }

    /// The number of states.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<L, M, T> {
        ids(self.len())
    }

    #[inline]
    pub(crate) fn out(&self, state: StateId) -> &[Edge<L, M, T>] {
        &self.rows[state]
    }

    /// The edges that leave a state, with their ids.
    #[inline]
    pub(crate) fn numbered_out(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (EdgeId, Edge<L, M, T>)> + Clone {
        self.rows.span(state).map(EdgeId::new).zip(self.out(state).iter().copied())
    }

    #[inline]
    pub(crate) fn edge(&self, edge: EdgeId) -> Edge<L, M, T> {
        self.edges()[edge.index()]
    }

    #[inline]
    pub(crate) fn edges(&self) -> &[Edge<L, M, T>] {
        self.rows.items()
    }

    pub(crate) fn edges_mut(&mut self) -> &mut [Edge<L, M, T>] {
        self.rows.items_mut()
    }

    /// States plus edges.
    pub(crate) fn size(&self) -> usize {
        self.len() + self.edges().len()
    }

    /// The fuel to charge for one pass over the graph.
    pub(crate) fn pass_cost(&self) -> usize {
        cost::VISIT * self.size()
    }

    /// Every edge, with its source.
    pub(crate) fn sourced_edges(&self) -> impl Iterator<Item = (StateId, Edge<L, M, T>)> + Clone {
        self.states().flat_map(|source| self.out(source).iter().map(move |&edge| (source, edge)))
    }

    /// The same states and edges, with other labels or marks.
    pub(crate) fn map<K, N>(&self, change: impl FnMut(Edge<L, M, T>) -> Edge<K, N, T>) -> Graph<K, N, T> {
        Graph { initial: self.initial.clone(), rows: self.rows.map(change) }
    }

    /// The graph of the edges that `change` returns, over the same states.
    pub(crate) fn filter_map<K: Copy, N: Copy>(
        &self,
        mut change: impl FnMut(StateId, Edge<L, M, T>) -> Option<Edge<K, N, T>>,
    ) -> Graph<K, N, T> {
        let mut rows = Lists::default();
        for source in self.states() {
            rows.push_all(self.out(source).iter().filter_map(|&edge| change(source, edge)));
        }
        Graph { initial: self.initial.clone(), rows }
    }
}

impl<L: Copy, M: Copy> Graph<L, M> {
    /// The graph with every edge turned round. It keeps the initial states.
    pub(crate) fn reversed(&self) -> Self {
        let turned = self.sourced_edges().map(|(source, edge)| (edge.target, edge.to(source)));
        Self { initial: self.initial.clone(), rows: Lists::grouped(self.len(), turned) }
    }

    /// Adds the states, edges and initial states of `other`, and returns the offset that was added to its state ids.
    pub(crate) fn append(&mut self, other: &Self) -> usize {
        let offset = self.len();
        self.initial.extend(other.initial.iter().map(|state| state.plus(offset)));
        for row in other.rows.iter() {
            self.rows.push_all(row.iter().map(|edge| edge.to(edge.target.plus(offset))));
        }
        offset
    }
}
