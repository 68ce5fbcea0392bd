//! Interned sets of ids, each stored as a sorted list if it is small, and as a bit set otherwise.
//!
//! A set is built in a `Draft`, and then interned in a pool of `Sets`. The pool keeps each set's size and its
//! *signature*, a 64-bit summary in which bit `i` is set if some member is `i` modulo 64. These answer many tests for
//! inclusion and intersection without a look at the members.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::bits::{View, count_bits, has_bit, set_bit, signature_bit};
use super::hash::FixedKeys;
use super::id::Id;
use super::table::Table;
use super::vector;

#[derive(Clone, Copy)]
struct Entry {
    signature: u64,
    /// Where the set starts in the store's `words` if it is a bit set, and otherwise in its `members`.
    offset: usize,
    len: usize,
}

#[derive(Clone)]
struct Store<I, T> {
    /// Words in a bit set.
    width: usize,
    /// Sets of this size or more are bit sets.
    dense_from: usize,
    entries: Table<I, Entry>,
    words: Vec<u64>,
    members: Vec<T>,
}

impl<I: Id, T: Id> Store<I, T> {
    #[inline]
    fn view(&self, set: I) -> View<'_, T> {
        let Entry { offset, len, .. } = self.entries[set];
        if len >= self.dense_from {
            View::Dense(&self.words[offset..offset + self.width])
        } else {
            View::Sparse(&self.members[offset..offset + len])
        }
    }
}

/// A pool of sets whose members `T` are below a fixed bound, the size of the *universe*. Equal sets have equal ids `I`,
/// and the first id is that of the empty set.
#[derive(Clone)]
pub(crate) struct Sets<I, T> {
    store: Store<I, T>,
    ids: HashTable<I>,
}

/// A set under construction. As long as no whole bit set is added, filling and clearing it takes time in proportion to
/// its own size, and not to that of the universe.
#[derive(Clone)]
pub(crate) struct Draft<T> {
    words: Vec<u64>,
    /// The members that are set in `words`. If `is_bulk`, a whole bit set has been added, and this list is incomplete.
    members: Vec<T>,
    is_bulk: bool,
}

impl<T: Id> Draft<T> {
    /// Returns whether the member is new.
    #[inline]
    pub(crate) fn insert(&mut self, member: T) -> bool {
        let is_new = !self.contains(member);
        if is_new {
            set_bit(&mut self.words, member);
            self.members.push(member);
        }
        is_new
    }

    #[inline]
    pub(crate) fn contains(&self, member: T) -> bool {
        has_bit(&self.words, member)
    }

    #[inline]
    pub(crate) fn insert_all(&mut self, set: View<'_, T>) {
        match set {
            View::Sparse(members) => members.iter().for_each(|&member| _ = self.insert(member)),
            View::Dense(words) => {
                vector::unite(&mut self.words, words);
                self.is_bulk = true;
            }
        }
    }

    pub(crate) fn clear(&mut self) {
        if self.is_bulk {
            self.words.fill(0);
        } else {
            self.members.iter().for_each(|member| self.words[member.index() / 64] = 0);
        }
        self.members.clear();
        self.is_bulk = false;
    }
}

impl<I: Id, T: Id> Sets<I, T> {
    pub(crate) fn new(universe: usize) -> Self {
        let width = universe.div_ceil(64).max(1);
        // Switch to bit sets early: as a list grows, it becomes slower to compare than a bit set well before it takes
        // more memory.
        let dense_from = (width / 2).max(1);
        let store =
            Store { width, dense_from, entries: Table::default(), words: Vec::new(), members: Vec::new() };
        let mut sets = Self { store, ids: HashTable::new() };
        sets.insert(View::Sparse(&[]), 0);
        sets
    }

    pub(crate) fn draft(&self) -> Draft<T> {
        Draft { words: vec![0; self.width()], members: Vec::new(), is_bulk: false }
    }

    /// Interns the draft, and leaves it empty.
    pub(crate) fn intern(&mut self, draft: &mut Draft<T>) -> I {
        let len = if draft.is_bulk { count_bits(&draft.words) } else { draft.members.len() };
        let set = if len >= self.store.dense_from {
            self.insert(View::Dense(&draft.words), len)
        } else {
            if draft.is_bulk {
                draft.members = View::Dense(&draft.words).iter().collect();
            }
            draft.members.sort_unstable();
            self.insert(View::Sparse(&draft.members), len)
        };
        draft.clear();
        set
    }

