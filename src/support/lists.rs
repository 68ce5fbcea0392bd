//! Many short lists in one allocation, laid out like the rows of a compressed sparse row matrix.
//!
//! Lists are added only at the end. The list that is still being filled, and has no id yet, is the *open* list.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use super::id::{Id, numbered};

/// A list of `T` for each id `I`.
#[derive(Clone, Debug)]
pub(crate) struct Lists<I, T> {
    items: Vec<T>,
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`. Items past the last bound are the open list.
    bounds: Vec<usize>,
    id: PhantomData<I>,
}

impl<I, T> Default for Lists<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], id: PhantomData }
    }
}

impl<I: Id, T: Copy> Lists<I, T> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping their order within each.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (I, T)> + Clone) -> Self {
        let mut bounds = vec![0; count + 2];
        pairs.clone().for_each(|(list, _)| bounds[list.index() + 2] += 1);
        for list in 2..bounds.len() {
            bounds[list] += bounds[list - 1];
        }
        let mut items = pairs.clone().next().map_or(Vec::new(), |(_, any)| vec![any; bounds[count + 1]]);
        pairs.for_each(|(list, item)| {
            let free = &mut bounds[list.index() + 1];
            items[*free] = item;
            *free += 1;
        });
        bounds.pop();
        Self { items, bounds, id: PhantomData }
    }

    #[inline]
    pub(crate) fn push(&mut self, list: &[T]) -> I {
        self.items.extend_from_slice(list);
        self.close()
    }

    #[inline]
    pub(crate) fn push_all(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.items.extend(list);
        self.close()
    }

    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.bounds.truncate(1);
    }

    /// Adds to the open list.
    #[inline]
    pub(crate) fn push_item(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the open list.
    #[inline]
    pub(crate) fn close(&mut self) -> I {
        self.bounds.push(self.items.len());
        I::new(self.bounds.len() - 2)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The range of indices that a list occupies in `items`.
    #[inline]
    pub(crate) fn span(&self, id: I) -> Range<usize> {
        self.bounds[id.index()]..self.bounds[id.index() + 1]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.bounds.windows(2).map(|pair| &self.items[pair[0]..pair[1]])
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (I, &[T])> + Clone {
        numbered(self.iter())
    }

    /// The same lists, with each item changed.
    pub(crate) fn map<U>(&self, change: impl FnMut(T) -> U) -> Lists<I, U> {
        let items = self.items.iter().copied().map(change).collect();
        Lists { items, bounds: self.bounds.clone(), id: PhantomData }
    }
}

impl<I: Id, T: Copy, List: IntoIterator<Item = T>> FromIterator<List> for Lists<I, T> {
    fn from_iter<All: IntoIterator<Item = List>>(all: All) -> Self {
        let mut lists = Self::default();
        for list in all {
            lists.push_all(list);
        }
        lists
    }
}

impl<I: Id, T: Copy> Index<I> for Lists<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        &self.items[self.span(id)]
    }
}

impl<I: Id, T: Copy> IndexMut<I> for Lists<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut [T] {
        let span = self.span(id);
        &mut self.items[span]
    }
}

/// Makes a list a set: sorted, and with no item twice.
#[inline]
pub(crate) fn sort_distinct<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

/// The items, sorted, each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    sort_distinct(&mut items);
    items
}
