//! A simulation as a matrix of bits. A state is *above* the states that it simulates.
//!
//! The same type holds a relation between the states of two automata. That matrix is not square, and of the queries
//! only `holds`, `row` and `above` apply to it.

use crate::graph::StateId;
use crate::support::bits::{View, clear_bit, has_bit, set_bit};
use crate::support::id::{Id, ids};
use crate::support::table::Table;

#[derive(Clone)]
pub(crate) struct Preorder {
    states: usize,
    /// The number of `u64` words in a row.
    width: usize,
    /// Row `p` holds the states above `p`.
    bits: Vec<u64>,
}

impl Preorder {
    /// The matrix of this many states takes 32 MB.
    pub(crate) const MOST_STATES: usize = 1 << 14;

    pub(super) fn from_rows<'a>(rows: impl ExactSizeIterator<Item = &'a [u64]>, columns: usize) -> Self {
        Self { states: rows.len(), width: columns.div_ceil(64), bits: rows.flatten().copied().collect() }
    }

    #[inline]
    pub(crate) fn row(&self, state: StateId) -> &[u64] {
        &self.bits[state.index() * self.width..][..self.width]
    }

    fn row_mut(&mut self, state: StateId) -> &mut [u64] {
        &mut self.bits[state.index() * self.width..][..self.width]
    }

    pub(super) fn remove(&mut self, lower: StateId, upper: StateId) {
        clear_bit(self.row_mut(lower), upper);
    }

    #[inline]
    pub(crate) fn holds(&self, lower: StateId, upper: StateId) -> bool {
        has_bit(self.row(lower), upper)
    }

    pub(crate) fn above(&self, state: StateId) -> impl Iterator<Item = StateId> + Clone {
        View::Dense(self.row(state)).iter()
    }

    /// Every `(lower, upper)` of two different states.
    pub(crate) fn strict_pairs(&self) -> impl Iterator<Item = (StateId, StateId)> + Clone {
        let pairs = ids(self.states).flat_map(|lower| self.above(lower).map(move |upper| (lower, upper)));
        pairs.filter(|(lower, upper)| lower != upper)
    }

    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = Self { bits: vec![0; self.bits.len()], ..*self };
        for lower in ids(self.states) {
            self.above(lower).for_each(|upper| set_bit(reversed.row_mut(upper), lower));
        }
        reversed
    }

    /// The relation carried over to `states` new states by `image`. Old states with the same image must be equivalent.
    pub(super) fn mapped(&self, image: &Table<StateId, Option<StateId>>, states: usize) -> Self {
        let width = states.div_ceil(64);
        let mut new = Self { states, width, bits: vec![0; states * width] };
        for (old, lower) in image.entries().filter_map(|(old, &new)| Some((old, new?))) {
            self.above(old)
                .filter_map(|upper| image[upper])
                .for_each(|upper| set_bit(new.row_mut(lower), upper));
        }
        new
    }

    /// For each state, the first state that is equivalent to it.
    pub(super) fn representatives(&self) -> Table<StateId, StateId> {
        ids(self.states).map(|p| self.above(p).find(|&q| self.holds(q, p)).unwrap_or(p)).collect()
    }
}
