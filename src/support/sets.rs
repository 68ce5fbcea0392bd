//! Interned sets of numbers, each stored as a sorted list or a bit set, whichever suits its size.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::{FixedKeys, vector};

/// The number of a set in its [`Sets`]. Equal sets have equal numbers.
pub(crate) type SetId = u32;

pub(crate) const EMPTY: SetId = 0;

#[inline]
pub(crate) fn has_bit(words: &[u64], bit: u32) -> bool {
    words[bit as usize / 64] >> (bit % 64) & 1 == 1
}

#[inline]
pub(crate) fn set_bit(words: &mut [u64], bit: u32) {
    words[bit as usize / 64] |= 1 << (bit % 64);
}

#[inline]
pub(crate) fn clear_bit(words: &mut [u64], bit: u32) {
    words[bit as usize / 64] &= !(1 << (bit % 64));
}

/// A borrowed set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum View<'a> {
    Sparse(&'a [u32]),
    Dense(&'a [u64]),
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn contains(self, member: u32) -> bool {
        match self {
            View::Sparse(members) => members.binary_search(&member).is_ok(),
            View::Dense(words) => has_bit(words, member),
        }
    }

    /// The members, in increasing order.
    #[inline]
    pub(crate) fn iter(self) -> Members<'a> {
        match self {
            View::Sparse(list) => Members { list, words: &[], word: 0, end: 0 },
            View::Dense(words) => Members { list: &[], words, word: 0, end: 0 },
        }
    }

    #[inline]
    fn hash(self) -> u64 {
        match self {
            View::Sparse(members) => FixedKeys.hash_one(members),
            View::Dense(words) => FixedKeys.hash_one(words),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Members<'a> {
    list: &'a [u32],
    words: &'a [u64],
    /// What is left of the word that ends at bit `end`.
    word: u64,
    end: u32,
}

impl Iterator for Members<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        while self.word == 0 {
            let Some(&word) = self.words.split_off_first() else {
                return self.list.split_off_first().copied();
            };
            (self.word, self.end) = (word, self.end + 64);
        }
        let bit = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(self.end - 64 + bit)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    /// Bit `i` is set if a member is `i` modulo 64. Most failing subset tests end here.
    signature: u64,
    offset: usize,
    len: u32,
}

#[derive(Clone)]
struct Store {
    /// Words in a bit set.
    width: usize,
    /// Sets of this size or more are bit sets.
    dense_from: u32,
    entries: Vec<Entry>,
    words: Vec<u64>,
    members: Vec<u32>,
}

impl Store {
    #[inline]
    fn view(&self, set: SetId) -> View<'_> {
        let Entry { offset, len, .. } = self.entries[set as usize];
        if len >= self.dense_from {
            View::Dense(&self.words[offset..offset + self.width])
        } else {
            View::Sparse(&self.members[offset..offset + len as usize])
        }
    }
}

/// A pool of sets over `0..universe`.
#[derive(Clone)]
pub(crate) struct Sets {
    store: Store,
    table: HashTable<SetId>,
}

/// A set under construction, which costs its size to fill and to clear, not the universe's.
#[derive(Clone, Default)]
pub(crate) struct Draft {
    words: Vec<u64>,
    /// Lists the bits of `words`, unless `is_bulk`.
    members: Vec<u32>,
    is_bulk: bool,
}

impl Draft {
    /// Returns whether the member is new.
    #[inline]
    pub(crate) fn insert(&mut self, member: u32) -> bool {
        let is_new = !self.contains(member);
        if is_new {
            set_bit(&mut self.words, member);
            self.members.push(member);
        }
        is_new
    }

    #[inline]
    pub(crate) fn contains(&self, member: u32) -> bool {
        has_bit(&self.words, member)
    }

    #[inline]
    pub(crate) fn insert_all(&mut self, set: View<'_>) {
        match set {
            View::Sparse(members) => members.iter().for_each(|&member| _ = self.insert(member)),
            View::Dense(words) => {
                vector::unite(&mut self.words, words);
                self.is_bulk = true;
            }
        }
    }

    pub(crate) fn contains_all(&self, set: View<'_>) -> bool {
        match set {
            View::Sparse(members) => members.iter().all(|&member| self.contains(member)),
            View::Dense(words) => vector::is_subset(words, &self.words),
        }
    }

