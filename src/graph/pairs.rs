//! Tables keyed by the states of a product: pairs of a state of a large graph and a second id that takes few values.
//!
//! The first few values of the second id each get a *layer*, an array with a slot for every state of the graph. So most
//! look-ups need no hashing. Pairs with any other value go into a hash map.

use super::directed::StateId;
use super::explore::Numbering;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::table::Table;

/// This many values of the second id get a layer.
const LAYERS: usize = 8;

pub(crate) struct PairTable<B, V> {
    states: usize,
    /// The second id that each layer is for.
    layers: Vec<B>,
    /// The layers one after another, each with a slot for every state.
    layered: Vec<Option<V>>,
    others: Map<(StateId, B), Option<V>>,
}

impl<B: Id, V: Copy> PairTable<B, V> {
    pub(crate) fn new(states: usize) -> Self {
        Self { states, layers: Vec::new(), layered: Vec::new(), others: Map::default() }
    }

    #[inline]
    fn slot(&self, (state, second): (StateId, B)) -> Option<usize> {
        self.layers.iter().position(|&layer| layer == second).map(|layer| layer * self.states + state.index())
    }

    #[inline]
    pub(crate) fn get(&self, key: (StateId, B)) -> Option<V> {
        self.slot(key).map_or_else(|| *self.others.get(&key)?, |slot| self.layered[slot])
    }

    #[inline]
    pub(crate) fn entry(&mut self, key: (StateId, B)) -> &mut Option<V> {
        if self.layers.len() < LAYERS && !self.layers.contains(&key.1) {
            self.layers.push(key.1);
            self.layered.resize(self.layers.len() * self.states, None);
        }
        match self.slot(key) {
            Some(slot) => &mut self.layered[slot],
            None => self.others.entry(key).or_default(),
        }
    }
}

pub(crate) struct PairNumbering<B> {
    keys: Table<StateId, (StateId, B)>,
    ids: PairTable<B, StateId>,
}

impl<B: Id> PairNumbering<B> {
    pub(crate) fn new(states: usize) -> Self {
        Self { keys: Table::default(), ids: PairTable::new(states) }
    }

    pub(crate) fn into_keys(self) -> Table<StateId, (StateId, B)> {
        self.keys
    }
}

impl<B: Id> Numbering for PairNumbering<B> {
    type Key = (StateId, B);

    #[inline]
    fn id(&mut self, key: Self::Key) -> StateId {
        *self.ids.entry(key).get_or_insert_with(|| self.keys.push(key))
    }

    #[inline]
    fn keys(&self) -> &Table<StateId, Self::Key> {
        &self.keys
    }
}
