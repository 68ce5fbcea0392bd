//! Generalised Büchi automata with marks on edges, and how to trim them to the states that lie on an accepting run.

use crate::graph::components::Components;
use crate::graph::{Graph, MarkMask, StateId};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::table::Table;

/// A run accepts if each of the first `mark_count` marks recurs.
#[derive(Clone, Debug)]
pub(crate) struct Buchi<L> {
    /// No edge has a mark past `mark_count`.
    pub(crate) graph: Graph<L, MarkMask>,
    /// From 1 to [`MarkMask::CAPACITY`].
    pub(crate) mark_count: usize,
}

/// An automaton that was made from another, and for each of its states the one that it copies.
pub(crate) type Derived<L> = (Buchi<L>, Table<StateId, StateId>);

impl<L: Copy> Buchi<L> {
    pub(crate) fn required(&self) -> MarkMask {
        debug_assert!((1..=MarkMask::CAPACITY).contains(&self.mark_count));
        MarkMask::below(self.mark_count)
    }

    /// Whether every infinite run accepts, for the plain reason that every edge has every mark.
    pub(crate) fn is_safety(&self) -> bool {
        self.graph.edges().iter().all(|edge| edge.marks == self.required())
    }

    /// The automaton restricted to the states that lie on an accepting run.
    ///
    /// A run takes edges between SCCs only finitely often, so their marks do not affect the language. Such an edge gets
    /// every mark if all runs from its source accept, and none otherwise. So if all runs of the result accept,
    /// `is_safety` recognises that.
    pub(crate) fn trimmed(&self) -> Derived<L> {
        let (graph, required) = (&self.graph, self.required());
        let components = Components::new(graph);
        let accepting = components.accepting(graph, required);
        let is_live = components.reaching(graph, accepting.clone());
        let mut is_unsafe = Table::filled(components.len(), false);
        for (component, edge) in components.inner_edges(graph) {
            is_unsafe[component] |= is_live[component] && edge.marks != required;
        }
        let is_unsafe = components.reaching(graph, is_unsafe);
        let (mut part, origin) = graph.reachable_part(|state| is_live[components.of(state)]);
        for (state, &old) in origin.entries() {
            let component = components.of(old);
            for edge in &mut part.rows[state] {
                if !is_unsafe[component] {
                    edge.marks = required;
                } else if !accepting[component] || components.of(origin[edge.target]) != component {
                    edge.marks = MarkMask::NONE;
                }
            }
        }
        (Self { graph: part, mark_count: self.mark_count }, origin)
    }
}

/// Fails if a construction has `built` more edges than it was `given`, by more than `limits::NORMALIZED_EDGES`.
pub(super) fn check_growth(built: usize, given: usize) -> Result<()> {
    match built > given + limits::NORMALIZED_EDGES {
        true => Err(Error::too_large("edges added by normalisation", limits::NORMALIZED_EDGES)),
        false => Ok(()),
    }
}