    pub(crate) fn clear(&mut self) {
        if self.is_bulk {
            self.words.fill(0);
        } else {
            self.members.iter().for_each(|&member| self.words[member as usize / 64] = 0);
        }
        self.members.clear();
        self.is_bulk = false;
    }
}

impl Sets {
    pub(crate) fn new(universe: usize) -> Self {
        let width = universe.div_ceil(64).max(1);
        // A list costs more to compare than a bit set well before it costs more to store.
        let dense_from = (width as u32 / 2).max(1);
        let store = Store { width, dense_from, entries: Vec::new(), words: Vec::new(), members: Vec::new() };
        let mut sets = Self { store, table: HashTable::new() };
        sets.insert(View::Sparse(&[]), 0);
        sets
    }

    pub(crate) fn draft(&self) -> Draft {
        Draft { words: vec![0; self.width()], members: Vec::new(), is_bulk: false }
    }

    /// Interns the draft, and leaves it empty.
    pub(crate) fn intern(&mut self, draft: &mut Draft) -> SetId {
        let len = match draft.is_bulk {
            true => draft.words.iter().map(|word| word.count_ones()).sum(),
            false => draft.members.len() as u32,
        };
        // A bulk draft took in a dense set, so it is dense itself.
        let set = if len >= self.store.dense_from {
            self.insert(View::Dense(&draft.words), len)
        } else {
            draft.members.sort_unstable();
            self.insert(View::Sparse(&draft.members), len)
        };
        draft.clear();
        set
    }

    pub(crate) fn collect(&mut self, draft: &mut Draft, members: impl IntoIterator<Item = u32>) -> SetId {
        members.into_iter().for_each(|member| _ = draft.insert(member));
        self.intern(draft)
    }

    fn insert(&mut self, view: View<'_>, len: u32) -> SetId {
        let (hash, store) = (view.hash(), &mut self.store);
        if let Some(&set) = self.table.find(hash, |&set| store.view(set) == view) {
            return set;
        }
        let (offset, signature) = match view {
            View::Sparse(members) => {
                store.members.extend_from_slice(members);
                (store.members.len() - members.len(), members.iter().fold(0, |bits, m| bits | 1 << (m % 64)))
            }
            View::Dense(words) => {
                store.words.extend_from_slice(words);
                (store.words.len() - words.len(), words.iter().fold(0, |bits, word| bits | word))
            }
        };
        let set = store.entries.len() as SetId;
        store.entries.push(Entry { signature, offset, len });
        self.table.insert_unique(hash, set, |&set| store.view(set).hash());
        set
    }

    /// How many sets there are.
    pub(crate) fn count(&self) -> usize {
        self.store.entries.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.count() * 32 + self.store.words.len() * 8 + self.store.members.len() * 4
    }

    /// Words in a bit set. With one word, a signature is the set itself.
    pub(crate) fn width(&self) -> usize {
        self.store.width
    }

    #[inline]
    pub(crate) fn view(&self, set: SetId) -> View<'_> {
        self.store.view(set)
    }

    #[inline]
    pub(crate) fn len(&self, set: SetId) -> u32 {
        self.store.entries[set as usize].len
    }

    #[inline]
    pub(crate) fn signature(&self, set: SetId) -> u64 {
        self.store.entries[set as usize].signature
    }

    #[inline]
    pub(crate) fn contains(&self, set: SetId, member: u32) -> bool {
        self.signature(set) >> (member % 64) & 1 == 1 && self.view(set).contains(member)
    }

    #[inline]
    pub(crate) fn is_subset(&self, small: SetId, large: SetId) -> bool {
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
    pub(crate) fn meets(&self, a: SetId, b: SetId) -> bool {
        self.meets_in(a, self, b)
    }

    /// Whether `a` meets the set `b` of another pool over the same universe.
    #[inline]
    pub(crate) fn meets_in(&self, a: SetId, other: &Self, b: SetId) -> bool {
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
        for universe in [5, 64, 200, 3000] {
            let mut sets = Sets::new(universe as usize);
            let mut draft = sets.draft();
            let mut made = vec![(EMPTY, BTreeSet::new())];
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
