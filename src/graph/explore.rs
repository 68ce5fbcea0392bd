//! Builds a graph from its initial states and a successor function.
//!
//! A construction names its states by *keys*, such as pairs or sets of other states. The keys get their ids breadth
//! first, in the order in which they are first seen, and certificates rely on that order. The state *in hand* is the
//! one whose edges are being added.

use std::hash::Hash;

use super::directed::{Edge, Graph, StateId};
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// Gives each key an id.
pub(crate) trait Numbering {
    type Key: Clone;

    fn id(&mut self, key: Self::Key) -> StateId;
    fn keys(&self) -> &Table<StateId, Self::Key>;
}

impl<K: Clone + Hash + Eq> Numbering for Interner<StateId, K> {
    type Key = K;

    #[inline]
    fn id(&mut self, key: K) -> StateId {
        self.intern(key)
    }

    fn keys(&self) -> &Table<StateId, K> {
        self.values()
    }
}

/// For keys that are the states of another graph, which need no hashing.
struct Renumbering {
    new: Table<StateId, Option<StateId>>,
    old: Table<StateId, StateId>,
}

impl Numbering for Renumbering {
    type Key = StateId;

    #[inline]
    fn id(&mut self, key: StateId) -> StateId {
        *self.new[key].get_or_insert_with(|| self.old.push(key))
    }

    fn keys(&self) -> &Table<StateId, StateId> {
        &self.old
    }
}

/// A graph under construction, which grows only as far as its owner asks.
pub(crate) struct Exploration<N, L, M> {
    /// Has a row for each state before the one in hand.
    pub(crate) graph: Graph<L, M>,
    pub(crate) states: N,
    has_state_in_hand: bool,
}

/// An exploration whose keys `K` are hashed.
pub(crate) type Explored<K, L, M> = Exploration<Interner<StateId, K>, L, M>;

impl<K: Clone + Hash + Eq, L: Copy, M: Copy> Explored<K, L, M> {
    pub(crate) fn new(initial: impl IntoIterator<Item = K>) -> Self {
        Self::numbered_by(Interner::default(), initial)
    }

    /// Explores all that the initial states reach. `successors` adds the edges of one state.
    pub(crate) async fn complete(
        mut self,
        meter: &mut Meter<'_>,
        mut successors: impl FnMut(K, &mut Self, &mut Meter) -> Result<()>,
    ) -> Result<Self> {
        while let Some(state) = self.next_state() {
            let known = self.graph.edges().len();
            successors(state, &mut self, meter)?;
            meter.charge(cost::LOOK_UP * (1 + self.graph.edges().len() - known));
            meter.pause().await?;
        }
        Ok(self)
    }
}

impl<N: Numbering, L: Copy, M: Copy> Exploration<N, L, M> {
    pub(crate) fn numbered_by(mut states: N, initial: impl IntoIterator<Item = N::Key>) -> Self {
        let initial = initial.into_iter().map(|key| states.id(key)).collect();
        Self { graph: Graph { initial, ..Graph::default() }, states, has_state_in_hand: false }
    }

    /// Finishes the state in hand, which can get no more edges, and takes the next. `None` once all states are
    /// explored.
    #[inline]
    pub(crate) fn next_state(&mut self) -> Option<N::Key> {
        if self.has_state_in_hand {
            self.graph.rows.close();
        }
        let next = self.states.keys().get(StateId::new(self.graph.len())).cloned();
        self.has_state_in_hand = next.is_some();
        next
    }

    /// Adds an edge from the state in hand.
    #[inline]
    pub(crate) fn add(&mut self, edge: Edge<L, M, N::Key>) -> StateId {
        debug_assert!(self.has_state_in_hand);
        let target = self.states.id(edge.target);
        self.graph.rows.push_item(Edge { target, marks: edge.marks, label: edge.label });
        target
    }
}

/// The product of an automaton with a period that repeats for ever. Its states pair a state of the automaton with a
/// position in the period, and it starts from the `sources` at position 0.
///
/// The engines share this function. The replay has its own in `trusted/replay/word_product.rs`, so that it checks them
/// independently.
pub(crate) async fn runs_on_period<L: Copy, M: Copy, Edges: Iterator<Item = Edge<L, M>>>(
    sources: impl Iterator<Item = StateId>,
    period_len: usize,
    enabled: impl Fn(StateId, usize) -> Edges,
    meter: &mut Meter<'_>,
) -> Result<Explored<(StateId, usize), (), M>> {
    let start = Explored::new(sources.map(|state| (state, 0)));
    let successors = |(state, position), runs: &mut Explored<_, _, _>, _: &mut Meter| {
        for edge in enabled(state, position) {
            runs.add(edge.labelled(()).to((edge.target, (position + 1) % period_len)));
        }
        Ok(())
    };
    start.complete(meter, successors).await
}

impl<L: Copy, M: Copy> Graph<L, M> {
    /// The part that the initial states reach through `allowed` states, and each new state's old id.
    pub(crate) fn reachable_part(
        &self,
        allowed: impl Fn(StateId) -> bool,
    ) -> (Self, Table<StateId, StateId>) {
        let numbering = Renumbering { new: Table::filled(self.len(), None), old: Table::default() };
        let initial = self.initial.iter().copied().filter(|&state| allowed(state));
        let mut part = Exploration::numbered_by(numbering, initial);
        sort_distinct(&mut part.graph.initial);
        while let Some(state) = part.next_state() {
            for &edge in self.out(state).iter().filter(|edge| allowed(edge.target)) {
                part.add(edge);
            }
        }
        (part.graph, part.states.old)
    }
}
