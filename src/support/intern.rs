//! Tables that give equal values one id, counted from 0 in the order of first sight.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;

use super::hash::FixedKeys;
use super::id::Id;
use super::lists::Lists;
use super::table::Table;

#[derive(Clone, Debug)]
pub(crate) struct Interner<I, T> {
    values: Table<I, T>,
    ids: HashTable<I>,
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { values: Table::default(), ids: HashTable::new() }
    }
}

impl<I: Id, T: Hash + Eq> Interner<I, T> {
    #[inline]
    pub(crate) fn intern(&mut self, value: T) -> I {
        let hash = FixedKeys.hash_one(&value);
        if let Some(&id) = self.ids.find(hash, |&id| self.values[id] == value) {
            return id;
        }
        let id = self.values.push(value);
        self.ids.insert_unique(hash, id, |&id| FixedKeys.hash_one(&self.values[id]));
        id
    }

    #[inline]
    pub(crate) fn get<Q: Hash + Eq + ?Sized>(&self, value: &Q) -> Option<I>
    where
        T: Borrow<Q>,
    {
        self.ids.find(FixedKeys.hash_one(value), |&id| self.values[id].borrow() == value).copied()
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn values(&self) -> &Table<I, T> {
        &self.values
    }

    pub(crate) fn into_values(self) -> Table<I, T> {
        self.values
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.values[id]
    }
}

/// An interner of lists. They share one buffer, so a list needs no allocation of its own.
#[derive(Clone, Debug)]
pub(crate) struct ListInterner<I, T> {
    lists: Lists<I, T>,
    ids: HashTable<I>,
}

impl<I, T> Default for ListInterner<I, T> {
    fn default() -> Self {
        Self { lists: Lists::default(), ids: HashTable::new() }
    }
}

impl<I: Id, T: Copy + Hash + Eq> ListInterner<I, T> {
    #[inline]
    pub(crate) fn intern(&mut self, list: &[T]) -> I {
        let hash = FixedKeys.hash_one(list);
        if let Some(&id) = self.ids.find(hash, |&id| self.lists[id] == *list) {
            return id;
        }
        let id = self.lists.push(list);
        self.ids.insert_unique(hash, id, |&id| FixedKeys.hash_one(&self.lists[id]));
        id
    }

    pub(crate) fn lists(&self) -> &Lists<I, T> {
        &self.lists
    }

    pub(crate) fn into_lists(self) -> Lists<I, T> {
        self.lists
    }
}

impl<I: Id, T: Copy> Index<I> for ListInterner<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        &self.lists[id]
    }
}