    pub(crate) fn collect(&mut self, draft: &mut Draft<T>, members: impl IntoIterator<Item = T>) -> I {
        members.into_iter().for_each(|member| _ = draft.insert(member));
        self.intern(draft)
    }

    fn insert(&mut self, view: View<'_, T>, len: usize) -> I {
        let (hash, store) = (FixedKeys.hash_one(view), &mut self.store);
        if let Some(&set) = self.ids.find(hash, |&set| store.view(set) == view) {
            return set;
        }
        let entry = match view {
            View::Sparse(members) => {
                let signature = members.iter().fold(0, |bits, &member| bits | signature_bit(member));
                store.members.extend_from_slice(members);
                Entry { signature, offset: store.members.len() - members.len(), len }
            }
            View::Dense(words) => {
                let signature = words.iter().fold(0, |bits, word| bits | word);
                store.words.extend_from_slice(words);
                Entry { signature, offset: store.words.len() - words.len(), len }
            }
        };
        let set = store.entries.push(entry);
        self.ids.insert_unique(hash, set, |&set| FixedKeys.hash_one(store.view(set)));
        set
    }

    /// How many sets there are.
    pub(crate) fn count(&self) -> usize {
        self.store.entries.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.count() * 32 + self.store.words.len() * 8 + self.store.members.len() * 4
    }

    /// The number of 64-bit words in a bit set. If that is 1, a set's signature is the set itself.
    pub(crate) fn width(&self) -> usize {
        self.store.width
    }

    #[inline]
    pub(crate) fn view(&self, set: I) -> View<'_, T> {
        self.store.view(set)
    }

    #[inline]
    pub(crate) fn len(&self, set: I) -> usize {
        self.store.entries[set].len
    }

    /// See [`signature_bit`].
    #[inline]
    pub(crate) fn signature(&self, set: I) -> u64 {
        self.store.entries[set].signature
    }

    #[inline]
    pub(crate) fn contains(&self, set: I, member: T) -> bool {
        self.signature(set) & signature_bit(member) != 0 && self.view(set).contains(member)
    }

    #[inline]
    pub(crate) fn is_subset(&self, small: I, large: I) -> bool {
        if small == large {
            return true;
        }
        if self.len(small) >= self.len(large) || self.signature(small) & !self.signature(large) != 0 {
            return false;
        }
        match (self.view(small), self.view(large)) {
            (View::Dense(small), View::Dense(large)) => vector::is_subset(small, large),
            (small, large) => small.iter().all(|member| large.contains(member)),
        }
    }

    #[inline]
    pub(crate) fn meets(&self, a: I, b: I) -> bool {
        self.meets_in(a, self, b)
    }

    /// Whether the set `a` intersects the set `b` of another pool over the same universe.
    #[inline]
    pub(crate) fn meets_in<J: Id>(&self, a: I, other: &Sets<J, T>, b: J) -> bool {
        if self.signature(a) & other.signature(b) == 0 {
            return false;
        }
        match (self.view(a), other.view(b)) {
            (View::Dense(a), View::Dense(b)) => vector::meets(a, b),
            (View::Sparse(list), other) | (other, View::Sparse(list)) => {
                list.iter().any(|&member| other.contains(member))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sparse_and_dense_sets_behave_as_sets() {
        let mut rng = fastrand::Rng::with_seed(2);
        for universe in [5u32, 64, 200, 3000] {
            let mut sets = Sets::<u32, u32>::new(universe.index());
            let mut draft = sets.draft();
            let mut made = vec![(0, BTreeSet::new())];
            for _ in 0..120 {
                let (base, mut plain) = made[rng.usize(..made.len())].clone();
                draft.insert_all(sets.view(base));
                let added: Vec<u32> = (0..rng.usize(..12)).map(|_| rng.u32(..universe)).collect();
                plain.extend(&added);
                made.push((sets.collect(&mut draft, added), plain));
            }
            for (a, plain_a) in &made {
                assert!(sets.view(*a).iter().eq(plain_a.iter().copied()));
                assert!((0..universe).all(|member| sets.contains(*a, member) == plain_a.contains(&member)));
                for (b, plain_b) in &made {
                    assert_eq!(a == b, plain_a == plain_b);
                    assert_eq!(sets.is_subset(*a, *b), plain_a.is_subset(plain_b));
                    assert_eq!(sets.meets(*a, *b), !plain_a.is_disjoint(plain_b));
                }
            }
        }
    }
}
