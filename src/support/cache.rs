//! A direct-mapped memo table of bounded size. It may forget any entry, so a caller must be able to recompute values.

use super::id::Id;

const FIRST_SLOTS: usize = 1 << 6;
/// 12 MB of slots.
const MANY_SLOTS: usize = 1 << 20;

/// A table that is small enough to stay in the processor's cache, for values that cost less to compute than to fetch
/// from main memory.
pub(crate) type SmallCache<A, B, V> = Cache<A, B, V, { 1 << 14 }>;

/// Maps pairs of ids to a small value. A new entry evicts the one in its slot.
#[derive(Clone)]
pub(crate) struct Cache<A, B, V, const MOST_SLOTS: usize = MANY_SLOTS> {
    /// The number of slots is 0 or a power of two.
    slots: Vec<Option<(A, B, V)>>,
    /// The number of insertions since the table last grew.
    insertions: usize,
}

impl<A, B, V, const MOST_SLOTS: usize> Default for Cache<A, B, V, MOST_SLOTS> {
    fn default() -> Self {
        Self { slots: Vec::new(), insertions: 0 }
    }
}

impl<A: Id, B: Id, V: Copy, const MOST_SLOTS: usize> Cache<A, B, V, MOST_SLOTS> {
    #[inline]
    fn slot(&self, a: A, b: B) -> usize {
        let mixed = (a.index().rotate_left(usize::BITS / 2) ^ b.index()).wrapping_mul(MIXER);
        (mixed >> (usize::BITS / 2) ^ mixed >> (usize::BITS - 20)) & self.slots.len().wrapping_sub(1)
    }

    #[inline]
    pub(crate) fn get(&self, a: A, b: B) -> Option<V> {
        let (first, second, value) = (*self.slots.get(self.slot(a, b))?)?;
        (first == a && second == b).then_some(value)
    }

    #[inline]
    pub(crate) fn insert(&mut self, a: A, b: B, value: V) {
        self.insertions += 1;
        if self.insertions > self.slots.len() / 2 && self.slots.len() < MOST_SLOTS {
            self.grow();
        }
        let slot = self.slot(a, b);
        self.slots[slot] = Some((a, b, value));
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.slots.len() * 4).max(FIRST_SLOTS);
        for (a, b, value) in std::mem::replace(&mut self.slots, vec![None; size]).into_iter().flatten() {
            let slot = self.slot(a, b);
            self.slots[slot] = Some((a, b, value));
        }
        self.insertions = 0;
    }
}

/// The golden ratio, as in Fibonacci hashing.
const MIXER: usize = (0x9e37_79b9_7f4a_7c15_u64 >> (64 - usize::BITS)) as usize | 1;
