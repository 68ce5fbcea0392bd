//! Tables that give equal values one number, counted from 0 in the order of first sight.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;

use super::FixedKeys;

#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    table: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), table: HashTable::new() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    #[inline]
    pub(crate) fn intern(&mut self, value: T) -> u32 {
        let hash = FixedKeys.hash_one(&value);
        if let Some(&id) = self.table.find(hash, |&id| self.values[id as usize] == value) {
            return id;
        }
        let id = self.values.len() as u32;
        self.values.push(value);
        self.table.insert_unique(hash, id, |&id| FixedKeys.hash_one(&self.values[id as usize]));
        id
    }

    pub(crate) fn get(&self, value: &T) -> Option<u32> {
        self.table.find(FixedKeys.hash_one(value), |&id| self.values[id as usize] == *value).copied()
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: u32) -> &T {
        &self.values[id as usize]
    }
}

/// Many short lists in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy> Lists<T> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping their order within each.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut bounds = vec![0; count + 2];
        pairs.clone().for_each(|(list, _)| bounds[list as usize + 2] += 1);
        for list in 2..bounds.len() {
            bounds[list] += bounds[list - 1];
        }
        let mut items = pairs.clone().next().map_or(Vec::new(), |(_, any)| vec![any; bounds[count + 1]]);
        pairs.for_each(|(list, item)| {
            let free = &mut bounds[list as usize + 1];
            items[*free] = item;
            *free += 1;
        });
        bounds.pop();
        Self { items, bounds }
    }

    #[inline]
    pub(crate) fn push(&mut self, list: &[T]) -> u32 {
        self.items.extend_from_slice(list);
        self.close()
    }

    /// Adds to the list that the next `close` ends.
    #[inline]
    pub(crate) fn push_item(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub(crate) fn close(&mut self) -> u32 {
        self.bounds.push(self.items.len());
        self.bounds.len() as u32 - 2
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// Where a list stands among `items`.
    #[inline]
    pub(crate) fn span(&self, id: u32) -> std::ops::Range<usize> {
        self.bounds[id as usize]..self.bounds[id as usize + 1]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.bounds.windows(2).map(|pair| &self.items[pair[0]..pair[1]])
    }
}

impl<T: Copy> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: u32) -> &[T] {
        &self.items[self.span(id)]
    }
}

/// An interner of lists, which allocates nothing for each one.
#[derive(Clone, Debug)]
pub(crate) struct ListInterner<T> {
    lists: Lists<T>,
    table: HashTable<u32>,
}

impl<T> Default for ListInterner<T> {
    fn default() -> Self {
        Self { lists: Lists::default(), table: HashTable::new() }
    }
}

impl<T: Copy + Hash + Eq> ListInterner<T> {
    #[inline]
    pub(crate) fn intern(&mut self, list: &[T]) -> u32 {
        let hash = FixedKeys.hash_one(list);
        if let Some(&id) = self.table.find(hash, |&id| self.lists[id] == *list) {
            return id;
        }
        let id = self.lists.push(list);
        self.table.insert_unique(hash, id, |&id| FixedKeys.hash_one(&self.lists[id]));
        id
    }

    pub(crate) fn lists(&self) -> &Lists<T> {
        &self.lists
    }

    pub(crate) fn into_lists(self) -> Lists<T> {
        self.lists
    }
}

impl<T: Copy> Index<u32> for ListInterner<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: u32) -> &[T] {
        &self.lists[id]
    }
}
