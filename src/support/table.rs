//! A vector that only one type of id can index.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use super::id::{Id, ids, numbered};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Table<I, T> {
    entries: Vec<T>,
    id: PhantomData<I>,
}

impl<I: Id, T> Table<I, T> {
    pub(crate) fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        vec![value; len].into()
    }

    #[inline]
    pub(crate) fn push(&mut self, entry: T) -> I {
        self.entries.push(entry);
        I::new(self.entries.len() - 1)
    }

    #[inline]
    pub(crate) fn get(&self, id: I) -> Option<&T> {
        self.entries.get(id.index())
    }

    /// The entry for `id`. If the table is too short, it is first extended with default values.
    #[inline]
    pub(crate) fn grown_to(&mut self, id: I) -> &mut T
    where
        T: Default,
    {
        if self.entries.len() <= id.index() {
            self.entries.resize_with(id.index() + 1, T::default);
        }
        &mut self[id]
    }

    /// Whether the next `push` would return this id. A table that is kept parallel to an interner learns from this that
    /// the id is new, and needs an entry.
    #[inline]
    pub(crate) fn is_next(&self, id: I) -> bool {
        id.index() == self.entries.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        ids(self.entries.len())
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        numbered(self.entries.iter())
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
    }

    pub(crate) fn into_vec(self) -> Vec<T> {
        self.entries
    }
}

impl<I: Id> Table<I, bool> {
    /// Sets the flag, and returns whether it was not set before.
    #[inline]
    pub(crate) fn insert(&mut self, id: I) -> bool {
        !std::mem::replace(&mut self[id], true)
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for Table<I, T> {
    fn from(entries: Vec<T>) -> Self {
        Self { entries, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<All: IntoIterator<Item = T>>(entries: All) -> Self {
        Vec::from_iter(entries).into()
    }
}

impl<I, T> Deref for Table<I, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.entries
    }
}

impl<I, T> DerefMut for Table<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.entries[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.entries[id.index()]
    }
}
