//! Typed four-byte indices. Each kind of id has its own type, so that a state cannot be used where a guard is meant.

use std::fmt::Debug;
use std::hash::Hash;

/// A number from 0 that stands for an entry of a table.
pub(crate) trait Id: Copy + Ord + Hash + Debug + Send + Sync + 'static {
    /// Number 0.
    const FIRST: Self;

    /// The id with this number, which must be below `u32::MAX`.
    fn from_number(number: u32) -> Self;

    /// The id's number, counted from 0, as it is written in files.
    fn number(self) -> u32;

    #[inline]
    fn new(index: usize) -> Self {
        Self::from_number(u32::try_from(index).expect("memory runs out before four-byte ids do"))
    }

    #[inline]
    fn index(self) -> usize {
        self.number() as usize
    }

    /// The id whose index is higher by `offset`.
    #[inline]
    fn plus(self, offset: usize) -> Self {
        Self::new(self.index() + offset)
    }
}

/// For the numbers of a file, before they are known to be in range.
impl Id for u32 {
    const FIRST: Self = 0;

    #[inline]
    fn from_number(number: u32) -> Self {
        number
    }

    #[inline]
    fn number(self) -> u32 {
        self
    }
}

/// The first `count` ids.
#[inline]
pub(crate) fn ids<I: Id>(count: usize) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
    (0..count).map(I::new)
}

/// Like `enumerate`, but gives each item's index as an id.
#[inline]
pub(crate) fn numbered<I: Id, All: Iterator>(items: All) -> Numbered<I, All> {
    Numbered { items, next: I::FIRST }
}

#[derive(Clone)]
pub(crate) struct Numbered<I, All> {
    items: All,
    next: I,
}

impl<I: Id, All: Iterator> Iterator for Numbered<I, All> {
    type Item = (I, All::Item);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (id, item) = (self.next, self.items.next()?);
        self.next = id.plus(1);
        Some((id, item))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }
}

/// Defines id types. Each holds its number plus one, so that an `Option` of it takes four bytes too.
macro_rules! id {
    ($($(#[$doc:meta])* $visibility:vis struct $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(std::num::NonZeroU32);

        impl $name {
            /// For constants.
            #[allow(dead_code)]
            $visibility const fn at(number: u32) -> Self {
                Self(std::num::NonZeroU32::new(number.wrapping_add(1)).expect("an id is below u32::MAX"))
            }
        }

        impl $crate::support::id::Id for $name {
            const FIRST: Self = Self::at(0);

            #[inline]
            fn from_number(number: u32) -> Self {
                Self::at(number)
            }

            #[inline]
            fn number(self) -> u32 {
                self.0.get() - 1
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}", self.0.get() - 1)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{self}")
            }
        }
    )+};
}
pub(crate) use id;
